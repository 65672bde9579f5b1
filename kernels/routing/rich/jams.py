"""The rules of a rich route that traffic makes depend on the hour.

Driving, a ride and a working day may then take longer if the vehicle leaves later.
"""

from typing import Any

import numpy as np

from ...jit import Array, part, subroutine
from ..network import Network
from ..records import PAIR
from ..traffic import drive_within, end_of_drive, least_share
from .records import RichRoutes, start_of


@part
def time_at_wheel(traffic: Any, limits: Any, before: Any, stop: Any, reveal: float) -> float:
    """How long the drive between two stops takes, without the breaks on it."""
    if traffic is None:
        return before["drive"]
    free, drive, spent = before["earliest_departure"], before["drive"], 0.0
    for index in range(before["breaks"], stop["breaks"]):
        leaves, rests = max(free, reveal), max(free, limits["breaks"][index, 1])
        if end_of_drive(traffic, leaves, drive) <= rests:
            break
        if rests > leaves:
            drive, spent = drive - drive_within(traffic, leaves, rests), spent + rests - leaves
        free = rests + limits["breaks"][index, 0]
    return spent + end_of_drive(traffic, max(free, reveal), drive) - max(free, reveal)


@part
def fears_jams(traffic: Any, network: Network, stops: Array, route: Any, limits: Any) -> bool:
    """Whether traffic at some later hour could break a rule, though no window closes."""
    if traffic is None:
        return False
    if route["size"] == 0:
        return stops[0]["drive"] / least_share(traffic, 0.0, np.inf) > limits["longest_drive"]
    return network.rules.has_rides or min(limits["longest_drive"], limits["longest_time"]) < np.inf


@subroutine
def holds_between(network: Network, routes: RichRoutes, late: Array, vehicle: int) -> bool:
    """Whether a route is sure to keep those rules at any times from its own to the `late` ones."""
    early, limits, driving = routes.stops[vehicle], network.fleet[vehicle], 0.0
    end = routes.summary[vehicle]["size"] + 1
    for position in range(1, end + 1):
        before, stop = early[position - 1], late[position]
        node: Any = network.nodes[stop["node"]]
        leaves, start = before["earliest_departure"], start_of(stop)
        slowest = before["drive"] / least_share(network.traffic, leaves, start)
        driving += min(slowest, start - leaves)
        if node["goods"] == PAIR:
            pickup = early[routes.position[network.rules.cargo[stop["node"]]["partner"]]]
            is_later = stop["earliest_departure"] > early[position]["earliest_departure"]
            if is_later and start - pickup["earliest_departure"] > node["longest_ride"]:
                return False
    ends = late[end]["earliest_departure"]
    if limits["began"] == np.inf and ends - early[0]["earliest_departure"] > limits["longest_time"]:
        return False
    return driving <= limits["longest_drive"]
