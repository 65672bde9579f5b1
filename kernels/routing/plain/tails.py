"""Swapping the tails of two plain routes."""

from ...jit import Array, part, subroutine
from ...random import below, uniform
from ..neighbours import sort_neighbours
from ..network import Network, drive_time
from ..records import NONE
from ..routes import position_of
from ..search import Search, add_pending, touch
from ..traffic import end_of_drive
from .routes import refresh_route

TAIL_PARTNERS = 24  # neighbours of the seed, one of which begins the other tail
MOST_LOOSENED = 3  # stops that a joint between head and tail gives up without need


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
    cut, other_cut = position_of(routes, one, seed), position_of(routes, other, partner) - 1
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
    return network.timed and (
        end_of_drive(network.traffic, head[last]["earliest_departure"], drive)
        > tail[first]["latest_start"]
    )
