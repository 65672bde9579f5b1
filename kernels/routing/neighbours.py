"""Each request's nearest others. They are found on first use, as a short search needs few."""

import numpy as np

from ..jit import Array, either, part, subroutine
from .network import Network, drive_time, request_count
from .records import NONE
from .rich.network import first_stop

RINGS = 128


@part
def sort_neighbours(network: Network, request: int, scratch: Array, floats: Array) -> None:
    """Make `network.neighbours[request]` valid, using n + RINGS + 1 integers and n floats."""
    if network.neighbours[request, 0] == NONE:
        _find_neighbours(network, request, scratch, floats)


@part
def _by_distance(network: Network, request: int, scratch: Array, floats: Array) -> None:
    remoteness = network.distance[request, : request_count(network)]
    if len(network.moments):
        _rate_remoteness(network, request, floats)
        remoteness = floats
    _select_nearest(remoteness, request, network.neighbours[request], scratch)


@subroutine
def _by_both_stops(network: Network, request: int, scratch: Array, floats: Array) -> None:
    """Compare first stops and last stops, in place and in time."""
    first, moments = network.distance[first_stop(network, request)], network.moments
    for other in range(request_count(network)):
        apart = (first[first_stop(network, other)] + network.distance[request, other]) / 2
        floats[other] = apart + abs(moments[request] - moments[other])
    _select_nearest(floats, request, network.neighbours[request], scratch)


_find_neighbours = either(_by_distance, _by_both_stops)


@subroutine
def _rate_remoteness(network: Network, request: int, remoteness: Array) -> None:
    """Add the gap between moments to the drive. Those that cannot leave together come last."""
    for other in range(request_count(network)):
        drive = min(drive_time(network, request, other), drive_time(network, other, request))
        remoteness[other] = drive + abs(network.moments[request] - network.moments[other])
        if _leaves_too_late(network, request, other) or _leaves_too_late(network, other, request):
            remoteness[other] = np.inf


@part
def _leaves_too_late(network: Network, request: int, other: int) -> bool:
    """Whether a route that waits for `request` to be dispatched would miss `other`."""
    drive = drive_time(network, network.start[0], other)
    return network.nodes[request]["dispatch_opens"] + drive > network.nodes[other]["closes"]


@subroutine
def _select_nearest(distance: Array, request: int, nearest: Array, scratch: Array) -> None:
    """Count the requests into rings, then finish sorting the inner ones, which is little work."""
    begins, order = scratch[: RINGS + 1], scratch[RINGS + 1 :]
    total = 1e-9
    for length in distance:
        total += length if length < np.inf else 0.0
    scale = (RINGS - 1) * len(distance) / (1.5 * total)  # The rings reach 1.5 mean distances.
    begins[:] = 0
    for length in distance:
        begins[int(min(length * scale, RINGS - 1)) + 1] += 1
    inner = 0
    for ring in range(RINGS):
        begins[ring + 1] += begins[ring]
        inner = begins[ring + 1] if inner < len(nearest) else inner
    for other in range(len(distance)):
        ring = int(min(distance[other] * scale, RINGS - 1))
        order[begins[ring]] = other
        begins[ring] += 1

    nearest[0], size = request, 1
    for other in order[:inner]:
        full = size == len(nearest)
        if other == request or (full and distance[other] >= distance[nearest[size - 1]]):
            continue
        size += not full
        slot = size - 1
        while slot > 1 and distance[nearest[slot - 1]] > distance[other]:
            nearest[slot] = nearest[slot - 1]
            slot -= 1
        nearest[slot] = other
