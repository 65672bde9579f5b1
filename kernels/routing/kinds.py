"""What a search may do with routes. Each operation has a plain and a rich form."""

import numpy as np

from ..jit import Array, either, part, subroutine
from .network import Network, prize, request_count
from .plain import insertion as plain_insertion
from .plain import legs as plain_legs
from .plain import plans as plain_plans
from .plain import routes as plain_routes
from .records import NONE
from .rich import insertion as rich_insertion
from .rich import legs as rich_legs
from .rich import network as rich_network
from .rich import plans as rich_plans
from .rich import routes as rich_routes
from .routes import Insertion, Routes

refresh_route = either(plain_routes.refresh_route, rich_routes.refresh_route)
close_gaps = either(plain_routes.close_gaps, rich_routes.close_gaps)
insert = either(plain_routes.insert, rich_routes.insert)
retract = either(plain_routes.retract, rich_routes.retract)
cheaper_on_route = either(plain_insertion.cheaper_on_route, rich_insertion.cheaper_on_route)
place_at_end = either(plain_insertion.place_at_end, rich_insertion.place_at_end)
load_plan = either(plain_plans.load_plan, rich_plans.load_plan)
store_plan = either(plain_plans.store_plan, rich_plans.store_plan)
write_legs = either(plain_legs.write_legs, rich_legs.write_legs)
write_first_leg = either(plain_legs.write_first_leg, rich_legs.write_first_leg)


@part
def _plain_weight(network: Network, request: int) -> int:
    """What leaving the request unserved counts for: a required one outweighs all optional ones."""
    if prize(network, request) < np.inf:
        return 0
    return request_count(network) + 1 if network.nodes[request]["required"] else 1


@part
def _itself(network: Network, node: int) -> int:
    return node


weight = either(_plain_weight, rich_network.weight)
request_of = either(_itself, rich_network.request_of)  # a stop; NONE for a reload
first_stop = either(_itself, rich_network.first_stop)  # of a request


@subroutine
def cheapest_insertion(
    network: Network, routes: Routes, request: int, floor: float, rng: Array
) -> Insertion:
    """Return the cheapest insertion on any route that costs more than `floor`."""
    best = Insertion(np.inf, NONE, 0, NONE)
    for vehicle in range(routes.frontier[0]):
        best = cheaper_on_route(network, routes, request, vehicle, best, floor, 0.0, rng)
    return best


@part
def missing_weight(network: Network, routes: Routes) -> int:
    """The first term of the objective: the total `weight` of the unserved requests."""
    total = 0
    for request in range(request_count(network)):
        if routes.vehicle_of[request] == NONE:
            total += weight(network, request)
    return total
