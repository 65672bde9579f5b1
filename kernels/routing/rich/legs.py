"""The legs of a rich route, with their times and pauses."""

from typing import Any

import numpy as np

from ...jit import Array, part, subroutine
from ..network import Network, request_count
from ..records import (
    ALWAYS,
    BREAK,
    DELIVERY,
    FROM_DEPOT,
    NEVER,
    NONE,
    PAIR,
    PICKUP,
    RELOAD,
    RETURN,
    TO_DEPOT,
)
from ..traffic import has_traffic, start_of_drive, top_factor
from .breaks import arrival, departure
from .jams import fears_jams, holds_between, time_at_wheel
from .network import is_reload, request_of
from .records import RichRoutes, start_of
from .roads import is_at_work, road
from .schedule import appraise, leave_at, pull_latest_starts

BISECTIONS = 30
MARGIN = 1e-6  # kept from the last feasible moment, for later checks that round otherwise


@subroutine
def write_legs(network: Network, routes: RichRoutes, vehicle: int, legs: Array) -> int:
    """Write a route's legs, each behind the breaks that it holds, and return their number."""
    _settle(network, routes, vehicle)
    stops, limits, count, loaded = routes.stops[vehicle], network.fleet[vehicle], 0, NONE
    for position in range(routes.summary[vehicle]["size"] + 1):
        origin, target = stops[position], stops[position + 1]
        free = origin["earliest_departure"]
        for index in range(origin["breaks"], target["breaks"]):
            _describe(network, routes, vehicle, position, legs[count])
            free = _as_break(network, origin, limits, index, free, legs[count])
            count += 1
        leg, count = legs[count], count + 1
        _describe(network, routes, vehicle, position, leg)
        goods = network.nodes[target["node"]]["goods"]
        if leg["stop"] == RELOAD:
            loaded = leg["start"]
        elif goods == FROM_DEPOT:
            leg["loaded"] = loaded
        elif goods == PAIR:
            pickup = network.rules.cargo[target["node"]]["partner"]
            leg["loaded"] = start_of(stops[routes.position[pickup]])
    return count


@subroutine
def write_first_leg(network: Network, routes: RichRoutes, vehicle: int, leg: Any) -> None:
    """Write a route's first leg, which is a break if one begins before the vehicle leaves."""
    stops, limits = routes.stops[vehicle], network.fleet[vehicle]
    latest = _latest_departure(network, routes, vehicle)
    _describe(network, routes, vehicle, 0, leg)
    free = stops[0]["earliest_departure"]
    if leg["breaks"] > 0 and max(free, limits["breaks"][0, 1]) < leg["depart"]:
        _as_break(network, stops[0], limits, 0, free, leg)
    leg["latest_depart"] = latest


@subroutine
def _settle(network: Network, routes: RichRoutes, vehicle: int) -> bool:
    """Give a route the times that its vehicle will keep. Return whether it is feasible."""
    stops, route, limits = routes.stops[vehicle], routes.summary[vehicle], network.fleet[vehicle]
    feasible = appraise(network, routes, stops, route, vehicle, limits["ready"])
    if route["put_off"] > 0:
        leave_at(network, stops, route, limits, stops[0]["opens"] + route["put_off"])
    for position in range(1, route["size"] + 1):  # Waiting must not make anyone late, or later.
        stop = stops[position]
        due = network.rules.cargo[stop["node"]]["due"]
        stop["closes"] = min(stop["closes"], max(due, start_of(stop)))
    pull_latest_starts(network, stops, route["size"])
    return feasible


