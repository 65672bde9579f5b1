"""Playing plain routes through whole futures, whose requests come in one by one.

It is the rollout of `searches/rollout.py`, for routes that need none of its rules. Each stop holds
all that a scan reads, and a vehicle's past is simply left behind, so a future takes microseconds.
"""

from typing import Any, NamedTuple

import numpy as np

from ...allocation import empty
from ...jit import Array, kernel, part, subroutine
from ..network import TOLERANCE, Network, build_network, drive_time
from ..records import NONE, Travel
from ..traffic import end_of_drive, start_of_drive

BY_HABIT = -1.0  # in place of a time of departure

DRIVER = np.dtype(
    [
        ("at", "i8"),  # the position on its route that it last left for
        ("last", "i8"),  # that of its end; 0 if it is out of service
        ("free", "f8"),  # when it can leave from where it is
        ("closes", "f8"),
        ("room", "f8"),
        ("leaves", "f8"),  # when it is told to make its next move, or BY_HABIT
        # By habit it leaves when its spare time is this share of what the rest of its route takes.
        ("reserve", "f8"),
        ("most_time", "f8"),  # that it spends on a new request's service and detour
    ]
)
_STOP = np.dtype(
    [
        ("node", "u8"),
        ("leg", "f8"),  # distance to the next stop
        ("drive", "f8"),  # time to it
        ("opens", "f8"),
        ("closes", "f8"),
        ("service", "f8"),
        ("latest_start", "f8"),
    ]
)


class Candidates(NamedTuple):
    """Ways to go on from now."""

    places: Array  # (places,) REQUEST: all that their routes pass
    routes: Array  # (C, V, longest) of those places, each from its start to its end
    drivers: Array  # (C, V) DRIVER


@kernel
def rehearse(candidates: Candidates, rows: Array, fleet: Array, travel: Travel, out: Array) -> None:
    """Write each candidate's distance and missed requests in one future into `out` (C, 2).

    `rows` are the candidates' places, and then the future's requests in the order that they come.
    A candidate that breaks a promise gets an infinite distance.
    """
    network, known = build_network(rows, fleet, travel), len(candidates.places)
    _, vehicles, longest = candidates.routes.shape
    stops = empty((vehicles, longest + len(rows) - known), _STOP)
    drivers = empty(vehicles, DRIVER)
    for index in range(len(out)):
        distance = missed = 0.0
        for vehicle in range(vehicles):
            drivers[vehicle] = candidates.drivers[index, vehicle]
            route = candidates.routes[index, vehicle]
            distance += _lay_out(network, route, stops[vehicle], drivers[vehicle])
        for request in range(known, len(rows)):
            detour = _take_in(network, stops, drivers, request)
            distance += detour if detour < np.inf else 0.0
            missed += detour == np.inf
        out[index, 0], out[index, 1] = distance, missed


@subroutine
def _lay_out(network: Network, route: Array, stops: Array, driver: Any) -> float:
    """Fill in a route's stops, and return its length."""
    last, distance = driver["last"], 0.0
    for position in range(last + 1):
        _describe(network, stops[position], route[position])
        if position:
            distance += _connect(network, stops[position - 1], route[position])
    stops[last]["latest_start"] = driver["closes"]
    _pull_latest_starts(network, stops, last - 1, 0)
    in_time = last == 0 or driver["free"] <= _latest_departure(network, stops, 0) + 2 * TOLERANCE
    return distance if in_time else np.inf


@part
def _take_in(network: Network, stops: Array, drivers: Array, request: int) -> float:
    """Drive on until a request comes, and give it its cheapest place. Return the detour, or inf."""
    node = network.nodes[request]
    best, chosen, place = np.inf, NONE, 0
    for vehicle in range(len(drivers)):
        driver = drivers[vehicle]
        _drive_until(network, stops[vehicle], driver, node["reveal"])
        may_serve = node["pinned"] == NONE or node["pinned"] == vehicle
        if may_serve and node["demand"] <= driver["room"] + TOLERANCE:
            detour, after = _cheapest_place(network, stops[vehicle], driver, request, best)
            if detour < best:
                best, chosen, place = detour, vehicle, after
    if chosen != NONE:
        _insert(network, stops[chosen], drivers[chosen], request, place)
    return best


