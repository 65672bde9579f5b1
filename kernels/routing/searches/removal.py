"""How a trial of the annealing begins: cutting strings from routes, or swapping two tails.

Both leave the requests that they took out pending. They return the weight of the unserved requests
that joined those, or NONE if the trial is to be given up.
"""

from ...jit import either, part
from ...random import below, uniform
from ..kinds import close_gaps, weight
from ..neighbours import sort_neighbours
from ..network import Network, forfeit
from ..plain import tails as plain_tails
from ..records import NONE
from ..rich import tails as rich_tails
from ..rich.network import first_stop, request_of
from ..routes import position_of
from ..search import Search, add_pending, touch

SPARE_ALL = 0.5  # chance that a split string spares so many stops as to take both ends of the route


@part
def remove_strings(network: Network, search: Search, seed: int, longest: float) -> int:
    """Remove a string from each of a few routes near `seed`; unserved requests there join them."""
    routes, tally = search.routes, search.tally[0]
    strings = 1 + int(uniform(search.rng) * (4 * network.moves.removed / (1 + longest) - 1))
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
            _choose_string(network, search, int(request), longest)
    _loosen(network, search)
    for index in range(tally["touched"]):
        if not close_gaps(network, routes, search.touched[index]):
            return NONE
    return credit


@part
def _choose_string(network: Network, search: Search, request: int, longest: float) -> None:
    """Make a run of stops around `request` pending, perhaps sparing a run inside it."""
    routes, rng = search.routes, search.rng
    vehicle = routes.vehicle_of[request]
    size = int(routes.summary[vehicle]["size"])
    length = 1 + int(uniform(rng) * min(size, longest))
    spared = 0
    if 1 < length < size and uniform(rng) < network.moves.split:
        spared = size - length if uniform(rng) < SPARE_ALL else 1 + below(rng, size - length)
    position = position_of(routes, vehicle, _some_stop(network, search, request))
    span = length + spared
    lowest, highest = max(1, position - span + 1), min(position, size - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    split = 1 + below(rng, length - 1)
    for offset in range(length):
        stop = routes.stops[vehicle, first + offset + (spared if offset >= split else 0)]
        add_pending(search, stop["node"])


@part
def _only_stop(network: Network, search: Search, request: int) -> int:
    return request


@part
def _either_stop(network: Network, search: Search, request: int) -> int:
    return first_stop(network, request) if uniform(search.rng) < 0.5 else request


@part
def _loosen_stops(network: Network, search: Search) -> None:
    """Take the pending requests off their vehicles, and mark in the keys those that had none."""
    vehicle_of = search.routes.vehicle_of
    for index in range(search.tally[0]["pending"]):
        request = search.pending[index]
        search.keys[index] = vehicle_of[request] == NONE
        vehicle_of[request] = NONE


@part
def _loosen_requests(network: Network, search: Search) -> None:
    """Replace the pending stops by their requests, each once, and loosen those."""
    pending, count = search.pending, 0
    for index in range(search.tally[0]["pending"]):
        request = request_of(network, pending[index])
        is_new = request != NONE
        for earlier in range(count):
            is_new &= pending[earlier] != request
        pending[count] = request
        count += is_new
    search.tally[0]["pending"] = count
    _loosen_stops(network, search)


_some_stop = either(_only_stop, _either_stop)
_loosen = either(_loosen_stops, _loosen_requests)
swap_tails = either(plain_tails.swap_tails, rich_tails.swap_tails)
