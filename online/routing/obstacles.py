"""Why a request was not fitted in."""

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.network import TOLERANCE, Network
from ...kernels.routing.records import NONE
from ...strategies.routing.records import NO_FIT, TOO_LARGE, UNREACHABLE


def obstacle(network: Network, node: int) -> int:
    """Return what rules the request out even for a vehicle with nothing else to do, or NO_FIT."""
    request, fleet = network.nodes[node], network.fleet
    allowed = (request["pinned"] == NONE) | (request["pinned"] == np.arange(len(fleet)))
    able = fleet["in_service"] & allowed
    roomy = able & (request["demand"] <= fleet["capacity"] + TOLERANCE)
    if able.any() and not roomy.any():
        return TOO_LARGE
    there = _quickest_to(network.duration, node)[network.start] * network.pace
    back = _quickest_to(network.duration.T, node)[network.end] * network.pace
    start = np.maximum(fleet["ready"] + there, request["opens"])
    home = start + request["service"] + back
    in_time = (start <= request["closes"] + TOLERANCE) & (home <= fleet["closes"] + TOLERANCE)
    return NO_FIT if (roomy & in_time & (home < np.inf)).any() else UNREACHABLE


def _quickest_to(duration: Array, target: int) -> Array:
    """Return the least time from each node to `target`. On roads, a detour can be quicker."""
    times = duration[:, target]
    while ((detours := (duration + times).min(axis=1)) < times - TOLERANCE).any():
        times = detours
    return times
