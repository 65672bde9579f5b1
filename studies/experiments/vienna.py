"""The public days on Vienna's streets, beside the results that were published for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

import polars as pl

from ...instances.checks import whole_number
from ...instances.routing import Day, read_day, read_network
from ...online.routing import Budget, Policy
from ..cells import AnyStrategy, Cell, Row, make_cell, play_day
from ..summary import summarize
from .designs import QUICK_BUDGET, Panel, RoutingOptions, public_folder, run_seeds

_POLICY, _GREEDY = "published_pbp", "published_greedy"
_SHARE, _SECONDS = _METRICS = ("accepted_percent", "seconds_per_decision")
_FIGURES = ("pbp_percent", "pbp_seconds", "greedy_percent")


def _play(day: Day, policy: Policy | str, budget: Budget, seed: int) -> Row:
    """The published decisions are one for each dynamic request, so all our time counts so."""
    run, row = play_day(day, policy, budget, seed)
    if len(missed := run.requests.filter(reveal=0, accepted=False)):
        raise RuntimeError(f"{len(missed)} of the requests known at the start were not served")
    answers = run.requests.filter(pl.col("reveal") > 0)["accepted"]
    count = max(len(answers), 1)
    return row | {_SHARE: 100 * answers.sum() / count, _SECONDS: run.seconds / count}


@dataclass(frozen=True)
class Vienna(RoutingOptions):
    data: str | Path | None = None  # holds the network, the days and published.csv
    rates: Sequence[float] = ()  # of the table's rows to run; all by default
    vehicles: Sequence[int] = ()  # likewise
    days: int | None = None  # for each rate and fleet, evenly spread; all by default
    strategies: Sequence[AnyStrategy] = ("selective",)
    repeats: int = 1

    QUICK: ClassVar[dict[str, Any]] = {"rates": (0.2,), "days": 3, "budget": QUICK_BUDGET}

    def cells(self, seed: int) -> Iterator[Cell]:
        rows, network = self._chosen(), read_network(self._folder)
        for row in rows.iter_rows(named=True):
            day = read_day(self._folder / row["file"], vehicles=row["vehicles"], network=network)
            name, labels = row["instance"], {"rate": row["rate"], "vehicles": row["vehicles"]}
            for run_seed in run_seeds(seed, name, self.repeats):
                for strategy in self.strategies:
                    cell = make_cell(name, day, strategy, self.budget, run_seed, **labels)
                    yield replace(cell, run=_play)

    def tables(self, runs: pl.DataFrame) -> dict[str, pl.DataFrame]:
        rows = self._chosen().select("instance", "rate", "vehicles", *_FIGURES)
        policy = rows.rename({"pbp_percent": _SHARE, "pbp_seconds": _SECONDS})
        greedy = rows.rename({"greedy_percent": _SHARE})
        published = [
            figures.with_columns(strategy=pl.lit(name))
            for name, figures in ((_POLICY, policy), (_GREEDY, greedy))
        ]
        every = pl.concat([runs, *published], how="diagonal_relaxed")
        labels = pl.format("{} / {}", "rate", pl.col("vehicles").cast(str).str.pad_start(2))
        groups = pl.concat(every.with_columns(rate_vehicles=to) for to in (labels, pl.lit("all")))
        return {
            "summary": summarize(groups, _POLICY, by=["rate_vehicles"], metrics=_METRICS),
            "against_greedy": summarize(groups, _GREEDY, by=["rate_vehicles"], metrics=[_SHARE]),
            "files": every.pivot(
                "strategy", index="instance", values=_SHARE, aggregate_function="mean"
            ),
        }

    def panels(self, summary: pl.DataFrame) -> list[list[Panel]]:
        x = "rate_vehicles", "requests a minute / vehicles"
        shares, seconds = (summary.filter(metric=metric) for metric in _METRICS)
        gains = shares.filter(pl.col("strategy") != _POLICY)
        return [
            [Panel(shares, *x, "dynamic requests accepted, %")],
            [Panel(gains, *x, "points above the published policy, paired", y="difference")],
            [Panel(seconds, *x, "seconds a decision", "Published on other hardware", log_y=True)],
        ]

    @property
    def _folder(self) -> Path:
        return public_folder(self.data, "vienna")

    def _chosen(self) -> pl.DataFrame:
        rows = self._published()
        for column, wanted in (("rate", self.rates), ("vehicles", self.vehicles)):
            known = rows[column].unique().sort().to_list()
            if unknown := [value for value in wanted if value not in known]:
                raise ValueError(f"no row has {column} {unknown[0]!r}; choose from {known}")
            rows = rows.filter([not wanted or value in wanted for value in rows[column]])
        if self.days is None:
            return rows
        days, index = whole_number("days", self.days, 1), pl.int_range(pl.len())
        return rows.filter((index * days % pl.len() < days).over("rate", "vehicles"))

    def _published(self) -> pl.DataFrame:
        path = self._folder / "published.csv"
        try:
            rows = pl.read_csv(path, infer_schema=False).select(
                "file",
                pl.col("vehicles").cast(int),
                pl.col(_FIGURES).cast(float),
                instance=pl.format("{} with {}", "file", "vehicles"),
                rate=pl.col("file").str.extract(r"V-([\d.]+)-").cast(float),
            )
            if len(rows) and len(rows.drop_nulls()) == rows["instance"].n_unique() == len(rows):
                return rows.sort("rate", "vehicles", maintain_order=True)
        except (pl.exceptions.PolarsError, OSError):
            pass
        columns = ", ".join(("file", "vehicles", *_FIGURES))
        raise ValueError(f"{path} must be a table of {columns}, with a row a run; see --data")
