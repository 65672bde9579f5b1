"""The paper's search: remove related requests, reinsert them by limited discrepancy search.

It is Shaw's large neighbourhood search (CP 1998), and accepts only improvements.
"""

from typing import Any

import numpy as np

from ...allocation import zeros
from ...jit import Array, allocator, kernel, part, subroutine
from ...random import below, uniform
from ..kinds import cheapest_insertion, close_gaps, insert, retract, weight
from ..network import Network, forfeit, prize, request_count
from ..records import NONE
from ..routes import Insertion
from ..search import Search, accept, add_pending, cost_change, touch, undo

# Distance prunes nothing while a trial might serve one more request, so the tree needs a cap.
MAX_BRANCHES = 2000

# One level of the tree, with the totals on entering it.
BRANCH = np.dtype(
    [
        ("request", "i8"),
        ("vehicle", "i8"),  # NONE when it stays unserved
        ("after", "i8"),
        ("companion", "i8"),
        ("cost", "f8"),
        ("discrepancies", "i8"),  # still allowed below this level
        ("missing", "i8"),  # change in the objective so far
        ("distance", "f8"),
    ]
)


@kernel
def search_discrepancies(
    network: Network,
    search: Search,
    iterations: int,
    max_removed: int,
    attempts: int,
    determinism: float,
    discrepancies: int,
) -> None:
    """Improve the routes, removing one more request after every `attempts` failures in a row."""
    most = min(max_removed, request_count(network))
    path, best_path = zeros(most + 1, BRANCH), zeros(most + 1, BRANCH)
    tally = search.tally[0]
    for _ in range(iterations if most else 0):
        credit = _remove_related(network, search, tally["removals"] % most + 1, determinism)
        root = path[0]
        root["discrepancies"], root["missing"] = discrepancies, -credit
        root["distance"] = cost_change(search)
        if credit != NONE and _explore(network, search, path, best_path):
            for branch in best_path[: tally["pending"]]:
                if branch["vehicle"] != NONE:
                    insert(network, search.routes, branch["request"], _place(branch))
                else:
                    tally["forfeits"] += forfeit(network, branch["request"])
            accept(network, search, tally["missing"] + best_path[tally["pending"]]["missing"])
            tally["failures"] = 0
        else:
            undo(search)
            tally["failures"] = (tally["failures"] + 1) % attempts
            tally["removals"] += tally["failures"] == 0


@allocator
def _remove_related(network: Network, search: Search, count: int, determinism: float) -> int:
    """Remove requests one by one, each related to a random one of those before it.

    Return the weight of those that were unserved, or NONE if a route became infeasible.
    """
    routes, rng, tally = search.routes, search.rng, search.tally[0]
    add_pending(search, below(rng, request_count(network)))
    while tally["pending"] < count:
        _rate_unrelatedness(network, search, search.pending[below(rng, tally["pending"])])
        rank = int(uniform(rng) ** determinism * (request_count(network) - tally["pending"]))
        for _ in range(rank):
            search.keys[np.argmin(search.keys)] = np.inf
        add_pending(search, int(np.argmin(search.keys)))
    credit = 0
    for request in search.pending[: tally["pending"]]:
        if routes.vehicle_of[request] == NONE:
            credit += weight(network, request)
            tally["forfeits"] -= forfeit(network, request)
        else:
            touch(search, int(routes.vehicle_of[request]))
            routes.vehicle_of[request] = NONE
    for vehicle in search.touched[: tally["touched"]]:
        if not close_gaps(network, routes, vehicle):
            return NONE
    return credit


@subroutine
def _rate_unrelatedness(network: Network, search: Search, request: int) -> None:
    """Set the keys to distance, scaled to [0, 1], plus 1 for being on another vehicle."""
    distance, vehicle_of = network.distance[request], search.routes.vehicle_of
    longest = 1e-12
    for other in range(request_count(network)):
        if distance[other] < np.inf:
            longest = max(longest, distance[other])
    for other in range(request_count(network)):
        apart = vehicle_of[other] != vehicle_of[request]
        search.keys[other] = min(distance[other] / longest, 1.0) + apart
    for index in range(search.tally[0]["pending"]):
        search.keys[search.pending[index]] = np.inf


@subroutine
def _explore(network: Network, search: Search, path: Array, best_path: Array) -> bool:
    """Branch and bound over the pending requests. Return whether `best_path` is an improvement.

    A request's k-th cheapest place costs k - 1 discrepancies. The routes end as they began.
    """
    leaves = search.tally[0]["pending"]
    bound = (0, -1e-9)
    improved = False
    depth = branches = 0
    while depth >= 0:
        branch = path[depth]
        place = Insertion(0.0, NONE, 0, NONE)
        missing = branch["missing"]
        if depth < leaves:
            place = _hardest_request(network, search, path, depth)
            missing += weight(network, branch["request"]) if place.vehicle == NONE else 0
        lower_bound = (missing, branch["distance"] + (place.cost if place.cost < np.inf else 0.0))
        branches += 1
        if lower_bound < bound and depth < leaves:
            _descend(network, search, path, depth, place)
            depth += 1
            continue
        if lower_bound < bound:
            bound, improved = lower_bound, True
            for level in range(leaves + 1):
                best_path[level] = path[level]
        depth = _backtrack(network, search, path, depth, branches < MAX_BRANCHES)
    return improved


@part
def _hardest_request(network: Network, search: Search, path: Array, depth: int) -> Insertion:
    """Branch on the waiting request whose cheapest insertion costs the most."""
    pending = search.pending
    hardest, worst = depth, Insertion(-np.inf, NONE, 0, NONE)
    for index in range(depth, search.tally[0]["pending"]):
        place = cheapest_insertion(network, search.routes, pending[index], -np.inf, search.rng)
        if place.cost > prize(network, pending[index]):
            place = Insertion(prize(network, pending[index]), NONE, 0, NONE)
        if place.cost > worst.cost:
            hardest, worst = index, place
    pending[depth], pending[hardest] = pending[hardest], pending[depth]
    path[depth]["request"] = pending[depth]
    return worst


@subroutine
def _descend(network: Network, search: Search, path: Array, depth: int, place: Insertion) -> None:
    branch = path[depth]
    branch["cost"], branch["vehicle"], branch["after"], branch["companion"] = place
    path[depth + 1] = branch
    if place.vehicle == NONE:
        path[depth + 1]["missing"] += weight(network, branch["request"])
        path[depth + 1]["distance"] += forfeit(network, branch["request"])
    else:
        path[depth + 1]["distance"] += place.cost
        touch(search, place.vehicle)
        insert(network, search.routes, branch["request"], place)


@part
def _backtrack(network: Network, search: Search, path: Array, depth: int, go_on: bool) -> int:
    """Climb to the last request that may take its next cheapest place. Return the new depth."""
    for level in range(depth - 1, -1, -1):
        branch = path[level]
        if branch["vehicle"] == NONE:
            continue
        retract(network, search.routes, branch["request"], _place(branch))
        if go_on and branch["discrepancies"] > 0:
            place = cheapest_insertion(
                network, search.routes, branch["request"], branch["cost"], search.rng
            )
            if place.vehicle != NONE:
                branch["discrepancies"] -= 1
                _descend(network, search, path, level, place)
                return level + 1
    return -1


@part
def _place(branch: Any) -> Insertion:
    return Insertion(branch["cost"], branch["vehicle"], branch["after"], branch["companion"])
