"""A backtest's frames, their totals, and how sure the differences are."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import polars as pl

from ...instances.checks import counted
from ...instances.notebooks import table_html
from ...instances.orders import Workday
from ...online.names import HINDSIGHT
from ...online.routing.policies import as_policy
from ..summary import summarize
from .measures import cells_of, measures_of, with_pooled

WAITING = "waiting"  # in place of a reason: the log ended before the order was served or due
# With fewer, even a strategy that wins on every day may well have won by chance.
ENOUGH_DAYS = 5
_ROUNDING = 1e-9


class Backtest(NamedTuple):
    """What each strategy would have made of a log, in the user's ids and times.

    An order counts on the day when it was first offered, whenever it was served or rejected. Its
    lateness counts on the day when it was served.
    """

    # For each day and strategy: day, scenarios (whether there was history to draw from),
    # strategy, requests, rejected, distance, seconds, faults, served, the other `MEASURES`, and
    # the parts of the cost, as `cost_vehicles`
    days: pl.DataFrame
    # day, strategy, the columns of `convert_legs`, order_day, placed_in_shift, wait
    legs: pl.DataFrame
    rejected: pl.DataFrame  # day, strategy, request, reason; every order that was not served

    @property
    def totals(self) -> pl.DataFrame:
        """One row for each strategy. Waits are over all its served orders, and the rest is sums."""
        measures = measures_of(self.days)
        pooled = [measure.name for measure in measures if measure.pooled is not None]
        sums = self.days.group_by("strategy", maintain_order=True).agg(
            pl.len().alias("days"), pl.exclude("day", "scenarios", *pooled).sum()
        )
        return with_pooled(sums, self.legs, "strategy", measures)

    def differences(self, baseline: str | None = None) -> pl.DataFrame:
        """Compare each other strategy with the baseline, by default the first, day by day.

        Returns:
            strategy, measure, baseline, days (on which both have a value), difference (the mean
            of those days'), margin (half of its 95% t-interval) and verdict: "better", "worse",
            "unclear", "same" or "too few days".
        """
        names = [measure.name for measure in measures_of(self.days)]
        known = self.days["strategy"].unique(maintain_order=True)
        baseline = strategy_among(known.to_list(), baseline)
        paired = summarize(self.days.rename({"day": "instance"}), baseline, metrics=names)
        difference, margin = pl.col("difference"), pl.col("difference_margin")
        verdict = (
            pl.when(pl.col("pairs") < ENOUGH_DAYS)
            .then(pl.lit("too few days"))
            .when(difference.abs() + margin < _ROUNDING)
            .then(pl.lit("same"))
            .when(difference.abs() <= margin)
            .then(pl.lit("unclear"))
            .when(difference < 0)
            .then(pl.lit("better"))
            .otherwise(pl.lit("worse"))
        )
        return (
            paired.filter(pl.col("strategy") != pl.col("baseline"))
            .sort(pl.col("strategy").cast(pl.Enum(known)), maintain_order=True)
            .select(
                "strategy",
                measure="metric",
                baseline="baseline",
                days="pairs",
                difference=difference,
                margin=margin,
                verdict=verdict,
            )
        )

    def _repr_html_(self) -> str:
        measures, totals = measures_of(self.days), self.totals.rows(named=True)
        header = ["strategy", *(measure.label("") for measure in measures)]
        rows = [[row["strategy"], *cells_of(row, measures)] for row in totals]
        return table_html(f"Backtest of {extent(self)}", header, rows)


def extent(result: Backtest) -> str:
    """Count the orders and the days."""
    days = result.days.unique("day")
    return f"{counted(int(days['requests'].sum()), 'order')} on {counted(days.height, 'day')}"


def show_difference(row: Mapping[str, Any]) -> str:
    """Return a row of `differences` as in "-12 ± 3"."""
    if row["margin"] is None:
        return "-"
    digits = 0 if row["margin"] >= 10 else 1
    return f"{row['difference']:+z,.{digits}f} ± {row['margin']:,.{digits}f}"


def strategy_among(names: Sequence[str], wanted: str | None) -> str:
    """Return the full name of a baseline, which is by default the first strategy."""
    if wanted is None or wanted in names:
        return wanted or names[0]
    with suppress(ValueError):
        name = HINDSIGHT if str(wanted).lower() == HINDSIGHT else as_policy(wanted).name
        if name in names:
            return name
    raise ValueError(f"the baseline {wanted!r} is no strategy here; choose from {', '.join(names)}")


def joined(parts: Sequence[Backtest], workdays: Sequence[Workday]) -> Backtest:
    """Put several strategies or days together, in the order of the days."""
    by_day = pl.col("day").cast(pl.Enum([workday.name for workday in workdays]))
    frames = (pl.concat(each, how="vertical_relaxed") for each in zip(*parts, strict=True))
    return Backtest(*(frame.sort(by_day, maintain_order=True) for frame in frames))
