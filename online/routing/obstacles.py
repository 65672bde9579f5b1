"""Why a request was not fitted in."""

from collections.abc import Iterator

import numpy as np

from ...instances.routing.traffic import arrival
from ...kernels.jit import Array
from ...kernels.routing.fields import loads, set_loads
from ...kernels.routing.network import TOLERANCE, Network
from ...kernels.routing.opening import open_blank
from ...kernels.routing.records import DEFAULT_REQUEST, DEFAULT_VEHICLE, LOADS, NONE, Travel
from ...kernels.routing.search import insert_unserved
from ...strategies.routing.records import NO_FIT, TOO_LARGE, UNREACHABLE, State

# Each rule that can be in the way once a request can be reached, by the field that sets it.
_LIMITS = {
    "longest_ride": "ride_time",
    "breaks": "breaks",
    "longest_time": "working_time",
    "longest_drive": "driving_time",
    "longest_distance": "distance",
    "most_stops": "stops",
    "reloads": "reloads",
}
# Saved states hold these numbers, so new reasons go at the end.
_FURTHER = ("skill", *(f"too_large:{dimension}" for dimension in range(LOADS)), *_LIMITS.values())
_FURTHER += ("risky", "declined")
REASONS = {TOO_LARGE: "too_large", UNREACHABLE: "unreachable", NO_FIT: "no_fit"}
REASONS |= dict(enumerate(_FURTHER, NO_FIT + 1))
_STATUSES = {reason: status for status, reason in REASONS.items()}
RISKY, DECLINED = _STATUSES["risky"], _STATUSES["declined"]


def obstacle(state: State, network: Network, node: int, number: int) -> int:
    """Return what rules a request out even for a vehicle with nothing else to do, or NO_FIT."""
    if network.rules is None:
        return _plain_obstacle(network, node, state.travel)
    request = state.requests[number : number + 1]
    if _is_served_alone(state, request, state.fleet):
        return NO_FIT
    return _STATUSES[next(_rules_in_the_way(state, request), "unreachable")]


def _rules_in_the_way(state: State, request: Array) -> Iterator[str]:
    """Rule out vehicles by skill, load and time, and then bring the other rules in one by one."""
    pinned, fleet = request["pinned"][0], state.fleet.copy()
    able = fleet["in_service"] & ((pinned == NONE) | (pinned == np.arange(len(fleet))))
    if not able.any():
        return
    if not (able := able & (request["skills"] & ~fleet["skills"] == 0)).any():
        yield "skill"
    needed = np.maximum(loads(request, "demand"), request["backhaul"])[0]
    room = loads(fleet, "capacity") + fleet["collected"]
    for dimension in range(LOADS):
        if not (able := able & (needed[dimension] <= room[:, dimension] + TOLERANCE)).any():
            yield "too_large" if request["loads"] == 1 else f"too_large:{dimension}"
    fleet["in_service"], free = able, request.copy()
    set_loads(fleet, "capacity", np.full(LOADS, np.inf))
    free["longest_ride"] = DEFAULT_REQUEST["longest_ride"]
    for name in list(_LIMITS)[1:]:
        fleet[name] = DEFAULT_VEHICLE[name]
    if not _is_served_alone(state, free, fleet):
        return
    for name, reason in _LIMITS.items():
        if name != "longest_ride":
            fleet[name] = state.fleet[name]
        if not _is_served_alone(state, request, fleet):
            yield reason
    yield "too_large"  # Its room is taken by goods that the vehicle cannot unload in time.


def _is_served_alone(state: State, request: Array, fleet: Array) -> bool:
    network, search = open_blank(request, fleet, state.travel, rich=True)
    insert_unserved(network, search)
    return search.best["vehicle"][0] != NONE


def _plain_obstacle(network: Network, node: int, travel: Travel) -> int:
    request, fleet = network.nodes[node], network.fleet
    allowed = (request["pinned"] == NONE) | (request["pinned"] == np.arange(len(fleet)))
    able = fleet["in_service"] & allowed
    roomy = able & (request["demand"] <= fleet["capacity"] + TOLERANCE)
    if able.any() and not roomy.any():
        return TOO_LARGE
    pace = 1.0 / travel.speed
    there = _quickest_to(network.duration, node)[network.start] * pace
    back = _quickest_to(network.duration.T, node)[network.end] * pace
    start = np.maximum(arrival(travel, fleet["ready"], there), request["opens"])
    home = arrival(travel, start + request["service"], back)
    in_time = (start <= request["closes"] + TOLERANCE) & (home <= fleet["closes"] + TOLERANCE)
    return NO_FIT if (roomy & in_time & (home < np.inf)).any() else UNREACHABLE


def _quickest_to(duration: Array, target: int) -> Array:
    """Return the least time from each node to `target`. On roads, a detour can be quicker."""
    times = duration[:, target]
    while ((detours := (duration + times).min(axis=1)) < times - TOLERANCE).any():
        times = detours
    return times
