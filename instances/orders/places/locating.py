"""From the cells that name a place to its coordinates and its row of the matrices."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ....kernels.arrays import frozen
from ....kernels.jit import Array
from ....kernels.routing.records import EARTH_RADIUS, MATRIX, NONE, Travel
from ...files.columns import Column
from ...routing.row_checks import MAX_VALUE
from ...routing.streets.places import FARTHEST, least_minutes, nearest_places
from ..columns.fields import Fields, single

_NEAR_ZERO = 1.0  # degrees; a log this close to 0,0 may truly have an order there

GEOGRAPHIC, PLANAR = ("longitude", "latitude"), ("x", "y")
_LIMITS = {"longitude": 180.0, "latitude": 90.0, "x": MAX_VALUE, "y": MAX_VALUE}


@dataclass(frozen=True, eq=False)
class Places:
    """How a log names places. Travel takes minutes, and its distances are in `distance_unit`."""

    travel: Travel
    distance_unit: str
    description: str
    axes: tuple[str, str] | None  # the fields that hold x and y, if there are coordinates
    labels: tuple[str, ...] = ()  # of the matrix's rows, or else of the table of places
    points: Array | None = None  # (labels, 2), NaN where a label's coordinates are unknown
    speed: float | None = None  # km/h, unless a matrix gives the durations
    in_mph: bool = False  # whether the user gives speeds so
    profiles: tuple[str, ...] = ()  # the names of the matrices after the first

    @property
    def has_matrix(self) -> bool:
        """Whether only labels locate things."""
        return self.travel.kind == MATRIX

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {label: row for row, label in enumerate(self.labels)}

    def needs(self, fields: Fields, prefix: str = "") -> list[str]:
        """Return the fields by which a table locates something, whether it has them or not."""
        by_label = self.has_matrix or (self.labels and prefix + "place" in fields)
        return [prefix + name for name in (["place"] if by_label else self.axes or [])]

    def locate(self, fields: Fields, prefix: str = "", optional: bool = False) -> dict[str, Array]:
        """Return the `x`, `y` and `place` of each row of a table that has the needed fields.

        An `optional` place whose cells are all empty has NaN and NONE.
        """
        found = self._as_given(fields, prefix, optional)
        if self.travel.streets is None:
            return found
        given = ~np.isnan(found["x"])
        place, km = np.full(len(given), NONE), np.zeros(len(given))
        points = found["x"][given], found["y"][given]
        place[given], km[given] = nearest_places(self.travel.streets, *points)
        cause = f"puts it more than {FARTHEST:g} km from the network's connected streets"
        fields[self.needs(fields, prefix)[-1]].refuse(km > FARTHEST, cause)
        return found | {"place": place}

    def _as_given(self, fields: Fields, prefix: str, optional: bool) -> dict[str, Array]:
        by_label = self.needs(fields, prefix) == [prefix + "place"]
        own = None
        if self.axes and all(prefix + axis in fields for axis in self.axes):
            blank = np.nan if optional or by_label else None
            own = np.column_stack([read_axis(fields, prefix, axis, blank) for axis in self.axes])
        if by_label:
            return self._by_label(fields[prefix + "place"], own, optional)
        assert own is not None and self.axes
        for axis, half in zip(self.axes, (np.isnan(own) & ~np.isnan(own[:, ::-1])).T, strict=True):
            fields[prefix + axis].refuse(half, "leaves the place with only one coordinate")
        return {"x": own[:, 0], "y": own[:, 1], "place": np.full(len(own), NONE)}

    def _by_label(self, column: Column, own: Array | None, optional: bool) -> dict[str, Array]:
        assert self.points is not None
        place = np.array([self._rows.get(label, NONE) for label in column.labels().to_list()], int)
        points = np.where(place[:, None] == NONE, np.nan, self.points[place])
        if own is not None:
            points = np.where(np.isnan(own).any(axis=1, keepdims=True), points, own)
        unknown = place == NONE if self.has_matrix else np.isnan(points[:, 0])
        if optional:
            unknown &= column.values().is_not_null().to_numpy()
        known = ", ".join(map(repr, self.labels[:3])) + (", ..." if len(self.labels) > 3 else "")
        source = "the matrix" if self.has_matrix else "the table of places"
        column.refuse(unknown, f"is not a label of {source}, which has {known}")
        return {"x": points[:, 0], "y": points[:, 1], "place": place}

    def knowing(self, fields: Fields) -> "Places":
        """Return these places with the coordinates that some orders give for their labels."""
        if self.points is None or not (self.has_matrix and self.axes):
            return self
        points = self.points.copy()
        for prefix in ("", "pickup_"):
            if prefix + self.axes[0] in fields and prefix + "place" in fields:
                x, y, place = self.locate(fields, prefix, optional=True).values()
                unknown = np.isnan(points[place, 0]) & ~np.isnan(x) & (place != NONE)
                points[place[unknown]] = np.column_stack([x, y])[unknown]
        return replace(self, points=frozen(points))

    def refuse_failed_geocoding(self, fields: Fields, prefix: str, found: dict[str, Array]) -> None:
        """Refuse stops at latitude 0, longitude 0, in the open sea, unless the others are near."""
        at_zero = (found["x"] == 0) & (found["y"] == 0)
        if self.labels or self.axes != GEOGRAPHIC or not at_zero.any():
            return
        others = np.hypot(found["x"], found["y"])[~at_zero & ~np.isnan(found["x"])]
        if not len(others) or np.median(others) > _NEAR_ZERO:
            cause = "puts the order at 0,0, as a failed geocoding does"
            fields[prefix + "latitude"].refuse(at_zero, cause)

    def minutes(self, start: tuple[Array, ...], end: tuple[Array, ...]) -> Array:
        """Return the direct travel times between places, given as (x, y, place) that broadcast.

        On streets they are as the crow flies, since a long log has too many places for paths.
        """
        if self.travel.streets:
            return least_minutes(self.travel, start[2], end[2])
        if self.has_matrix:
            return self.travel.duration[start[2], end[2]]
        if self.axes == PLANAR:
            return np.hypot(end[0] - start[0], end[1] - start[1]) / self.travel.speed
        east, north = np.radians(end[0] - start[0]), np.radians(end[1] - start[1])
        narrowing = np.cos(np.radians(start[1])) * np.cos(np.radians(end[1]))
        chord = np.sqrt(np.sin(north / 2) ** 2 + narrowing * np.sin(east / 2) ** 2)
        return 2 * EARTH_RADIUS * np.arcsin(np.minimum(chord, 1.0)) / self.travel.speed

    def fields_of(self, name: str, place: Any, prefix: str = "") -> Fields:
        """Read one place: a matrix label, (latitude, longitude) or (x, y), or those as text."""
        is_label = not isinstance(place, tuple | list | np.ndarray) and (
            str(place).strip() in self._rows or not re.search(r"\d[,;\s]+-?\d", str(place))
        )
        if self.has_matrix or (self.labels and is_label):
            return {prefix + "place": single(name, place)}
        order = GEOGRAPHIC[::-1] if self.axes == GEOGRAPHIC else PLANAR
        if isinstance(place, str):
            text = place.strip("()[] ")
            place = text.split(";") if ";" in text else re.split(r"\s*,\s*|\s+", text)
        if not isinstance(place, tuple | list | np.ndarray) or len(place) != 2:
            raise ValueError(
                f"{name} must be two numbers, {order[0]},{order[1]}, not {place!r:.60}"
            )
        return {
            prefix + axis: single(name, value) for axis, value in zip(order, place, strict=True)
        }


def is_located(found: Mapping[str, Array]) -> Array:
    """Return which rows of an optional place have one."""
    return (found["place"] != NONE) | ~np.isnan(found["x"])


def read_axis(fields: Fields, prefix: str, axis: str, default: float | None = None) -> Array:
    """Return a column's checked coordinates."""
    column = fields[prefix + axis]
    values = column.numbers(default)
    limit = _LIMITS[axis]
    column.refuse(np.abs(values) > limit, f"is an impossible {axis}, which lies within ±{limit:g}")
    return values
