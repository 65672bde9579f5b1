"""Travel in straight lines, along great circles or by matrices, and the checks of any travel."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.routing.records import MATRIX, NONE, PLANE, SPHERE, STREETS, Travel
from ..checks import positive_number
from .row_checks import MAX_VALUE, refuse
from .streets.graph import Streets
from .traffic import is_traffic

MAX_PLACES = 20_000
# What tools that lack infinity write for "no road": -1, nines, or the ends of 32-bit integers.
_NO_ROAD = (-1, *(1 - 10**digits for digits in range(2, 10)), -(2**31), 2**31 - 1, 2**32 - 1)
# Routing engines return small negative values for places that snap to the same road.
_NEGATIVE_NOISE = 1e-3  # as a share of the longest road
# A stand-in for infinity is no road to measure noise by. It is large, and far above the median.
_LEAST_STAND_IN, _TIMES_THE_MEDIAN = 999, 20


class NegativeEntry(ValueError):
    """A matrix has a negative entry that is neither noise nor a mark for no road."""

    value: float


def plane_travel(speed: float = 1.0) -> Travel:
    """Travel in straight lines at `speed` units of distance per unit of time."""
    return _without_matrices(PLANE, speed)


def sphere_travel(speed: float) -> Travel:
    """Travel along great circles at `speed` km per unit of time; x is longitude, y latitude."""
    return _without_matrices(SPHERE, speed)


def matrix_travel(duration: ArrayLike, distance: ArrayLike | None = None) -> Travel:
    """Travel by square matrices, from row to column. Distance defaults to duration.

    They may be fractional, asymmetric and break the triangle inequality. None, NaN, inf, -1,
    negative nines such as -9999, and 2147483647 mean that there is no road. The diagonal is read
    as zero, and so is any other negative entry within 0.1% of the longest road.

    A stack (profiles, places, places) has a matrix for each `profile` of `make_fleet`. One matrix
    beside a stack holds for all profiles.

    >>> by_van, by_bike = [[0, 5], [5, 0]], [[0, 9], [8, 0]]
    >>> matrix_travel([by_van, by_bike], distance=[[0, 2], [2, 0]]).duration.shape
    (4, 2)
    """
    times = _clean_stack("duration", duration)
    lengths = times if distance is None else _clean_stack("distance", distance)
    profiles, places = max(len(times), len(lengths)), times.shape[1]
    if lengths.shape[1] != places or {len(times), len(lengths)} - {1, profiles}:
        shapes = [stack.shape[len(stack) == 1 :] for stack in (times, lengths)]
        raise ValueError(f"duration has shape {shapes[0]}, but distance has {shapes[1]}")
    blocked = np.isinf(times) | np.isinf(lengths)

    def stored(stack: Array) -> Array:
        stack = stack if len(stack) == profiles else stack.repeat(profiles, axis=0)
        stack[blocked] = np.inf
        return frozen(stack.reshape(profiles * places, places))

    by_time = stored(times)
    return Travel(MATRIX, 1.0, by_time if distance is None else stored(lengths), by_time)


def check_travel(travel: Travel) -> None:
    """Raise a ValueError unless `travel` has the form that its makers give it."""
    if not (
        isinstance(travel, Travel)
        and travel.kind in (PLANE, SPHERE, MATRIX, STREETS)
        and isinstance(travel.streets, Streets) == (travel.kind == STREETS)
        and len(travel.rows) == 0
        and is_traffic(travel.traffic)
        and travel.speed > 0
        and travel.distance.shape == travel.duration.shape
        and travel.distance.ndim == 2
        and len(travel.distance) == profile_count(travel) * travel.distance.shape[1]
    ):
        raise ValueError(
            "travel must be made by plane_travel, sphere_travel, matrix_travel or street_travel"
        )


def profile_count(travel: Travel) -> int:
    """How many matrices lie one below the other, for vehicles that drive differently."""
    return max(len(travel.distance) // max(travel.distance.shape[1], 1), 1)


def minutes_between(travel: Travel, origin: Array, target: Array, profile: Any = 0) -> Array:
    """Return the times between places that broadcast, by matrices or on streets."""
    if travel.kind == MATRIX:
        return travel.duration[profile * travel.duration.shape[1] + origin, target]
    _, duration, rows = travel.streets.among(np.append(origin, target))
    return duration[rows[origin], rows[target]] / travel.speed


def check_locations(
    travel: Travel, rows: Array, noun: str, prefix: str = "", among: Array | bool = True
) -> None:
    """Raise a ValueError unless `travel` can find each of the requests or vehicles."""
    x, y, place = (rows[prefix + name] for name in ("x", "y", "place"))
    if travel.kind in (MATRIX, STREETS):
        count = travel.distance.shape[1] if travel.kind == MATRIX else len(travel.streets.ids)
        rule = f"the matrix has rows 0 to {count - 1}"
        if travel.kind == STREETS:
            rule = f"the streets have places 0 to {count - 1}, which street_places finds"
        refuse(((place < 0) | (place >= count)) & among, noun, prefix + "place", place, rule)
        return
    refuse((place != NONE) & np.isnan(x + y), noun, prefix + "place", place, "there is no matrix")
    if travel.kind == SPHERE:
        refuse(np.abs(x) > 180, noun, prefix + "x", x, "a longitude lies within ±180")
        refuse(np.abs(y) > 90, noun, prefix + "y", y, "a latitude lies within ±90")


def _without_matrices(kind: int, speed: float) -> Travel:
    empty = frozen(np.zeros((0, 0)))
    return Travel(kind, positive_number("speed", speed), empty, empty)


def _clean_stack(name: str, values: ArrayLike) -> Array:
    """Return a cleaned copy (profiles, places, places) of one matrix or of several."""
    try:
        # Only NumPy's masked arrays keep the masks of a list of matrices.
        masked = isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values))
        given = np.ma.array(values) if masked else np.asanyarray(values)
        square = given.ndim in (2, 3) and given.shape[-2] == given.shape[-1]
        if not square or given.size > MAX_PLACES**2 or given.shape[:-2] == (0,):
            raise ValueError(f"its shape is {given.shape}")
        stack = np.array(given, dtype=float, order="C")  # None becomes NaN
        stack[np.ma.getmaskarray(given)] = np.inf
    except (TypeError, ValueError, OverflowError) as error:
        rule = f"a square matrix of numbers with at most {MAX_PLACES:,} rows"
        stacked = "or a stack of them with no more cells than that"
        raise ValueError(f"{name} must be {rule}, {stacked}: {error}") from None
    if stack.ndim == 2:
        return _clean_matrix(name, stack)[None]
    for profile, matrix in enumerate(stack):
        _clean_matrix(f"{name} of profile {profile}", matrix)
    return stack


def _clean_matrix(name: str, matrix: Array) -> Array:
    """Mark where there is no road, and remove noise, in place."""
    np.fill_diagonal(matrix, 0.0)
    matrix[np.isin(matrix, _NO_ROAD) | ~(np.abs(matrix) <= MAX_VALUE)] = np.inf
    if matrix.min(initial=0.0) < 0 and (faulty := matrix < -_noise(matrix)).any():
        row, column = np.unravel_index(faulty.argmax(), matrix.shape)
        error = NegativeEntry(
            f"{name} from place {row} to {column} is {matrix[row, column]:g}, "
            "but must be at least 0, or inf where there is no road"
        )
        error.value = matrix[row, column]
        raise error
    return np.maximum(matrix, 0.0, out=matrix)


def _noise(matrix: Array) -> float:
    """Return how far below zero an entry may be. A repeated value counts only once."""
    roads = np.unique(matrix[(matrix > 0) & np.isfinite(matrix)])
    if not len(roads):
        return 0.0
    limit = max(_LEAST_STAND_IN, _TIMES_THE_MEDIAN * roads[(len(roads) - 1) // 2])
    return _NEGATIVE_NOISE * roads[roads < limit][-1]
