"""Reading the legs of a plan, with their times."""

from ..allocation import zeros
from ..jit import Array, hot, kernel
from .kinds import close_gaps, load_plan, write_first_leg, write_legs
from .network import Network, request_count
from .records import BREAKS, LEG, NONE
from .search import Search


@kernel
def all_legs(network: Network, search: Search) -> Array:
    """Return the best plan's legs in order for each vehicle, each route ending with its return."""
    routes = search.routes
    load_plan(network, routes, search.best)
    legs = zeros(3 * request_count(network) + (BREAKS + 1) * len(network.fleet), LEG)
    count = 0
    for vehicle in range(len(network.fleet)):
        count += write_legs(network, routes, vehicle, legs[count:])
    return legs[:count]


@hot
def first_legs(network: Network, search: Search, known: int, legs: Array) -> bool:
    """Write each vehicle's first leg in the best plan into `legs` (2, vehicles).

    Row 0 is for the whole plan, and row 1 for the plan cut down to the first `known` requests.
    Return whether that smaller plan is feasible and serves them all.
    """
    routes = search.routes
    load_plan(network, routes, search.best)
    for vehicle in range(len(network.fleet)):
        write_first_leg(network, routes, vehicle, legs[0, vehicle])
    sound = True
    for request in range(request_count(network)):
        if request >= known:
            routes.vehicle_of[request] = NONE
        elif routes.vehicle_of[request] == NONE:
            sound = False
    for vehicle in range(len(network.fleet)):
        sound &= close_gaps(network, routes, vehicle)
        write_first_leg(network, routes, vehicle, legs[1, vehicle])
    return sound
