"""Swapping the tails of two rich routes, or moving a whole route to another kind of vehicle."""

from ...jit import part, subroutine
from ...random import below, uniform
from ..neighbours import sort_neighbours
from ..network import Network
from ..records import NONE
from ..routes import assign, position_of
from ..search import Search, add_pending, touch
from .network import is_reload, request_of
from .routes import can_take, close_gaps, culprit

TAIL_PARTNERS = 24  # neighbours of the seed, one of which begins the other tail
WHOLE_ROUTES = 0.3  # share of the trials that swap vehicles, in a fleet of several kinds
MOST_DROPPED = 6  # requests that a new route may lose to become feasible


@subroutine
def swap_tails(network: Network, search: Search, seed: int) -> int:
    """Let the route of `seed` go on with another's, and that route with the rest of this one."""
    routes, rng = search.routes, search.rng
    sort_neighbours(network, seed, search.scratch, search.keys)
    neighbours = network.neighbours[seed]
    partner = neighbours[below(rng, min(TAIL_PARTNERS, len(neighbours)))]
    one, other = routes.vehicle_of[seed], routes.vehicle_of[partner]
    whole = len(network.rules.kinds) > 1 and uniform(rng) < WHOLE_ROUTES
    if whole and (one == other or uniform(rng) < 0.5):
        other = _any_empty_vehicle(network, search)
    if one == other or min(one, other) == NONE:
        return NONE
    cut = other_cut = 0
    if not whole:
        cut, other_cut = position_of(routes, one, seed), position_of(routes, other, partner) - 1
        head, tail = routes.stops[one], routes.stops[other]
        if head[cut - 1]["earliest_departure"] > tail[other_cut + 2]["latest_start"]:
            return NONE
    touch(search, one)
    touch(search, other)
    _join(network, search, one, cut, other, other_cut + 1)
    _join(network, search, other, other_cut, one, cut + 1)
    _drop_strays(network, search, one)
    _drop_strays(network, search, other)
    if not (_mend(network, search, one) and _mend(network, search, other)):
        return NONE
    search.keys[: search.tally[0]["pending"]] = 0.0
    return 0


@part
def _any_empty_vehicle(network: Network, search: Search) -> int:
    vehicle = network.rules.kinds[below(search.rng, len(network.rules.kinds))]
    while vehicle != NONE and search.routes.summary[vehicle]["size"] > 0:
        vehicle = network.rules.next_twin[vehicle]
    return vehicle


@part
def _join(
    network: Network, search: Search, vehicle: int, last: int, donor: int, first: int
) -> None:
    """Follow a route's stops up to `last` with those that `donor` had from `first` on."""
    for position in range(first, search.saved_summary[donor]["size"] + 1):
        node, last = search.saved_stops[donor, position]["node"], last + 1
        search.routes.stops[vehicle, last]["node"] = node
        assign(search.routes, node, vehicle)
    search.routes.summary[vehicle]["size"] = last


@part
def _drop_strays(network: Network, search: Search, vehicle: int) -> None:
    """Make pending the pairs that were cut in two, and what the vehicle cannot take."""
    routes = search.routes
    for position in range(1, routes.summary[vehicle]["size"] + 1):
        node = routes.stops[vehicle, position]["node"]
        request = request_of(network, node)
        if is_reload(network, node) or routes.vehicle_of[request] == NONE:
            continue
        if routes.vehicle_of[request] != vehicle or not can_take(network, request, vehicle):
            add_pending(search, request)
            routes.vehicle_of[request] = NONE


@part
def _mend(network: Network, search: Search, vehicle: int) -> bool:
    """Make requests pending until the route is feasible. Return whether a few were enough."""
    for _ in range(MOST_DROPPED + 1):
        if close_gaps(network, search.routes, vehicle):
            return True
        request = culprit(network, search.routes, vehicle)
        if request == NONE:
            break
        add_pending(search, request)
        search.routes.vehicle_of[request] = NONE
    return False
