"""One problem as the searches read it: requests and vehicle ends as nodes of dense matrices."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..allocation import empty, zeros
from ..jit import Array, allocator, part, subroutine
from .moves import USUAL_MOVES, Moves
from .records import EARTH_RADIUS, MATRIX, NONE, PLANE, REQUEST, Travel
from .traffic import top_factor

NEIGHBOURS = 48  # enough to reach the three or four routes that one removal touches
TOLERANCE = 1e-8  # lets a sum of rounded times or loads meet its limit exactly
_BAND = 128  # rows that are transposed together, as their cache lines fit the nearest cache


class Network(NamedTuple):
    """Nodes 0 to n - 1 are the requests; the rest are the places where routes start and end."""

    nodes: Array  # (nodes,) REQUEST
    fleet: Array  # (vehicles,) VEHICLE
    start: Array  # (vehicles,) node
    end: Array  # (vehicles,) node
    distance: Array  # (nodes, nodes), [from, to]; each further profile's rows follow below
    distance_to: Array  # (nodes, nodes), [to, from], so that both legs of a detour are in rows
    duration: Array  # (nodes, nodes), [from, to], to be multiplied by `pace`
    neighbours: Array  # (n, NEIGHBOURS) nearest requests, itself first; filled on first use
    # Requests count as that much farther apart as their moments differ, in choosing neighbours.
    moments: Array  # (n,) in units of time, or (0,) to go by distance alone
    # What leaving a request unserved costs, in units of distance. With inf, it counts by `weight`.
    prizes: Array  # (n,) at least 0, or (0,) if all are inf
    moves: Moves
    pace: float  # 1 / top speed; without matrices, `duration` is `distance`
    traffic: Any  # the table of `Travel`
    first_spare: int  # vehicles from this one on are interchangeable
    timed: bool  # whether any time limit exists
    has_dispatch: bool  # whether any request has a dispatch window
    rules: Any  # None for a plain problem, or else `rich.network.Rules`


@allocator
def build_network(requests: Array, fleet: Array, travel: Travel) -> Network:
    """Lay out the nodes and measure the travel between them."""
    nodes, start, end = _lay_out_nodes(requests, fleet)
    if travel.kind == MATRIX:
        distance = duration = _gather(nodes, fleet, travel.distance, travel.rows)
        distance_to = _transposed(distance)
        if travel.duration.ctypes.data != travel.distance.ctypes.data:
            duration = _gather(nodes, fleet, travel.duration, travel.rows)
    else:
        distance = distance_to = duration = _measure(nodes, travel.kind == PLANE, travel.rounding)

    neighbours = empty((len(requests), min(len(requests), NEIGHBOURS)), np.int32)
    timed = has_dispatch = False
    for index in range(len(requests)):
        neighbours[index, 0] = NONE
        request = requests[index]
        timed |= request["closes"] < np.inf
        has_dispatch |= request["dispatch_opens"] > 0 or request["dispatch_closes"] < np.inf
    for vehicle in fleet:
        timed |= vehicle["closes"] < np.inf
    return Network(
        nodes,
        fleet,
        start,
        end,
        distance,
        distance_to,
        duration,
        neighbours,
        zeros(0),
        zeros(0),
        USUAL_MOVES,
        1.0 / (travel.speed * top_factor(travel.traffic)),
        travel.traffic,
        _first_spare(requests, fleet, start, end),
        timed or has_dispatch,
        has_dispatch,
        None,
    )


@part
def request_count(network: Network) -> int:
    return len(network.neighbours)


@part
def drive_time(network: Network, origin: int, target: int) -> float:
    return network.duration[origin, target] * network.pace


@part
def has_prizes(network: Network) -> bool:
    return len(network.prizes) > 0


@part
def prize(network: Network, request: int) -> float:
    return network.prizes[request] if has_prizes(network) else np.inf


@part
def forfeit(network: Network, request: int) -> float:
    """What leaving the request unserved adds to the cost."""
    return prize(network, request) if prize(network, request) < np.inf else 0.0


@allocator
def _lay_out_nodes(requests: Array, fleet: Array) -> tuple[Array, Array, Array]:
    nodes = zeros(len(requests) + 2 * len(fleet), REQUEST)
    for index in range(len(requests)):
        nodes[index] = requests[index]
    start, end = empty(len(fleet), np.int32), empty(len(fleet), np.int32)
    count = len(requests)
    for index, vehicle in enumerate(fleet):
        start[index] = end[index] = _node_at(
            nodes, len(requests), count, vehicle["x"], vehicle["y"], vehicle["place"]
        )
        count = max(count, start[index] + 1)
        if vehicle["in_service"]:
            x, y, place = vehicle["end_x"], vehicle["end_y"], vehicle["end_place"]
            end[index] = _node_at(nodes, len(requests), count, x, y, place)
            count = max(count, end[index] + 1)
    return nodes[:count], start, end


@subroutine
def _node_at(nodes: Array, first: int, count: int, x: float, y: float, place: int) -> int:
    """Return the node in [first, count) at this location, or else write it at `count`."""
    for index in range(first, count):
        node = nodes[index]
        if node["place"] == place and ((node["x"] == x and node["y"] == y) or math.isnan(x)):
            return index
    node = nodes[count]
    node["x"], node["y"], node["place"], node["closes"] = x, y, place, np.inf
    return count


@allocator
def _gather(nodes: Array, fleet: Array, matrix: Array, rows: Array) -> Array:
    profiles = 1
    for vehicle in fleet:
        profiles = max(profiles, vehicle["profile"] + 1)
    picked, places = empty((profiles * len(nodes), len(nodes))), empty(len(nodes), np.uint32)
    for index in range(len(nodes)):
        place = nodes[index]["place"]  # The rich node that is nowhere may have no row.
        places[index] = max(rows[place] if len(rows) else place, 0)
    order = _ascending(places, matrix.shape[1])  # Memory is read fastest from front to back.
    sorted_places = empty(len(nodes), np.uint32)
    for index in range(len(nodes)):
        sorted_places[index] = places[order[index]]
    for profile in range(profiles):
        for row in order:
            line = matrix[profile * matrix.shape[1] + places[row]]
            into = picked[profile * len(nodes) + row]
            for index in range(len(nodes)):
                into[order[index]] = line[sorted_places[index]]
    return picked


@allocator
def _ascending(values: Array, bound: int) -> Array:
    """Return the order that sorts values below `bound`, nearly: by counting them into bins."""
    begins, order = zeros(len(values) + 1, np.int64), empty(len(values), np.uint32)
    for value in values:
        begins[value * len(values) // bound + 1] += 1
    for index in range(len(values)):
        begins[index + 1] += begins[index]
    for index, value in enumerate(values):
        order[begins[value * len(values) // bound]] = index
        begins[value * len(values) // bound] += 1
    return order


@allocator
def _transposed(matrix: Array) -> Array:
    """Return each profile's transpose: the matrix itself if symmetric, which spares the cache."""
    flipped, symmetric, size = empty(matrix.shape), True, matrix.shape[1]
    for top in range(0, len(matrix), max(size, 1)):
        for first in range(0, size, _BAND):
            band = matrix[top + first : top + min(first + _BAND, size)]
            for node in range(size):
                into = flipped[top + node, first:]
                for column in range(len(band)):
                    into[column] = band[column, node]
    for row in range(len(matrix)):
        for column in range(size * symmetric):
            symmetric &= flipped[row, column] == matrix[row, column]
    return matrix if symmetric else flipped


