"""Between plans, which are stored and passed around, and routes, which are searched."""

import numpy as np

from ..jit import Array, kernel, part, subroutine
from .network import TOLERANCE, Network, request_count, weight
from .records import NONE, VISIT
from .routes import Routes, assign, clear_routes, refresh_route, remove

# A visit as one number, which NumPy copies many times faster than a record.
_UNSERVED = np.array([(NONE, 0)], VISIT).view(np.int64)[0]


def blank_plan(*shape: int) -> Array:
    """Return plans that serve nothing."""
    return np.full(shape, _UNSERVED).view(VISIT)


def widened(plans: Array, count: int) -> Array:
    """Return plans (..., n + count) that leave `count` more requests unserved."""
    more = np.full((*plans.shape[:-1], count), _UNSERVED)
    return np.concatenate([plans.view(np.int64), more], axis=-1).view(VISIT)


@subroutine
def load_plan(network: Network, routes: Routes, plan: Array) -> None:
    """Set the routes to `plan`, less any requests that no longer fit. Optional ones go first."""
    clear_routes(network, routes)
    room = routes.stops.shape[1] - 2
    for request in range(len(plan)):
        vehicle, pinned = plan[request]["vehicle"], network.nodes[request]["pinned"]
        if vehicle == NONE or (pinned != NONE and pinned != vehicle):
            continue
        stops, route = routes.stops[vehicle], routes.summary[vehicle]
        slot = route["size"]
        if slot == room:
            continue
        while slot > 0 and plan[stops[slot]["node"]]["position"] > plan[request]["position"]:
            stops[slot + 1]["node"] = stops[slot]["node"]
            slot -= 1
        stops[slot + 1]["node"] = request
        route["size"] += 1
        assign(routes, request, vehicle)
    for vehicle in range(routes.frontier[0]):
        feasible = refresh_route(network, routes, vehicle)
        while not feasible and routes.summary[vehicle]["size"] > 0:
            feasible = remove(network, routes, _culprit(network, routes, vehicle))


@subroutine
def _culprit(network: Network, routes: Routes, vehicle: int) -> int:
    """Choose whom to drop: the first late request, or rather the last optional one up to it."""
    stops = routes.stops[vehicle]
    optional = request = NONE
    for position in range(1, routes.summary[vehicle]["size"] + 1):
        request = int(stops[position]["node"])
        node = network.nodes[request]
        if not node["required"]:
            optional = request
        start = stops[position]["earliest_departure"] - node["service"]
        late = network.timed and start > node["closes"] + 2 * TOLERANCE
        if late or stops[position - 1]["leg"] == np.inf:
            break
    return request if optional == NONE else optional


@subroutine
def store_plan(routes: Routes, plan: Array) -> None:
    """Write the routes into `plan`."""
    for request in range(len(plan)):
        plan[request]["vehicle"] = routes.vehicle_of[request]
    for vehicle in range(routes.frontier[0]):
        stops = routes.stops[vehicle]
        for position in range(1, routes.summary[vehicle]["size"] + 1):
            plan[stops[position]["node"]]["position"] = position


@part
def missing_weight(network: Network, routes: Routes) -> int:
    """The first term of the objective: the total `weight` of the unserved requests."""
    total = 0
    for request in range(request_count(network)):
        if routes.vehicle_of[request] == NONE:
            total += weight(network, request)
    return total


@kernel
def joined(first: Array, second: Array) -> Array:
    """Concatenate two arrays of records, many times faster than NumPy does."""
    both = np.empty(len(first) + len(second), first.dtype)
    for index in range(len(first)):
        both[index] = first[index]
    for index in range(len(second)):
        both[len(first) + index] = second[index]
    return both


@kernel
def scenario_rows(
    known: Array, known_visits: Array, future: Array, future_visits: Array, now: float
) -> tuple[Array, Array]:
    """Join known and sampled requests, and their visits, less the sampled ones due by `now`."""
    requests, plan = joined(known, future), joined(known_visits, future_visits)
    count = len(known)
    for index in range(len(known), len(requests)):
        if requests[index]["reveal"] > now:
            requests[count], plan[count] = requests[index], plan[index]
            count += 1
    return requests[:count], plan[:count]
