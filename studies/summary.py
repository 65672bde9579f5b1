"""Means and paired differences, with 95% confidence intervals."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import polars as pl

from ..instances.files.frames import Frame, as_polars

_METRICS = ("rejected", "distance", "cost", "loss", "cpu_seconds")
_CONFIDENCE = 0.95


def summarize(
    runs: Frame,
    baseline: Any = None,
    *,
    compare: str = "strategy",
    by: Sequence[str] = (),
    metrics: Sequence[str] | None = None,
) -> pl.DataFrame:
    """Compare the values of one column with a baseline, instance by instance.

    An instance's seeds are averaged first, since they are not independent evidence about other
    instances. Failed runs are left out. An interval needs two instances, and is null otherwise.

    Args:
        runs: As from `run_grid`.
        baseline: A value of the column `compare`. By default, its first.
        by: Columns within whose values the comparison is made, such as "budget".
        metrics: By default, whichever of rejected, distance, cost, loss and cpu_seconds exist.

    Returns:
        The columns `by` and `compare`, then metric, instances, mean, margin, baseline, pairs,
        difference (from the baseline) and difference_margin. A margin is half of a t-interval.
    """
    if (runs := as_polars(runs, "runs")).is_empty():
        raise ValueError("runs must have one or more rows")
    by = [by] if isinstance(by, str) else list(by)
    metrics = [metrics] if isinstance(metrics, str) else metrics
    metrics = [name for name in _METRICS if name in runs] if metrics is None else list(metrics)
    groups = [*by, compare]
    _check_columns(runs, groups, metrics)
    known = runs[compare].unique(maintain_order=True).to_list()
    baseline = known[0] if baseline is None else baseline
    if baseline not in known:
        raise ValueError(f"the baseline {baseline!r} is no {compare} here; choose from {known}")
    values = (
        runs.select(*groups, "instance", pl.col(metrics).cast(float))
        .unpivot(metrics, index=[*groups, "instance"], variable_name="metric")
        .cast({"value": pl.Float64})
        .drop_nulls("value")
        .group_by(*groups, "metric", "instance", maintain_order=True)
        .agg(pl.col("value").mean())
    )
    keys = [*by, "metric", "instance"]
    base = values.filter(pl.col(compare) == baseline).select(*keys, base="value")
    value, difference = pl.col("value"), pl.col("value") - pl.col("base")
    return (
        values.join(base, on=keys, how="left", nulls_equal=True, maintain_order="left")
        .group_by(*groups, "metric", maintain_order=True)
        .agg(
            instances=value.count(),
            mean=value.mean(),
            margin=value.std(),
            baseline=pl.lit(baseline),
            pairs=difference.count(),
            difference=difference.mean(),
            difference_margin=difference.std(),
        )
        .with_columns(
            pl.col("margin") * _margin_of_deviation("instances"),
            pl.col("difference_margin") * _margin_of_deviation("pairs"),
        )
    )


def _check_columns(runs: pl.DataFrame, groups: list[str], metrics: list[str]) -> None:
    for name in (*groups, "instance", *metrics):
        if name not in runs:
            raise ValueError(f"there is no column {name!r}; choose from {', '.join(runs.columns)}")
    if len({*groups, "instance", *metrics}) <= len(groups) + len(metrics):
        raise ValueError("by, compare and metrics must name distinct columns, other than instance")
    for name in metrics:
        if not runs.schema[name].is_numeric():
            raise ValueError(f"the metric {name!r} does not hold numbers")
    identity = {*groups, "instance", "seed"} & set(runs.columns)
    if "seed" in runs and runs.select(identity).is_duplicated().any():
        raise ValueError(
            f"several runs share their {', '.join(groups)}, instance and seed; "
            "filter them, or name in `by` the column in which they differ"
        )


def _margin_of_deviation(count: str) -> pl.Expr:
    return pl.col(count).map_elements(
        lambda n: t_quantile(n - 1) / math.sqrt(n) if n > 1 else None, pl.Float64
    )


@functools.cache
def t_quantile(freedom: int) -> float:
    """Return the t that Student's distribution stays within, either side of 0, 95% of the time."""
    low, high = 0.0, math.pi / 2
    for _ in range(60):
        angle = (low + high) / 2
        low, high = (angle, high) if _within(angle, freedom) < _CONFIDENCE else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def _within(angle: float, freedom: int) -> float:
    """The chance that |T| < √freedom · tan(angle), which is a finite series in the cosine."""
    odd = freedom % 2
    term, series = math.cos(angle) ** odd, 0.0
    for power in range(odd, freedom - 1, 2):
        series += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * series) * 2 / math.pi if odd else math.sin(angle) * series
