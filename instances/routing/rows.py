"""Building and checking the arrays of requests and vehicles."""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.routing.records import NONE, REQUEST, VEHICLE
from ..checks import whole_number

# A solve holds dense matrices over its requests: 800 MB each at this size.
MAX_REQUESTS = 10_000
MAX_VEHICLES = 10_000
# Past this, a sum of times would lose whole units to rounding.
MAX_VALUE = 1e13

_UNLIMITED = ("closes", "dispatch_closes", "capacity")
_COORDINATES = ("x", "y", "end_x", "end_y")


def make_requests(
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    *,
    place: ArrayLike | None = None,
    reveal: ArrayLike = 0.0,
    opens: ArrayLike = 0.0,
    closes: ArrayLike = np.inf,
    service: ArrayLike = 0.0,
    demand: ArrayLike = 0.0,
    required: ArrayLike = True,
    pinned: ArrayLike = NONE,
    dispatch_opens: ArrayLike = 0.0,
    dispatch_closes: ArrayLike = np.inf,
) -> Array:
    """Return a read-only array of n requests, with one named field for each argument.

    Each argument has shape (n,), or is one value for all.

    Args:
        x, y: Coordinates, or longitude and latitude in degrees.
        place: Row of the travel matrices. Coordinates are then only drawn.
        reveal: When the request becomes known. No vehicle leaves toward it earlier.
        opens, closes: The window in which service starts.
        service: How long service takes.
        demand: The capacity it uses.
        required: `solve` serves one required request before any number of optional ones.
        pinned: The only vehicle that may serve it, or -1 for any.
        dispatch_opens, dispatch_closes: The window in which its whole route leaves.

    >>> make_requests([1, 4], [2, 6], service=3)["service"]
    array([3., 3.])
    """
    rows = _fill(
        REQUEST,
        "request",
        **_location(x, y, place),
        reveal=reveal,
        opens=opens,
        closes=closes,
        service=service,
        demand=demand,
        required=required,
        pinned=pinned,
        dispatch_opens=dispatch_opens,
        dispatch_closes=dispatch_closes,
    )
    return check_requests(rows)


def make_fleet(
    vehicles: int,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    *,
    place: ArrayLike | None = None,
    ready: ArrayLike = 0.0,
    closes: ArrayLike = np.inf,
    capacity: ArrayLike = np.inf,
    end_x: ArrayLike | None = None,
    end_y: ArrayLike | None = None,
    end_place: ArrayLike | None = None,
) -> Array:
    """Return a read-only array of vehicles, with one named field for each argument.

    Each argument has shape (vehicles,), or is one value for all. A vehicle starts at (x, y) or
    the matrix row `place`, no earlier than `ready`. It makes one trip and is at its end, by
    default its start, by `closes`.

    >>> make_fleet(2, x=10, y=10, closes=480, capacity=[50, 80])["capacity"]
    array([50., 80.])
    """
    start = _location(x, y, place)
    round_trip = end_x is None and end_y is None and end_place is None
    end = start if round_trip else _location(end_x, end_y, end_place)
    rows = _fill(
        VEHICLE,
        "vehicle",
        in_service=np.ones(whole_number("vehicles", vehicles, 0, MAX_VEHICLES), bool),
        **start,
        **{f"end_{name}": values for name, values in end.items()},
        ready=ready,
        closes=closes,
        capacity=capacity,
    )
    return check_fleet(rows)


def check_requests(requests: Array) -> Array:
    """Return a read-only copy of `requests`, or raise a ValueError that names the faulty one."""
    rows = _checked(requests, REQUEST, "request", "make_requests")
    _check_order(rows, "request", "opens", "closes")
    _check_order(rows, "request", "dispatch_opens", "dispatch_closes")
    return rows


def check_fleet(fleet: Array) -> Array:
    """Return a read-only copy of `fleet`, or raise a ValueError that names the faulty vehicle."""
    rows = _checked(fleet, VEHICLE, "vehicle", "make_fleet")
    _check_order(rows, "vehicle", "ready", "closes")
    return rows


