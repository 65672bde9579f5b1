"""What the searches for a place share: costing a detour, and keeping the cheaper place."""

from typing import Any, NamedTuple

from ...jit import Array, part
from ...random import uniform
from ..network import Network
from ..routes import Insertion
from .records import RichRoutes
from .roads import road_cost
from .routes import try_place


class Hunt(NamedTuple):
    """The search for one request's place on one route."""

    request: int
    vehicle: int
    floor: float  # only a place that costs more will do
    blink: float  # chance of overlooking one
    rng: Array


class Roads(NamedTuple):
    """One vehicle's ways to and from one node."""

    toward: Array  # (nodes,) distance
    away: Array
    duration: Array  # (nodes, nodes), to be multiplied by `pace`
    node: int
    pace: float
    by_distance: bool  # whether durations are the distances, so that no other row need be read


@part
def roads_of(network: Network, limits: Any, node: int) -> Roads:
    first = limits["profile"] * len(network.nodes)
    return Roads(
        network.distance_to[first + node],
        network.distance[first + node],
        network.duration[first:],
        node,
        network.pace * limits["pace"],
        network.duration.ctypes.data == network.distance.ctypes.data,
    )


@part
def way_in(roads: Roads, origin: int) -> tuple[float, float]:
    """Return distance and time."""
    distance = roads.toward[origin]
    duration = distance if roads.by_distance else roads.duration[origin, roads.node]
    return distance, duration * roads.pace


@part
def way_out(roads: Roads, target: int) -> tuple[float, float]:
    distance = roads.away[target]
    duration = distance if roads.by_distance else roads.duration[roads.node, target]
    return distance, duration * roads.pace


@part
def detour(roads: Roads, limits: Any, before: Any, following: Any) -> tuple[float, float, float]:
    """Return what a stop between two others adds in cost, and the times to and from it."""
    one, there = way_in(roads, before["node"])
    two, onward = way_out(roads, following["node"])
    return road_cost(limits, one + two, there + onward) - before["leg"], there, onward


@part
def has_room(network: Network, stop: Any, amounts: Array) -> bool:
    fits = True
    for dimension in range(network.rules.dimensions):
        fits &= amounts[dimension] <= stop["room"][dimension]
    return fits


@part
def cheaper(
    network: Network, routes: RichRoutes, hunt: Hunt, place: Insertion, best: Insertion
) -> Insertion:
    """Return `place`, whose cost is so far a lower bound, if it is feasible and beats `best`."""
    if not place.cost < best.cost or uniform(hunt.rng) < hunt.blink:
        return best
    cost = try_place(network, routes, hunt.request, place) if network.rules.confirm else place.cost
    if hunt.floor < cost < best.cost:
        return Insertion(cost, place.vehicle, place.after, place.companion)
    return best
