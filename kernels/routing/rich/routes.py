"""Changing rich routes. A reload is a stop like any other, and none is ever idle."""

import numpy as np

from ...allocation import empty, zeros
from ...jit import Array, allocator, part, subroutine
from ..network import Network, request_count
from ..records import BREAKS, FROM_DEPOT, LOADS, NONE
from ..routes import Insertion, assign
from .network import is_reload, request_of
from .records import LABEL, ROUTE, STOP, RichRoutes
from .schedule import appraise, pull_latest_starts


@allocator
def empty_rich_routes(network: Network) -> RichRoutes:
    vehicles, rules = len(network.fleet), network.rules
    width = rules.first_depot + rules.has_trips * request_count(network) + 4
    return RichRoutes(
        empty((vehicles + 1, width), STOP),
        empty(vehicles, ROUTE),
        empty(len(network.nodes), np.int32),
        empty(1, np.int64),
        empty(1, ROUTE),
        zeros(len(network.nodes), np.int64),
        zeros(BREAKS + 1, LABEL),
        empty(width),
    )


@subroutine
def refresh_route(network: Network, routes: RichRoutes, vehicle: int) -> bool:
    """Recompute a route from its nodes and their number. Return whether it is feasible."""
    stops, route, limits = routes.stops[vehicle], routes.summary[vehicle], network.fleet[vehicle]
    feasible = appraise(network, routes, stops, route, vehicle, limits["ready"])
    pull_latest_starts(network, stops, route["size"])
    return feasible if limits["in_service"] else route["size"] == 0


@part
def can_take(network: Network, request: int, vehicle: int) -> bool:
    node, limits = network.nodes[request], network.fleet[vehicle]
    allowed = (node["pinned"] == NONE) | (node["pinned"] == vehicle)
    return allowed & limits["in_service"] & (node["skills"] & ~limits["skills"] == 0)


@part
def insert(network: Network, routes: RichRoutes, request: int, place: Insertion) -> None:
    """Put a request in a place where it is known to fit."""
    size = _write_inserted(network, routes, request, place, routes.stops[place.vehicle])
    routes.summary[place.vehicle]["size"] = size
    assign(routes, request, place.vehicle)
    refresh_route(network, routes, place.vehicle)


@part
def try_place(network: Network, routes: RichRoutes, request: int, place: Insertion) -> float:
    """Return what the request would truly add in this place, or inf if a rule would break."""
    stops, route, vehicle = routes.stops[-1], routes.trial[0], place.vehicle
    route["size"] = _write_inserted(network, routes, request, place, stops)
    size = route["size"]
    if place.companion != NONE and _drop_idle_reloads(network, stops, size, vehicle) < size:
        return np.inf
    if not appraise(network, routes, stops, route, vehicle, network.fleet[vehicle]["ready"]):
        return np.inf
    return route["distance"] - routes.summary[vehicle]["distance"]


@part
def _write_inserted(
    network: Network, routes: RichRoutes, request: int, place: Insertion, target: Array
) -> int:
    """Write the route's nodes with the new ones to `target`, which may be its own row."""
    source, size = routes.stops[place.vehicle], routes.summary[place.vehicle]["size"]
    after, companion = place.after, place.companion
    pickup, depot = network.rules.cargo[request]["partner"], network.rules.depot[place.vehicle]
    behind = min(companion, after) if companion != NONE else size
    extra = (companion != NONE) + (companion > after and pickup != NONE)
    for position in range(size, 0, -1):
        shift = (position > after) + extra * (position > behind)
        target[position + shift]["node"] = source[position]["node"]
    if companion == NONE:
        target[after + 1]["node"] = request
    elif companion <= after:
        target[companion + 1]["node"] = depot if pickup == NONE else pickup
        target[after + 2]["node"] = request
    elif pickup == NONE:
        target[after + 1]["node"], target[after + 2]["node"] = request, depot
    else:
        target[after + 1]["node"], target[after + 2]["node"] = depot, pickup
        target[after + 3]["node"] = request
    return size + 1 + extra


@subroutine
def retract(network: Network, routes: RichRoutes, request: int, place: Insertion) -> None:
    """Undo the last insertion on a route."""
    stops, route = routes.stops[place.vehicle], routes.summary[place.vehicle]
    is_pair = network.rules.cargo[request]["partner"] != NONE
    reload = place.companion + (not (is_pair and place.companion > place.after))
    size = 0
    for position in range(1, route["size"] + 1):
        node = stops[position]["node"]
        stops[size + 1]["node"] = node
        is_own = request_of(network, node) == request
        size += not (is_own or (position == reload and is_reload(network, node)))
    routes.vehicle_of[request], route["size"] = NONE, size
    refresh_route(network, routes, place.vehicle)


@subroutine
def close_gaps(network: Network, routes: RichRoutes, vehicle: int) -> bool:
    """Drop the stops of requests that left the vehicle, and the reloads that are then of no use.

    Return whether the route is still feasible.
    """
    stops, route = routes.stops[vehicle], routes.summary[vehicle]
    size = 0
    for position in range(1, route["size"] + 1):
        node = stops[position]["node"]
        stops[size + 1]["node"] = node
        size += is_reload(network, node) or routes.vehicle_of[request_of(network, node)] == vehicle
    route["size"] = _drop_idle_reloads(network, stops, size, vehicle)
    return refresh_route(network, routes, vehicle)


@subroutine
def _drop_idle_reloads(network: Network, stops: Array, size: int, vehicle: int) -> int:
    """Keep the reloads that load goods, or that make room for a stop. Return the new size."""
    if not network.rules.has_trips:
        return size
    kept, has_collected = 0, _is_any(network.fleet[vehicle]["collected"])
    for position in range(1, size + 1):
        node = stops[position]["node"]
        if is_reload(network, node):
            ahead, is_needed = position + 1, False
            while ahead <= size and not (is_needed or is_reload(network, stops[ahead]["node"])):
                loads = network.nodes[stops[ahead]["node"]]["goods"] == FROM_DEPOT
                ahead, is_needed = ahead + 1, loads or has_collected
            if not is_needed:
                continue
            node, has_collected = network.rules.depot[vehicle], False
        has_collected |= _is_any(network.rules.cargo[node]["unloaded"])
        kept += 1
        stops[kept]["node"] = node
    return kept


@part
def _is_any(amounts: Array) -> bool:
    total = 0.0
    for dimension in range(LOADS):
        total += amounts[dimension]
    return total > 0


@subroutine
def culprit(network: Network, routes: RichRoutes, vehicle: int) -> int:
    """Choose whom to drop from an infeasible route: an optional request, and one near the fault."""
    stops, route = routes.stops[vehicle], routes.summary[vehicle]
    optional = nearest = NONE
    for position in range(1, route["size"] + 1):
        request = request_of(network, stops[position]["node"])
        if request != NONE:
            if position <= route["fault"] or nearest == NONE:
                nearest = request
            if not network.nodes[request]["required"] and (
                position <= route["fault"] or optional == NONE
            ):
                optional = request
    return nearest if optional == NONE else optional
