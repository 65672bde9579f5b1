"""Finding the cheapest place for a request. Each position is checked in constant time."""

from typing import Any

import numpy as np

from ...jit import Array, part
from ...random import uniform
from ..network import TOLERANCE, Network, drive_time
from ..records import NONE
from ..routes import Insertion, Routes
from ..traffic import end_of_drive


@part
def fits_route(network: Network, routes: Routes, request: int, vehicle: int) -> bool:
    """Check the limits that hold for a whole route: capacity, pin and dispatch window."""
    node, route = network.nodes[request], routes.summary[vehicle]
    if node["demand"] > route["free"] or (node["pinned"] != NONE and node["pinned"] != vehicle):
        return False
    if not network.has_dispatch:
        return True
    start = routes.stops[vehicle, 0]
    if node["dispatch_opens"] > start["earliest_departure"]:
        latest = min(route["dispatch_closes"], start["latest_start"])
        return node["dispatch_opens"] <= latest + TOLERANCE
    return start["earliest_departure"] <= node["dispatch_closes"] + TOLERANCE


@part
def fits_in_time(network: Network, routes: Routes, request: int, vehicle: int, after: int) -> bool:
    """Check that the request and all that follows it would be in time."""
    stops = routes.stops[vehicle]
    node, before, following = network.nodes[request], stops[after], stops[after + 1]
    departure = max(before["earliest_departure"], node["reveal"])
    if network.has_dispatch:
        held = _free_if_held(network.traffic, network, stops, after, node["dispatch_opens"])
        departure = max(departure, held)
        first = network.nodes[stops[1]["node"]] if after else node
        closes = min(node["dispatch_closes"], routes.summary[vehicle]["dispatch_closes"])
        if first["reveal"] > closes + TOLERANCE:
            return False
    there = end_of_drive(network.traffic, departure, drive_time(network, before["node"], request))
    start = max(there, node["opens"])
    onward = max(start + node["service"], network.nodes[following["node"]]["reveal"])
    arrival = end_of_drive(network.traffic, onward, drive_time(network, request, following["node"]))
    return (start <= node["closes"] + TOLERANCE) & (
        arrival <= following["latest_start"] + TOLERANCE
    )


@part
def _free_if_held(traffic: Any, network: Network, stops: Array, last: int, until: Any) -> float:
    """When a vehicle is done with a stop, if it sets off at `until` and never waits."""
    if traffic is None:
        return until + stops[last]["elapsed"]
    for position in range(1, last + 1):
        drive = drive_time(network, stops[position - 1]["node"], stops[position]["node"])
        until = end_of_drive(traffic, until, drive)
        until += network.nodes[stops[position]["node"]]["service"]
    return until


@part
def cheaper_on_route(
    network: Network,
    routes: Routes,
    request: int,
    vehicle: int,
    best: Insertion,
    floor: float,
    blink: float,
    rng: Array,
) -> Insertion:
    """Return the route's cheapest insertion that costs more than `floor`, if it beats `best`.

    Each improving position is overlooked with probability `blink`.
    """
    if not fits_route(network, routes, request, vehicle):
        return best
    stops = routes.stops[vehicle]
    toward, away = network.distance_to[request], network.distance[request]
    node = network.nodes[request]
    closes = node["closes"] + TOLERANCE
    earliest_end = max(node["opens"], node["reveal"]) + node["service"] - TOLERANCE
    first, size = 0, routes.summary[vehicle]["size"]
    if network.timed:  # Times rise along a route, so the places that are in time lie together.
        while first < size and stops[np.uint64(first + 1)]["latest_start"] < earliest_end:
            first += 1
    for after in range(first, size + 1):
        before, following = stops[np.uint64(after)], stops[np.uint64(after + 1)]
        if network.timed and before["earliest_departure"] > closes:
            break
        cost = toward[before["node"]] + away[following["node"]] - before["leg"]
        if (
            cost < best.cost
            and (not network.timed or fits_in_time(network, routes, request, vehicle, after))
            and floor < cost
            and uniform(rng) >= blink
        ):
            best = Insertion(cost, vehicle, after, NONE)
    return best


@part
def place_at_end(network: Network, routes: Routes, request: int, vehicle: int) -> Insertion:
    """Return the place behind a route's last stop, if the request fits there."""
    last = routes.summary[vehicle]["size"]
    fits = (
        network.distance[request, network.end[vehicle]] < np.inf
        and fits_route(network, routes, request, vehicle)
        and (not network.timed or fits_in_time(network, routes, request, vehicle, last))
    )
    return Insertion(0.0, vehicle if fits else NONE, last, NONE)
