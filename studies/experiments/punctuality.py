"""What punctuality costs in rejections on the public time-window days: reliability and padding."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
import polars as pl

from ...instances.routing import Day, Timing
from ...kernels.jit import Array
from ...online.routing import Budget, Policy
from ..cells import AnyStrategy, Cell, Row, play_day
from ..day_measures import lateness_measures
from ..summary import summarize
from .designs import QUICK_BUDGET, Panel
from .time_windows import TimeWindows

_KEPT = "kept_percent"
_METRICS = _KEPT, "rejected", "overtime", "cpu_seconds"
_KEYS = ["noise", "strategy", "plan"]
_REJECTED = {"mean": "rejected", "margin": "rejected_margin"}
_RESAMPLES = 1000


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
        compared = pl.concat(_against_padding(points, runs) for points in groups)
        return {"summary": summary, "against_padding": compared}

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
    words = pl.col("plan").str.split(" ").list
    kept = summary.filter(metric=_KEPT).select(*_KEYS, kept_percent="mean", kept_margin="margin")
    rejected = summary.filter(metric="rejected").select(*_KEYS, "mean", "margin")
    points = kept.join(rejected, _KEYS, maintain_order="left")
    return points.with_columns(by=words.first(), setting=words.last())


def _against_padding(points: pl.DataFrame, runs: pl.DataFrame) -> pl.DataFrame:
    """Set each reliability beside the fewest rejections of a padding that is as punctual.

    The points are those of one noise and strategy. The interval comes from resampling the days.
    """
    is_padded = (points["by"] == "padding").to_numpy()
    means = points.select(_KEPT, "mean").to_numpy()
    rivals = [_fewest(means[is_padded], kept) for kept, _ in means[~is_padded]]
    days, rng = _by_day(points, runs), np.random.default_rng(0)
    low = high = [None] * len(rivals)
    if len(days) > 1 and is_padded.any():
        resampled = days[rng.integers(len(days), size=(_RESAMPLES, len(days)))].mean(axis=1)
        savings = [_least_savings(each[is_padded], each[~is_padded]) for each in resampled]
        low, high = np.quantile(savings, [0.025, 0.975], axis=0, method="nearest")
    rows = points.filter(~is_padded).drop("by", "setting").rename(_REJECTED)
    rows = rows.with_columns(rejected_by_padding=pl.Series(rivals, dtype=pl.Float64))
    figures = {
        "saving_percent": 100 * (1 - rows["rejected"] / rows["rejected_by_padding"]),
        "saving_low": pl.Series(low, dtype=pl.Float64),
        "saving_high": pl.Series(high, dtype=pl.Float64),
    }
    return rows.with_columns(**{name: x.set(~x.is_finite(), None) for name, x in figures.items()})


def _by_day(points: pl.DataFrame, runs: pl.DataFrame) -> Array:
    """Return kept and rejected (days, points, 2), of the days on which every point has a run."""
    own = points.select(_KEYS).join(runs.drop_nulls(_KEPT), _KEYS, maintain_order="left")
    means = own.group_by("instance", "plan", maintain_order=True).agg(pl.mean(_KEPT, "rejected"))
    whole = means.filter(pl.len().over("instance") == points.height)
    ordered = whole.sort("instance", maintain_order=True).select(_KEPT, "rejected")
    return ordered.to_numpy().reshape(-1, points.height, 2)


def _least_savings(padded: Array, reliable: Array) -> list[float]:
    """Where no padding is as punctual, the most punctual one stands in, which understates it."""
    rivals = np.array([_fewest(padded, min(kept, padded[:, 0].max())) for kept, _ in reliable])
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(reliable[:, 1] == rivals, 0.0, 100 * (1 - reliable[:, 1] / rivals)).tolist()


def _fewest(points: Array, kept: float) -> float | None:
    """Read a padding between two of the `points` (kept, rejected) off the line that joins them."""
    punctual, others = points[points[:, 0] >= kept], points[points[:, 0] < kept]
    between = [np.interp(kept, [a[0], b[0]], [a[1], b[1]]) for a in others for b in punctual]
    return min(map(float, [*punctual[:, 1], *between]), default=None)