@part
def _drive_until(network: Network, stops: Any, driver: Any, now: float) -> None:
    """Make the moves that begin before `now`. A vehicle goes home at the last moment."""
    while driver["at"] < driver["last"] and driver["free"] < now:
        here, target = stops[driver["at"]], stops[driver["at"] + 1]
        leaves = latest = _latest_departure(network, stops, driver["at"])
        if driver["at"] + 1 < driver["last"]:
            wanted = driver["leaves"]
            if wanted == BY_HABIT:
                wanted = latest - driver["reserve"] * (driver["closes"] - latest)
            on_opening = start_of_drive(network.traffic, target["opens"], here["drive"], 0.0)
            leaves = min(max(wanted, on_opening), latest)
        if leaves >= now:
            driver["free"] = now
            return
        arrives = end_of_drive(network.traffic, max(leaves, driver["free"]), here["drive"])
        driver["free"] = max(arrives, target["opens"]) + target["service"]
        driver["at"], driver["leaves"] = driver["at"] + 1, BY_HABIT


@part
def _cheapest_place(
    network: Network, stops: Array, driver: Any, request: int, best: float
) -> tuple[float, int]:
    """Return the least detour below `best` on the rest of a route, and the position before it."""
    node, free, place = network.nodes[request], driver["free"], 0
    toward, away = network.distance_to[request], network.distance[request]
    for after in range(driver["at"], driver["last"]):
        if free > node["closes"]:
            break
        before, following = stops[after], stops[after + 1]
        detour = toward[before["node"]] + away[following["node"]] - before["leg"]
        if detour < best:
            drive = drive_time(network, before["node"], request)
            start = max(end_of_drive(network.traffic, free, drive), node["opens"])
            onward = drive_time(network, request, following["node"])
            arrival = end_of_drive(network.traffic, start + node["service"], onward)
            spent = drive + node["service"] + onward - before["drive"]
            in_time = start <= node["closes"] and arrival <= following["latest_start"]
            if in_time and spent <= driver["most_time"]:
                best, place = detour, after
        free = max(end_of_drive(network.traffic, free, before["drive"]), following["opens"])
        free += following["service"]
    return best, place


@part
def _insert(network: Network, stops: Array, driver: Any, request: int, after: int) -> None:
    for position in range(driver["last"], after, -1):
        stops[position + 1] = stops[position]
    _describe(network, stops[after + 1], request)
    _connect(network, stops[after], request)
    _connect(network, stops[after + 1], stops[after + 2]["node"])
    _pull_latest_starts(network, stops, after + 1, driver["at"])
    driver["last"], driver["leaves"] = driver["last"] + 1, BY_HABIT
    driver["room"] -= network.nodes[request]["demand"]


@part
def _describe(network: Network, stop: Any, index: int) -> None:
    node = network.nodes[index]
    stop["node"], stop["service"] = index, node["service"]
    stop["opens"], stop["closes"] = node["opens"], node["closes"]


@part
def _connect(network: Network, stop: Any, target: int) -> float:
    stop["leg"] = network.distance[stop["node"], target]
    stop["drive"] = drive_time(network, stop["node"], target)
    return stop["leg"]


@part
def _pull_latest_starts(network: Network, stops: Array, last: int, at: int) -> None:
    for position in range(last, at, -1):
        stop = stops[position]
        latest = _latest_departure(network, stops, position) - stop["service"]
        stop["latest_start"] = min(stop["closes"], latest)


@part
def _latest_departure(network: Network, stops: Array, position: int) -> float:
    arrival = stops[position + 1]["latest_start"]
    return start_of_drive(network.traffic, arrival, stops[position]["drive"], 0.0)
