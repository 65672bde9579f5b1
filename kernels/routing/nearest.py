"""The nearest neighbour rule, played forward to give a whole plan."""

import numpy as np

from ..jit import kernel, part
from .insertion import fits_in_time, fits_route
from .network import Network, drive_time, request_count
from .records import NONE
from .routes import Routes, clear_routes, insert
from .search import Search, adopt_routes


@kernel
def follow_nearest(network: Network, search: Search) -> None:
    """Replace the routes: whichever vehicle is free first takes the request it can start soonest.

    Among revealed requests without time windows, that is the nearest one.
    """
    routes = search.routes
    clear_routes(network, routes)
    free_at = np.empty(len(network.fleet))
    for vehicle in range(len(free_at)):
        free_at[vehicle] = network.fleet[vehicle]["ready"]
    while len(free_at) and free_at[np.argmin(free_at)] < np.inf:
        vehicle = int(np.argmin(free_at))
        request, start = _soonest(network, routes, vehicle, free_at[vehicle])
        if request == NONE:
            free_at[vehicle] = np.inf
        else:
            insert(network, routes, request, vehicle, routes.summary[vehicle]["size"])
            free_at[vehicle] = start + network.nodes[request]["service"]
    adopt_routes(network, search)


@part
def _soonest(network: Network, routes: Routes, vehicle: int, now: float) -> tuple[int, float]:
    stops, last = routes.stops[vehicle], routes.summary[vehicle]["size"]
    choice, best = NONE, np.inf
    for request in range(request_count(network)):
        node = network.nodes[request]
        departure = max(now, node["reveal"])
        start = max(departure + drive_time(network, stops[last]["node"], request), node["opens"])
        if (
            routes.vehicle_of[request] == NONE
            and start < best
            and start + network.distance[request, network.end[vehicle]] < np.inf
            and fits_route(network, routes, request, vehicle)
            and (not network.timed or fits_in_time(network, stops, request, last))
        ):
            choice, best = request, start
    return choice, best
