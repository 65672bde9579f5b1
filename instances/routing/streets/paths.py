"""Quickest paths by SciPy, which is imported on first use: that takes a fifth of a second."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.records import NONE

if TYPE_CHECKING:
    from .graph import Streets

_CELLS = 2**21  # of one call's result, which has a row over all nodes for each source


class Paths:
    """The quickest paths along the arcs, or against them. Of equally quick ones, the shortest."""

    def __init__(self, streets: "Streets", backward: bool = False) -> None:
        self.timed, self.nodes = len(streets.minutes) > 0, len(streets.ids)
        tail, head = (streets.head, streets.tail) if backward else (streets.tail, streets.head)
        weights = streets.minutes if self.timed else streets.km
        order = np.lexsort((streets.km, weights, head, tail))
        pairs = tail[order].astype(np.int64) * self.nodes + head[order]
        order = order[np.diff(pairs, prepend=-1) > 0]  # the quickest of parallel arcs
        self.tail, self.head, self.km = tail[order], head[order], streets.km[order]
        self.graph = self._graph(weights[order])

    def between(self, sources: Array, targets: Array) -> Array:
        """Return the km and, if the arcs have them, the minutes: (1 or 2, sources, targets)."""
        from scipy.sparse.csgraph import dijkstra

        found = np.empty((1 + self.timed, len(sources), len(targets)))
        step = max(_CELLS // self.nodes, 1)
        for first in range(0, len(sources) if len(targets) else 0, step):
            reached = dijkstra(self.graph, indices=sources[first : first + step])
            found[-1, first : first + step] = reached[:, targets]
            for index, minutes in enumerate(reached if self.timed else (), first):
                is_quickest = minutes[self.tail] + self.graph.data == minutes[self.head]
                quickest = self._graph(np.where(is_quickest, self.km, np.inf))
                found[0, index] = dijkstra(quickest, indices=sources[index])[targets]
        return found

    def way(self, origin: int, target: int, limit: float) -> list[int]:
        """Return the places along a quickest path, which is known to be within `limit`."""
        from scipy.sparse.csgraph import dijkstra

        before = dijkstra(self.graph, indices=origin, return_predecessors=True, limit=limit)[1]
        places = [target]
        while before[places[-1]] >= 0:
            places.append(before[places[-1]])
        return places[::-1]

    def main_part(self) -> Array:
        """Return the places of the largest part in which each can be reached from each."""
        from scipy.sparse.csgraph import connected_components

        part = connected_components(self.graph, connection="strong")[1]
        return np.flatnonzero(part == part[np.bincount(part)[part].argmax()])

    def nearest_of(self, sources: Array) -> Array:
        """Return the source nearest to each place if one-way streets are ignored, or NONE."""
        from scipy.sparse.csgraph import dijkstra

        found = dijkstra(self.graph, False, sources, return_predecessors=True, min_only=True)
        return np.maximum(found[2], NONE)

    def _graph(self, weights: Array) -> Any:
        """Stated row by row, so that an arc of no length stays an arc."""
        from scipy.sparse import csr_array

        begins = np.bincount(self.tail + 1, minlength=self.nodes + 1).cumsum(dtype=np.int32)
        return csr_array((weights, self.head, begins), shape=(self.nodes, self.nodes))
