"""What punctuality costs in rejections on the public time-window days: reliability and padding."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
import polars as pl

from ...instances.routing import Day, Timing
from ...online.routing import Budget, Policy
from ..cells import AnyStrategy, Cell, Row, play_day
from ..day_measures import lateness_measures
from ..summary import summarize
from .designs import QUICK_BUDGET, Panel
from .time_windows import TimeWindows

_KEPT = "kept_percent"
_METRICS = _KEPT, "rejected", "overtime", "cpu_seconds"


def _play(timing: Timing, day: Day, policy: Policy | str, budget: Budget, seed: int) -> Row:
    run, row = play_day(day, policy, budget, seed, timing)
    row |= lateness_measures(run)
    return row | {_KEPT: 100 - 100 * row["late"] / max(row["requests"] - row["rejected"], 1)}


@dataclass(frozen=True)
class Punctuality(TimeWindows):
    noises: Sequence[float] = (0.1, 0.2, 0.3)  # of travel
    reliabilities: Sequence[float] = (0.9, 0.95, 0.99)
    paddings: Sequence[float] = (1, 1.05, 1.1, 1.2, 1.3, 1.5)
    strategies: Sequence[AnyStrategy] = ("best",)
    repeats: int = 1

    QUICK: ClassVar[dict[str, Any]] = {
        "classes": (1, 4),
        "days": 2,
        "noises": (0.2,),
        "paddings": (1, 1.1, 1.3),
        "budget": QUICK_BUDGET,
    }

    def cells(self, seed: int) -> Iterator[Cell]:
        plans = [("padding", factor) for factor in self.paddings]
        plans += [("reliability", share) for share in self.reliabilities]
        timings = {
            (noise, f"{name} {value:g}"): Timing(noise, **{name: value})
            for noise in self.noises
            for name, value in plans
        }
        for cell in super().cells(seed):
            for (noise, plan), timing in timings.items():
                labels = {**cell.labels, "noise": float(noise), "plan": plan}
                yield replace(cell, labels=labels, run=partial(_play, timing))

    def tables(self, runs: pl.DataFrame) -> dict[str, pl.DataFrame]:
        summary = summarize(runs, compare="plan", by=["noise", "strategy"], metrics=_METRICS)
        groups = _points(summary).partition_by("noise", "strategy")
        return {"summary": summary, "against_padding": pl.concat(map(_against_padding, groups))}

    def panels(self, summary: pl.DataFrame) -> list[list[Panel]]:
        points = _points(summary).with_columns(strategy=pl.format("{} with {}", "strategy", "by"))
        labels = "promises kept, %", "requests rejected in a day"
        return [
            [
                Panel(rows, _KEPT, *labels, f"travel noise {noise:g}", notes="setting")
                for (noise,), rows in points.group_by("noise", maintain_order=True)
            ]
        ]


def _points(summary: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each plan, with its mean rejections and the share of promises it kept."""
    keys, words = ["noise", "strategy", "plan"], pl.col("plan").str.split(" ").list
    kept = summary.filter(metric=_KEPT).select(*keys, kept_percent="mean", kept_margin="margin")
    rejected = summary.filter(metric="rejected").select(*keys, "mean", "margin")
    points = kept.join(rejected, keys, maintain_order="left")
    return points.with_columns(by=words.first(), setting=words.last())


def _against_padding(points: pl.DataFrame) -> pl.DataFrame:
    """Set each reliability beside the fewest rejections of a padding that is as punctual."""
    padded = points.filter(by="padding").select(_KEPT, "mean").to_numpy()
    rows = points.filter(by="reliability").rename({"mean": "rejected"})
    rivals = pl.Series([_fewest(padded, kept) for kept in rows[_KEPT]], dtype=pl.Float64)
    return rows.drop("by", "setting", "margin").with_columns(
        rejected_by_padding=rivals, saving_percent=100 * (1 - pl.col("rejected") / rivals)
    )


def _fewest(points: Any, kept: float) -> float | None:
    """Read a padding between two of the `points` (kept, rejected) off the line that joins them."""
    punctual, others = points[points[:, 0] >= kept], points[points[:, 0] < kept]
    between = [np.interp(kept, [a[0], b[0]], [a[1], b[1]]) for a in others for b in punctual]
    return min(map(float, [*punctual[:, 1], *between]), default=None)
