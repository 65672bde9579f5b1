"""Serving everything on a tight fleet, and with as few vehicles as can be found."""

from collections.abc import Callable, Sequence

import numpy as np

from ..kernels.routing.network import Network
from ..kernels.routing.records import NONE
from ..kernels.routing.search import Search, restart
from ..kernels.routing.searches.squeeze import squeeze

TEMPERATURE = 0.6
SHARE = 0.6  # of the budget; the rest shortens the routes
FEW, FITTING_SHARE = 0.1, 0.2  # of the requests, and of the budget
_SLICE = 500  # iterations between looks at the budget


def fit_the_last(network: Network, search: Search, share_gone: Callable[[int], float]) -> int:
    """Try to fit in the few requests that a first plan leaves out. Return the iterations made."""
    plan, weights = search.best.copy(), network.rules.weights
    if not 0 < np.count_nonzero(plan["vehicle"] == NONE) <= FEW * len(plan):
        return 0
    original, weights[:] = weights.copy(), 1
    restart(network, search, plan)
    views = network, _by_demand(network)
    fits, done = _squeeze(views, search, share_gone, FITTING_SHARE, 0)
    weights[:] = original
    restart(network, search, search.best if fits else plan)
    return done


def _by_demand(network: Network) -> Network:
    """Return a view in which requests of like size are neighbours, to pack large ones anew."""
    count, width = network.neighbours.shape
    order = np.argsort(-network.nodes["demand"][:count], kind="stable")
    ranks = np.arange(count)[:, None]
    around = np.clip(ranks - width // 2, 0, count - width) + np.arange(width)
    around = np.take_along_axis(around, np.abs(around - ranks).argsort(kind="stable"), axis=1)
    neighbours = np.empty_like(network.neighbours)
    neighbours[order] = order[around]
    return network._replace(neighbours=neighbours)


def _squeeze(
    views: Sequence[Network],
    search: Search,
    share_gone: Callable[[int], float],
    share: float,
    done: int,
) -> tuple[bool, int]:
    fits = False
    while not fits and share_gone(done) < share:
        network = views[done // _SLICE % len(views)]
        fits, done = squeeze(network, search, _SLICE, TEMPERATURE), done + _SLICE
    return fits, done


def shrink_fleet(network: Network, search: Search, share_gone: Callable[[int], float]) -> int:
    """Empty one route after another, while the others can take its requests.

    The best plan is then the last that served them, and its idle vehicles are out of service. The
    routes must be rich. Return the iterations made.
    """
    weights, in_service = network.rules.weights, network.fleet["in_service"]
    original, available, done = weights.copy(), in_service.copy(), 0
    plan, pins = search.best.copy(), network.nodes["pinned"][: len(search.best)]
    wanted = plan["vehicle"] != NONE
    while True:
        sizes = np.bincount(plan["vehicle"][wanted], minlength=len(in_service))
        in_service[:] = available & (sizes > 0)
        sizes[pins[wanted & (pins != NONE)]] = 0
        if np.count_nonzero(in_service) < 2 or not sizes.any():
            break
        smallest = np.flatnonzero(sizes)[sizes[sizes > 0].argmin()]
        in_service[smallest], weights[:] = False, wanted
        restart(network, search, plan)
        fits, done = _squeeze([network], search, share_gone, SHARE, done)
        if not fits:
            in_service[smallest] = True
            break
        plan = search.best.copy()
        wanted = plan["vehicle"] != NONE
    weights[:] = original
    restart(network, search, plan)
    return done
