"""What a backtest measures. Totals, differences, tables and plots all follow `MEASURES`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ...offline.audit.model import Model, read_legs, working_time
from ...offline.audit.pricing import PARTS
from ...online.routing import Run

_WAIT = pl.col("wait")


class Measure(NamedTuple):
    """A column of `Backtest.days`, of which less is better."""

    name: str
    title: str
    unit: str  # "{distance}" stands for the log's own unit
    digits: int  # shown after the decimal point
    pooled: pl.Expr | None = None  # its value over any legs; if None, the days' values add up

    def label(self, distance_unit: str) -> str:
        """Return the title with its unit."""
        unit = self.unit.format(distance=distance_unit)
        return f"{self.title} ({unit})" if unit else self.title

    def show(self, value: float | None) -> str:
        return "-" if value is None else f"{value:,.{self.digits}f}"


_PUNCTUALITY = (
    Measure("late", "late", "", 0),
    Measure("minutes_late", "time late", "min", 0),
    Measure("overtime", "overtime", "min", 0),
)
MEASURES = (
    Measure("rejected", "rejected", "", 0),
    Measure("waiting", "still waiting", "", 0),
    *_PUNCTUALITY,
    Measure("distance", "distance", "{distance}", 1),
    Measure("vehicle_hours", "vehicle hours", "", 1),
    Measure("mean_wait", "mean wait", "min", 0, _WAIT.mean()),
    Measure("p95_wait", "95% wait", "min", 0, _WAIT.quantile(0.95, "linear")),
    Measure("mean_shift_wait", "shift wait", "min", 0, _WAIT.filter("placed_in_shift").mean()),
    Measure("cost", "cost", "", 1),
)
SERVED = Measure("share_served", "served", "%", 1)  # of a sweep, and more is better
COST_COLUMNS = {part: f"cost_{part}" for part in PARTS}


def measures_of(days: pl.DataFrame) -> list[Measure]:
    """Return the measures that a backtest has: only one that carries over has `waiting`.

    A cost that is only the distance again is left out, and so is punctuality that is perfect.
    """
    priced = "cost" in days and not np.allclose(days["cost"], days["distance"], rtol=1e-9)
    overran = any(days[each.name].sum() for each in _PUNCTUALITY if each.name in days)
    hidden = ([] if priced else ["cost"]) + ([] if overran else [m.name for m in _PUNCTUALITY])
    return [each for each in MEASURES if each.name in days and each.name not in hidden]


def cost_parts(totals: pl.DataFrame) -> list[Measure]:
    """Return the parts of the cost that any strategy has."""
    return [Measure(name, part, "", 1) for part, name in COST_COLUMNS.items() if totals[name].sum()]


def with_share_served(totals: pl.DataFrame) -> pl.DataFrame:
    return totals.with_columns((100 * pl.col("served") / pl.col("requests")).alias(SERVED.name))


def cells_of(row: Mapping[str, Any], measures: Sequence[Measure]) -> list[str]:
    return [measure.show(row[measure.name]) for measure in measures]


def with_pooled(
    rows: pl.DataFrame, legs: pl.DataFrame, key: str, measures: list[Measure]
) -> pl.DataFrame:
    """Add to each row the measures that do not add up, over the legs that share its `key`."""
    pooled = {each.name: each.pooled for each in measures if each.pooled is not None}
    return rows.join(legs.group_by(key).agg(**pooled), key, "left", maintain_order="left")


def vehicle_hours(run: Run) -> float:
    """Sum the vehicles' working times, standing by included."""
    return sum(map(working_time, Model(run.problem).routes(read_legs(run.legs)))) / 60
