"""The matrices of a VROOM problem: its own, or else from its coordinates."""

import warnings
from collections import Counter
from typing import NamedTuple

import numpy as np

from .....kernels.jit import Array
from .....kernels.routing.records import EARTH_RADIUS
from ....checks import positive_number
from ....files.documents import at
from ...row_checks import MAX_REQUESTS
from ...travel import matrix_travel
from .entries import Entry
from .parts import HOUR, Order, Spot, Vehicle

DEFAULT_SPEED = 30.0  # km/h along a straight line, as is usual for a van in and around a town
_MATRICES = ("durations", "distances", "costs")
_CELLS = {int, float, type(None)}  # null means that there is no road


class Roads(NamedTuple):
    """How far apart the places are. One more, the last, is next to all: it is an open end."""

    places: dict[Spot | None, int]
    profiles: dict[str, dict[str, Array]]  # each has "durations", and may have the other matrices


def read_roads(
    root: Entry, orders: list[Order], vehicles: list[Vehicle], speed: float | None
) -> Roads:
    """Return the matrices of the profiles that have a vehicle."""
    tasks = [task.spot for order in orders for task in order.tasks if task.spot]
    ends = [step.spot for vehicle in vehicles for step in (vehicle.start, vehicle.end) if step.spot]
    if "matrices" in root or "matrix" in root:
        if speed is not None:
            raise ValueError("a speed has no effect, because the file gives durations")
        places, profiles = _given(root, tasks, ends, vehicles)
    else:
        places, profiles = _straight(tasks + ends, vehicles, speed)
    for vehicle in vehicles:
        _check_terms(vehicle, profiles[vehicle.profile])
    padded = {
        profile: {name: np.pad(matrix, (0, 1)) for name, matrix in matrices.items()}
        for profile, matrices in profiles.items()
    }
    return Roads({None: max(places.values()) + 1, **places}, padded)


def _given(
    root: Entry, tasks: list[Spot], ends: list[Spot], vehicles: list[Vehicle]
) -> tuple[dict[Spot, int], dict[str, dict[str, Array]]]:
    if "matrices" in root and "matrix" in root:
        raise root.fault("matrix", "is the old form of matrices, and cannot stand beside it")
    places = {spot: spot.row for spot in tasks + ends if spot.row is not None}
    for spot in (spot for spot in tasks + ends if spot not in places):
        raise ValueError(f"{spot.key}_index is missing, but the file has matrices")
    last = max(places, key=places.__getitem__)
    visits = Counter([*(places[spot] for spot in tasks), *{places[spot] for spot in ends}])
    shared = [place for place, count in visits.items() if count > 1]
    stated = root.child("matrices", None)
    entries = {profile: stated.child(profile, _MATRICES) for profile in stated.members}
    profiles = {}
    for vehicle in (vehicle for vehicle in vehicles if vehicle.profile not in profiles):
        if "matrix" in root and vehicle.profile == "car":
            profiles["car"] = {"durations": _matrix(root, "matrix", last, shared)}
        elif (entry := entries.get(vehicle.profile)) and "durations" in entry:
            names = (name for name in _MATRICES if name in entry)
            profiles[vehicle.profile] = {name: _matrix(entry, name, last, shared) for name in names}
        else:
            rule = f"is {vehicle.profile!r:.40}, for which the matrices have no durations"
            raise vehicle.entry.fault("profile", rule)
    return places, profiles


def _matrix(entry: Entry, key: str, last: Spot, shared: list[int]) -> Array:
    """Return the rows and columns up to the `last` one that is used."""
    given, size = entry.members[key], (last.row or 0) + 1
    if not isinstance(given, list):
        raise entry.fault(key, "must be a list of rows")
    for number, row in enumerate(given):
        if not isinstance(row, list) or len(row) != len(given) or set(map(type, row)) - _CELLS:
            raise entry.fault(f"{key}[{number}]", f"must be a list of {len(given)} numbers")
    with at(f"{entry.where}.{key}".lstrip(".")):
        matrix = matrix_travel(given).duration
    if len(matrix) < size:
        raise entry.fault(key, f"has {len(matrix)} rows, but {last.key}_index is {last.row}")
    for place in (place for place in shared if given[place][place]):
        rule = "which is not supported at a place with two stops; it must be 0"
        raise entry.fault(key, f"has {given[place][place]} from {place} to itself, {rule}")
    return matrix[:size, :size]


def _straight(
    spots: list[Spot], vehicles: list[Vehicle], speed: float | None
) -> tuple[dict[Spot, int], dict[str, dict[str, Array]]]:
    """Follow great circles, in whole metres and seconds as a routing engine would give."""
    for vehicle in (vehicle for vehicle in vehicles if vehicle.profile != vehicles[0].profile):
        rule = "differs from the first vehicle's, which needs matrices; or use speed_factor"
        raise vehicle.entry.fault("profile", rule)
    points: dict[tuple[float, float], int] = {}
    places = {}
    for spot in spots:
        if spot.point is None or abs(spot.point[0]) > 180 or abs(spot.point[1]) > 90:
            rule = "[longitude, latitude] in degrees, because the file has no matrices"
            raise ValueError(f"{spot.key} must be {rule}")
        places[spot] = points.setdefault(spot.point, len(points))
    if len(points) > MAX_REQUESTS + 1:
        raise ValueError(f"{len(points):,} locations are past the limit of {MAX_REQUESTS + 1:,}")
    if speed is None:
        speed, hint = DEFAULT_SPEED, "--speed sets another"
        message = f"the file has no matrices, so travel is straight, at {speed:g} km/h; {hint}"
        warnings.warn(message, stacklevel=2)
    east, north = np.radians([*points]).T
    apart = np.sin((east[:, None] - east) / 2) ** 2 * np.cos(north[:, None]) * np.cos(north)
    apart += np.sin((north[:, None] - north) / 2) ** 2
    km = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(apart, 1.0)))
    seconds = np.rint(km * (HOUR / positive_number("speed", speed)))
    return places, {vehicles[0].profile: {"durations": seconds, "distances": np.rint(1000 * km)}}


def _check_terms(vehicle: Vehicle, matrices: dict[str, Array]) -> None:
    """A search has one matrix beside the durations, which holds either distances or costs."""
    by_distance = {"costs.per_km": vehicle.per_km, "max_distance": "max_distance" in vehicle.entry}
    for key, used in {**by_distance, "costs.per_hour": vehicle.per_hour != HOUR}.items():
        if used and "costs" in matrices:
            raise vehicle.entry.fault(key, "is not supported beside a matrix of costs")
        if used and key in by_distance and "distances" not in matrices:
            raise vehicle.entry.fault(key, "needs a matrix of distances")
