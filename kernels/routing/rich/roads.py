"""Following a rich route's roads and loads, which do not depend on its times."""

from typing import Any

import numpy as np

from ...jit import Array, part
from ..network import TOLERANCE, Network, request_count
from ..records import ABOARD, ALWAYS, FROM_DEPOT, PAIR
from .network import is_reload
from .records import RichRoutes


@part
def road(network: Network, limits: Any, origin: int, target: int) -> tuple[float, float]:
    """Return the distance, and the time that this vehicle takes at top speed."""
    row = limits["profile"] * len(network.nodes) + origin
    pace = network.pace * limits["pace"]
    return network.distance[row, target], network.duration[row, target] * pace


@part
def road_cost(limits: Any, distance: float, drive: float) -> float:
    """It is inf or NaN where there is no road, and then never less than a bound."""
    return limits["distance_cost"] * distance + limits["driving_cost"] * drive


@part
def least_outlay(limits: Any, route: Any) -> float:
    """What an insertion adds at least, besides its roads. It may move others out of a jam."""
    return limits["fixed_cost"] * (route["size"] == 0) - limits["driving_cost"] * route["jam"]


@part
def is_at_work(limits: Any, route: Any) -> bool:
    """Whether the vehicle works today, so that its breaks, limits and costs apply."""
    return route["size"] > 0 or limits["began"] < np.inf


@part
def measure_roads(
    network: Network, routes: RichRoutes, stops: Array, route: Any, vehicle: int
) -> bool:
    """Fill in each stop's window and leg. Return whether their order and totals are allowed."""
    limits, size = network.fleet[vehicle], route["size"]
    stops[0]["node"], stops[size + 1]["node"] = network.start[vehicle], network.end[vehicle]
    cost = distance = driving = elapsed = 0.0
    reloads, sound = 0, True
    for position in range(size + 1):
        stop, following = stops[position], stops[position + 1]
        node = following["node"]
        length, drive = road(network, limits, stop["node"], node)
        if limits["returns"] != ALWAYS and not is_at_work(limits, route):
            length = drive = 0.0
        stop["leg"], stop["drive"] = road_cost(limits, length, drive), drive
        cost, distance, driving = cost + stop["leg"], distance + length, driving + drive
        terms = network.nodes[node]
        following["opens"], following["closes"] = terms["opens"], terms["closes"]
        following["service"], following["breaks"] = terms["service"], 0
        if position < size and is_reload(network, node):
            following["service"] = limits["reload"]
            reloads += 1
        elif node >= request_count(network):
            routes.position[node] = position + 1
        elif terms["goods"] == PAIR:
            pickup = network.rules.cargo[node]["partner"]
            at = routes.position[pickup]
            sound &= (at > 0) & (at <= position) & (stops[at]["node"] == pickup)
        elapsed += drive + following["service"]
        following["elapsed"] = elapsed
    route["reloads"], route["distance"] = reloads, cost + limits["fixed_cost"] * (size > 0)
    if not is_at_work(limits, route):
        return distance < np.inf
    return (
        sound
        and distance < np.inf
        and distance <= limits["longest_distance"] + TOLERANCE
        and driving <= limits["longest_drive"] + TOLERANCE
        and size - reloads <= limits["most_stops"]
        and reloads <= limits["reloads"] + _loads_at_start(network, stops, route, limits)
    )


@part
def _loads_at_start(network: Network, stops: Array, route: Any, limits: Any) -> bool:
    """Whether the route opens with the loading that does not count as a reload."""
    if (
        route["reloads"] == 0
        or limits["began"] < np.inf
        or not is_reload(network, stops[1]["node"])
    ):
        return False
    return road(network, limits, stops[0]["node"], stops[1]["node"]) == (0.0, 0.0)


@part
def mark_trips(network: Network, stops: Array, route: Any) -> bool:
    """Hold each loading back until its goods are there. Return whether all goods get loaded."""
    opens, closes, trip_end, unloaded = 0.0, np.inf, route["size"], 0
    for position in range(route["size"], 0, -1):
        stop = stops[position]
        stop["trip_end"], node = trip_end, network.nodes[stop["node"]]
        if is_reload(network, stop["node"]):
            stop["opens"], stop["closes"] = opens, closes
            opens, closes, trip_end, unloaded = 0.0, np.inf, position - 1, 0
        elif node["goods"] == FROM_DEPOT:
            opens = max(opens, node["reveal"], node["dispatch_opens"])
            closes, unloaded = min(closes, node["dispatch_closes"]), position
        elif stop["node"] < request_count(network):
            stops[0]["opens"] = max(stops[0]["opens"], node["dispatch_opens"])
            stops[0]["closes"] = min(stops[0]["closes"], node["dispatch_closes"])
    stops[0]["trip_end"] = trip_end
    if unloaded:
        route["fault"] = unloaded
    return unloaded == 0


@part
def weigh_loads(network: Network, stops: Array, route: Any, limits: Any, dimension: int) -> bool:
    """Fill in the room that is left after each stop. Return whether there always is some."""
    cargo, size = network.rules.cargo, route["size"]
    aboard = for_trip = 0.0
    for position in range(size, 0, -1):
        node = stops[position]["node"]
        if is_reload(network, node):
            stops[position]["room"][dimension], for_trip = for_trip, 0.0
        else:
            loaded = cargo[node]["loaded"][dimension]
            is_aboard = network.nodes[node]["goods"] == ABOARD
            aboard, for_trip = aboard + loaded * is_aboard, for_trip + loaded * (not is_aboard)
    capacity = limits["capacity"] if dimension == 0 else limits["more_capacity"][dimension - 1]
    room = least = stops[0]["room"][dimension] = capacity + TOLERANCE - aboard
    collected = limits["collected"][dimension]
    for position in range(1, size + 1):
        stop = stops[position]
        if is_reload(network, stop["node"]):
            room, collected = room + collected - stop["room"][dimension], 0.0
        else:
            room -= cargo[stop["node"]]["change"][dimension]
            collected += cargo[stop["node"]]["unloaded"][dimension]
        stop["room"][dimension] = room
        if room < 0 <= least:
            route["fault"] = stop["trip_end"] if is_reload(network, stop["node"]) else position
        least = min(least, room)
    return least >= 0
