"""A rich problem as the searches read it.

Its nodes are the requests' last stops, then the pickups, then the depots, one node that is no
distance from anywhere, and the vehicles' starts and ends.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...allocation import empty, zeros
from ...jit import Array, allocator, part, subroutine
from ..moves import RICH_MOVES
from ..network import NEIGHBOURS, Network, build_network, prize, request_count
from ..records import (
    ABOARD,
    FROM_DEPOT,
    LOADS,
    NEVER,
    NONE,
    ON_BOARD,
    PAIR,
    REQUEST,
    TO_DEPOT,
    WINDOWS,
    Travel,
)
from ..traffic import has_traffic

# In choosing neighbours, the time between two windows' middles counts as this share of driving.
WINDOW_WEIGHT = 0.07

CARGO = np.dtype(
    [
        ("partner", "i8"),  # a pair's other stop, or NONE
        ("due", "f8"),  # lateness counts from here; the node's `closes` is the hard limit
        ("loaded", "f8", LOADS),  # what comes aboard for it at the depot, or is aboard at the start
        ("change", "f8", LOADS),  # in the load, at the stop
        ("unloaded", "f8", LOADS),  # what of that comes off at the next reload
    ]
)


class Rules(NamedTuple):
    cargo: Array  # (nodes,) CARGO
    weights: Array  # (n,) what leaving each request unserved counts for
    depot: Array  # (vehicles,) node
    kinds: Array  # the first vehicle of each set of interchangeable ones
    next_twin: Array  # (vehicles,) the next of its set, or NONE
    first_depot: int  # node; those before it belong to requests
    dimensions: int  # of loads, that are in use
    # Whether any request or vehicle has these:
    has_trips: bool
    has_rides: bool
    has_gaps: bool
    has_delay_costs: bool
    confirm: bool  # a rule that the checks of an insertion leave to a trial of the whole route


@allocator
def build_rich_network(requests: Array, fleet: Array, words: Array, travel: Travel) -> Network:
    """Lay out the nodes and measure the travel between them. `words` are the fleet's bytes."""
    count = len(requests)
    stops, cargo, depot, first_depot = _lay_out_stops(requests, fleet, travel.distance.size > 0)
    base, nowhere = build_network(stops, fleet, travel), len(stops) - 1
    for matrix in (base.distance, base.distance_to, base.duration):
        for row in range(len(matrix)):
            matrix[row, nowhere] = 0.0
        for row in range(nowhere, len(matrix), matrix.shape[1]):
            for column in range(matrix.shape[1]):
                matrix[row, column] = 0.0
    for index, vehicle in enumerate(fleet):
        if vehicle["returns"] == NEVER:
            base.end[index] = nowhere
    neighbours, moments = empty((count, min(count, NEIGHBOURS)), np.int32), empty(count)
    for request in range(count):
        neighbours[request, 0] = NONE
        opens, closes = (
            max(stops[request]["opens"], stops[request]["reveal"]),
            cargo[request]["due"],
        )
        middle = (opens + closes) / 2 if closes < np.inf else opens
        moments[request] = WINDOW_WEIGHT * middle * travel.speed
    kinds, next_twin = _find_twins(requests, words)
    first_spare = max(len(fleet) - 1, 0)
    while first_spare > 0 and next_twin[first_spare - 1] == first_spare:
        first_spare -= 1
    flags = _survey(requests, fleet, has_traffic(travel.traffic))
    return Network(
        base.nodes,
        fleet,
        base.start,
        base.end,
        base.distance,
        base.distance_to,
        base.duration,
        neighbours,
        moments,
        base.prizes,
        RICH_MOVES,
        base.pace,
        base.traffic,
        first_spare,
        True,
        False,
        Rules(cargo, _weigh(requests), depot, kinds, next_twin, first_depot, *flags),
    )


@part
def weight(network: Network, request: int) -> int:
    return 0 if prize(network, request) < np.inf else network.rules.weights[request]


@part
def is_reload(network: Network, node: int) -> bool:
    return node >= network.rules.first_depot


@part
def request_of(network: Network, node: int) -> int:
    """The request that a stop belongs to, or NONE for a reload."""
    return node if node < request_count(network) else network.rules.cargo[node]["partner"]


@part
def first_stop(network: Network, request: int) -> int:
    pickup = network.rules.cargo[request]["partner"]
    return request if pickup == NONE else pickup


@allocator
def _lay_out_stops(
    requests: Array, fleet: Array, by_place: bool
) -> tuple[Array, Array, Array, int]:
    """Return the nodes up to the one that is nowhere, their cargo, the depots, and the first."""
    count = first_depot = len(requests)
    for request in requests:
        first_depot += request["goods"] == PAIR
    stops = zeros(first_depot + len(fleet) + 1, REQUEST)
    cargo = zeros(first_depot + 3 * len(fleet) + 1, CARGO)
    for index in range(len(cargo)):
        cargo[index]["partner"], cargo[index]["due"] = NONE, np.inf
    for index, request in enumerate(requests):
        stops[index] = request
        stops[index]["closes"] += request["most_late"]
        _describe_cargo(request, cargo[index])
        if request["goods"] == PAIR:
            _describe_pickup(request, stops[count], cargo[count])
            cargo[index]["partner"], cargo[count]["partner"] = count, index
            count += 1
    depot = empty(len(fleet), np.int64)
    for index, vehicle in enumerate(fleet):
        own = stops[count]
        own["x"], own["y"], own["closes"] = vehicle["depot_x"], vehicle["depot_y"], np.inf
        own["place"], node = vehicle["depot_place"], first_depot
        while node < count and not _is_same_place(stops[node], own, by_place):
            node += 1
        depot[index], count = node, max(count, node + 1)
    stops[count]["closes"] = np.inf
    return stops[: count + 1], cargo, depot, first_depot


