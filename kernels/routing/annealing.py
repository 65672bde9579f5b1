"""The default search: remove adjacent strings, reinsert greedily, accept by simulated annealing.

It follows Christiaens and Vanden Berghe's SISR (Transportation Science, 2020). Here the acceptance
threshold is drawn first, so that a trial is given up as soon as it has become too long.
"""

import math

import numpy as np

from ..jit import hot, part
from ..random import below, uniform
from .insertion import Insertion, cheaper_on_route, cheapest_insertion
from .neighbours import sort_neighbours
from .network import Network, request_count, weight
from .records import NONE
from .routes import close_gaps, insert, position_of
from .search import Search, accept, add_pending, distance_change, touch, undo

# Tuned on the mean gap over capacitated and time-window sets, at budgets of 0.01 to 0.3 s.
MEAN_REMOVED = 11
LONGEST_STRING = 8.0
SPLIT = 0.6  # chance that a string spares a run of stops inside it
SPARE_ALL = 0.5  # chance that it then spares so many as to take both ends of the route
BLINK = 0.01  # chance of overlooking a position
OPEN_ROUTE = 0.05  # chance of starting a new route, which greed alone seldom does
SEED_UNSERVED = 0.25  # chance of working around an unserved request, if there is one
MOST_RETRIED = 3  # unserved requests in one trial
NEAR = 12  # in a large problem, a request tries only the routes of so many neighbours
LARGE = 200  # requests

# Orders of insertion, each listed as often as it should be drawn. The last four need time limits.
RANDOM, HEAVIEST, FARTHEST, NEAREST, NARROWEST, EARLIEST, LATEST = range(7)
ORDERS = (*[RANDOM, HEAVIEST, FARTHEST] * 3, NEAREST, NARROWEST, NARROWEST, EARLIEST, LATEST)


@hot
def anneal(network: Network, search: Search, iterations: int, first: float, last: float) -> None:
    """Improve the routes, cooling from `first` to `last`, in units of the mean leg's length."""
    if request_count(network) == 0 or len(network.fleet) == 0 or iterations == 0:
        return
    tally = search.tally[0]
    served, used = _count_in_use(search)
    longest_string = min(LONGEST_STRING, max(served / max(used, 1), 2.0))
    temperature = first * tally["distance"] / max(served + used, 1)
    cooling = (last / first) ** (1.0 / iterations)
    for _ in range(iterations):
        seed = _choose_seed(network, search)
        allowance = -temperature * math.log(1.0 - uniform(search.rng))
        missing = NONE
        credit = _remove_strings(network, search, seed, longest_string)
        if credit != NONE:
            _order_pending(network, search)
            missing = _reinsert(network, search, credit, allowance)
        if missing == NONE:
            undo(search)
        else:
            accept(search, missing)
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
    seed = below(search.rng, request_count(network))
    if search.tally[0]["missing"] > 0 and uniform(search.rng) < SEED_UNSERVED:
        while search.routes.vehicle_of[seed] != NONE:
            seed = seed + 1 if seed + 1 < request_count(network) else 0
    return seed


@part
def _remove_strings(network: Network, search: Search, seed: int, longest: float) -> int:
    """Remove a string from each of a few routes near `seed`; unserved requests there join them.

    Return the weight of those unserved ones, or NONE if a removal made a route infeasible.
    """
    routes, tally = search.routes, search.tally[0]
    strings = 1 + int(uniform(search.rng) * (4 * MEAN_REMOVED / (1 + longest) - 1))
    credit = retries = 0
    sort_neighbours(network, seed, search.scratch)
    for request in network.neighbours[seed]:
        vehicle = routes.vehicle_of[request]
        if vehicle == NONE:
            if retries < MOST_RETRIED:
                add_pending(search, request)
                credit += weight(network, request)
                retries += 1
        elif not search.is_touched[vehicle]:
            if tally["touched"] == strings:
                break
            touch(search, int(vehicle))
            _choose_string(search, int(request), longest)
    for index in range(tally["pending"]):
        request = search.pending[index]
        search.keys[index] = routes.vehicle_of[request] == NONE
        routes.vehicle_of[request] = NONE
    for index in range(tally["touched"]):
        if not close_gaps(network, routes, search.touched[index]):
            return NONE
    return credit


