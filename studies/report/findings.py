"""What a backtest shows, in plain words, and how sure that is."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...instances.checks import counted
from ..backtests.measures import Measure, measures_of
from ..backtests.results import ENOUGH_DAYS, Backtest, show_difference
from .words import Strategy, listed

_SURENESS = {
    "better": "clearly better",
    "worse": "clearly worse",
    "unclear": "could be chance",
    "same": "the same",
    "too few days": "too few days to tell",
}

# What a gain may come with, the gravest first
_PRICES = {
    "rejected": "more orders are rejected",
    "late": "more orders are late",
    "cost": "it costs more",
    "mean_wait": "customers wait longer",
}


class Figure(NamedTuple):
    """One measure of one strategy, beside the baseline's."""

    label: str
    value: str
    change: str = ""  # of the total, as in "12% less"
    verdict: str = ""  # that of `Backtest.differences`
    sureness: str = ""  # the same in words
    interval: str = ""  # of the daily difference


class Headline(NamedTuple):
    tone: str  # "better", "worse" or "unclear"
    title: str
    lines: list[str]


class Findings:
    """Compares a backtest's strategies by what is paid, who is turned away and who waits."""

    def __init__(self, result: Backtest, strategies: Sequence[Strategy], unit: str) -> None:
        self.strategies, self.unit = strategies, unit
        self.measures = {measure.name: measure for measure in measures_of(result.days)}
        self.money = "cost" if "cost" in self.measures else "distance"
        self.totals = {row["strategy"]: row for row in result.totals.rows(named=True)}
        self.prices_rejections = any(row["cost_unserved"] for row in self.totals.values())
        self.differences = {
            (row["strategy"], row["baseline"], row["measure"]): row
            for baseline in self.totals
            for row in result.differences(baseline).rows(named=True)
        }

    def figures(self, name: str, baseline: str) -> list[Figure]:
        """Return the measures that head the page."""
        shown = (self.money, "rejected", "waiting", "late", "mean_wait")
        return [self._figure(self.measures[m], name, baseline) for m in shown if m in self.measures]

    def sentence(self, own: Strategy, baseline: Strategy) -> str:
        """Say what would have changed with one strategy in place of another."""
        money, rejected, wait = (
            self._change(measure, own.name, baseline.name)
            for measure in (self.money, "rejected", "mean_wait")
        )
        spent = "cost" if self.money == "cost" else "driven"
        parts = [f"{spent} {money or 'the same'}", f"rejected {rejected or 'as many orders'}"]
        if not rejected and self.totals[own.name]["rejected"] == 0:
            parts[1] = "rejected no order either"
        if None not in (self.totals[each.name]["mean_wait"] for each in (own, baseline)):
            parts.append(f"made customers wait {wait or 'as long'}")
        return f"Against “{baseline.title}”, “{own.title}” would have {listed(parts)}."

    def headline(self) -> Headline:
        """Say whether anticipation helps. It must beat every strategy that does without it."""
        ahead = [each for each in self.strategies if each.anticipates]
        plain = [each for each in self.strategies if each.anticipates is False]
        if not (ahead and plain):
            advice = "To see what it is worth, replay both lo, which does without it, and best."
            return Headline("unclear", "Anticipation was not put to the test.", [advice])

        def worst(own: Strategy) -> int:
            return min(self._outcome(own.name, each.name) for each in plain)

        own = min(ahead, key=lambda each: (-worst(each), *self._rank(each.name)))
        hardest = sorted(plain, key=lambda each: self._outcome(own.name, each.name))
        lines = [self.sentence(own, each) for each in hardest]
        if (days := self.totals[own.name]["days"]) < ENOUGH_DAYS:
            title = f"{counted(days, 'day is', 'days are')} too few to tell if anticipation helps."
            return Headline("unclear", title, [*lines, f"Replay at least {ENOUGH_DAYS} days."])
        if worst(own) < 0:
            title = "Anticipation does not help on this log: it does worse."
            return Headline("worse", title, lines)
        if worst(own) == 0:
            lines.append(f"Its gain over “{hardest[0].title}”, if any, could be chance.")
            return Headline("unclear", "Anticipation does not clearly help on this log.", lines)
        price = ""
        for measure, words in _PRICES.items():
            if any(self._verdict(own.name, each.name, measure) == "worse" for each in plain):
                price = price or f", but {words}"
        return Headline("better", f"Anticipation helps on this log{price}.", lines)

    def _outcome(self, name: str, baseline: str) -> int:
        """Return 1 for a clear gain, -1 for a clear loss, and otherwise 0.

        Rejections come before money, unless the cost already puts a price on them.
        """
        for measure in (self.money,) if self.prices_rejections else ("rejected", self.money):
            if (verdict := self._verdict(name, baseline, measure)) in ("better", "worse"):
                return 1 if verdict == "better" else -1
        return 0

    def _rank(self, name: str) -> tuple[float, float]:
        row = self.totals[name]
        return 0 if self.prices_rejections else row["rejected"], row[self.money]

    def _verdict(self, name: str, baseline: str, measure: str) -> str:
        return self.differences.get((name, baseline, measure), {}).get("verdict", "")

    def _figure(self, measure: Measure, name: str, baseline: str) -> Figure:
        unit = measure.unit.format(distance=self.unit)
        total = self.totals[name][measure.name]
        figure = Figure(measure.title, f"{_number(total)} {unit}" if total is not None else "-")
        if (row := self.differences.get((name, baseline, measure.name))) is None:
            return figure
        return figure._replace(
            change=self._change(measure.name, name, baseline) or "no change",
            verdict=row["verdict"],
            sureness=_SURENESS[row["verdict"]],
            interval=_interval(row, unit, measure.pooled is None),
        )

    def _change(self, measure: str, name: str, baseline: str) -> str:
        """Return how the totals differ, or nothing if they do not."""
        own, other = (self.totals[each][measure] for each in (name, baseline))
        if own is None or other is None or (size := _number(abs(own - other))) == "0":
            return ""
        if measure == "mean_wait":
            return f"{size} min {'less' if own < other else 'longer'}"
        if measure != self.money:
            return f"{counted(abs(own - other), 'order')} {'fewer' if own < other else 'more'}"
        unit = f" {self.unit}" if measure == "distance" and self.unit else ""
        share = f" ({_number(100 * abs(own - other) / other)}%)" if other else ""
        return f"{size}{unit}{share} {'less' if own < other else 'more'}"


def _number(value: float) -> str:
    """Small numbers keep one decimal."""
    return f"{value:,.0f}" if abs(value) >= 10 else f"{value:.1f}".removesuffix(".0")


def _interval(row: dict[str, Any], unit: str, adds_up: bool) -> str:
    if row["verdict"] in ("same", "too few days"):
        return ""
    span = show_difference(row).replace("-", "−")
    return " ".join(filter(None, [span, unit, "a day" if adds_up else "by day"]))
