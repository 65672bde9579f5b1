"""The times of a rich route, and what they cost.

Everything happens as early as it can. A ride or a working day that would then be too long is cured
by holding its beginning back, and running the clock again. That finds a schedule if there is one,
but in traffic it gives up on one that has to sit out a long jam.
"""

from typing import Any

import numpy as np

from ...jit import Array, part, subroutine
from ..network import TOLERANCE, Network, request_count
from ..records import PAIR, WINDOWS
from ..traffic import end_of_drive, has_traffic, start_of_drive
from .breaks import arrival, departure, past_gaps, place_breaks
from .idling import idle_time_to_save
from .jams import time_at_wheel
from .records import RichRoutes, start_of
from .roads import is_at_work, mark_trips, measure_roads, weigh_loads

_SETTLED, _HELD, _HOPELESS = range(3)
# The same for any route, so that what is left of a route never needs more than it is given.
_HOLDS_IN_TRAFFIC = 40


@subroutine
def appraise(
    network: Network, routes: RichRoutes, stops: Array, route: Any, vehicle: int, ready: float
) -> bool:
    """Work out a route from its nodes and their number. Return whether it keeps every rule."""
    limits, rules, size = network.fleet[vehicle], network.rules, route["size"]
    start, end = stops[0], stops[size + 1]
    start["opens"], start["closes"], start["breaks"] = ready, np.inf, 0
    start["service"] = start["elapsed"] = route["put_off"] = route["duration"] = route["jam"] = 0.0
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
        sound &= run_clock(network, stops, route, limits)
        _add_jams(network.traffic, network, stops, route, limits)
        return sound
    for _ in range(_HOLDS_IN_TRAFFIC if has_traffic(network.traffic) else 3 * size + 10):
        if limits["breaks"][0, 0] > 0:
            sound &= place_breaks(network, routes, stops, size, limits)
        if not (run_clock(network, stops, route, limits) and sound):
            return False
        outcome = _hold_back(network, routes, stops, route, limits)
        if outcome != _HELD:
            _add_time_costs(network, stops, route, limits)
            return _add_jams(network.traffic, network, stops, route, limits) and outcome == _SETTLED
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
        start = end_of_drive(network.traffic, max(free, node["reveal"]), before["drive"])
        if stop["breaks"] > before["breaks"]:
            first, end, drive = before["breaks"], stop["breaks"], before["drive"]
            start = arrival(network.traffic, limits, free, node["reveal"], drive, first, end)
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
        route["put_off"] = idle_time_to_save(network.traffic, network, stops, route, limits)
        first = _sets_off(network, stops, limits, stops[0]["opens"] + route["put_off"])
    route["duration"] = stops[route["size"] + 1]["earliest_departure"] - first
    route["distance"] += limits["time_cost"] * route["duration"]


@part
def _add_jams(traffic: Any, network: Network, stops: Array, route: Any, limits: Any) -> bool:
    """Pay for the driving at the hours that it will have. Return whether it is within its limit."""
    if traffic is None or (limits["driving_cost"] == 0 and limits["longest_drive"] == np.inf):
        return True
    opens, driving = stops[0]["opens"], 0.0
    if route["put_off"] > 0:
        leave_at(network, stops, route, limits, opens + route["put_off"])
    for position in range(1, route["size"] + 2):
        before, stop = stops[position - 1], stops[position]
        reveal = float(network.nodes[stop["node"]]["reveal"])
        taken = time_at_wheel(traffic, limits, before, stop, reveal)
        driving, route["jam"] = driving + taken, route["jam"] + taken - before["drive"]
    if route["put_off"] > 0:
        leave_at(network, stops, route, limits, opens)
    route["distance"] += limits["driving_cost"] * route["jam"]
    return driving <= limits["longest_drive"] + TOLERANCE


@subroutine
def leave_at(network: Network, stops: Array, route: Any, limits: Any, moment: float) -> None:
    stops[0]["opens"] = moment
    run_clock(network, stops, route, limits)


@part
def delay_cost(network: Network, request: int, start: float) -> float:
    """What the customer's wait and lateness cost, if service starts then."""
    node = network.nodes[request]
    late = max(start - network.rules.cargo[request]["due"], 0.0)
    return (
        node["wait_cost"] * (start - max(node["reveal"], node["opens"])) + node["late_cost"] * late
    )


@part
def pull_latest_starts(network: Network, stops: Array, size: int) -> None:
    """Fill in the latest starts, from the end back to the vehicle's latest departure."""
    latest = stops[size + 1]["latest_start"] = stops[size + 1]["closes"]
    for position in range(size, -1, -1):
        stop = stops[position]
        latest = start_of_drive(network.traffic, latest, stop["drive"], stop["service"])
        latest = min(stop["closes"], latest)
        for gap in range(WINDOWS - 1 if network.rules.has_gaps else 0):
            gaps = network.nodes[stop["node"]]["gaps"]
            if gaps[gap, 0] < latest < gaps[gap, 1] - 2 * TOLERANCE:
                latest = gaps[gap, 0]
        stop["latest_start"] = latest
