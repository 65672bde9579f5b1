"""The paths among the places that are in use, kept as matrices that searches gather from.

Every entry is exact, so what is kept decides only how long a call takes.
"""

import threading
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ....kernels.arrays import frozen
from ....kernels.jit import Array
from ....kernels.routing.records import NONE
from .paths import Paths

if TYPE_CHECKING:
    from .graph import Streets

STAND_INS = 2_000  # a few hundred metres apart in a large city
ROOM = 4_000  # places, unless one call needs more: the stand-ins and a large day, in 128 MB
_KEPT = 0.8  # of the room, when it is full
_GRAPHS = 4  # whose paths a process keeps


class Matrices(NamedTuple):
    distance: Array  # (room, room), valid between the rows of known places
    duration: Array  # the same array, if all arcs are driven at one speed
    rows: Array  # (nodes,) of each place, or NONE


class KnownPlaces:
    """A cell that was handed out is never written again, so searches read without the lock."""

    def __init__(self, streets: "Streets") -> None:
        self.forward, self.backward = Paths(streets), Paths(streets, backward=True)
        self._lock, self._calls = threading.Lock(), 0
        self._last_used = np.zeros(len(streets.ids), np.int64)
        self._places = np.zeros(0, np.int64)  # of the rows that are filled
        self._cells = np.empty((1 + self.forward.timed, 0, 0))
        self._rows = np.full(len(streets.ids), NONE, np.int32)

    def among(self, places: Array) -> Matrices:
        with self._lock:
            self._calls += 1
            self._last_used[places] = self._calls
            if len(new := places[self._rows[places] == NONE]):
                self._add(np.unique(new))
            return Matrices(frozen(self._cells[0]), frozen(self._cells[-1]), frozen(self._rows[:]))

    def ways(self, origins: Array, targets: Array) -> list[list[int]]:
        """Return the places along a quickest path from each origin to its target."""
        _, duration, rows = self.among(np.append(origins, targets))
        return [*map(self.forward.way, origins, targets, duration[rows[origins], rows[targets]])]

    @cached_property
    def main_part(self) -> Array:
        return self.forward.main_part()

    @cached_property
    def stand_ins(self) -> Array:
        """The place (nodes,) that stands in for each in sampled futures.

        They are drawn at random, and so lie on dead ends and through roads as often as any node.
        A place outside the main part stands for itself, as it may be out of reach.
        """
        main, stand_ins = self.main_part, np.arange(self.forward.nodes)
        if len(main) > STAND_INS:
            chosen = np.sort(np.random.default_rng(0).choice(main, STAND_INS, replace=False))
            stand_ins[main] = self.forward.nearest_of(chosen)[main]
            self.among(chosen)  # Found together, they need no backward paths.
        return stand_ins

    def _add(self, new: Array) -> None:
        if len(self._places) + len(new) > self._cells.shape[1]:
            self._make_room(len(new))
        old, places = self._places, np.concatenate([self._places, new])
        cells = self._cells[:, : len(places), : len(places)]
        cells[:, len(old) :] = self.forward.between(new, places)
        if len(new) < len(old):
            cells[:, : len(old), len(old) :] = self.backward.between(new, old).swapaxes(1, 2)
        else:
            cells[:, : len(old), len(old) :] = self.forward.between(old, new)
        self._places, self._rows[new] = places, np.arange(len(old), len(places))

    def _make_room(self, more: int) -> None:
        """Move to new arrays, with the places of this call and the most recent of the others."""
        ages = self._calls - self._last_used[self._places]
        count = max(np.count_nonzero(ages == 0), int(_KEPT * ROOM) - more)
        kept = np.sort(np.argsort(ages, kind="stable")[:count])
        needed = len(kept) + more
        room = min(max(min(2 * needed, ROOM), int(needed / _KEPT)), len(self._rows))
        cells = np.empty((len(self._cells), room, room))
        for row, was in enumerate(kept):
            cells[:, row, : len(kept)] = self._cells[:, was, kept]
        places, rows = self._places[kept], np.full_like(self._rows, NONE)
        rows[places] = np.arange(len(kept))
        self._cells, self._places, self._rows = cells, places, rows


known_places = lru_cache(_GRAPHS)(KnownPlaces)
