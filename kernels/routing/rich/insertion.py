"""Finding the cheapest place on a rich route.

Windows, loads and the cost of driving rule out most places in constant time. Where other rules
apply, a place that passes those checks is then tried on the whole route.
"""

from typing import Any

import numpy as np

from ...jit import Array, part, subroutine
from ..network import TOLERANCE, Network
from ..records import ABOARD, FROM_DEPOT, NONE, ON_BOARD, PAIR
from ..routes import Insertion
from ..traffic import end_of_drive
from .detours import Hunt, cheaper, detour, has_room, roads_of
from .network import is_reload
from .pairs import cheaper_for_pair
from .records import RichRoutes
from .roads import least_outlay, road, road_cost
from .routes import can_take, try_place
from .schedule import delay_cost


@part
def cheaper_on_route(
    network: Network,
    routes: RichRoutes,
    request: int,
    vehicle: int,
    best: Insertion,
    floor: float,
    blink: float,
    rng: Array,
) -> Insertion:
    """Return the route's cheapest insertion that costs more than `floor`, if it beats `best`.

    Each improving place is overlooked with probability `blink`.
    """
    route, limits, goods = (
        routes.summary[vehicle],
        network.fleet[vehicle],
        network.nodes[request]["goods"],
    )
    has_stops_left = route["size"] - route["reloads"] + (goods == PAIR) < limits["most_stops"]
    if not (can_take(network, request, vehicle) and has_stops_left):
        return best
    hunt = Hunt(request, vehicle, floor, blink, rng)
    if goods == PAIR:
        best = cheaper_for_pair(network, routes, hunt, best)
        if network.rules.has_trips and best.vehicle == NONE:  # It may fit once all is unloaded.
            last = Insertion(0.0, vehicle, route["size"], route["size"] + 1)
            best = cheaper(network, routes, hunt, last, best)
        return best
    cargo, last = network.rules.cargo[request], routes.stops[vehicle, route["size"]]
    if goods != ON_BOARD or network.rules.has_trips or has_room(network, last, cargo["change"]):
        best = _cheaper_within_trips(network, routes, hunt, best)
    if network.rules.has_trips and route["reloads"] < limits["reloads"] + (
        limits["began"] == np.inf
    ):
        best = _cheaper_with_reload(network, routes, hunt, best)
    return best


@part
def _cheaper_within_trips(
    network: Network, routes: RichRoutes, hunt: Hunt, best: Insertion
) -> Insertion:
    """Try the places that add no trip, save that goods from the depot may need a first loading."""
    request, vehicle = hunt.request, hunt.vehicle
    stops, route, limits = routes.stops[vehicle], routes.summary[vehicle], network.fleet[vehicle]
    node, cargo = network.nodes[request], network.rules.cargo[request]
    roads, from_depot = roads_of(network, limits, request), node["goods"] == FROM_DEPOT
    release = max(node["reveal"], node["dispatch_opens"]) + limits["reload"]
    earliest_end = max(node["opens"], node["reveal"]) + node["service"] - TOLERANCE
    opening = least_outlay(limits, route)
    loading, is_loaded = 0, True  # the position where its goods come aboard, and whether they can
    for after in range(route["size"] + 1):
        before, following = stops[after], stops[after + 1]
        if before["earliest_departure"] > node["closes"] + TOLERANCE:
            break
        if from_depot and after > 0 and is_reload(network, before["node"]):
            loading = after
            is_loaded = release <= before["latest_start"] + before["service"] + TOLERANCE
        if from_depot or node["goods"] == ABOARD:
            is_loaded &= has_room(network, before, cargo["loaded"]) or (from_depot and loading == 0)
        if not is_loaded or following["latest_start"] < earliest_end:
            continue
        cost, there, onward = detour(roads, limits, before, following)
        if not cost + opening < best.cost:
            continue
        departure = max(before["earliest_departure"], node["reveal"])
        if from_depot and loading > 0:
            departure = max(departure, release + before["elapsed"] - stops[loading]["elapsed"])
        start = max(end_of_drive(network.traffic, departure, there), node["opens"])
        leave = max(start + node["service"], network.nodes[following["node"]]["reveal"])
        arrive = end_of_drive(network.traffic, leave, onward)
        if start > node["closes"] + TOLERANCE or arrive > following["latest_start"] + TOLERANCE:
            continue
        if network.rules.confirm:
            fullest = stops[before["trip_end"]]
            if not (from_depot and loading == 0) and not has_room(
                network, fullest, cargo["unloaded"]
            ):
                continue
            latest = min(node["closes"], following["latest_start"] - onward - node["service"])
            added = there + node["service"] + onward - before["drive"]
            cost += _time_bound(stops, route, limits, after, added, latest - there, arrive)
            cost += delay_cost(network, request, start)
        companion = 0 if from_depot and loading == 0 else NONE
        if companion == NONE or after > 0:
            place = Insertion(cost + opening, vehicle, after, companion)
            best = cheaper(network, routes, hunt, place, best)
    return best