@part
def _latest_departure(network: Network, routes: RichRoutes, vehicle: int) -> float:
    """Settle a route, and return until when its vehicle could stay; -inf if it is infeasible."""
    stops, route, limits = routes.stops[vehicle], routes.summary[vehicle], network.fleet[vehicle]
    if not _settle(network, routes, vehicle):
        return -np.inf
    low, high = limits["ready"], stops[0]["latest_start"]
    if not (network.rules.confirm and is_at_work(limits, route)):
        return high
    if limits["breaks"][0, 0] > 0:
        high = min(high, limits["breaks"][0, 2])
    if high == np.inf and fears_jams(network.traffic, network, stops, route, limits):
        high = stops[route["size"] + 1]["earliest_departure"]
    if high < np.inf and not _can_stay(network.traffic, network, routes, vehicle, max(high, low)):
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            fits = _can_stay(network.traffic, network, routes, vehicle, middle)
            low, high = (middle, high) if fits else (low, middle)
        high = low - MARGIN
    return max(high, stops[0]["earliest_departure"])


@subroutine
def _can_stay(
    traffic: Any, network: Network, routes: RichRoutes, vehicle: int, until: float
) -> bool:
    """Whether a settled route still fits if its vehicle is ready at any moment up to this one."""
    stops, route = routes.stops[-1], routes.trial[0]
    route["size"] = routes.summary[vehicle]["size"]
    for position in range(1, route["size"] + 1):
        stops[position]["node"] = routes.stops[vehicle, position]["node"]
    fits = appraise(network, routes, stops, route, vehicle, until)
    if traffic is None or not fits:
        return fits
    leave_at(network, stops, route, network.fleet[vehicle], stops[0]["opens"] + route["put_off"])
    return holds_between(network, routes, stops, vehicle)


@subroutine
def _describe(network: Network, routes: RichRoutes, vehicle: int, position: int, leg: Any) -> None:
    stops, route, limits = routes.stops[vehicle], routes.summary[vehicle], network.fleet[vehicle]
    origin, target = stops[position], stops[position + 1]
    node, reveal = target["node"], float(network.nodes[target["node"]]["reveal"])
    leg["vehicle"], leg["request"], leg["loaded"] = vehicle, request_of(network, node), NONE
    if position == route["size"]:
        leg["stop"] = RETURN
        if limits["returns"] == NEVER or not (
            limits["returns"] == ALWAYS or is_at_work(limits, route)
        ):
            node = origin["node"]
    elif is_reload(network, node):
        leg["stop"], leg["request"] = RELOAD, request_of(network, stops[position + 2]["node"])
    else:
        takes_goods = node >= request_count(network) or network.nodes[node]["goods"] == TO_DEPOT
        leg["stop"] = PICKUP if takes_goods else DELIVERY
    _locate(network, node, leg)
    traffic = network.traffic
    leg["distance"], drive = road(network, limits, origin["node"], node)
    leg["driving"], leg["jam"] = drive * top_factor(traffic), 0.0
    if has_traffic(traffic):
        leg["jam"] = time_at_wheel(traffic, limits, origin, target, reveal) - leg["driving"]

    first, end = origin["breaks"], target["breaks"]
    free = origin["earliest_departure"]
    leg["arrive"] = arrival(traffic, limits, free, reveal, drive, first, end)
    leg["depart"], leg["breaks"] = departure(limits, free, reveal, first, end), end - first
    leg["start"] = max(start_of(target), leg["arrive"], target["opens"])
    leg["latest_depart"] = start_of_drive(traffic, target["latest_start"], drive, 0.0)


@part
def _as_break(
    network: Network, origin: Any, limits: Any, index: int, free: float, leg: Any
) -> float:
    """Turn a leg into one of the breaks on it. Return when that ends."""
    _locate(network, origin["node"], leg)
    leg["depart"] = leg["arrive"] = leg["start"] = max(free, limits["breaks"][index, 1])
    leg["stop"], leg["distance"], leg["driving"], leg["breaks"] = BREAK, 0.0, 0.0, 0
    leg["jam"] = 0.0
    return leg["start"] + limits["breaks"][index, 0]


@part
def _locate(network: Network, node: int, leg: Any) -> None:
    place = network.nodes[node]
    leg["x"], leg["y"], leg["place"] = place["x"], place["y"], place["place"]
