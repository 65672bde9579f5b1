"""The paper's regret for routing: swap a request with the first one on its vehicle."""

import numpy as np

from ..jit import Array, kernel
from .network import Network
from .plans import load_plan
from .routes import refresh_route
from .search import Search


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
        distance, first = route["distance"], stops[1]["node"]
        for position in range(1, route["size"] + 1):
            request = stops[position]["node"]
            stops[1]["node"], stops[position]["node"] = request, first
            if refresh_route(network, routes, vehicle):
                costs[request] = max(route["distance"] - distance, 0.0)
            stops[1]["node"], stops[position]["node"] = first, request
    return costs
