"""Checking the arrays of requests and vehicles, each on its own."""

import functools
from typing import Any

import numpy as np

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.routing.fields import is_plain
from ...kernels.routing.records import (
    DEFAULT_REQUEST,
    DEFAULT_VEHICLE,
    NEVER,
    NONE,
    ON_BOARD,
    PAIR,
)

# A solve holds dense matrices over its stops: 800 MB each at this size.
MAX_REQUESTS = 10_000
MAX_VEHICLES = 10_000
# Past this, a sum of times would lose whole units to rounding.
MAX_VALUE = 1e13
MAX_PRIORITY = 1_000

_UNLIMITED = ("closes", "capacity", "longest", "most", "reloads", "value", "began", "breaks")
_PICKUP_TERMS = ("pickup_opens", "pickup_closes", "pickup_service", "longest_ride")


def check_requests(requests: Array) -> Array:
    """Return a read-only copy of `requests`, or raise a ValueError that names the faulty one."""
    rows = _copied(requests, DEFAULT_REQUEST, "request", "make_requests")
    plain = is_plain(rows)
    _check_ranges(rows, "request", "dispatch_closes" if plain else "value")
    refuse(~(rows["value"] >= 0), "request", "value", rows["value"], "must be at least 0")
    _check_order(rows, "request", "opens", "closes")
    _check_order(rows, "request", "dispatch_opens", "dispatch_closes")
    if not plain:
        _check_choice(rows, "request", "goods", ON_BOARD, PAIR)
        _check_choice(rows, "request", "priority", 0, MAX_PRIORITY)
        _check_pairs(rows)
    return rows


def check_fleet(fleet: Array) -> Array:
    """Return a read-only copy of `fleet`, or raise a ValueError that names the faulty vehicle."""
    rows = _copied(fleet, DEFAULT_VEHICLE, "vehicle", "make_fleet")
    _check_ranges(rows, "vehicle", "driving_cost")
    _check_order(rows, "vehicle", "ready", "closes")
    refuse(rows["pace"] <= 0, "vehicle", "pace", rows["pace"], "must be above 0")
    _check_choice(rows, "vehicle", "returns", 0, NEVER)
    _check_breaks(rows)
    return rows


def refuse(faulty: Array, noun: str, name: str, values: Array, rule: str) -> None:
    """Raise a ValueError for the first row that is `faulty`, if any."""
    if faulty.any():
        cell = np.unravel_index(faulty.argmax(), faulty.shape)
        raise ValueError(f"{noun} {cell[0]}: {name} is {values[cell]:g}, but {rule}")


def upgraded(fields: Any, default: Array) -> Array:
    """Return rows with the given columns, by name, and with the defaults in all others."""
    shape = np.shape(fields["x"])
    rows = default.repeat(np.prod(shape, dtype=int)).reshape(shape)
    for name in fields:
        rows[name] = fields[name]
    if "depot_x" in (rows.dtype.names or ()) and "depot_x" not in fields:
        for name in ("x", "y", "place"):
            rows[f"depot_{name}"] = rows[f"end_{name}"]
    return rows


def _copied(rows: Any, default: Array, noun: str, maker: str) -> Array:
    """An array that release 0.1.0 made has the first of today's fields, up to its only flag."""
    if isinstance(rows, np.ndarray | np.void) and rows.ndim <= 1:
        if rows.dtype == default.dtype:
            return frozen(np.array(rows, default.dtype, ndmin=1))
        names: Any = default.dtype.names
        if rows.dtype.names == (released := names[: names.index("loads")]):
            return frozen(upgraded({n: np.atleast_1d(rows[n]) for n in released}, default))
    raise ValueError(f"{noun}s must be an array made by {maker}, not {type(rows).__name__}")


def _check_ranges(rows: Array, noun: str, last: str) -> None:
    """Check the real-valued fields up to `last`."""
    for name in _suspects(rows, last):
        values = rows[name]
        if name[-2:] in ("x", "y", "_x", "_y"):
            absent = rows[name[:-1] + "place"] != NONE
            valid = (np.abs(values) <= MAX_VALUE) | (absent & np.isnan(values))
            refuse(~valid, noun, name, values, f"must be a number within ±{MAX_VALUE:g}")
        elif _is_unlimited(name):
            refuse(~(values >= 0), noun, name, values, "must be at least 0")
        else:
            valid = (values >= 0) & (values <= MAX_VALUE)
            refuse(~valid, noun, name, values, f"must be a number from 0 to {MAX_VALUE:g}")


def _suspects(rows: Array, last: str) -> list[str]:
    """Name the real-valued fields that are not plainly in range, looking at all of them at once."""
    names, highest = _words(rows.dtype, last)
    table = np.ndarray((len(rows), len(names)), float, rows, strides=(rows.itemsize, 8))
    fine: Any = ((table >= 0) & (table <= highest)).all(axis=0)
    return [*{name: 0 for name, ok in zip(names, fine.tolist(), strict=True) if name and not ok}]


@functools.cache
def _words(dtype: Any, last: str) -> tuple[list[str], Array]:
    """Return the real-valued field, if any, in each 8 bytes of a record, and its highest value."""
    names = [""] * (dtype.fields[last][1] // 8 + 1)
    for name, (kind, offset) in dtype.fields.items():
        if kind.base.kind == "f" and offset // 8 < len(names):
            names[offset // 8 : (offset + kind.itemsize) // 8] = [name] * (kind.itemsize // 8)
    return names, np.array([np.inf if _is_unlimited(name) else MAX_VALUE for name in names])


def _is_unlimited(name: str) -> bool:
    return any(word in _UNLIMITED for word in name.split("_"))


def _check_order(rows: Array, noun: str, first: str, last: str) -> None:
    refuse(rows[last] < rows[first], noun, last, rows[last], f"must not be before `{first}`")


def _check_choice(rows: Array, noun: str, name: str, low: int, high: int) -> None:
    outside = (rows[name] < low) | (rows[name] > high)
    refuse(outside, noun, name, rows[name], f"must be from {low} to {high}")


def _check_pairs(rows: Array) -> None:
    _check_order(rows, "request", "pickup_opens", "pickup_closes")
    early = rows["closes"] + rows["most_late"] < rows["pickup_opens"]
    rule = "a delivery must not close before its pickup opens"
    refuse(early, "request", "closes", rows["closes"], rule)
    for name in _PICKUP_TERMS:
        half = (rows["goods"] != PAIR) & (rows[name] != DEFAULT_REQUEST[name])
        refuse(half, "request", name, rows[name], "it has no place to be picked up at")


def _check_breaks(rows: Array) -> None:
    free_at = rows["ready"]
    for length, opens, closes in rows["breaks"].transpose(1, 2, 0):
        start, due = np.maximum(free_at, opens), length > 0
        rule = "it must fit within the shift, and after the breaks before it"
        faulty = due & ((start > closes) | (start + length > rows["closes"]) | np.isinf(start))
        refuse(faulty, "vehicle", "a break's opening", opens, rule)
        free_at = np.where(due, start + length, free_at)