def refuse(faulty: Array, noun: str, name: str, values: Array, rule: str) -> None:
    """Raise a ValueError for the first row that is `faulty`, if any."""
    if faulty.any():
        row = int(faulty.argmax())
        raise ValueError(f"{noun} {row}: {name} is {values[row]:g}, but {rule}")


def _location(x: ArrayLike | None, y: ArrayLike | None, place: ArrayLike | None) -> dict[str, Any]:
    if (x is None) != (y is None) or (x is None and place is None):
        raise ValueError("a location needs both x and y, or a matrix place")
    if x is None:
        return {"x": np.nan, "y": np.nan, "place": place}
    return {"x": x, "y": y, "place": NONE if place is None else place}


def _fill(dtype: np.dtype, noun: str, **fields: ArrayLike) -> Array:
    columns = {}
    for name, values in fields.items():
        if np.asarray(values, order="C").dtype.kind not in "biufO":
            raise ValueError(f"{noun} {name} must hold numbers, not {values!r:.60}")
        try:
            columns[name] = np.asarray(values, dtype=float)
        except (TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"{noun} {name} must hold numbers: {error}") from None
    shapes = {name: column.shape for name, column in columns.items() if column.ndim}
    if len(set(shapes.values())) > 1 or any(len(shape) > 1 for shape in shapes.values()):
        raise ValueError(f"{noun} fields must be flat and equally long, but have shapes {shapes}")
    rows = np.zeros(next(iter(shapes.values()), 1), dtype)
    for name, column in columns.items():
        if dtype[name].kind != "f":
            column = np.broadcast_to(column, rows.shape)
            whole = (column == np.floor(column)) & (np.abs(column) < 2**31)
            refuse(~whole, noun, name, column, "must be a whole number")
        rows[name] = column
    return rows


def _checked(rows: Array, dtype: np.dtype, noun: str, maker: str) -> Array:
    if not isinstance(rows, np.ndarray | np.void) or rows.dtype != dtype or rows.ndim > 1:
        raise ValueError(f"{noun}s must be an array made by {maker}, not {type(rows).__name__}")
    rows = np.array(rows, dtype, ndmin=1)
    for name in _suspects(rows):
        values = rows[name]
        if name in _COORDINATES:
            on_matrix = rows[name[:-1] + "place"] != NONE
            valid = (np.abs(values) <= MAX_VALUE) | (on_matrix & np.isnan(values))
            refuse(~valid, noun, name, values, f"must be a number within ±{MAX_VALUE:g}")
        elif name in _UNLIMITED:
            refuse(~(values >= 0), noun, name, values, "must be at least 0")
        else:
            valid = (values >= 0) & (values <= MAX_VALUE)
            refuse(~valid, noun, name, values, f"must be a number from 0 to {MAX_VALUE:g}")
    return frozen(rows)


def _suspects(rows: Array) -> list[str]:
    """Name the real-valued fields that are not plainly in range, looking at all of them at once."""
    names, highest = _real_fields(rows.dtype)
    table = np.ndarray((len(rows), len(names)), float, rows, strides=(rows.itemsize, 8))
    plain: Any = ((table >= 0) & (table <= highest)).all(axis=0)
    return [name for name, is_plain in zip(names, plain.tolist(), strict=True) if not is_plain]


@functools.cache
def _real_fields(dtype: np.dtype) -> tuple[list[str], Array]:
    """Return the fields that lead each record, and the highest value of each."""
    names = [name for name in dtype.names or () if dtype[name].kind == "f"]
    return names, np.array([np.inf if name in _UNLIMITED else MAX_VALUE for name in names])


def _check_order(rows: Array, noun: str, first: str, last: str) -> None:
    refuse(rows[last] < rows[first], noun, last, rows[last], f"must not be before `{first}`")
