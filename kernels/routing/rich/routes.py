"""Changing rich routes. A reload is a stop like any other, and no trip is ever empty."""

import numpy as np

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
        np.empty((vehicles + 1, width), STOP),
        np.empty(vehicles, ROUTE),
        np.empty(len(network.nodes), np.int32),
        np.empty(1, np.int64),
        np.empty(1, ROUTE),
        np.zeros(len(network.nodes), np.int64),
        np.zeros(BREAKS + 1, LABEL),
        np.empty(width),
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


@subroutine
def insert(network: Network, routes: RichRoutes, request: int, place: Insertion) -> None:
    """Put a request in a place where it is known to fit."""
    size = _write_inserted(network, routes, request, place, routes.stops[place.vehicle])
    routes.summary[place.vehicle]["size"] = size
    assign(routes, request, place.vehicle)
    refresh_route(network, routes, place.vehicle)


@subroutine
def try_place(network: Network, routes: RichRoutes, request: int, place: Insertion) -> float:
    """Return what the request would truly add in this place, or inf if a rule would break."""
    stops, route, vehicle = routes.stops[-1], routes.trial[0], place.vehicle
    route["size"] = _write_inserted(network, routes, request, place, stops)
    if not appraise(network, routes, stops, route, vehicle, network.fleet[vehicle]["ready"]):
        return np.inf
    return route["distance"] - routes.summary[vehicle]["distance"]


@part
def _write_inserted(
    network: Network, routes: RichRoutes, request: int, place: Insertion, target: Array
) -> int:
    """Write the route's nodes with the new ones to `target`, which may be its own row."""
    source, size = routes.stops[place.vehicle], routes.summary[place.vehicle]["size"]
    first, second, first_after, second_after = request, NONE, place.after, size
    if place.companion != NONE:
        other = network.rules.cargo[request]["partner"]
        other = network.rules.depot[place.vehicle] if other == NONE else other
        second, second_after = other, place.after
        if place.companion <= place.after:
            first, second, first_after = other, first, place.companion
    for position in range(size, 0, -1):
        shift = (position > first_after) + (position > second_after)
        target[position + shift]["node"] = source[position]["node"]
    target[first_after + 1]["node"] = first
    if second != NONE:
        target[second_after + 2]["node"] = second
    return size + 1 + (second != NONE)


@subroutine
def retract(network: Network, routes: RichRoutes, request: int, place: Insertion) -> None:
    """Undo the last insertion on a route."""
    stops, route = routes.stops[place.vehicle], routes.summary[place.vehicle]
    size = 0
    for position in range(1, route["size"] + 1):
        node = stops[position]["node"]
        stops[size + 1]["node"] = node
        is_companion = place.companion != NONE and position == place.companion + 1
        size += not (node == request or is_companion)
    routes.vehicle_of[request], route["size"] = NONE, size
    refresh_route(network, routes, place.vehicle)


@subroutine
def close_gaps(network: Network, routes: RichRoutes, vehicle: int) -> bool:
    """Drop the stops of requests that left the vehicle, and the reloads that are then of no use.

    Return whether the route is still feasible.
    """
    stops, route, before = routes.stops[vehicle], routes.summary[vehicle], routes.stops[-1]
    size, is_due = 0, False
    for position in range(1, route["size"] + 1):
        node = stops[position]["node"]
        if is_reload(network, node):
            is_due = True
        elif routes.vehicle_of[request_of(network, node)] == vehicle:
            before[size + 1]["node"] = network.rules.depot[vehicle]
            size, is_due = size + 1 + is_due, False
            before[size]["node"] = node
    route["size"] = _without_idle_reloads(network, before, size, stops, vehicle)
    feasible = refresh_route(network, routes, vehicle)
    if feasible or route["size"] == size:
        return feasible
    route["size"] = size  # On some roads, the way by the depot is the quicker.
    for position in range(1, size + 1):
        stops[position]["node"] = before[position]["node"]
    return refresh_route(network, routes, vehicle)


@part
def _without_idle_reloads(
    network: Network, source: Array, size: int, target: Array, vehicle: int
) -> int:
    """Copy nodes, less the reloads that neither load nor unload. Return how many are left."""
    kept, has_collected = 0, _is_any(network.fleet[vehicle]["collected"])
    for position in range(1, size + 1):
        node = source[position]["node"]
        if is_reload(network, node):
            ahead, is_needed, has_collected = position + 1, has_collected, False
            while ahead <= size and not (is_needed or is_reload(network, source[ahead]["node"])):
                is_needed = network.nodes[source[ahead]["node"]]["goods"] == FROM_DEPOT
                ahead += 1
            if not is_needed:
                continue
        if network.rules.has_trips:
            has_collected |= _is_any(network.rules.cargo[node]["unloaded"])
        kept += 1
        target[kept]["node"] = node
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
