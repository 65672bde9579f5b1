"""How a trial of the annealing begins: cutting strings from routes, or swapping two tails.

Both leave the requests that they took out pending. They return the weight of the unserved requests
that joined those, or NONE if the trial is to be given up.
"""

from ..jit import Array, part, subroutine
from ..random import below, uniform
from .neighbours import sort_neighbours
from .network import Network, drive_time, forfeit, weight
from .records import NONE
from .routes import close_gaps, position_of, refresh_route
from .search import Search, add_pending, touch

MEAN_REMOVED = 11
SPARE_ALL = 0.5  # chance that a split string spares so many stops as to take both ends of the route
TAIL_PARTNERS = 24  # neighbours of the seed, one of which begins the other tail
MOST_LOOSENED = 3  # stops that a joint between head and tail gives up without need


@part
def remove_strings(network: Network, search: Search, seed: int, longest: float) -> int:
    """Remove a string from each of a few routes near `seed`; unserved requests there join them."""
    routes, tally = search.routes, search.tally[0]
    strings = 1 + int(uniform(search.rng) * (4 * MEAN_REMOVED / (1 + longest) - 1))
    credit = retries = 0
    sort_neighbours(network, seed, search.scratch, search.keys)
    for request in network.neighbours[seed]:
        vehicle = routes.vehicle_of[request]
        if vehicle == NONE:
            if retries < network.moves.most_retried:
                add_pending(search, request)
                credit += weight(network, request)
                tally["forfeits"] -= forfeit(network, request)
                retries += 1
        elif not search.is_touched[vehicle]:
            if tally["touched"] == strings:
                break
            touch(search, int(vehicle))
            _choose_string(search, int(request), longest, network.moves.split)
    for index in range(tally["pending"]):
        request = search.pending[index]
        search.keys[index] = routes.vehicle_of[request] == NONE
        routes.vehicle_of[request] = NONE
    for index in range(tally["touched"]):
        if not close_gaps(network, routes, search.touched[index]):
            return NONE
    return credit


@part
def _choose_string(search: Search, request: int, longest: float, split_chance: float) -> None:
    """Make a run of stops around `request` pending, perhaps sparing a run inside it."""
    routes, rng = search.routes, search.rng
    vehicle = routes.vehicle_of[request]
    size = int(routes.summary[vehicle]["size"])
    length = 1 + int(uniform(rng) * min(size, longest))
    spared = 0
    if 1 < length < size and uniform(rng) < split_chance:
        spared = size - length if uniform(rng) < SPARE_ALL else 1 + below(rng, size - length)
    position, span = position_of(routes, request), length + spared
    lowest, highest = max(1, position - span + 1), min(position, size - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    split = 1 + below(rng, length - 1)
    for offset in range(length):
        stop = routes.stops[vehicle, first + offset + (spared if offset >= split else 0)]
        add_pending(search, stop["node"])


@subroutine
def swap_tails(network: Network, search: Search, seed: int) -> int:
    """Let the route of `seed` go on with a neighbour's, and that route with the rest of this one.

    Strings alone seldom achieve this where time limits bind, as each half must move whole.
    """
    routes = search.routes
    sort_neighbours(network, seed, search.scratch, search.keys)
    neighbours = network.neighbours[seed]
    partner = neighbours[below(search.rng, min(TAIL_PARTNERS, len(neighbours)))]
    one, other = int(routes.vehicle_of[seed]), int(routes.vehicle_of[partner])
    if one == other or NONE in (one, other):
        return NONE
    cut, other_cut = position_of(routes, seed), position_of(routes, partner) - 1
    if network.timed and not (
        _might_join(search, one, cut, other, other_cut + 1)
        and _might_join(search, other, other_cut, one, cut + 1)
    ):
        return NONE
    touch(search, one)
    touch(search, other)
    joined = _join(network, search, one, cut, other, other_cut + 1) and _join(
        network, search, other, other_cut, one, cut + 1
    )
    search.keys[: search.tally[0]["pending"]] = 0.0
    return 0 if joined else NONE


@part
def _might_join(search: Search, vehicle: int, last: int, donor: int, first: int) -> bool:
    """Whether a head and a tail are in order of time, but for one stop on each side."""
    stops, end = search.routes.stops, search.routes.summary[donor]["size"] + 1
    departure = stops[vehicle, max(last - 1, 0)]["earliest_departure"]
    return departure <= stops[donor, min(first + 1, end)]["latest_start"]


@subroutine
def _join(
    network: Network, search: Search, vehicle: int, last: int, donor: int, first: int
) -> bool:
    """Follow a route's stops up to `last` with those that `donor` had from `first` on.

    Stops at the joint become pending until it is in time. Return whether the route is feasible.
    """
    routes, rng = search.routes, search.rng
    head, tail = routes.stops[vehicle], search.saved_stops[donor]
    end = search.saved_summary[donor]["size"] + 1
    loosened = below(rng, MOST_LOOSENED + 1)
    while (last > 0 or first < end) and (
        loosened > 0 or _is_late(network, head, last, tail, first)
    ):
        if last > 0 and (first == end or uniform(rng) < 0.5):
            request, last = head[last]["node"], last - 1
        else:
            request, first = tail[first]["node"], first + 1
        add_pending(search, request)
        routes.vehicle_of[request] = NONE
        loosened -= 1
    for position in range(first, end):
        request, last = tail[position]["node"], last + 1
        if last + 1 == len(head) or network.nodes[request]["pinned"] != NONE:
            return False
        head[last]["node"], routes.vehicle_of[request] = request, vehicle
    routes.summary[vehicle]["size"] = last
    return refresh_route(network, routes, vehicle)


@part
def _is_late(network: Network, head: Array, last: int, tail: Array, first: int) -> bool:
    drive = drive_time(network, head[last]["node"], tail[first]["node"])
    return network.timed and head[last]["earliest_departure"] + drive > tail[first]["latest_start"]
