"""A static search for reliable routes. Margins depend on the routes, so the two take turns."""

import time

import numpy as np

from ...kernels.routing.network import Network
from ...kernels.routing.search import Search, insert_unserved, restart
from ..solvers import Allowance, run_iterations, run_until
from .static import Margins, Opener

ROUNDS = 16  # over one cooling
_SECURED = 0.4  # the last share of them, whose plans are made safe and compete


def search_reliably(
    margins: Margins, network: Network, search: Search, reopen: Opener, budget: Allowance
) -> tuple[Network, Search, int]:
    """Return the best safe plan's search, and the iterations made."""
    safe, made, overhead = list[tuple[Network, Search]](), 0, 0.0
    for index in range(ROUNDS):
        began, cooling = time.perf_counter(), (index / ROUNDS, (index + 1) / ROUNDS)
        margins.follow(network, search)
        network, search = reopen(margins.rows(), search.best, search.rng)
        insert_unserved(network, search)
        searching = time.perf_counter()
        if budget.deadline < np.inf:
            until = began + (budget.deadline - began) / (ROUNDS - index + 0.5) - overhead
            made += run_until(budget.solver, network, search, until, cooling=cooling)
        else:
            share = budget.iterations * (index + 1) // ROUNDS - made
            run_iterations(budget.solver, network, search, share, cooling=cooling)
            made += share
        searched = time.perf_counter()
        is_last = searched + 2 * (searching - began + overhead) > budget.deadline
        if is_last or cooling[1] > 1 - _SECURED:
            network, search = margins.secure(network, search, reopen, budget.deadline)
            safe = [min([*safe, (network, search)], key=lambda pair: _objective(*pair))]
        overhead = time.perf_counter() - searched
        if budget.progress:
            budget.progress(cooling[1])
        if is_last:
            break
    return *safe[0], made


def _objective(network: Network, search: Search) -> tuple[int, float]:
    restart(network, search, search.best)
    return search.tally[0]["best_missing"], search.tally[0]["best_distance"]
