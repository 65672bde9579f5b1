"""The audit's own quickest paths, by Dijkstra's algorithm on the arcs as they were given."""

import heapq
import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

_REMEMBERED = 2**14  # paths: those of a large day, which is audited and then priced

Arcs = dict[int, list[tuple[float, float, int]]]  # time, length and head of those leaving a node


@lru_cache(1)
def quickest_paths(streets: Any) -> Callable[[int, int], tuple[float, float]]:
    """Return a function from two places to the length and time of the path between them.

    Where the arcs have no times, the time is that at a speed of 1.
    """
    times = streets.minutes if len(streets.minutes) else streets.km
    arcs = zip(times.tolist(), streets.km.tolist(), streets.head.tolist(), strict=True)
    leaving: Arcs = {}
    for tail, arc in zip(streets.tail.tolist(), arcs, strict=True):
        leaving.setdefault(tail, []).append(arc)
    return lru_cache(_REMEMBERED)(partial(_search, leaving))


def _search(leaving: Arcs, origin: int, target: int) -> tuple[float, float]:
    """Of equally quick paths, the shortest is taken."""
    queue, settled = [(0.0, 0.0, origin)], set()
    while queue:
        time, length, node = heapq.heappop(queue)
        if node == target:
            return length, time
        if node not in settled:
            settled.add(node)
            for more_time, more_length, head in leaving.get(node, ()):
                if head not in settled:
                    heapq.heappush(queue, (time + more_time, length + more_length, head))
    return math.inf, math.inf
