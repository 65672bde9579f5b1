"""How long a vehicle that is paid by the hour can put off its day, to wait less on the way."""

from typing import Any

import numpy as np

from ...jit import Array, part, subroutine
from ..network import TOLERANCE, Network
from ..records import PAIR, WINDOWS
from ..traffic import start_of_drive
from .records import start_of

_SHORTEST_WAIT = 1e-6  # less is rounding


@part
def idle_time_to_save(
    traffic: Any, network: Network, stops: Array, route: Any, limits: Any
) -> float:
    if traffic is None:
        return _idle_time(network, stops, route, limits)
    return _idle_time_in_traffic(network, stops, route, limits)


@part
def _idle_time(network: Network, stops: Array, route: Any, limits: Any) -> float:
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
        spare = 0.0 if network.nodes[stop["node"]]["wait_cost"] > 0 else _spare_time(network, stop)
        slack = min(slack, idle + spare)
    return min(slack, idle) if min(slack, idle) > _SHORTEST_WAIT else 0.0


@subroutine
def _idle_time_in_traffic(network: Network, stops: Array, route: Any, limits: Any) -> float:
    """Likewise, but no break and no end of a limited ride may move."""
    latest = stops[route["size"] + 1]["earliest_departure"]
    for position in range(route["size"], -1, -1):
        stop, following = stops[position], stops[position + 1]
        node: Any = network.nodes[stop["node"]]
        free = rested = stop["earliest_departure"]
        leaves = start_of_drive(network.traffic, latest, stop["drive"], 0.0)
        for index in range(stop["breaks"], following["breaks"]):
            rested = max(rested, limits["breaks"][index, 1]) + limits["breaks"][index, 0]
        if rested > free:
            rests_first = rested <= (leaves if position else min(leaves, stop["closes"]))
            leaves = limits["breaks"][stop["breaks"], 1] if rests_first else free
        is_fixed = node["wait_cost"] > 0 or (
            node["goods"] == PAIR and node["longest_ride"] < np.inf
        )
        spare = _spare_time(network, stop) if position else stop["closes"] - free
        latest = start_of(stop) + (0.0 if is_fixed else max(min(leaves - free, spare), 0.0))
    idle = latest - stops[0]["opens"]
    return idle if idle > _SHORTEST_WAIT else 0.0


@part
def _spare_time(network: Network, stop: Any) -> float:
    """How much later service could start within the same window, and be no later past its due."""
    start, node = start_of(stop), network.nodes[stop["node"]]
    latest = min(stop["closes"], max(network.rules.cargo[stop["node"]]["due"], start))
    for gap in range(WINDOWS - 1):
        if start + TOLERANCE < node["gaps"][gap, 1]:
            latest = min(latest, node["gaps"][gap, 0])
    return max(latest - start, 0.0)
