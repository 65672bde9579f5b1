"""A solution under change: one row of stops for each vehicle, with times cached at each stop.

Position 0 of a row is the vehicle's start, and position size + 1 its end.
"""

from typing import Any, NamedTuple

from ..jit import Array, part, subroutine
from .network import Network
from .records import NONE


class Insertion(NamedTuple):
    cost: float  # added
    vehicle: int  # NONE if there is no place
    after: int  # position
    # The position that its pickup or a new reload follows, or NONE. With `after + 1`, a reload
    # follows a single stop, or comes just before both stops of a pair.
    companion: int


class Routes(NamedTuple):
    stops: Array  # (vehicles, most stops on a route + 2), a plain or a rich STOP
    summary: Array  # (vehicles,) ROUTE
    vehicle_of: Array  # (n,) or NONE; rich routes have unused entries for their other nodes
    frontier: Array  # (1,) vehicles from this one on are empty, like the one before it


@part
def assign(routes: Any, request: int, vehicle: int) -> None:
    routes.vehicle_of[request] = vehicle
    routes.frontier[0] = max(routes.frontier[0], min(vehicle + 2, len(routes.summary)))


@part
def position_of(routes: Routes, vehicle: int, node: int) -> int:
    stops = routes.stops[vehicle]
    position = 1
    while stops[position]["node"] != node:
        position += 1
    return position


@part
def total_distance(routes: Routes) -> float:
    total = 0.0
    for route in routes.summary:
        total += route["distance"]
    return total


@subroutine
def clear_routes(network: Network, routes: Any) -> None:
    """Take every stop off the routes, which must then be refreshed."""
    for node in range(len(routes.vehicle_of)):
        routes.vehicle_of[node] = NONE
    routes.frontier[0] = min(network.first_spare + 1, len(network.fleet))
    for route in routes.summary:
        route["size"] = 0
