"""A pool that is split at the next wave, with prices between the halves.

A few proposals plan the routes of this wave, for all scenarios at once. Each scenario plans only
the later waves. A request that can wait is optional on both sides, with its price as its prize.
"""

from collections.abc import Iterable

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.plans import joined
from ...kernels.routing.records import NONE
from ...kernels.routing.search import insert_unserved
from ...offline.race import twin
from ...strategies.waves import WaveDecision, WavePool, WaveState
from .question import Question, fixed_sides
from .search import Planner, cannot_wait, mean_leg, open_planner, return_to_best

FIRST_PRICE = 0.5  # in mean legs


class PricedPlans:
    def __init__(
        self, question: Question, futures: Iterable[tuple[Array, Array]], proposal_rngs: Array
    ) -> None:
        waves, requests = question.waves, question.requests
        self.question, self.free = question, np.flatnonzero(~question.must_go)
        first = _priced(open_planner(waves, question.now, requests, proposal_rngs[0]))
        self.proposals = [first, *(Planner(*twin(*first, rng)) for rng in proposal_rngs[1:])]
        self.scenarios = [
            _priced(
                open_planner(waves, question.next_wave, joined(requests[self.free], future), rng)
            )
            for future, rng in futures
        ]
        shape = len(self.scenarios), len(requests)
        self.prices = np.full(shape, FIRST_PRICE * mean_leg(self.scenarios))
        self.steer(WaveDecision(question.must_go))

    def read(self, progress: float) -> tuple[WaveState, WavePool]:
        """Until the last round, take the plans warm as they are: close calls then split votes."""
        if progress == 1:
            for proposal in self.proposals:
                return_to_best(proposal)
        self.proposals.sort(key=lambda proposal: proposal.search.tally[0]["distance"])
        pool = self._votes()
        if progress == 1:  # A route that could as well leave with the next wave has no need to go.
            for sends, proposal in zip(pool.proposals, self.proposals, strict=True):
                sends &= cannot_wait(proposal, self.question.next_wave) | self.question.must_go
        state = WaveState(self.question.must_go, progress, self.prices, mean_leg(self.scenarios))
        return state, pool

    def steer(self, decision: WaveDecision) -> None:
        if decision.prices is not None:
            self.prices = np.broadcast_to(decision.prices, self.prices.shape)
        sends, proposals = self._votes()
        go, wait = fixed_sides(self.question, decision)
        for_sending = self.prices.mean(axis=0) + decision.pull * (sends.mean(axis=0) - 0.5)
        for_holding = self.prices + decision.pull * (0.5 - proposals.mean(axis=0))
        for proposal in self.proposals:
            _offer(proposal, _prizes(for_sending, go, wait))
        for scenario, prizes in zip(self.scenarios, _prizes(for_holding, wait, go), strict=True):
            _offer(scenario, prizes[self.free])

    def visits(self) -> Array:
        """Return a plan (n,) of the open requests, for the routes of this wave to start from."""
        return self.proposals[0].search.best

    def _votes(self) -> WavePool:
        sends = np.ones(self.prices.shape, bool)
        left = [s.search.routes.vehicle_of[: len(self.free)] for s in self.scenarios]
        sends[:, self.free] = np.array(left) == NONE
        taken = [proposal.search.routes.vehicle_of for proposal in self.proposals]
        return WavePool(sends, np.array(taken) != NONE)


def _priced(planner: Planner) -> Planner:
    network, search = planner
    return Planner(network._replace(prizes=np.full(len(search.best), np.inf)), search)


def _prizes(prices: Array, required: Array, unwanted: Array) -> Array:
    return np.where(required, np.inf, np.where(unwanted, 0.0, np.maximum(prices, 0.0)))


def _offer(planner: Planner, prizes: Array) -> None:
    """Set the prizes of the planner's first requests, and let it take those that now pay."""
    planner.network.prizes[: len(prizes)] = prizes
    insert_unserved(*planner)
