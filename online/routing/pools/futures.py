"""Sampled futures that many plans are played through, so that their costs can be compared."""

import itertools
import threading
import time

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.network import Network
from ....kernels.routing.opening import open_search
from ....kernels.routing.plans import blank_plan, joined, widened
from ....kernels.routing.search import Search
from ....kernels.routing.searches.rollout import Habit, roll_out
from ....offline.threads import in_threads
from ....strategies.routing import tuning
from ....strategies.routing.records import State

_STRETCHES = 4


class Futures:
    """Each future is set up behind the open requests on first use. It lives for one decision."""

    def __init__(self, state: State, rows: Array, drawn: list[Array], threads: int) -> None:
        self.state, self.rows, self.drawn, self.threads = state, rows, drawn, threads
        self.searches: dict[int, tuple[Network, Search]] = {}

    def play(self, plans: Array, leaves: Array, habit: Habit, deadline: float) -> Array:
        """Return the costs (futures, plans) in as many futures as time allows, and at least one."""

        def play_one(index: int, _: threading.Event) -> Array | None:
            if index and time.perf_counter() > deadline:
                return None
            wide = widened(plans, len(self.drawn[index]))
            return roll_out(*self._search(index), wide, leaves, len(self.rows), habit)

        played = in_threads(play_one, len(self.drawn), self.threads)
        costs, missed = np.moveaxis(np.array([each for each in played if each is not None]), -1, 0)
        requests = max(len(self.rows) + len(self.drawn[0]), 1)
        return costs + missed * tuning.MISSED * costs.mean() / requests

    def _search(self, index: int) -> tuple[Network, Search]:
        if index not in self.searches:
            rows, fleet = joined(self.rows, self.drawn[index]), self.state.fleet.copy()
            nothing, rng = blank_plan(len(rows)), np.zeros(1, np.uint64)
            self.searches[index] = open_search(rows, fleet, self.state.travel, nothing, rng, True)
        return self.searches[index]


def spliced(futures: list[Array], count: int) -> list[Array]:
    """Return the futures in time order, and up to `count` in all by swapping stretches of time.

    Where a request lands in a rollout is a matter of chance, which fresh mixtures average out at
    no cost in sampling.
    """
    ordered = [future.take(future["reveal"].argsort(kind="stable")) for future in futures]
    times = np.concatenate([future["reveal"] for future in ordered])
    if len(times) == 0 or not 1 < len(futures) < count:
        return ordered
    cuts = np.quantile(times, np.arange(1, _STRETCHES) / _STRETCHES)
    parts = [np.split(future, future["reveal"].searchsorted(cuts)) for future in ordered]
    mixtures = itertools.product(range(1, len(parts)), range(len(parts)))
    return ordered + [
        joined(*(parts[(first + k * step) % len(parts)][k] for k in range(_STRETCHES)))
        for step, first in itertools.islice(mixtures, count - len(parts))
    ]
