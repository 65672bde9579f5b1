"""Finding the cheapest places for a pickup and its delivery on one route."""

from typing import Any

import numpy as np

from ...jit import Array, part
from ..network import TOLERANCE, Network
from ..routes import Insertion
from ..traffic import end_of_drive
from .detours import Hunt, Roads, cheaper, detour, has_room, roads_of, way_in, way_out
from .records import RichRoutes
from .roads import least_outlay, road_cost


@part
def cheaper_for_pair(
    network: Network, routes: RichRoutes, hunt: Hunt, best: Insertion
) -> Insertion:
    """Try each place for the pickup, and carry its delay forward until a delivery is too dear."""
    request, vehicle = hunt.request, hunt.vehicle
    stops, size, limits = (
        routes.stops[vehicle],
        routes.summary[vehicle]["size"],
        network.fleet[vehicle],
    )
    first = network.rules.cargo[request]["partner"]
    pickup, delivery, load = (
        network.nodes[first],
        network.nodes[request],
        network.rules.cargo[first]["change"],
    )
    to_pickup, to_delivery = roads_of(network, limits, first), roads_of(network, limits, request)
    direct, direct_time = way_out(to_pickup, request)
    earliest = max(pickup["opens"], pickup["reveal"]) + pickup["service"] - TOLERANCE
    opening, is_bounded = least_outlay(limits, routes.summary[vehicle]), False
    for after in range(size + 1):
        before, following = stops[after], stops[after + 1]
        if before["earliest_departure"] > min(pickup["closes"], delivery["closes"]) + TOLERANCE:
            break
        if following["latest_start"] < earliest:
            continue
        cost, there, onward = detour(to_pickup, limits, before, following)
        leaves = max(before["earliest_departure"], pickup["reveal"])
        start = max(end_of_drive(network.traffic, leaves, there), pickup["opens"])
        if start > pickup["closes"] + TOLERANCE or not has_room(network, before, load):
            continue
        free = start + pickup["service"]
        two, home = way_out(to_delivery, following["node"])
        length = way_in(to_pickup, before["node"])[0] + direct + two
        together = road_cost(limits, length, there + direct_time + home) - before["leg"] + opening
        if together < best.cost and _is_in_time(
            network, stops, request, after, free, direct_time, home
        ):
            best = cheaper(network, routes, hunt, Insertion(together, vehicle, after, after), best)
        if not cost + opening < best.cost:
            continue
        if not is_bounded:
            _bound_deliveries(network, routes, hunt, to_delivery, after)
            is_bounded = True
        cost, drive = cost + opening, onward
        for position in range(after + 1, size + 1):
            if not cost + routes.detours[position] < best.cost:
                break
            stop = stops[position]
            leaves = max(free, network.nodes[stop["node"]]["reveal"])
            start = max(end_of_drive(network.traffic, leaves, drive), stop["opens"])
            free, drive = start + stop["service"], stop["drive"]
            if start > stop["latest_start"] + TOLERANCE or not has_room(network, stop, load):
                break
            more, there, home = detour(to_delivery, limits, stop, stops[position + 1])
            if cost + more < best.cost and _is_in_time(
                network, stops, request, position, free, there, home
            ):
                place = Insertion(cost + more, vehicle, position, after)
                best = cheaper(network, routes, hunt, place, best)
    return best


@part
def _bound_deliveries(
    network: Network, routes: RichRoutes, hunt: Hunt, roads: Roads, first: int
) -> None:
    """Fill `routes.detours` past `first` with the least that the delivery adds from there on."""
    stops, least = routes.stops[hunt.vehicle], np.inf
    for position in range(routes.summary[hunt.vehicle]["size"], first, -1):
        stop = stops[position]
        if stop["earliest_departure"] <= network.nodes[hunt.request]["closes"] + TOLERANCE:
            cost, there, onward = detour(
                roads, network.fleet[hunt.vehicle], stop, stops[position + 1]
            )
            free = stop["earliest_departure"]
            if cost < least and _is_in_time(
                network, stops, hunt.request, position, free, there, onward
            ):
                least = cost
        routes.detours[position] = least


@part
def _is_in_time(
    network: Network,
    stops: Array,
    request: int,
    after: int,
    free: Any,
    there: float,
    onward: float,
) -> bool:
    """Whether a delivery that is left for at `free`, and all that follows it, would be in time."""
    node, following = network.nodes[request], stops[after + 1]
    start = max(end_of_drive(network.traffic, free, there), node["opens"])
    leave = max(start + node["service"], network.nodes[following["node"]]["reveal"])
    return (start <= node["closes"] + TOLERANCE) & (
        end_of_drive(network.traffic, leave, onward) <= following["latest_start"] + TOLERANCE
    )
