"""Between plans, which are stored and passed around, and rich routes, which are searched."""

from ...jit import Array, part, subroutine
from ..network import Network, request_count
from ..records import FROM_DEPOT, NONE, TRIP
from ..routes import assign, clear_routes
from .network import first_stop, is_reload, request_of
from .records import RichRoutes
from .routes import can_take, close_gaps, culprit


@subroutine
def load_plan(network: Network, routes: RichRoutes, plan: Array) -> None:
    """Set the routes to `plan`, less any requests that no longer fit. Optional ones go first."""
    clear_routes(network, routes)
    for request in range(len(plan)):
        vehicle = int(plan[request]["vehicle"])
        if vehicle == NONE or not can_take(network, request, vehicle):
            continue
        has_left = plan[request]["position"] // TRIP <= network.fleet[vehicle]["trip"]
        if not (has_left and network.nodes[request]["goods"] == FROM_DEPOT):
            assign(routes, request, vehicle)
            _sort_in(network, routes, plan, vehicle, first_stop(network, request))
            if first_stop(network, request) != request:
                _sort_in(network, routes, plan, vehicle, request)
    for vehicle in range(len(network.fleet)):
        _add_reloads(network, routes, plan, vehicle)
        feasible = close_gaps(network, routes, vehicle)
        while not feasible and routes.summary[vehicle]["size"] > 0:
            routes.vehicle_of[culprit(network, routes, vehicle)] = NONE
            feasible = close_gaps(network, routes, vehicle)


@part
def _planned(network: Network, plan: Array, node: int) -> int:
    """The position that the plan gives a stop."""
    visit = plan[request_of(network, node)]
    return visit["position"] if node < request_count(network) else visit["pickup"]


@part
def _sort_in(network: Network, routes: RichRoutes, plan: Array, vehicle: int, node: int) -> None:
    stops, route = routes.stops[vehicle], routes.summary[vehicle]
    slot, position = route["size"], _planned(network, plan, node)
    while slot > 0 and _planned(network, plan, stops[slot]["node"]) > position:
        stops[slot + 1]["node"] = stops[slot]["node"]
        slot -= 1
    stops[slot + 1]["node"] = node
    route["size"] += 1


@part
def _add_reloads(network: Network, routes: RichRoutes, plan: Array, vehicle: int) -> None:
    """Put a reload before each stop that begins a new trip."""
    stops, route, before = routes.stops[vehicle], routes.summary[vehicle], routes.stops[-1]
    if not network.rules.has_trips:
        return
    for position in range(1, route["size"] + 1):
        before[position]["node"] = stops[position]["node"]
    size, trip = 0, int(network.fleet[vehicle]["trip"])
    for position in range(1, route["size"] + 1):
        its_trip = _planned(network, plan, before[position]["node"]) // TRIP
        if its_trip > trip and size + route["size"] - position + 4 < len(stops):
            size, trip = size + 1, its_trip
            stops[size]["node"] = network.rules.depot[vehicle]
        size += 1
        stops[size]["node"] = before[position]["node"]
    route["size"] = size


@subroutine
def store_plan(network: Network, routes: RichRoutes, plan: Array) -> None:
    """Write the routes into `plan`."""
    for request in range(len(plan)):
        plan[request]["vehicle"] = routes.vehicle_of[request]
    for vehicle in range(routes.frontier[0]):
        trip = int(network.fleet[vehicle]["trip"])
        for position in range(1, routes.summary[vehicle]["size"] + 1):
            node = routes.stops[vehicle, position]["node"]
            if is_reload(network, node):
                trip += 1
            elif node < request_count(network):
                plan[node]["position"] = trip * TRIP + position
            else:
                plan[request_of(network, node)]["pickup"] = trip * TRIP + position
