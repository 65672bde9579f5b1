"""Sampled futures that many plans are played through, so that their costs can be compared."""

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
from ....strategies.routing.records import State

MISSED = 5.0  # what a missed request counts for, in mean costs of a request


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
        return costs + missed * MISSED * costs.mean() / requests

    def _search(self, index: int) -> tuple[Network, Search]:
        if index not in self.searches:
            rows, fleet = joined(self.rows, self.drawn[index]), self.state.fleet.copy()
            nothing, rng = blank_plan(len(rows)), np.zeros(1, np.uint64)
            self.searches[index] = open_search(rows, fleet, self.state.travel, nothing, rng, True)
        return self.searches[index]
