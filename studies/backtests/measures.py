"""What a backtest measures. Totals, differences, tables and plots all follow `MEASURES`."""

from typing import NamedTuple

import polars as pl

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


MEASURES = (
    Measure("rejected", "rejected", "", 0),
    Measure("waiting", "still waiting", "", 0),
    Measure("distance", "distance", "{distance}", 1),
    Measure("vehicle_hours", "vehicle hours", "", 1),
    Measure("mean_wait", "mean wait", "min", 0, _WAIT.mean()),
    Measure("p95_wait", "95% wait", "min", 0, _WAIT.quantile(0.95, "linear")),
    Measure("mean_shift_wait", "shift wait", "min", 0, _WAIT.filter("placed_in_shift").mean()),
)


def measures_of(days: pl.DataFrame) -> list[Measure]:
    """Return the measures that a backtest has: only one that carries over has `waiting`."""
    return [measure for measure in MEASURES if measure.name in days]


def with_pooled(
    rows: pl.DataFrame, legs: pl.DataFrame, key: str, measures: list[Measure]
) -> pl.DataFrame:
    """Add to each row the measures that do not add up, over the legs that share its `key`."""
    pooled = {each.name: each.pooled for each in measures if each.pooled is not None}
    return rows.join(legs.group_by(key).agg(**pooled), key, "left", maintain_order="left")


def vehicle_hours(legs: pl.DataFrame) -> float:
    """Sum the time from each vehicle's first departure to its return, standing by included."""
    out = legs.group_by("vehicle").agg(minutes=pl.col("start").max() - pl.col("depart").min())
    return float(out.sort("vehicle")["minutes"].sum()) / 60
