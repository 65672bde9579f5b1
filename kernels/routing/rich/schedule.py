"""The times of a rich route, and what they cost.

Everything happens as early as it can. A ride or a working day that would then be too long is cured
by holding its beginning back, and running the clock again. That finds a schedule if there is one.
"""

from typing import Any

import numpy as np

from ...jit import Array, part, subroutine
from ..network import TOLERANCE, Network, request_count
from ..records import PAIR, WINDOWS
from .breaks import arrival, departure, past_gaps, place_breaks
from .records import RichRoutes
from .roads import is_at_work, mark_trips, measure_roads, weigh_loads

_SETTLED, _HELD, _HOPELESS = range(3)
_SHORTEST_WAIT = 1e-6  # less is rounding


@subroutine
def appraise(
    network: Network, routes: RichRoutes, stops: Array, route: Any, vehicle: int, ready: float
) -> bool:
    """Work out a route from its nodes and their number. Return whether it keeps every rule."""
    limits, rules, size = network.fleet[vehicle], network.rules, route["size"]
    start, end = stops[0], stops[size + 1]
    start["opens"], start["closes"], start["breaks"] = ready, np.inf, 0
    start["service"] = start["elapsed"] = route["put_off"] = route["duration"] = 0.0
    route["fault"] = size
    sound = measure_roads(network, routes, stops, route, vehicle)
    end["closes"] = min(limits["closes"], limits["began"] + limits["longest_time"])
    if rules.confirm:
        sound &= mark_trips(network, stops, route)
    for dimension in range(rules.dimensions):
        sound &= weigh_loads(network, stops, route, limits, dimension)
    if not sound and size > 0:
        return False
    if not (rules.confirm and is_at_work(limits, route)):
        return run_clock(network, stops, route, limits) and sound
    for _ in range(3 * size + 10):
        if limits["breaks"][0, 0] > 0:
            sound &= place_breaks(network, routes, stops, size, limits)
        if not (run_clock(network, stops, route, limits) and sound):
            return False
        outcome = _hold_back(network, routes, stops, route, limits)
        if outcome != _HELD:
            _add_time_costs(network, stops, route, limits)
            return outcome == _SETTLED
    return False


@part
def run_clock(network: Network, stops: Array, route: Any, limits: Any) -> bool:
    """Fill in the departures. Return whether no stop is late."""
    free = stops[0]["earliest_departure"] = stops[0]["opens"]
    in_time = stops[0]["closes"] == np.inf or (
        _sets_off(network, stops, limits, free) <= stops[0]["closes"] + TOLERANCE
    )
    for position in range(1, route["size"] + 2):
        before, stop = stops[position - 1], stops[position]
        node: Any = network.nodes[stop["node"]]
        start = max(free, node["reveal"]) + before["drive"]
        if stop["breaks"] > before["breaks"]:
            first, end = before["breaks"], stop["breaks"]
            start = arrival(limits, free, node["reveal"], before["drive"], first, end)
        start = max(start, stop["opens"])
        if network.rules.has_gaps:
            start = past_gaps(node, start)
        # Twice the tolerance of an insertion check, which adds the same times in another order.
        if in_time and start > stop["closes"] + 2 * TOLERANCE:
            in_time, route["fault"] = False, min(position, route["size"])
        free = stop["earliest_departure"] = start + stop["service"]
    return in_time


@part
def _sets_off(network: Network, stops: Array, limits: Any, free: float) -> float:
    reveal = float(network.nodes[stops[1]["node"]]["reveal"])
    return departure(limits, free, reveal, 0, stops[1]["breaks"])


@part
def start_of(stop: Any) -> float:
    return stop["earliest_departure"] - stop["service"]


@part
def _hold_back(network: Network, routes: RichRoutes, stops: Array, route: Any, limits: Any) -> int:
    """Put off the beginning of each ride, and of the working day, that is too long."""
    outcome = _SETTLED
    for position in range(1, route["size"] + 1 if network.rules.has_rides else 0):
        stop = stops[position]
        node: Any = network.nodes[stop["node"]]
        if node["goods"] == PAIR:
            pickup = stops[routes.position[network.rules.cargo[stop["node"]]["partner"]]]
            outcome = max(outcome, _shorten(pickup, stop, node["longest_ride"]))
    if limits["began"] == np.inf:
        end = stops[route["size"] + 1]
        outcome = max(outcome, _shorten(stops[0], end, limits["longest_time"]))
    return outcome


