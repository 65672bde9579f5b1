"""Travel by the user's matrices, or at a speed."""

import warnings
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ....kernels.arrays import frozen
from ....kernels.jit import Array
from ....kernels.routing.records import Travel
from ...checks import counted, positive_number
from ...routing.travel import matrix_travel
from ..matrices.cells import Matrix
from ..matrices.sources import MatrixSource, read_matrices
from ..options import KM_IN, SECONDS_IN, Dialect, Units

DEFAULT_SPEED = 40.0  # km/h, that of the courier days
_CRAWL = 2.0  # km/h; seconds that are read as minutes make any road slower than this


class Roads(NamedTuple):
    """All the matrices of a log."""

    travel: Travel
    distance_unit: str
    description: str
    labels: list[str]
    first: Matrix  # of durations, or else of distances
    speed: float | None  # km/h, if durations follow from distances
    profiles: tuple[str, ...]


def read_roads(
    sources: dict[str, MatrixSource | None],
    profiles: Mapping[str, MatrixSource],
    speed: float | None,
    units: Units,
    dialect: Dialect,
) -> Roads | None:
    """Read the "duration" and "distance" matrices, and the durations of each further profile."""
    matrices: dict[str, Matrix] = {}
    for kind, source in sources.items():
        if source is not None:
            read = read_matrices(source, kind, dialect)
            matrices = read | matrices | {kind: read[kind]}
    if not isinstance(profiles, Mapping):
        raise ValueError(f"profiles must map names to matrices, not {profiles!r:.60}")
    if not matrices:
        if profiles:
            raise ValueError("--profile needs --durations or --distances for the other vehicles")
        return None
    first = matrices.get("duration") or matrices["distance"]
    labels = first.labels or [str(row) for row in range(len(first.values))]
    travel, unit, description = _matrix_travel(matrices, labels, speed, units)
    layers = [travel]
    for name, source in profiles.items():
        own = matrices | read_matrices(source, "duration", dialect)
        if "distance" not in matrices:
            own.pop("distance", None)
        layer, its_unit, note = _matrix_travel(own, labels, None, units)
        scale = 1.0 if its_unit == unit else KM_IN[its_unit] / KM_IN[unit]
        layers.append(layer._replace(distance=layer.distance * scale))
        description += f"; profile {name!r}: {note}"
    if profiles:
        travel = travel._replace(
            distance=frozen(np.vstack([layer.distance for layer in layers])),
            duration=frozen(np.vstack([layer.duration for layer in layers])),
        )
    km_an_hour = None if "duration" in matrices else 60 * read_speed(speed, units)[0]
    return Roads(travel, unit, description, labels, first, km_an_hour, tuple(map(str, profiles)))


def _matrix_travel(
    matrices: dict[str, Matrix], labels: list[str], speed: float | None, units: Units
) -> tuple[Travel, str, str]:
    """Return travel in minutes, the unit of its distances, and a description."""
    durations, distances = matrices.get("duration"), matrices.get("distance")
    lengths, unit, length_note = None, "min", "distance counted as minutes of driving"
    if distances:
        lengths, unit = _in_order(distances, labels), distance_unit(distances.unit, units)
        length_note = f"distances in {unit} from {distances.source}"
    if durations:
        if speed is not None:
            raise ValueError(f"--speed has no effect, because {durations.source} gives durations")
        stated = "min" if durations.unit == "m" else durations.unit
        time = stated if stated in SECONDS_IN else units.matrix_time or units.time or "min"
        minutes = _in_order(durations, labels) * SECONDS_IN[time] / 60
        time_note = f"durations in {time} from {durations.source}"
    else:
        km_per_minute, time_note = read_speed(speed, units)
        minutes = matrices["distance"].values * (KM_IN[unit] / km_per_minute)
    travel = matrix_travel(minutes, lengths)
    if durations and distances and not (durations.unit or units.matrix_time or units.time):
        _warn_if_crawling(travel, unit, durations.source)
    description = f"{counted(len(labels), 'place')}, {time_note}, {length_note}"
    if blocked := np.isinf(travel.duration).sum():
        description += f"; pairs without a road: {blocked:,}"
    return travel, unit, description


def _warn_if_crawling(travel: Travel, unit: str, source: str) -> None:
    minutes, lengths = travel.duration[:100], travel.distance[:100]
    roads = np.isfinite(minutes) & (minutes > 0)
    speed = 60 * KM_IN[unit] * np.median(lengths[roads] / minutes[roads]) if roads.any() else np.inf
    if speed < _CRAWL:
        warnings.warn(
            f"{source}: the durations state no unit, and as minutes they mean {speed:.2g} km/h; if "
            "they are seconds, give --matrix-time-unit s, or --time-unit s for the orders' too",
            stacklevel=2,
        )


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


def distance_unit(stated: str | None, units: Units) -> str:
    """Return the unit that a title states, or else the user's."""
    return stated if stated in KM_IN else units.distance or "km"


def read_speed(speed: float | None, units: Units) -> tuple[float, str]:
    """Return kilometres a minute, and a description."""
    if speed is None:
        return DEFAULT_SPEED / 60, f"at an assumed {DEFAULT_SPEED:g} km/h (see --speed)"
    speed = positive_number("--speed", speed)
    if units.distance == "mi":
        return speed * KM_IN["mi"] / 60, f"at {speed:g} mph"
    return speed / 60, f"at {speed:g} km/h"
