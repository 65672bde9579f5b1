"""What every neighbourhood search shares: its record, undoing a trial, and keeping the best."""

from typing import Any, NamedTuple

import numpy as np

from ..allocation import empty, zeros
from ..jit import Array, allocator, hot, part, subroutine
from .kinds import cheapest_insertion, insert, load_plan, missing_weight, store_plan
from .neighbours import RINGS
from .network import Network, forfeit, prize, request_count
from .records import NONE, VISIT
from .routes import total_distance

TALLY = np.dtype(
    [
        ("missing", "i8"),  # objective of the current routes: `missing_weight`, then cost
        ("distance", "f8"),  # or the cost of rich routes; with the prizes of unserved requests
        ("best_missing", "i8"),
        ("best_distance", "f8"),
        ("forfeits", "f8"),  # the trial's change in those prizes
        ("pending", "i8"),  # length of `Search.pending`
        ("touched", "i8"),  # length of `Search.touched`
        ("spare", "i8"),  # the interchangeable vehicle that was last found empty
        ("removals", "i8"),  # the paper's search: how many to remove at once
        ("failures", "i8"),  # and how often that has failed
    ]
)


class Search(NamedTuple):
    routes: Any  # `Routes`, or `RichRoutes`
    best: Array  # (n,) VISIT
    tally: Array  # (1,) TALLY
    rng: Array  # (1,) uint64
    pending: Array  # (3 n,) requests that the trial tries to insert; at first, their stops
    keys: Array  # (n,) scratch space to order them, or neighbours, by
    touched: Array  # (vehicles,) those whose routes the trial has changed
    is_touched: Array  # (vehicles,)
    shortlist: Array  # (vehicles + 1,) those that an insertion tries
    is_listed: Array  # (vehicles + 1,) False between uses; the last entry is for NONE
    scratch: Array  # for `sort_neighbours`
    focus: Array  # the requests that the annealing is to work around, or (0,) for all
    saved_stops: Array  # the touched routes as they were before the trial
    saved_summary: Array


@allocator
def new_search(network: Network, routes: Any, plan: Array, rng: Array) -> Search:
    """Set up a search that starts from what still fits of `plan`."""
    requests, vehicles = request_count(network), len(network.fleet)
    search = Search(
        routes,
        zeros(requests, VISIT),
        zeros(1, TALLY),
        empty(1, np.uint64),  # Rows of one array share a cache line, for which threads would fight.
        empty(3 * requests, np.int64),
        empty(requests),
        empty(vehicles, np.int64),
        zeros(vehicles, np.bool_),
        empty(vehicles + 1, np.int64),
        zeros(vehicles + 1, np.bool_),
        empty(requests + RINGS + 1, np.int32),
        empty(0, np.int64),
        empty(routes.stops.shape, routes.stops.dtype),
        empty(vehicles, routes.summary.dtype),
    )
    search.rng[0] = rng[0]
    load_plan(network, routes, plan)
    adopt_routes(network, search)
    return search


@hot
def restart(network: Network, search: Search, plan: Array) -> None:
    """Forget the search so far, and go on from what still fits of `plan`."""
    load_plan(network, search.routes, plan)
    adopt_routes(network, search)


@hot
def insert_unserved(network: Network, search: Search) -> None:
    """Give each unserved request its cheapest place, if that pays. Required ones go first."""
    routes = search.routes
    for required in (True, False):
        for request in range(request_count(network)):
            unserved = routes.vehicle_of[request] == NONE
            if unserved and network.nodes[request]["required"] == required:
                place = cheapest_insertion(network, routes, request, -np.inf, search.rng)
                if place.cost < prize(network, request):
                    insert(network, routes, request, place)
    adopt_routes(network, search)


@subroutine
def adopt_routes(network: Network, search: Search) -> None:
    """Take the routes as they stand for both the current and the best solution."""
    tally = search.tally[0]
    tally["missing"] = tally["best_missing"] = missing_weight(network, search.routes)
    cost = total_distance(search.routes)
    for request in range(len(network.prizes)):
        cost += forfeit(network, request) if search.routes.vehicle_of[request] == NONE else 0.0
    tally["distance"] = tally["best_distance"] = cost
    store_plan(network, search.routes, search.best)


@part
def add_pending(search: Search, request: int) -> None:
    tally = search.tally[0]
    search.pending[tally["pending"]] = request
    tally["pending"] += 1


@part
def touch(search: Search, vehicle: int) -> None:
    """Save a route before the trial first changes it."""
    if not search.is_touched[vehicle]:
        tally, routes = search.tally[0], search.routes
        search.is_touched[vehicle] = True
        search.touched[tally["touched"]] = vehicle
        tally["touched"] += 1
        search.saved_summary[vehicle] = routes.summary[vehicle]
        saved, stops = search.saved_stops[vehicle], routes.stops[vehicle]
        for position in range(routes.summary[vehicle]["size"] + 2):
            saved[position] = stops[position]


@part
def cost_change(search: Search) -> float:
    """How much the trial has added in distance and forfeited prizes."""
    change = search.tally[0]["forfeits"]
    for index in range(search.tally[0]["touched"]):
        vehicle = search.touched[index]
        change += search.routes.summary[vehicle]["distance"]
        change -= search.saved_summary[vehicle]["distance"]
    return float(change)


@part
def accept(network: Network, search: Search, missing: int) -> None:
    """Keep the trial, which leaves a weight of `missing` unserved."""
    tally = search.tally[0]
    tally["missing"] = missing
    tally["distance"] += cost_change(search)
    # The margin keeps the running sum's rounding from passing for an improvement.
    shorter = tally["distance"] < tally["best_distance"] * (1 - 1e-11)
    if missing < tally["best_missing"] or (missing == tally["best_missing"] and shorter):
        tally["best_missing"], tally["best_distance"] = missing, tally["distance"]
        store_plan(network, search.routes, search.best)
    _end_trial(search)


@part
def undo(search: Search) -> None:
    """Put the touched routes back as they were."""
    tally, routes = search.tally[0], search.routes
    for index in range(tally["pending"]):
        routes.vehicle_of[search.pending[index]] = NONE
    for index in range(tally["touched"]):
        vehicle = search.touched[index]
        routes.summary[vehicle] = search.saved_summary[vehicle]
        saved, stops = search.saved_stops[vehicle], routes.stops[vehicle]
        size = routes.summary[vehicle]["size"]
        for position in range(size + 2):
            stops[position] = saved[position]
        for position in range(1, size + 1):
            routes.vehicle_of[stops[position]["node"]] = vehicle
    _end_trial(search)


@part
def _end_trial(search: Search) -> None:
    tally = search.tally[0]
    for index in range(tally["touched"]):
        search.is_touched[search.touched[index]] = False
    tally["touched"] = tally["pending"] = 0
    tally["forfeits"] = 0.0
