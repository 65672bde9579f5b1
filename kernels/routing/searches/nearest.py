"""The nearest neighbour rule, played forward to give a whole plan."""

import numpy as np

from ...allocation import empty
from ...jit import kernel, part
from ..kinds import first_stop, insert, place_at_end, refresh_route
from ..network import Network, drive_time, request_count
from ..records import NONE
from ..routes import Insertion, Routes, clear_routes
from ..search import Search, adopt_routes
from ..traffic import end_of_drive


@kernel
def follow_nearest(network: Network, search: Search) -> None:
    """Replace the routes: whichever vehicle is free first takes the request it can start soonest.

    Among revealed requests without time windows, that is the nearest one. A pair is delivered
    before the next request is taken.
    """
    routes = search.routes
    clear_routes(network, routes)
    free_at = empty(len(network.fleet))
    for vehicle in range(len(free_at)):
        refresh_route(network, routes, vehicle)
        free_at[vehicle] = network.fleet[vehicle]["ready"]
    while len(free_at) and free_at[np.argmin(free_at)] < np.inf:
        vehicle = int(np.argmin(free_at))
        request, place, start = _soonest(network, routes, vehicle, free_at[vehicle])
        if request == NONE:
            free_at[vehicle] = np.inf
            continue
        insert(network, routes, request, place)
        free_at[vehicle] = start + network.nodes[request]["service"]
        if network.timed:
            last = routes.stops[vehicle, routes.summary[vehicle]["size"]]
            free_at[vehicle] = last["earliest_departure"]
    adopt_routes(network, search)


@part
def _soonest(
    network: Network, routes: Routes, vehicle: int, now: float
) -> tuple[int, Insertion, float]:
    here = routes.stops[vehicle, routes.summary[vehicle]["size"]]["node"]
    choice, its_place, best = NONE, Insertion(0.0, NONE, 0, NONE), np.inf
    for request in range(request_count(network)):
        stop = first_stop(network, request)
        node = network.nodes[stop]
        leaves, drive = max(now, node["reveal"]), drive_time(network, here, stop)
        start = max(end_of_drive(network.traffic, leaves, drive), node["opens"])
        if routes.vehicle_of[request] == NONE and start < best:
            place = place_at_end(network, routes, request, vehicle)
            if place.vehicle != NONE:
                choice, its_place, best = request, place, start
    return choice, its_place, best
