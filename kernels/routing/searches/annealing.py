"""The default search: remove adjacent strings, reinsert greedily, accept by simulated annealing.

It follows Christiaens and Vanden Berghe's SISR (Transportation Science, 2020). Here the acceptance
threshold is drawn first, so that a trial is given up as soon as it has become too long.
"""

import math

from ...jit import hot, part
from ...random import below, uniform
from ..network import Network, request_count
from ..records import NONE
from ..routes import total_distance
from ..search import Search, accept, undo
from .reinsertion import order_pending, reinsert
from .removal import remove_strings, swap_tails

LONGEST_STRING = 8.0
SEED_UNSERVED = 0.25  # chance of working around an unserved request, if there is one
SEED_IN_FOCUS = 0.6  # and of working in the focus. The rest keeps the whole plan in shape.


@hot
def anneal(network: Network, search: Search, iterations: int, first: float, last: float) -> None:
    """Improve the routes, cooling from `first` to `last`, in units of the mean leg's length."""
    if request_count(network) == 0 or len(network.fleet) == 0 or iterations == 0:
        return
    served, used = _count_in_use(search)
    longest_string = min(LONGEST_STRING, max(served / max(used, 1), 2.0))
    temperature = first * total_distance(search.routes) / max(served + used, 1)
    cooling = (last / first) ** (1.0 / iterations)
    for _ in range(iterations):
        seed = _choose_seed(network, search)
        allowance = -temperature * math.log(1.0 - uniform(search.rng))
        missing = NONE
        if network.moves.tail_swaps > 0 and uniform(search.rng) < network.moves.tail_swaps:
            credit = swap_tails(network, search, seed)
        else:
            credit = remove_strings(network, search, seed, longest_string)
        if credit != NONE:
            order_pending(network, search)
            missing = reinsert(network, search, credit, allowance)
        if missing == NONE:
            undo(search)
        else:
            accept(network, search, missing)
        temperature *= cooling


@part
def _count_in_use(search: Search) -> tuple[int, int]:
    served = used = 0
    for route in search.routes.summary:
        served += route["size"]
        used += route["size"] > 0
    return served, used


@part
def _choose_seed(network: Network, search: Search) -> int:
    """Choose the request to work around, often an unserved one if there is any."""
    if len(search.focus) and uniform(search.rng) < SEED_IN_FOCUS:
        return search.focus[below(search.rng, len(search.focus))]
    seed = below(search.rng, request_count(network))
    if search.tally[0]["missing"] > 0 and uniform(search.rng) < SEED_UNSERVED:
        while search.routes.vehicle_of[seed] != NONE:
            seed = seed + 1 if seed + 1 < request_count(network) else 0
    return seed
