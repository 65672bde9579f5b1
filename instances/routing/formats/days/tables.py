"""Requests and vehicles as lists of JSON objects.

A full object has a fixed set of members, as in version 1. A brief one may have any field of its
record, and leaves out those at their defaults.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .....kernels.jit import Array
from .....kernels.routing.records import DEFAULT_REQUEST, DEFAULT_VEHICLE, LOADS, NONE
from ....checks import whole_number
from ....files.documents import at, listed, members
from ...arguments import SKILLS
from ...differences import differing
from ...row_checks import check_fleet, check_requests, refuse
from ...rows import GOODS, RETURNS

_NAMED = {"goods": (*GOODS, "pair"), "returns": RETURNS}
# Fields whose default is another field's value.
_FOLLOWERS = {f"{stop}_{part}": part for stop in ("end", "depot") for part in ("x", "y", "place")}
_ALWAYS = ("x", "y")  # in a brief object
_FULL_NULLS = ("closes", "capacity", "place")


@dataclass(frozen=True, eq=False)
class Table:
    """How one kind of row is stored."""

    noun: str
    default: Array  # (1,)
    full: tuple[str, ...]  # the members of a full object
    check: Callable[[Array], Array]

    def holds(self, rows: Array) -> bool:
        """Whether full objects lose nothing of these rows."""
        return differing(rows, self._defaults(rows)).keys() <= set(self.full)

    def write(self, rows: Array, brief: bool) -> list[dict[str, Any]]:
        stated = dict.fromkeys(_ALWAYS if brief else self.full, np.ones(len(rows), bool))
        for name, where in differing(rows, self._defaults(rows)).items() if brief else ():
            stated.setdefault(name, where)
        objects: list[dict[str, Any]] = [{} for _ in rows]
        for name, where in stated.items():
            for index in np.flatnonzero(where):
                objects[index][name] = self._encoded(name, rows[name][index])
        return objects

    def read(self, objects: object, brief: bool, *others: str) -> Array:
        """Return checked rows. Each object also has the members `others`, which are not read."""
        objects = listed(f"{self.noun}s", objects)
        rows, fields = self.default.repeat(len(objects)), self.default.dtype.names or ()
        required = (*others, *(_ALWAYS if brief else self.full))
        for index, (row, given) in enumerate(zip(rows, objects, strict=True)):
            with at(f"{self.noun} {index}"):
                for name, value in members(given, required, fields if brief else ()).items():
                    if name not in others:
                        row[name] = self._decoded(name, value, brief)
            for name, leader in _FOLLOWERS.items():
                if name in fields and name not in given:
                    row[name] = row[leader]
        return self.check(rows)

    def _defaults(self, rows: Array) -> Array:
        defaults = self.default.repeat(len(rows))
        for name in _FOLLOWERS.keys() & set(rows.dtype.names or ()):
            defaults[name] = rows[_FOLLOWERS[name]]
        return defaults

    def _encoded(self, name: str, value: Any) -> Any:
        if name in _NAMED:
            return _NAMED[name][value]
        if name == "skills":
            return [skill for skill in range(SKILLS) if int(value) >> skill & 1]
        if value.ndim:  # without the unused entries at its end
            used, *_ = np.nonzero(value != self.default[name][0])
            value = value[: used.max() + 1]
        return None if name.endswith("place") and value == NONE else to_json(value)

    def _decoded(self, name: str, value: Any, brief: bool) -> Any:
        default = self.default[name][0]
        if name in _NAMED:
            if value not in _NAMED[name]:
                names = ", ".join(_NAMED[name])
                raise ValueError(f"{name} must be one of {names}, not {value!r:.40}")
            return _NAMED[name].index(value)
        if name == "skills":
            skills = {_whole("a skill", each, 0, SKILLS - 1) for each in listed(name, value)}
            return sum(1 << skill for skill in skills)
        if default.dtype.kind == "b":
            if not isinstance(value, bool):
                raise ValueError(f"{name} must be true or false, not {value!r:.40}")
            return value
        given = from_json(name, value, _null(name, brief), default.ndim)
        if default.dtype.kind == "i":
            limits = np.iinfo(default.dtype)
            return _whole(name, given, *((1, LOADS) if name == "loads" else (NONE, limits.max)))
        return _filled(name, given, default) if default.ndim else given


def to_json(values: Array) -> Any:
    """Return plain numbers or lists of them, with None for whatever is not finite."""
    return np.ma.masked_array(values, ~np.isfinite(values)).tolist()


def from_json(name: str, value: Any, null: float | None, depth: int = 0) -> Any:
    """Return a number, or lists of them nested `depth` deep. `null` stands in for None."""
    if depth:
        return [from_json(name, each, null, depth - 1) for each in listed(name, value)]
    value = null if value is None else value
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{name} must be a number, not {value!r:.40}")
    return float(value)


def _null(name: str, brief: bool) -> float | None:
    """What null means in a field. The rows' own checks say where that is allowed."""
    if not brief and name not in _FULL_NULLS:
        return None
    return {"place": NONE, "x": np.nan, "y": np.nan}.get(name.rpartition("_")[2], np.inf)


def _whole(name: str, value: Any, low: int, high: int) -> int:
    number = from_json(name, value, None)
    return whole_number(name, int(number) if number.is_integer() else number, low, high)


def _filled(name: str, given: list[Any], default: Array) -> Array:
    if len(given) > len(default) or any(np.shape(each) != default.shape[1:] for each in given):
        entries = f"lists of {default.shape[1]}" if default.ndim > 1 else "numbers"
        raise ValueError(f"{name} must be a list of up to {len(default)} {entries}")
    return np.array([*given, *default[len(given) :]])


def _check_requests(rows: Array) -> Array:
    """Also check what `make_requests` gets right by itself."""
    rows = check_requests(rows)
    for stop in ("", "pickup_"):
        after, closes = rows[stop + "opens"], rows[stop + "closes"]
        for begin, end in rows[stop + "gaps"].transpose(1, 2, 0):
            used = (begin != 0) | (end != 0)
            faulty = used & ~((after <= begin) & (begin < end) & (end <= closes))
            rule = "they must lie in order within the window"
            refuse(faulty, "request", f"a start in {stop}gaps", begin, rule)
            after = np.where(used, end, np.inf)
    priced = rows["required"] & np.isfinite(rows["value"])
    refuse(priced, "request", "value", rows["value"], '"required" must then be false')
    return rows


_SITE = ("x", "y", "opens", "closes", "service", "demand")
_VEHICLE = ("x", "y", "end_x", "end_y", "ready", "closes", "capacity")
SITES = Table("site", DEFAULT_REQUEST, _SITE, check_requests)
REQUESTS = Table("request", DEFAULT_REQUEST, ("reveal", *_SITE, "place"), _check_requests)
VEHICLES = Table("vehicle", DEFAULT_VEHICLE, _VEHICLE, check_fleet)
