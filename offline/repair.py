"""Rearranging the routes so that more requests fit."""

import numpy as np

from ..kernels.jit import Array
from ..kernels.routing.network import TOLERANCE, Network
from ..kernels.routing.records import LEG, NONE
from ..kernels.routing.search import Search, insert_unserved
from ..kernels.routing.searches.annealing import anneal
from ..kernels.routing.timetable import first_legs

_SLICE = 500  # iterations between checks for success
_TEMPERATURE = 0.5  # constant and warm: the aim is a fit, and the next refill restores distance


def repair(network: Network, search: Search, iterations: int, hopeless: int = 0) -> None:
    """Search until a weight of only `hopeless` is unserved, for at most so many iterations."""
    insert_unserved(network, search)
    for done in range(0, iterations, _SLICE):
        if search.tally[0]["best_missing"] <= hopeless:
            return
        anneal(network, search, min(_SLICE, iterations - done), _TEMPERATURE, _TEMPERATURE)


def keeps_promises(network: Network, search: Search) -> bool:
    """Whether the best plan serves every required request, and gets every vehicle home."""
    late = late_vehicles(network, search)  # This loads the best plan afresh, checking it.
    count, owners = len(search.best), search.best["vehicle"]
    whole = (search.routes.vehicle_of[:count] == owners).all()
    let_down = network.nodes["required"][:count] & (owners == NONE)
    return bool(whole and not let_down.any() and not late.any())


def late_vehicles(network: Network, search: Search) -> Array:
    """Mark the vehicles that the best plan does not get home in time, having no stop to drop."""
    legs = np.zeros((2, len(network.fleet)), LEG)
    first_legs(network, search, len(search.best), legs)
    first, fleet = legs[0], network.fleet
    in_time = first["depart"] <= first["latest_depart"] + 2 * TOLERANCE
    return fleet["in_service"] & ~(in_time & (first["distance"] < np.inf))
