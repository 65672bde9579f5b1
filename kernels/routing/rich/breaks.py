"""When a driver takes the breaks. They come in order, at a stop or on the road."""

from typing import Any

import numpy as np

from ...jit import Array, part, subroutine
from ..network import TOLERANCE, Network, request_count
from ..records import BREAKS, NONE, WINDOWS
from ..traffic import drive_within, end_of_drive
from .network import request_of
from .records import RichRoutes


@part
def break_count(limits: Any) -> int:
    count = 0
    while count < BREAKS and limits["breaks"][count, 0] > 0:
        count += 1
    return count


@subroutine
def arrival(
    traffic: Array, limits: Any, free: float, reveal: float, drive: float, first: int, end: int
) -> float:
    """Drive a leg, taking breaks `first` to `end` as soon as may be; inf if one is missed."""
    for index in range(first, end):
        start = max(free, limits["breaks"][index, 1])
        if start > limits["breaks"][index, 2] + 2 * TOLERANCE:
            return np.inf
        drive = max(drive - max(drive_within(traffic, max(free, reveal), start), 0.0), 0.0)
        free = start + limits["breaks"][index, 0]
    return end_of_drive(traffic, max(free, reveal), drive)


@subroutine
def departure(limits: Any, free: float, reveal: float, first: int, end: int) -> float:
    """When a vehicle sets off on such a leg: after the breaks that begin before it could."""
    leaves = max(free, reveal)
    for index in range(first, end):
        start = max(free, limits["breaks"][index, 1])
        free = start + limits["breaks"][index, 0]
        if start <= leaves:
            leaves = max(leaves, free)
    return leaves


@part
def past_gaps(node: Any, moment: float) -> float:
    """Return the first moment from this one on that lies in no gap between the node's windows."""
    for gap in range(WINDOWS - 1):
        if node["gaps"][gap, 0] + 2 * TOLERANCE < moment < node["gaps"][gap, 1]:
            moment = node["gaps"][gap, 1]
    return moment


@subroutine
def place_breaks(
    network: Network, routes: RichRoutes, stops: Array, size: int, limits: Any
) -> bool:
    """Choose the legs with breaks so that the route ends soonest. Return whether any choice fits.

    No break is taken while someone with a longest ride is aboard.
    """
    labels, count, riders = routes.labels, break_count(limits), 0
    for taken in range(count + 1):
        labels[taken]["time"] = np.inf if taken else stops[0]["opens"]
    for position in range(1, size + 2):
        stop, drive = stops[position], stops[position - 1]["drive"]
        node: Any = network.nodes[stop["node"]]
        for taken in range(count, -1, -1):
            soonest, source = np.inf, taken
            for before in range(taken if riders else 0, taken + 1):  # A tie puts the break off.
                free = labels[before]["time"]
                start = arrival(network.traffic, limits, free, node["reveal"], drive, before, taken)
                start = past_gaps(node, max(start, stop["opens"]))
                if start < soonest and start <= stop["closes"] + 2 * TOLERANCE:
                    soonest, source = start, before
            for index in range(taken):
                earlier = labels[source]["positions"][index]
                labels[taken]["positions"][index] = earlier if index < source else position
            labels[taken]["time"] = soonest + stop["service"]
        request = request_of(network, stop["node"])
        if request != NONE and network.nodes[request]["longest_ride"] < np.inf:
            riders += 1 if stop["node"] >= request_count(network) else -1
    fits, taken = labels[count]["time"] < np.inf, 0
    for position in range(1, size + 2):
        while fits and taken < count and labels[count]["positions"][taken] == position:
            taken += 1
        stops[position]["breaks"] = taken
    return fits
