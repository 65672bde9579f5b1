"""Reports of where a vehicle is."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....instances.checks import real_number, whole_number
from ....instances.routing.row_checks import MAX_VALUE
from ....instances.routing.traffic import departure
from ....instances.routing.travel import check_locations
from ....kernels.routing.records import NONE
from ....strategies.routing.records import State
from ..driving.departures import LOCATION, Departures, drive_between
from ..motion import pass_time
from .progress import tracking_of, with_tracking
from .reports import opened, own_legs, taken_in


def report_position(state: State, vehicle: int, at: float, place: Any) -> State:
    """Report where a vehicle was at a time. It is expected to drive on from there to its next stop.

    A vehicle that stands by is moved there. While one is at a stop or off duty, and once something
    later is known of it, the report changes nothing.

    Args:
        place: (x, y), a row of the travel matrices, or what `Workday.locate` returns.
    """
    state, vehicle, at = opened(state, vehicle, at)
    here = _location(state, place)
    is_busy = _free_at(state, vehicle) > state.now
    held = (np.arange(len(state.fleet)) == vehicle) & (
        is_busy and len(own_legs(state, vehicle)) > 0
    )
    moved = pass_time(state, max(at, state.now), held)
    own, progress = own_legs(moved, vehicle), tracking_of(moved).progress
    facts = np.concatenate([progress[name][own] for name in ("arrived", "finished", "seen")])
    is_news = (at > facts[facts < np.inf]).all() and (at >= moved.legs["depart"][own]).all()
    is_free = at >= _free_at(moved, vehicle) and not held.any()
    if is_news and is_free and moved.fleet["in_service"][vehicle]:
        moved = _found(moved, vehicle, at, here)
    elif is_news and not is_free and progress["awaited"][own[-1:]].any():
        moved = _seen(moved, own[-1], at, here)
    return state if moved is state else taken_in(moved, vehicle)


def _free_at(state: State, vehicle: int) -> float:
    """Return when the vehicle's shift began, or all that it has begun since is over."""
    tracking = tracking_of(state)
    ends = tracking.progress["end"][state.legs["vehicle"] == vehicle]
    return ends.max(initial=tracking.fleet["ready"][vehicle])


def _seen(state: State, index: int, at: float, here: np.void) -> State:
    progress, leg = tracking_of(state).progress.copy(), state.legs[index]
    if progress["arrived"][index] < np.inf or leg["driving"] == 0:
        return state
    left = _way(state, int(leg["vehicle"]), here, leg)["driving"]
    if left == 0:
        progress["arrived"][index] = at
    else:
        progress["seen"][index], progress["left"][index] = at, left
    return with_tracking(state, progress=progress)


def _found(state: State, vehicle: int, at: float, here: np.void) -> State:
    """Book the drive of a vehicle that was thought to stand by elsewhere."""
    leg, free = _way(state, vehicle, state.fleet[vehicle], here), _free_at(state, vehicle)
    if leg["distance"] == leg["driving"] == 0:
        return state
    left = departure(state.travel, at, leg["driving"])
    leg["depart"], leg["arrive"], leg["start"] = max(left, free), at, at
    departures = Departures(state)
    departures.begin(leg)
    changes = departures.changes()
    changes["tracking"].progress[["arrived", "stated_drive"]][-1] = at, 0.0
    return replace(state, **changes)


def _way(state: State, vehicle: int, origin: np.void, target: np.void) -> np.void:
    leg = drive_between(state, vehicle, origin, target)
    if leg["distance"] == np.inf:
        raise ValueError(f"no road joins that place to the route of vehicle {vehicle}")
    return leg


def _location(state: State, place: Any) -> np.void:
    row = np.array([(np.nan, np.nan, NONE)], list(zip(LOCATION, ("f8", "f8", "i4"), strict=True)))
    if isinstance(place, np.ndarray | np.void) and set(LOCATION) <= set(place.dtype.names or ()):
        row[0] = tuple(np.ravel(place[name])[0] for name in LOCATION)
    elif isinstance(place, tuple | list | np.ndarray) and np.shape(place) == (2,):
        for name, value in zip("xy", place, strict=True):
            row[name] = real_number(f"a position's {name}", value, -MAX_VALUE, MAX_VALUE)
    else:
        row["place"] = whole_number("a place that is not a pair (x, y)", place, 0, 2**31 - 1)
    check_locations(state.travel, row, "position")
    return row[0]