@part
def _shorten(first: Any, last: Any, longest: float) -> int:
    """Keep the time from leaving one stop to starting another within a limit."""
    rounding = TOLERANCE + 1e-15 * last["earliest_departure"]
    if start_of(last) - first["earliest_departure"] <= longest + rounding:
        return _SETTLED
    first["opens"] = max(first["opens"], start_of(last) - longest - first["service"])
    busy = last["elapsed"] - last["service"] - first["elapsed"]
    return _HELD if busy <= longest + TOLERANCE else _HOPELESS


@part
def _add_time_costs(network: Network, stops: Array, route: Any, limits: Any) -> None:
    for position in range(1, route["size"] + 1 if network.rules.has_delay_costs else 0):
        node = stops[position]["node"]
        if node < request_count(network):
            route["distance"] += delay_cost(network, node, start_of(stops[position]))
    first = limits["ready"]
    if limits["time_cost"] > 0 and limits["began"] == np.inf:
        route["put_off"] = _idle_time_to_save(network, stops, route, limits)
        first = _sets_off(network, stops, limits, stops[0]["opens"] + route["put_off"])
    route["duration"] = stops[route["size"] + 1]["earliest_departure"] - first
    route["distance"] += limits["time_cost"] * route["duration"]


@part
def delay_cost(network: Network, request: int, start: float) -> float:
    """What the customer's wait and lateness cost, if service starts then."""
    node = network.nodes[request]
    late = max(start - network.rules.cargo[request]["due"], 0.0)
    return (
        node["wait_cost"] * (start - max(node["reveal"], node["opens"])) + node["late_cost"] * late
    )


@subroutine
def _idle_time_to_save(network: Network, stops: Array, route: Any, limits: Any) -> float:
    """How much later the vehicle can leave, and yet end no later and add to no other cost."""
    slack, idle, paused = stops[0]["closes"] - stops[0]["opens"], 0.0, 0.0
    for position in range(1, route["size"] + 2):
        before, stop = stops[position - 1], stops[position]
        free = before["earliest_departure"]
        for index in range(before["breaks"], stop["breaks"]):
            length, opens = limits["breaks"][index, 0], limits["breaks"][index, 1]
            slack = min(slack, idle + limits["breaks"][index, 2] - free)
            free, paused = max(free, opens) + length, paused + length
        idle = stop["earliest_departure"] - stops[0]["opens"] - stop["elapsed"] - paused
        spare = 0.0 if network.nodes[stop["node"]]["wait_cost"] > 0 else spare_time(network, stop)
        slack = min(slack, idle + spare)
    return min(slack, idle) if min(slack, idle) > _SHORTEST_WAIT else 0.0


@part
def spare_time(network: Network, stop: Any) -> float:
    """How much later service could start within the same window, and be no later past its due."""
    start, node = start_of(stop), network.nodes[stop["node"]]
    latest = min(stop["closes"], max(network.rules.cargo[stop["node"]]["due"], start))
    for gap in range(WINDOWS - 1):
        if start + TOLERANCE < node["gaps"][gap, 1]:
            latest = min(latest, node["gaps"][gap, 0])
    return max(latest - start, 0.0)


@part
def pull_latest_starts(network: Network, stops: Array, size: int) -> None:
    """Fill in the latest starts, from the end back to the vehicle's latest departure."""
    latest = stops[size + 1]["latest_start"] = stops[size + 1]["closes"]
    for position in range(size, -1, -1):
        stop = stops[position]
        latest = min(stop["closes"], latest - (stop["drive"] + stop["service"]))
        for gap in range(WINDOWS - 1 if network.rules.has_gaps else 0):
            gaps = network.nodes[stop["node"]]["gaps"]
            if gaps[gap, 0] < latest < gaps[gap, 1] - 2 * TOLERANCE:
                latest = gaps[gap, 0]
        stop["latest_start"] = latest
