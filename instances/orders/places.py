"""Where orders and vehicles are, and the travel between them."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.routing.records import EARTH_RADIUS, NONE, Travel
from ..checks import counted, positive_number
from ..files.tables import Table
from ..routing.row_checks import MAX_VALUE
from ..routing.travel import matrix_travel, plane_travel, sphere_travel
from .fields import Fields, missing_field, single, split_unit, suggest
from .matrices import Matrix, MatrixSource, read_matrices
from .options import KM_IN, SECONDS_IN, Dialect, Units

DEFAULT_SPEED = 40.0  # km/h, that of the courier days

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
    labels: tuple[str, ...] = ()  # of the matrix's rows; empty without a matrix
    points: Array | None = None  # (labels, 2), NaN where a label's coordinates are unknown

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {label: row for row, label in enumerate(self.labels)}

    def needs(self, prefix: str = "") -> list[str]:
        """Return the fields that locate something."""
        return [prefix + name for name in (["place"] if self.labels else self.axes or [])]

    def locate(self, fields: Fields, prefix: str = "") -> dict[str, Array]:
        """Return the `x`, `y` and `place` of each row of a table that has the needed fields."""
        if self.points is None:
            x, y = (_coordinates(fields, prefix, axis) for axis in self.axes or ())
            return {"x": x, "y": y, "place": np.full(len(x), NONE)}
        column = fields[prefix + "place"]
        place = np.array([self._rows.get(label, NONE) for label in column.labels().to_list()], int)
        known = ", ".join(map(repr, self.labels[:3])) + (", ..." if len(self.labels) > 3 else "")
        column.refuse(place == NONE, f"is not a label of the matrix, which has {known}")
        points = self.points[place]
        if self.axes and all(prefix + axis in fields for axis in self.axes):
            own = np.column_stack(
                [_coordinates(fields, prefix, axis, np.nan) for axis in self.axes]
            )
            points = np.where(np.isnan(own).any(axis=1, keepdims=True), points, own)
        return {"x": points[:, 0], "y": points[:, 1], "place": place}

    def knowing(self, fields: Fields) -> "Places":
        """Return these places with the coordinates that some orders give for their labels."""
        if self.points is None:
            return self
        orders, points = self.locate(fields), self.points.copy()
        unknown = np.isnan(points[orders["place"], 0]) & ~np.isnan(orders["x"])
        points[orders["place"][unknown]] = np.column_stack([orders["x"], orders["y"]])[unknown]
        return replace(self, points=frozen(points))

    def refuse_failed_geocoding(self, fields: Fields, orders: dict[str, Array]) -> None:
        """Refuse orders at latitude 0, longitude 0, in the open sea, unless the others are near."""
        at_zero = (orders["x"] == 0) & (orders["y"] == 0)
        if self.labels or self.axes != GEOGRAPHIC or not at_zero.any():
            return
        others = np.hypot(orders["x"], orders["y"])[~at_zero]
        if not len(others) or np.median(others) > _NEAR_ZERO:
            fields["latitude"].refuse(at_zero, "puts the order at 0,0, as a failed geocoding does")

    def minutes(self, start: tuple[Array, ...], end: tuple[Array, ...]) -> Array:
        """Return the direct travel times between places, given as (x, y, place) that broadcast."""
        if self.labels:
            return self.travel.duration[start[2], end[2]]
        if self.axes == PLANAR:
            return np.hypot(end[0] - start[0], end[1] - start[1]) / self.travel.speed
        east, north = np.radians(end[0] - start[0]), np.radians(end[1] - start[1])
        narrowing = np.cos(np.radians(start[1])) * np.cos(np.radians(end[1]))
        chord = np.sqrt(np.sin(north / 2) ** 2 + narrowing * np.sin(east / 2) ** 2)
        return 2 * EARTH_RADIUS * np.arcsin(np.minimum(chord, 1.0)) / self.travel.speed

    def fields_of(self, name: str, place: Any) -> Fields:
        """Read one place: a matrix label, (latitude, longitude) or (x, y), or those as text."""
        if self.labels:
            return {"place": single(name, place)}
        order = GEOGRAPHIC[::-1] if self.axes == GEOGRAPHIC else PLANAR
        if isinstance(place, str):
            text = place.strip("()[] ")
            place = text.split(";") if ";" in text else re.split(r"\s*,\s*|\s+", text)
        if not isinstance(place, tuple | list | np.ndarray) or len(place) != 2:
            raise ValueError(
                f"{name} must be two numbers, {order[0]},{order[1]}, not {place!r:.60}"
            )
        return {axis: single(name, value) for axis, value in zip(order, place, strict=True)}


def read_places(
    table: Table,
    fields: Fields,
    sources: dict[str, MatrixSource | None],
    speed: float | None,
    units: Units,
    dialect: Dialect,
) -> Places:
    """Find how the orders are located. Place fields that are not needed leave `fields`."""
    half = next((a for a in GEOGRAPHIC + PLANAR if a in fields), None)
    found = dict(fields)
    axes = next((pair for pair in (GEOGRAPHIC, PLANAR) if set(pair) <= set(fields)), None)
    for axis in set(GEOGRAPHIC + PLANAR).difference(axes or ()):
        fields.pop(axis, None)
    matrices: dict[str, Matrix] = {}
    for kind, source in sources.items():
        if source is not None:
            read = read_matrices(source, kind, dialect)
            matrices = read | matrices | {kind: read[kind]}
    if matrices:
        return _on_matrices(table, fields, axes, matrices, speed, units)
    if axes is None:
        absent = [
            axis for axis in (PLANAR if half in PLANAR else GEOGRAPHIC[::-1]) if axis not in found
        ]
        options = (f"--column {axis}=NAME{suggest(table, axis, found)}" for axis in absent)
        raise ValueError(
            f"{table.name}: orders need latitude and longitude, x and y, or a place and "
            f"--durations; give {' and '.join(options)}"
        )
    fields.pop("place", None)
    km_per_minute, pace = _speed(speed, units)
    if axes == GEOGRAPHIC:
        return Places(sphere_travel(km_per_minute), "km", f"great circles in km, {pace}", axes)
    unit = _distance_unit(split_unit(fields["x"].title)[1], units)
    travel = plane_travel(km_per_minute / KM_IN[unit])
    return Places(travel, unit, f"straight lines in {unit}, {pace}", axes)


def _on_matrices(
    table: Table,
    fields: Fields,
    axes: tuple[str, str] | None,
    matrices: dict[str, Matrix],
    speed: float | None,
    units: Units,
) -> Places:
    first = matrices.get("duration") or matrices["distance"]
    labels = first.labels or [str(row) for row in range(len(first.values))]
    if "place" not in fields:
        if "id" not in fields or not set(fields["id"].labels()) & set(first.labels or ()):
            meaning = "label" if first.labels else "row, from 0,"
            raise missing_field(table, "place", f"each order's {meaning} in {first.source}", fields)
        fields["place"] = fields["id"]
    travel, unit, description = _matrix_travel(matrices, labels, speed, units)
    points = np.full((len(labels), 2), np.nan)
    if first.points is not None and axes != PLANAR:
        axes, points = GEOGRAPHIC, first.points.copy()
    return Places(travel, unit, description, axes, tuple(labels), points)


def _matrix_travel(
    matrices: dict[str, Matrix], labels: list[str], speed: float | None, units: Units
) -> tuple[Travel, str, str]:
    """Return travel in minutes, the unit of its distances, and a description."""
    durations, distances = matrices.get("duration"), matrices.get("distance")
    lengths, unit, length_note = None, "min", "distance counted as minutes of driving"
    if distances:
        lengths, unit = _in_order(distances, labels), _distance_unit(distances.unit, units)
        length_note = f"distances in {unit} from {distances.source}"
    if durations:
        if speed is not None:
            raise ValueError(f"--speed has no effect, because {durations.source} gives durations")
        stated = "min" if durations.unit == "m" else durations.unit
        time = stated if stated in SECONDS_IN else units.matrix_time or units.time or "min"
        minutes = durations.values * SECONDS_IN[time] / 60
        time_note = f"durations in {time} from {durations.source}"
    else:
        km_per_minute, time_note = _speed(speed, units)
        minutes = matrices["distance"].values * (KM_IN[unit] / km_per_minute)
    travel = matrix_travel(minutes, lengths)
    description = f"{counted(len(labels), 'place')}, {time_note}, {length_note}"
    if blocked := np.isinf(travel.duration).sum():
        description += f"; pairs without a road: {blocked:,}"
    return travel, unit, description


def _in_order(matrix: Matrix, labels: list[str]) -> Array:
    """Return a matrix's values with rows and columns in the order of `labels`."""
    if len(matrix.values) != len(labels):
        cause = f"there are {len(matrix.values):,} places, but the durations have {len(labels):,}"
        raise ValueError(f"{matrix.source}: {cause}")
    if matrix.labels in (None, labels):
        return matrix.values
    rows = {label: row for row, label in enumerate(matrix.labels or ())}
    if missing := [label for label in labels if label not in rows]:
        raise ValueError(f"{matrix.source}: the durations' label {missing[0]!r} is missing")
    order = [rows[label] for label in labels]
    return matrix.values[np.ix_(order, order)]


def _distance_unit(stated: str | None, units: Units) -> str:
    return stated if stated in KM_IN else units.distance or "km"


def _speed(speed: float | None, units: Units) -> tuple[float, str]:
    """Return kilometres a minute, and a description."""
    if speed is None:
        return DEFAULT_SPEED / 60, f"at an assumed {DEFAULT_SPEED:g} km/h (see --speed)"
    speed = positive_number("--speed", speed)
    if units.distance == "mi":
        return speed * KM_IN["mi"] / 60, f"at {speed:g} mph"
    return speed / 60, f"at {speed:g} km/h"


def _coordinates(fields: Fields, prefix: str, axis: str, default: float | None = None) -> Array:
    column = fields[prefix + axis]
    values = column.numbers(default)
    limit = _LIMITS[axis]
    column.refuse(np.abs(values) > limit, f"is an impossible {axis}, which lies within ±{limit:g}")
    return values
