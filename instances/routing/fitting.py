"""Fitting a timing to a log of planned and real times."""

import math
from typing import NamedTuple

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ..files.frames import Frame, as_polars
from .timing import Timing

_KINDS = {"drive": ("depart", "arrive"), "service": ("start", "end")}  # from when, to when
_FEWEST = 10  # durations, below which their spread means little


class _Fit(NamedTuple):
    bias: float = 1.0
    noise: float = 0.0
    shared: float | None = None  # None if the days do not tell


def fit_timing(log: Frame) -> Timing:
    """Return the bias, noise and shared part that a log of past legs shows.

    It is a one-way analysis of variance of log(real / planned), with the days as groups. A row
    whose planned or real duration is missing or zero is left out.

    Args:
        log: For drives, either the durations `planned_drive` and `drive`, or the moments
            `planned_depart`, `planned_arrive`, `depart` and `arrive`. For services likewise
            `service`, or `start` and `end`. Either kind may be absent. Without two or more values
            in a column `day`, the shared part keeps its default.

    >>> log = pl.DataFrame({"planned_drive": [10] * 12, "drive": [10, 12, 14] * 4})
    >>> timing = fit_timing(log)
    >>> round(timing.travel_bias, 2), round(timing.travel_noise, 2)
    (1.2, 0.14)
    """
    log = as_polars(log, "log")
    days = log["day"].rank("dense").fill_null(0).to_numpy() if "day" in log else np.zeros(len(log))
    drive, service = (_fit(log, kind, days) for kind in _KINDS)
    if drive is None and service is None:
        raise ValueError(
            "the log needs the columns planned_drive and drive, or planned_service and service, "
            f"or the moments that bound them; it has {', '.join(log.columns) or 'none'}"
        )
    drive, service = drive or _Fit(), service or _Fit()
    shared = next(s for s in (drive.shared, service.shared, Timing().shared) if s is not None)
    biases = {"travel_bias": drive.bias, "service_bias": service.bias}
    return Timing(drive.noise, service.noise, shared=shared, **biases)


def _fit(log: pl.DataFrame, kind: str, days: Array) -> _Fit | None:
    planned, real = _durations(log, kind, "planned_"), _durations(log, kind, "")
    if planned is None:
        return None
    if real is None or real[1] != planned[1]:
        raise ValueError(f"the log has planned times of each {kind}, but no real ones of that type")
    usable = (planned[0] > 0) & (real[0] > 0)
    if (count := np.count_nonzero(usable)) < _FEWEST:
        raise ValueError(f"the log times {count} of its {kind}s, but a fit needs {_FEWEST}")
    logs = np.log(real[0][usable] / planned[0][usable])
    between, within = _variances(logs, np.unique(days[usable], return_inverse=True)[1])
    total = (between or 0.0) + within
    shared = None if between is None or total == 0 else between / total
    return _Fit(math.exp(logs.mean() + total / 2), math.sqrt(math.expm1(total)), shared)


def _variances(values: Array, groups: Array) -> tuple[float | None, float]:
    """Return the variance between groups, if that can be told, and that within them."""
    sizes, count = np.bincount(groups), len(values)
    if not 1 < len(sizes) < count:
        return None, float(values.var(ddof=1))
    means = np.bincount(groups, values) / sizes
    within = float(((values - means[groups]) ** 2).sum() / (count - len(sizes)))
    excess = (sizes * (means - values.mean()) ** 2).sum() - (len(sizes) - 1) * within
    return max(float(excess / (count - (sizes**2).sum() / count)), 0.0), within


def _durations(log: pl.DataFrame, kind: str, prefix: str) -> tuple[Array, bool] | None:
    """Return the durations with NaN for null, and whether they came with a unit."""
    first, last = (prefix + name for name in _KINDS[kind])
    names = [prefix + kind] if prefix + kind in log else [last, first]
    if not all(name in log for name in names):
        return None
    kinds = [log[name].dtype for name in names]
    if not (all(k.is_numeric() for k in kinds) or all(k.is_temporal() for k in kinds)):
        raise ValueError(f"{' and '.join(names)} must hold numbers or times, not {kinds[0]}")
    column = log[names[0]] if len(names) == 1 else _span(log[first], log[last])
    has_unit = column.dtype == pl.Duration
    values = (column.dt.total_microseconds() if has_unit else column).cast(float).to_numpy()
    if (faulty := (values < 0) | np.isinf(values)).any():
        raise ValueError(f"row {faulty.argmax()}: its {prefix}{kind} is negative or endless")
    return values, has_unit


def _span(first: pl.Series, last: pl.Series) -> pl.Series:
    try:
        return last.cast(float) - first.cast(float) if first.dtype.is_numeric() else last - first
    except pl.exceptions.PolarsError:
        raise ValueError(f"{first.name} and {last.name} must hold times of one kind") from None
