"""Fitting every request onto too few vehicles, after Christiaens and Vanden Berghe."""

from ...jit import hot
from ...linking import by_address
from ..network import Network, request_count
from ..records import NONE
from ..search import Search
from . import annealing

STEP = 10  # iterations between two rises

anneal = by_address(annealing.anneal)


@hot
def squeeze(network: Network, search: Search, iterations: int, temperature: float) -> bool:
    """Search rich routes until all is served. Return whether it is.

    A request's weight rises while it is unserved, so easier ones come to make room for it.
    """
    tally = search.tally[0]
    for _ in range(0, iterations, STEP):
        anneal(network, search, STEP, temperature, temperature)
        if tally["missing"] == 0:
            return True
        for request in range(request_count(network)):
            if search.routes.vehicle_of[request] == NONE and network.rules.weights[request] > 0:
                network.rules.weights[request] += 1
                tally["missing"] += 1
    return False
