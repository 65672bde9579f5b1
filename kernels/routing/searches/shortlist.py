"""The few vehicles that an insertion tries, in a large problem."""

from ...jit import either, part
from ..neighbours import sort_neighbours
from ..network import Network, request_count
from ..records import NONE
from ..search import Search


@part
def shortlist(network: Network, search: Search, request: int, alone: bool) -> int:
    """List the routes of the request's neighbours, those just changed, and empty ones."""
    routes, tally = search.routes, search.tally[0]
    count = 0
    if not alone:
        sort_neighbours(network, request, search.scratch, search.keys)
        for rank in range(1, min(network.moves.near, request_count(network))):
            count = _enlist(
                search, int(routes.vehicle_of[network.neighbours[request, rank]]), count
            )
        for index in range(tally["touched"]):
            count = _enlist(search, search.touched[index], count)
    count = _enlist_empty(network, search, count)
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


@part
def _enlist_all_empty(network: Network, search: Search, count: int) -> int:
    routes = search.routes
    for vehicle in range(network.first_spare):
        if routes.summary[vehicle]["size"] == 0:
            count = _enlist(search, vehicle, count)
    return _enlist(search, _empty_spare(network, search), count)


@part
def _enlist_one_of_each_kind(network: Network, search: Search, count: int) -> int:
    for vehicle in network.rules.kinds:
        while vehicle != NONE and search.routes.summary[vehicle]["size"] > 0:
            vehicle = network.rules.next_twin[vehicle]
        count = _enlist(search, vehicle, count)
    return count


_enlist_empty = either(_enlist_all_empty, _enlist_one_of_each_kind)