@part
def _choose_string(search: Search, request: int, longest: float) -> None:
    """Make a run of stops around `request` pending, perhaps sparing a run inside it."""
    routes, rng = search.routes, search.rng
    vehicle = routes.vehicle_of[request]
    size = int(routes.summary[vehicle]["size"])
    length = 1 + int(uniform(rng) * min(size, longest))
    spared = 0
    if 1 < length < size and uniform(rng) < SPLIT:
        spared = size - length if uniform(rng) < SPARE_ALL else 1 + below(rng, size - length)
    position, span = position_of(routes, request), length + spared
    lowest, highest = max(1, position - span + 1), min(position, size - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    split = 1 + below(rng, length - 1)
    for offset in range(length):
        stop = routes.stops[vehicle, first + offset + (spared if offset >= split else 0)]
        add_pending(search, stop["node"])


@part
def _order_pending(network: Network, search: Search) -> None:
    """Sort the pending requests by an order drawn at random. On entry, keys mark the unserved."""
    pending, keys, rng = search.pending, search.keys, search.rng
    order = ORDERS[below(rng, len(ORDERS) - 4 * (not network.timed))]
    unserved_first = uniform(rng) < 0.5
    for index in range(search.tally[0]["pending"]):
        request = pending[index]
        key = -np.inf if unserved_first and keys[index] else _key(network, request, order)
        key += 1e-9 * uniform(rng)
        slot = index
        while slot > 0 and keys[slot - 1] > key:
            keys[slot], pending[slot] = keys[slot - 1], pending[slot - 1]
            slot -= 1
        keys[slot], pending[slot] = key, request


@part
def _key(network: Network, request: int, order: int) -> float:
    node, from_depot = network.nodes[request], network.distance[network.start[0], request]
    earliest = max(node["opens"], node["reveal"])
    latest = min(node["closes"], network.fleet[0]["closes"])
    return (0.0, -node["demand"], -from_depot, from_depot, latest - earliest, earliest, -latest)[
        order
    ]


@part
def _reinsert(network: Network, search: Search, credit: int, allowance: float) -> int:
    """Insert the pending requests in order. Return the missing weight, or NONE if that is worse.

    A weight of `credit` may stay unserved, and the routes may grow by `allowance`, or by any
    amount if credit is left over.
    """
    tally = search.tally[0]
    allowance -= distance_change(search)
    for index in range(tally["pending"]):
        request = search.pending[index]
        bound = np.inf if credit > 0 else allowance + 1e-9
        alone = index == 0 and uniform(search.rng) < OPEN_ROUTE
        place = _find_place(network, search, request, bound, alone)
        if place.vehicle == NONE:
            credit -= weight(network, request)
            if credit < 0:
                return NONE
        else:
            touch(search, place.vehicle)
            insert(network, search.routes, request, place.vehicle, place.after)
            allowance -= place.cost
    return tally["missing"] - credit if credit > 0 or allowance >= -1e-9 else NONE


@part
def _find_place(
    network: Network, search: Search, request: int, bound: float, alone: bool
) -> Insertion:
    """Find a cheap insertion below `bound`, trying only empty routes if it is to go `alone`."""
    routes, rng = search.routes, search.rng
    everywhere = request_count(network) <= LARGE and not alone
    count = routes.frontier[0] if everywhere else _shortlist(network, search, request, alone)
    best = Insertion(bound, NONE, 0)
    for index in range(count):
        vehicle = index if everywhere else search.shortlist[index]
        best = cheaper_on_route(network, routes, request, vehicle, best, -np.inf, BLINK, rng)
    if best.cost == np.inf and not everywhere:
        return cheapest_insertion(network, routes, request, -np.inf, rng)
    return best


@part
def _shortlist(network: Network, search: Search, request: int, alone: bool) -> int:
    """List the routes of the request's neighbours, those just changed, and empty ones."""
    routes, tally = search.routes, search.tally[0]
    count = 0
    if not alone:
        sort_neighbours(network, request, search.scratch)
        for rank in range(1, NEAR):
            count = _enlist(
                search, int(routes.vehicle_of[network.neighbours[request, rank]]), count
            )
        for index in range(tally["touched"]):
            count = _enlist(search, search.touched[index], count)
    for vehicle in range(network.first_spare):
        if routes.summary[vehicle]["size"] == 0:
            count = _enlist(search, vehicle, count)
    count = _enlist(search, _empty_spare(network, search), count)
    for index in range(count):
        search.is_listed[search.shortlist[index]] = False
    return count


@part
def _enlist(search: Search, vehicle: int, count: int) -> int:
    """Add a vehicle unless it is NONE or listed. It has no branch, as none could be predicted."""
    search.shortlist[count] = vehicle
    is_new = (vehicle != NONE) & ~search.is_listed[vehicle]
    search.is_listed[vehicle] = True
    return count + is_new


@part
def _empty_spare(network: Network, search: Search) -> int:
    """Return one of the interchangeable vehicles, an empty one if there is any."""
    summary, tally = search.routes.summary, search.tally[0]
    if network.first_spare == len(summary):
        return NONE
    if tally["spare"] < network.first_spare or summary[tally["spare"]]["size"] > 0:
        tally["spare"] = network.first_spare
        while tally["spare"] + 1 < len(summary) and summary[tally["spare"]]["size"] > 0:
            tally["spare"] += 1
    return tally["spare"]