@part
def _time_bound(
    stops: Array, route: Any, limits: Any, after: int, added: float, latest: float, arrive: float
) -> float:
    """The least that an insertion adds in working time's cost, or inf if the day gets too long.

    The vehicle is then `added` busier, leaves `after` by `latest`, and `arrive`s at the next stop.
    """
    if limits["began"] < np.inf or (limits["time_cost"] == 0 and limits["longest_time"] == np.inf):
        return 0.0
    before, end = stops[after], stops[route["size"] + 1]
    ends = arrive + end["elapsed"] - before["elapsed"] - before["drive"]
    leaves = min(stops[0]["latest_start"], latest - before["elapsed"])
    duration = max(end["elapsed"] + added, max(ends, end["earliest_departure"]) - leaves)
    if duration > limits["longest_time"] + 4 * TOLERANCE:
        return np.inf
    return limits["time_cost"] * (duration - route["duration"])


@part
def _cheaper_with_reload(
    network: Network, routes: RichRoutes, hunt: Hunt, best: Insertion
) -> Insertion:
    """Try the places with a new reload, just before the request or just behind it."""
    request, vehicle = hunt.request, hunt.vehicle
    stops, route, limits = routes.stops[vehicle], routes.summary[vehicle], network.fleet[vehicle]
    node, depot = network.nodes[request], network.rules.depot[vehicle]
    opening, from_depot = least_outlay(limits, route), node["goods"] == FROM_DEPOT
    release = max(node["reveal"], node["dispatch_opens"]) if from_depot else 0.0
    earliest_end = max(node["opens"], node["reveal"]) + node["service"] - TOLERANCE
    for after in range(route["size"] + 1):
        before, following = stops[after], stops[after + 1]
        if before["earliest_departure"] > node["closes"] + TOLERANCE:
            break
        if after > 0 and is_reload(network, before["node"]):
            continue  # The same comes of a reload and the request before this reload.
        for reload_first in range(1, NONE if not is_reload(network, following["node"]) else 0, -1):
            first, second = (depot, request) if reload_first else (request, depot)
            one, there = road(network, limits, before["node"], first)
            two, between = road(network, limits, first, second)
            three, onward = road(network, limits, second, following["node"])
            cost = road_cost(limits, one + two + three, there + between + onward) - before["leg"]
            if not cost + opening < best.cost:
                continue
            arrive = before["earliest_departure"] + there
            if reload_first:
                arrive = max(arrive, release) + limits["reload"] + between
            else:
                onward += between + limits["reload"]
            leave = max(arrive + node["service"], earliest_end)
            if arrive <= node["closes"] + TOLERANCE and (
                leave + onward <= following["latest_start"] + TOLERANCE
            ):
                place = Insertion(cost + opening, vehicle, after, after + 1 - reload_first)
                best = cheaper(network, routes, hunt, place, best)
    return best


@subroutine
def place_at_end(network: Network, routes: RichRoutes, request: int, vehicle: int) -> Insertion:
    """Return the place behind a route's last stop, or on a new trip, if the request fits."""
    last, is_pair = routes.summary[vehicle]["size"], network.nodes[request]["goods"] == PAIR
    if can_take(network, request, vehicle):
        for attempt in range(1 + network.rules.has_trips):
            companion = last + attempt if is_pair else (last if attempt else NONE)
            place = Insertion(0.0, vehicle, last, companion)
            if try_place(network, routes, request, place) < np.inf:
                return place
    return Insertion(0.0, NONE, 0, NONE)
