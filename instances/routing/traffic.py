"""Between drives and moments, under the speed factors that a travel may have.

A drive is measured by the time that it takes at a factor of 1. Arguments may be numbers, or arrays
that broadcast.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.jit import Array
from ...kernels.routing.records import PERIOD, Travel
from ...kernels.routing.traffic import drives_between, moved_by, traffic_table

FACTORS = 0.01, 100.0  # beyond these, rounding in a time would grow past the kernels' tolerance
NEVER_REPEATS = 1e15  # the lap of a table that holds only once


def arrival(travel: Travel, depart: Any, drive: Any) -> Any:
    """Return when drives end."""
    return depart + drive if travel.traffic is None else _each(moved_by, travel, depart, drive)


def departure(travel: Travel, arrive: Any, drive: Any) -> Any:
    """Return when drives begin that end at these moments."""
    return arrival(travel, arrive, -drive)


def driven(travel: Travel, depart: Any, arrive: Any) -> Any:
    """Return the drives that fit between two moments."""
    if travel.traffic is None:
        return arrive - depart
    return _each(drives_between, travel, depart, arrive)


def time_at_wheel(legs: Array, vehicles: int) -> Array:
    """Return how long each vehicle (vehicles,) drives on these legs, jams included."""
    return np.bincount(legs["vehicle"], legs["driving"] + legs["jam"], vehicles)


def in_periods(travel: Travel, times: ArrayLike, factors: ArrayLike) -> Travel:
    """Return the travel with factors (k,) between times (k + 1,), which repeat from the last on."""
    times, factors = np.array(times, float), np.array(factors, float)
    if not (factors.ndim == 1 and len(factors) and times.shape == (len(factors) + 1,)):
        raise ValueError("traffic needs one or more factors, and one time more than that")
    if not (times[0] == 0 and (np.diff(times) > 0).all() and times[-1] <= NEVER_REPEATS):
        raise ValueError(f"the times of traffic must rise from 0, to at most {NEVER_REPEATS:g}")
    if not ((factors >= FACTORS[0]) & (factors <= FACTORS[1])).all():
        raise ValueError(f"the factors of traffic must be from {FACTORS[0]:g} to {FACTORS[1]:g}")
    if (factors == 1).all():
        return travel._replace(traffic=None)
    changes = np.append(True, np.diff(factors) != 0)
    return travel._replace(traffic=traffic_table(times[np.append(changes, True)], factors[changes]))


def periods_of(travel: Travel) -> dict[str, list[float]]:
    """Return the further arguments of `in_periods` that restore a travel's traffic."""
    table = travel.traffic
    return {"times": table["begins"].tolist(), "factors": table["factor"][:-1].tolist()}


def is_traffic(table: Any) -> bool:
    """Whether the field of a travel has the form that the kernels count on."""
    is_table = isinstance(table, np.ndarray) and table.dtype == PERIOD and table.ndim == 1
    return table is None or (is_table and len(table) > 1)


def _each(kernel: Any, travel: Travel, first: Any, second: Any) -> Any:
    both = np.empty((2, *np.broadcast(first, second).shape))
    both[0], both[1] = first, second
    return kernel(travel.traffic, *both.reshape(2, -1)).reshape(both.shape[1:])[()]
