"""How a trial of the annealing ends: ordering the pending requests, and inserting them greedily."""

import numpy as np

from ...jit import part
from ...random import below, uniform
from ..kinds import cheaper_on_route, cheapest_insertion, insert, weight
from ..network import Network, has_prizes, prize, request_count
from ..records import NONE
from ..routes import Insertion
from ..search import Search, cost_change, touch
from .shortlist import shortlist

BLINK = 0.01  # chance of overlooking a position
OPEN_ROUTE = 0.05  # chance of starting a new route, which greed alone seldom does
PRIZES_LAST = 0.8  # chance that requests with prizes wait until the others have their places
# The first request of a cluster pays for the whole detour, so in some trials it may overspend.
OVERSPEND_CHANCE, MOST_OVERSPENT = 0.7, 3.0  # in prizes

# Orders of insertion, each listed as often as it should be drawn. The last four need time limits.
RANDOM, HEAVIEST, FARTHEST, NEAREST, NARROWEST, EARLIEST, LATEST = range(7)
ORDERS = (*[RANDOM, HEAVIEST, FARTHEST] * 3, NEAREST, NARROWEST, NARROWEST, EARLIEST, LATEST)


@part
def order_pending(network: Network, search: Search) -> None:
    """Sort the pending requests by an order drawn at random. On entry, keys mark the unserved."""
    pending, keys, rng = search.pending, search.keys, search.rng
    order = ORDERS[below(rng, len(ORDERS) - 4 * (not network.timed))]
    unserved_first = uniform(rng) < 0.5 and not has_prizes(network)
    prizes_last = has_prizes(network) and uniform(rng) < PRIZES_LAST
    for index in range(search.tally[0]["pending"]):
        request = pending[index]
        key = -np.inf if unserved_first and keys[index] else _key(network, request, order)
        key += 1e-9 * uniform(rng)
        slot = index
        while slot > 0 and keys[slot - 1] > key:
            keys[slot], pending[slot] = keys[slot - 1], pending[slot - 1]
            slot -= 1
        keys[slot], pending[slot] = key, request
    if prizes_last:
        _put_prizes_last(network, search)


@part
def _put_prizes_last(network: Network, search: Search) -> None:
    pending, front = search.pending, 0
    for index in range(search.tally[0]["pending"]):
        request = pending[index]
        if prize(network, request) == np.inf:
            for slot in range(index, front, -1):
                pending[slot] = pending[slot - 1]
            pending[front] = request
            front += 1


@part
def _key(network: Network, request: int, order: int) -> float:
    node, from_depot = network.nodes[request], network.distance[network.start[0], request]
    earliest = max(node["opens"], node["reveal"])
    latest = min(node["closes"], network.fleet[0]["closes"])
    return (0.0, -node["demand"], -from_depot, from_depot, latest - earliest, earliest, -latest)[
        order
    ]


@part
def reinsert(network: Network, search: Search, credit: int, allowance: float) -> int:
    """Insert the pending requests in order. Return the missing weight, or NONE if that is worse.

    A weight of `credit` may stay unserved, and the cost may grow by `allowance`, or by any
    amount if credit is left over.
    """
    tally = search.tally[0]
    allowance -= cost_change(search)
    overspent = 0.0
    if has_prizes(network) and uniform(search.rng) < OVERSPEND_CHANCE:
        overspent = MOST_OVERSPENT * uniform(search.rng)
    for index in range(tally["pending"]):
        request = search.pending[index]
        bound = np.inf if credit > 0 else allowance + 1e-9
        alone = index == 0 and uniform(search.rng) < OPEN_ROUTE
        at_stake = prize(network, request)
        if at_stake < np.inf and not alone:
            bound = min(bound, at_stake * (1 + overspent * (1 - index / tally["pending"])))
        place = _find_place(network, search, request, bound, alone)
        if place.vehicle != NONE:
            touch(search, place.vehicle)
            insert(network, search.routes, request, place)
            allowance -= place.cost
        elif at_stake < np.inf:
            tally["forfeits"] += at_stake
            allowance -= at_stake
            if credit == 0 and allowance < -1e-9:
                return NONE
        else:
            credit -= weight(network, request)
            if credit < 0:
                return NONE
    return tally["missing"] - credit if credit > 0 or allowance >= -1e-9 else NONE


@part
def _find_place(
    network: Network, search: Search, request: int, bound: float, alone: bool
) -> Insertion:
    """Find a cheap insertion below `bound`, trying only empty routes if it is to go `alone`."""
    routes, rng = search.routes, search.rng
    everywhere = request_count(network) <= network.moves.large and not alone
    count = routes.frontier[0] if everywhere else shortlist(network, search, request, alone)
    best = Insertion(bound, NONE, 0, NONE)
    for index in range(count):
        vehicle = index if everywhere else search.shortlist[index]
        best = cheaper_on_route(network, routes, request, vehicle, best, -np.inf, BLINK, rng)
    is_worth_a_look = len(search.focus) == 0 or network.nodes[request]["required"]
    if best.cost == np.inf and not everywhere and is_worth_a_look:
        return cheapest_insertion(network, routes, request, -np.inf, rng)
    return best