@allocator
def _measure(nodes: Array, flat: bool, rounding: tuple[float, float]) -> Array:
    """Return straight lines, or on the sphere the arcs over the chords."""
    distance = empty((len(nodes), len(nodes)))
    x, y, z = empty(len(nodes)), empty(len(nodes)), empty(len(nodes))
    for index, node in enumerate(nodes):
        x[index], y[index], z[index] = (node["x"], node["y"], 0.0) if flat else _on_globe(node)
    for row in range(len(nodes)):
        line, here_x, here_y, here_z = distance[row], x[row], y[row], z[row]
        for column in range(len(nodes)):
            dx, dy, dz = x[column] - here_x, y[column] - here_y, z[column] - here_z
            line[column] = math.sqrt(dx * dx + dy * dy + dz * dz)
        if not flat:
            for column in range(len(nodes)):
                line[column] = 2 * EARTH_RADIUS * math.asin(min(line[column] / 2, 1.0))
        elif rounding[0]:
            for column in range(len(nodes)):
                line[column] = math.floor(line[column] * rounding[0] + rounding[1]) / rounding[0]
    return distance


@part
def _on_globe(node: Any) -> tuple[float, float, float]:
    longitude, latitude = math.radians(node["x"]), math.radians(node["y"])
    ring = math.cos(latitude)
    return ring * math.cos(longitude), ring * math.sin(longitude), math.sin(latitude)


@subroutine
def _first_spare(requests: Array, fleet: Array, start: Array, end: Array) -> int:
    first = last = len(fleet) - 1
    while (
        first > 0
        and start[first - 1] == start[last]
        and end[first - 1] == end[last]
        and fleet[first - 1]["ready"] == fleet[last]["ready"]
        and fleet[first - 1]["closes"] == fleet[last]["closes"]
        and fleet[first - 1]["capacity"] == fleet[last]["capacity"]
        and fleet[first - 1]["in_service"] == fleet[last]["in_service"]
    ):
        first -= 1
    for request in requests:
        first = max(first, request["pinned"] + 1)
    return max(first, 0)
