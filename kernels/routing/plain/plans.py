"""Between plans, which are stored and passed around, and plain routes, which are searched."""

import numpy as np

from ...jit import Array, subroutine
from ..network import TOLERANCE, Network
from ..records import NONE
from ..routes import Routes, assign, clear_routes
from .routes import close_gaps


@subroutine
def load_plan(network: Network, routes: Routes, plan: Array) -> None:
    """Set the routes to `plan`, less any requests that no longer fit. Optional ones go first."""
    clear_routes(network, routes)
    room = routes.stops.shape[1] - 2
    for request in range(len(plan)):
        vehicle, pinned = plan[request]["vehicle"], network.nodes[request]["pinned"]
        if vehicle == NONE or (pinned != NONE and pinned != vehicle):
            continue
        stops, route = routes.stops[vehicle], routes.summary[vehicle]
        slot = route["size"]
        if slot == room:
            continue
        while slot > 0 and plan[stops[slot]["node"]]["position"] > plan[request]["position"]:
            stops[slot + 1]["node"] = stops[slot]["node"]
            slot -= 1
        stops[slot + 1]["node"] = request
        route["size"] += 1
        assign(routes, request, vehicle)
    for vehicle in range(len(network.fleet)):
        feasible = close_gaps(network, routes, vehicle)
        while not feasible and routes.summary[vehicle]["size"] > 0:
            routes.vehicle_of[_culprit(network, routes, vehicle)] = NONE
            feasible = close_gaps(network, routes, vehicle)


@subroutine
def _culprit(network: Network, routes: Routes, vehicle: int) -> int:
    """Choose whom to drop: the first late request, or rather the last optional one up to it."""
    stops = routes.stops[vehicle]
    optional = request = NONE
    for position in range(1, routes.summary[vehicle]["size"] + 1):
        request = int(stops[position]["node"])
        node = network.nodes[request]
        if not node["required"]:
            optional = request
        start = stops[position]["earliest_departure"] - node["service"]
        late = network.timed and start > node["closes"] + 2 * TOLERANCE
        if late or stops[position - 1]["leg"] == np.inf:
            break
    return request if optional == NONE else optional


@subroutine
def store_plan(network: Network, routes: Routes, plan: Array) -> None:
    """Write the routes into `plan`."""
    for request in range(len(plan)):
        plan[request]["vehicle"] = routes.vehicle_of[request]
    for vehicle in range(routes.frontier[0]):
        stops = routes.stops[vehicle]
        for position in range(1, routes.summary[vehicle]["size"] + 1):
            plan[stops[position]["node"]]["position"] = position
