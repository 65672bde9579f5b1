"""Reading the legs of a plan, with their times."""

from typing import Any

import numpy as np

from ..jit import Array, kernel, subroutine
from .network import Network, drive_time, request_count
from .plans import load_plan
from .records import LEG, NONE
from .routes import Routes, close_gaps, retime_route
from .search import Search


@kernel
def all_legs(network: Network, search: Search) -> Array:
    """Return the best plan's legs in order for each vehicle, each route ending with its return."""
    routes = search.routes
    load_plan(network, routes, search.best)
    legs = np.zeros(request_count(network) + len(network.fleet), LEG)
    count = 0
    for vehicle in range(len(network.fleet)):
        retime_route(network, routes, vehicle)
        for position in range(routes.summary[vehicle]["size"] + 1):
            _describe(network, routes, vehicle, position, legs[count])
            count += 1
    return legs[:count]


@kernel
def first_legs(network: Network, search: Search, known: int, legs: Array) -> bool:
    """Write each vehicle's first leg in the best plan into `legs` (2, vehicles).

    Row 0 is for the whole plan, and row 1 for the plan cut down to the first `known` requests.
    Return whether that smaller plan is feasible and serves them all.
    """
    routes = search.routes
    load_plan(network, routes, search.best)
    for vehicle in range(len(network.fleet)):
        retime_route(network, routes, vehicle)
        _describe(network, routes, vehicle, 0, legs[0, vehicle])
    sound = True
    for request in range(request_count(network)):
        if request >= known:
            routes.vehicle_of[request] = NONE
        elif routes.vehicle_of[request] == NONE:
            sound = False
    for vehicle in range(len(network.fleet)):
        sound &= close_gaps(network, routes, vehicle)
        retime_route(network, routes, vehicle)
        _describe(network, routes, vehicle, 0, legs[1, vehicle])
    return sound


@subroutine
def _describe(network: Network, routes: Routes, vehicle: int, position: int, leg: Any) -> None:
    origin, target = routes.stops[vehicle, position], routes.stops[vehicle, position + 1]
    node = network.nodes[target["node"]]
    drive = drive_time(network, origin["node"], target["node"])
    leg["vehicle"] = vehicle
    leg["request"] = int(target["node"]) if position < routes.summary[vehicle]["size"] else NONE
    leg["x"], leg["y"], leg["place"] = node["x"], node["y"], node["place"]
    leg["distance"] = origin["leg"]
    leg["depart"] = max(origin["earliest_departure"], node["reveal"])
    leg["arrive"] = leg["depart"] + drive
    leg["start"] = max(leg["arrive"], node["opens"])
    leg["latest_depart"] = target["latest_start"] - drive
