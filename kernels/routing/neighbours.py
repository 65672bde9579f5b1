"""Each request's nearest others. They are found on first use, as a short search needs few."""

import numpy as np

from ..jit import Array, part, subroutine
from .network import Network, request_count
from .records import NONE

RINGS = 128


@part
def sort_neighbours(network: Network, request: int, scratch: Array) -> None:
    """Make `network.neighbours[request]` valid. `scratch` holds n + RINGS + 1 integers."""
    if network.neighbours[request, 0] == NONE:
        distance = network.distance[request, : request_count(network)]
        _select_nearest(distance, request, network.neighbours[request], scratch)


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
