"""What requests need of a plan: their service and their detour, whether or not there is time."""

from typing import Any

import numpy as np

from ...jit import Array, hot, part
from ..kinds import cheapest_insertion, first_stop
from ..network import Network, drive_time
from ..records import NONE
from ..routes import position_of
from ..search import Search

NEED = np.dtype(
    [
        ("time", "f8"),  # inf if no route passes during its window
        ("distance", "f8"),
        ("fits", "?"),  # whether the plan serves it, or could with no other change
    ],
    align=True,
)


@hot
def measure_needs(network: Network, search: Search, requests: Array, needs: Array) -> None:
    """Write the need (len(requests),) of each request. A pair's stops count one by one."""
    routes = search.routes
    for index, request in enumerate(requests):
        need, vehicle = needs[index], routes.vehicle_of[request]
        need["time"] = need["distance"] = 0.0
        stop = first_stop(network, request)
        for _ in range(1 + (stop != request)):
            if vehicle == NONE:
                time, distance = _least_detour(network, routes, stop)
            else:
                stops, position = routes.stops[vehicle], position_of(routes, vehicle, stop)
                time, distance = _detour(network, stops[position - 1], stop, stops[position + 1])
            need["time"] += time + network.nodes[stop]["service"]
            need["distance"] += distance
            stop = request
        need["fits"] = vehicle != NONE or (
            need["time"] < np.inf
            and cheapest_insertion(network, routes, request, -np.inf, search.rng).vehicle != NONE
        )


@part
def _least_detour(network: Network, routes: Any, stop: int) -> tuple[float, float]:
    """Look at the legs that are driven after the stop is known, and before its window closes."""
    node, least = network.nodes[stop], (np.inf, np.inf)
    earliest = max(node["reveal"], node["opens"])
    for vehicle in range(routes.frontier[0]):
        limits, stops = network.fleet[vehicle], routes.stops[vehicle]
        home = earliest + node["service"] + drive_time(network, stop, network.end[vehicle])
        if not limits["in_service"] or home > limits["closes"]:
            continue
        for after in range(routes.summary[vehicle]["size"] + 1):
            before, following = stops[after], stops[after + 1]
            there = before["earliest_departure"] + drive_time(network, before["node"], stop)
            if not network.timed or (
                there <= node["closes"] and earliest <= following["latest_start"]
            ):
                detour = _detour(network, before, stop, following)
                least = detour if detour[0] < least[0] else least
    return least


@part
def _detour(network: Network, before: Any, stop: int, following: Any) -> tuple[float, float]:
    one, other, distance = before["node"], following["node"], network.distance
    time = drive_time(network, one, stop) + drive_time(network, stop, other)
    way = network.distance_to[stop, one] + distance[stop, other]
    return max(time - drive_time(network, one, other), 0.0), max(way - distance[one, other], 0.0)
