"""One search on several threads: each runs a copy, and in the second half they follow the best."""

import threading
import time
from collections.abc import Callable

import numpy as np

from ..kernels.jit import Array
from ..kernels.routing.network import Network
from ..kernels.routing.search import Search, restart
from .solvers import Solver, run_until
from .threads import in_threads

_ROUND_SECONDS = 0.5  # between reports of progress
_EXCHANGES = 8  # how often, after half of the time, all threads go on from the best plan


def race(
    solver: Solver,
    network: Network,
    search: Search,
    twin_rngs: Array,
    deadline: float,
    progress: Callable[[float], None] | None,
) -> tuple[Network, Search, int]:
    """Search with a twin for each random state. Return the best, and the iterations of all."""
    searches = [(network, search), *(twin(network, search, rng) for rng in twin_rngs)]
    began = time.perf_counter()
    total = max(deadline - began, 0.0)
    rounds = max(2 * _EXCHANGES if len(searches) > 1 else 1, int(total / _ROUND_SECONDS))
    iterations = 0
    for index in range(rounds):
        cooling = index / rounds, (index + 1) / rounds

        def run(thread: int, stop: threading.Event, cooling: tuple[float, float] = cooling) -> int:
            return run_until(solver, *searches[thread], began + total * cooling[1], stop, cooling)

        iterations += sum(in_threads(run, len(searches), len(searches)))
        if cooling[1] >= 0.5 and index % max(rounds // (2 * _EXCHANGES), 1) == 0:
            _, leader = min(searches, key=_objective)
            for follower in searches:
                if follower[1] is not leader:
                    restart(*follower, leader.best)
        if progress:
            progress(cooling[1])
    return *min(searches, key=_objective), iterations


def _objective(pair: tuple[Network, Search]) -> tuple[int, float]:
    return objective(pair[1])


def objective(search: Search) -> tuple[int, float]:
    """Return what the best plan leaves out and what it costs. Less is better."""
    tally = search.tally[0]
    return int(tally["best_missing"]), float(tally["best_distance"])


def twin(network: Network, search: Search, rng: Array) -> tuple[Network, Search]:
    """Return a search from the same plan for another thread. It shares only what is read."""
    routes = type(search.routes)(*(np.zeros(array.shape, array.dtype) for array in search.routes))
    copy = Search(routes, *(np.zeros(array.shape, array.dtype) for array in search[1:]))
    copy.rng[:] = rng
    network = network._replace(neighbours=network.neighbours.copy())
    restart(network, copy, search.best)
    return network, copy
