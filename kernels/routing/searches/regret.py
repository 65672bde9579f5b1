"""The paper's regret for routing: swap a request with the first one on its vehicle."""

import numpy as np

from ...jit import Array, kernel
from ..kinds import load_plan, refresh_route, request_of
from ..network import Network
from ..records import NONE
from ..search import Search


@kernel
def swap_costs(network: Network, search: Search) -> Array:
    """Return the distance (n,) that the best plan gains if each request goes first on its vehicle.

    It is inf where the swap is infeasible, and for an unserved request.
    """
    routes = search.routes
    load_plan(network, routes, search.best)
    costs = np.full(len(search.best), np.inf)
    for vehicle in range(len(network.fleet)):
        stops, route = routes.stops[vehicle], routes.summary[vehicle]
        if route["size"] == 0:
            continue
        head = 2 if request_of(network, stops[1]["node"]) == NONE else 1  # A reload stays first.
        distance, first = route["distance"], stops[head]["node"]
        for position in range(head, route["size"] + 1):
            node = stops[position]["node"]
            request = request_of(network, node)
            stops[head]["node"], stops[position]["node"] = node, first
            if request != NONE and refresh_route(network, routes, vehicle):
                costs[request] = min(max(route["distance"] - distance, 0.0), costs[request])
            stops[head]["node"], stops[position]["node"] = first, node
    return costs