@part
def _is_same_place(one: Any, other: Any, by_place: bool) -> bool:
    same_point = one["x"] == other["x"] and one["y"] == other["y"]
    return one["place"] == other["place"] and (same_point or (by_place and math.isnan(one["x"])))


@part
def amount(row: Any, dimension: int) -> float:
    """A request's demand."""
    return row["demand"] if dimension == 0 else row["more_demand"][dimension - 1]


@subroutine
def _describe_cargo(request: Any, cargo: Any) -> None:
    goods, cargo["due"] = request["goods"], request["closes"]
    for dimension in range(LOADS):
        demand, backhaul = amount(request, dimension), request["backhaul"][dimension]
        comes_aboard = (goods == ON_BOARD) | (goods == TO_DEPOT)
        cargo["change"][dimension] = backhaul + (demand if comes_aboard else -demand)
        cargo["loaded"][dimension] = demand * ((goods == FROM_DEPOT) | (goods == ABOARD))
        cargo["unloaded"][dimension] = backhaul + demand * (goods == TO_DEPOT)


@subroutine
def _describe_pickup(request: Any, stop: Any, cargo: Any) -> None:
    stop["x"], stop["y"] = request["pickup_x"], request["pickup_y"]
    stop["place"], stop["service"] = request["pickup_place"], request["pickup_service"]
    stop["opens"], stop["closes"] = request["pickup_opens"], request["pickup_closes"]
    stop["reveal"] = request["reveal"]
    for gap in range(WINDOWS - 1):
        for side in range(2):
            stop["gaps"][gap, side] = request["pickup_gaps"][gap, side]
    for dimension in range(LOADS):
        cargo["change"][dimension] = amount(request, dimension)


@allocator
def _find_twins(requests: Array, words: Array) -> tuple[Array, Array]:
    """Chain the vehicles whose records are equal, and that have no request pinned to them."""
    has_pins = zeros(len(words) + 1, np.bool_)
    for request in requests:
        has_pins[request["pinned"]] = True
    kinds, latest = empty(len(words), np.int64), empty(len(words), np.int64)
    next_twin, count = empty(len(words), np.int64), 0
    for vehicle in range(len(words)):
        kind = count if has_pins[vehicle] else 0
        while kind < count and (has_pins[kinds[kind]] or _differ(words, kinds[kind], vehicle)):
            kind += 1
        if kind == count:
            kinds[count], count = vehicle, count + 1
        else:
            next_twin[latest[kind]] = vehicle
        latest[kind], next_twin[vehicle] = vehicle, NONE
    return kinds[:count], next_twin


@part
def _differ(words: Array, one: int, other: int) -> bool:
    for column in range(words.shape[1]):  # noqa: SIM110
        if words[one, column] != words[other, column]:
            return True
    return False


@allocator
def _weigh(requests: Array) -> Array:
    """A point of priority outweighs any number of requests, and a required one all the optional."""
    weights, optional, required = empty(len(requests), np.int64), 1, 1
    for index, request in enumerate(requests):
        weights[index] = 1 + request["priority"] * (len(requests) + 1)
        optional += weights[index] * (not request["required"])
        required += weights[index] * request["required"]
    for index, request in enumerate(requests):
        if request["required"]:
            weights[index] *= min(optional, 2**62 // required)
    return weights


@subroutine
def _survey(
    requests: Array, fleet: Array, in_traffic: bool
) -> tuple[int, bool, bool, bool, bool, bool]:
    """Return the last fields of `Rules`."""
    dimensions = 0
    trips = rides = gaps = delay_costs = others = used_up = carried = False
    for request in requests:
        goods = request["goods"]
        for dimension in range(LOADS):
            demand, backhaul = amount(request, dimension), request["backhaul"][dimension]
            dimensions = max(dimensions, (dimension + 1) * (demand + backhaul > 0))
            trips |= backhaul > 0
            used_up |= goods == ON_BOARD and demand > 0
        carried |= goods != ON_BOARD
        trips |= (goods == FROM_DEPOT) | (goods == TO_DEPOT)
        rides |= goods == PAIR and request["longest_ride"] < np.inf
        gaps |= request["gaps"][0, 1] > 0 or request["pickup_gaps"][0, 1] > 0
        delay_costs |= request["wait_cost"] > 0 or request["late_cost"] > 0
        others |= request["dispatch_opens"] > 0 or request["dispatch_closes"] < np.inf
    for vehicle in fleet:
        for dimension in range(LOADS):
            trips |= vehicle["collected"][dimension] > 0
        longest = min(
            vehicle["longest_time"], vehicle["longest_drive"], vehicle["longest_distance"]
        )
        others |= longest < np.inf or vehicle["time_cost"] > 0 or vehicle["breaks"][0, 0] > 0
        others |= in_traffic and vehicle["driving_cost"] > 0
    confirm = trips or rides or gaps or delay_costs or others or (used_up and carried)
    return dimensions, trips, rides, gaps, delay_costs, confirm
