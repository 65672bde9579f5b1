"""Changing plain routes, and keeping the times at their stops up to date.

The hottest loops index by unsigned integers, which spares Numba's test for a negative index.
"""

import numpy as np

from ...allocation import empty
from ...jit import Array, allocator, part, subroutine
from ..network import TOLERANCE, Network, drive_time, request_count
from ..records import NONE
from ..routes import Insertion, Routes, assign
from ..traffic import end_of_drive, start_of_drive

STOP = np.dtype(
    [
        ("node", "u4"),  # unsigned, as it is an index
        ("leg", "f8"),  # distance to the next stop
        ("earliest_departure", "f8"),
        ("latest_start", "f8"),  # of service here, for the rest of the route to be in time
        ("elapsed", "f8"),  # driving and service from the route's departure to this stop's
    ],
    align=True,
)

ROUTE = np.dtype(
    [
        ("size", "i8"),  # requests
        ("free", "f8"),  # capacity; -inf when the vehicle is out of service
        ("distance", "f8"),
        ("dispatch_closes", "f8"),  # the earliest among its requests
    ]
)


@allocator
def empty_routes(network: Network) -> Routes:
    vehicles = len(network.fleet)
    return Routes(
        empty((vehicles, _most_requests(network) + 2), STOP),
        empty(vehicles, ROUTE),
        empty(request_count(network), np.int32),
        empty(1, np.int64),
    )


@part
def refresh_route(network: Network, routes: Routes, vehicle: int) -> bool:
    """Recompute a route from its requests and their number. Return whether it is feasible."""
    stops, route, limits = routes.stops[vehicle], routes.summary[vehicle], network.fleet[vehicle]
    size = route["size"]
    stops[0]["node"], stops[size + 1]["node"] = network.start[vehicle], network.end[vehicle]
    distance = load = 0.0
    for position in range(size + 1):
        here, following = stops[position]["node"], stops[position + 1]["node"]
        stops[position]["leg"] = network.distance[here, following]
        distance += stops[position]["leg"]
        load += network.nodes[following]["demand"]
    route["distance"] = distance
    route["free"] = limits["capacity"] - load + TOLERANCE if limits["in_service"] else -np.inf
    in_time = not network.timed or retime_route(network, routes, vehicle)
    if not limits["in_service"]:
        return size == 0
    return in_time and route["free"] >= 0 and distance < np.inf


@part
def retime_route(network: Network, routes: Routes, vehicle: int) -> bool:
    """Recompute all of a route's times. Return whether it keeps every time limit."""
    stops, route, limits = routes.stops[vehicle], routes.summary[vehicle], network.fleet[vehicle]
    last = route["size"] + 1
    departure, dispatch_closes = limits["ready"], np.inf
    if network.has_dispatch:
        stops[0]["elapsed"] = 0.0
        for position in range(1, last):
            before, stop = stops[position - 1], stops[position]
            node = network.nodes[stop["node"]]
            departure = max(departure, node["dispatch_opens"])
            dispatch_closes = min(dispatch_closes, node["dispatch_closes"])
            drive = drive_time(network, before["node"], stop["node"])
            stop["elapsed"] = before["elapsed"] + drive + node["service"]
    stops[0]["earliest_departure"], route["dispatch_closes"] = departure, dispatch_closes
    stops[last]["latest_start"] = limits["closes"]
    _pull_latest_starts(network, stops, last - 1, False)
    in_time = _push_departures(network, stops, 1, last, False)
    sets_off = max(departure, network.nodes[stops[1]["node"]]["reveal"])
    return in_time and sets_off <= dispatch_closes + TOLERANCE


@part
def _push_departures(network: Network, stops: Array, first: int, last: int, settles: bool) -> bool:
    """Recompute departures from `first` on. Return whether no stop is past its latest start.

    If the change `settles`, the first time that stays as it was shows that the rest do too.
    """
    in_time = True
    departure = stops[first - 1]["earliest_departure"]
    for position in range(first, last + 1):
        stop = stops[np.uint64(position)]
        node = network.nodes[stop["node"]]
        drive = drive_time(network, stops[np.uint64(position - 1)]["node"], stop["node"])
        arrival = end_of_drive(network.traffic, max(departure, node["reveal"]), drive)
        start = max(arrival, node["opens"])
        # Twice the tolerance of an insertion check, which adds the same times in another order.
        in_time &= start <= stop["latest_start"] + 2 * TOLERANCE
        departure = start + node["service"]
        if settles and departure == stop["earliest_departure"]:
            break
        stop["earliest_departure"] = departure
    return in_time


@part
def _pull_latest_starts(network: Network, stops: Array, last: int, settles: bool) -> None:
    """Recompute latest starts from `last` back to the vehicle's latest departure, likewise."""
    latest = stops[last + 1]["latest_start"]
    for position in range(last, -1, -1):
        stop = stops[np.uint64(position)]
        node = network.nodes[stop["node"]]
        drive = drive_time(network, stop["node"], stops[np.uint64(position + 1)]["node"])
        latest = start_of_drive(network.traffic, latest, drive, node["service"])
        latest = min(node["closes"], latest)
        if settles and latest == stop["latest_start"]:
            break
        stop["latest_start"] = latest


@part
def insert(network: Network, routes: Routes, request: int, place: Insertion) -> None:
    """Put a request in a place where it is known to fit."""
    vehicle, after = place.vehicle, place.after
    stops, route = routes.stops[vehicle], routes.summary[vehicle]
    for position in range(route["size"] + 1, after, -1):
        stops[np.uint64(position + 1)] = stops[np.uint64(position)]
    before, stop = stops[after], stops[after + 1]
    route["distance"] -= before["leg"]
    stop["node"] = request
    before["leg"] = network.distance_to[request, before["node"]]
    stop["leg"] = network.distance[request, stops[after + 2]["node"]]
    route["distance"] += before["leg"] + stop["leg"]
    route["size"] += 1
    route["free"] -= network.nodes[request]["demand"]
    assign(routes, request, vehicle)
    if network.has_dispatch:
        retime_route(network, routes, vehicle)
    elif network.timed:
        stop["latest_start"] = stop["earliest_departure"] = np.nan  # equal to no time
        _pull_latest_starts(network, stops, after + 1, True)
        _push_departures(network, stops, after + 1, route["size"] + 1, True)


@part
def close_gaps(network: Network, routes: Routes, vehicle: int) -> bool:
    """Drop the stops whose `vehicle_of` was cleared. Return whether the route is still feasible.

    Without the triangle inequality, a shorter route can be a later one.
    """
    stops, route = routes.stops[vehicle], routes.summary[vehicle]
    size = 0
    for position in range(1, route["size"] + 1):
        request = stops[position]["node"]
        stops[size + 1]["node"] = request
        size += routes.vehicle_of[request] == vehicle
    route["size"] = size
    return refresh_route(network, routes, vehicle)


@subroutine
def retract(network: Network, routes: Routes, request: int, place: Insertion) -> None:
    """Undo the last insertion on a route."""
    routes.vehicle_of[request] = NONE
    close_gaps(network, routes, place.vehicle)


@subroutine
def _most_requests(network: Network) -> int:
    """Bound a route's length by capacity, so that a large fleet's rows stay close in memory."""
    capacity, smallest = 0.0, np.inf
    for vehicle in network.fleet:
        capacity = max(capacity, vehicle["capacity"] + 2 * TOLERANCE)
    for request in range(request_count(network)):
        smallest = min(smallest, network.nodes[request]["demand"])
    if 0 < smallest < np.inf and capacity / smallest < request_count(network):
        return int(capacity / smallest) + 1
    return request_count(network)
