"""A pool of the paper's kind: each scenario plans both this wave and the later ones."""

from collections.abc import Iterable

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.plans import joined
from ...kernels.routing.records import NONE
from ...kernels.routing.search import insert_unserved, restart
from ...strategies.waves import WaveDecision, WavePool, WaveState
from .question import Question, fixed_sides
from .search import Planner, cannot_wait, mean_leg, open_planner, return_to_best


class WholePlans:
    """Dispatch windows hold each plan to what must go, and to what the strategy has fixed."""

    def __init__(self, question: Question, futures: Iterable[tuple[Array, Array]]) -> None:
        self.question = question
        self.proposals: list[Planner] = []
        self.scenarios: list[Planner] = []
        known = question.requests.copy()
        known["dispatch_closes"][question.must_go] = question.now
        for future, rng in futures:
            network, search = open_planner(question.waves, question.now, joined(known, future), rng)
            # Fixing may bring the first dispatch window.
            self.scenarios.append(Planner(network._replace(timed=True, has_dispatch=True), search))
            return_to_best(self.scenarios[-1])

    def read(self, progress: float) -> tuple[WaveState, WavePool]:
        """A scenario votes to send the routes that could not leave with the next wave."""
        must_go, sends = self.question.must_go, []
        for scenario in self.scenarios:
            return_to_best(scenario)
            sends.append(cannot_wait(scenario, self.question.next_wave)[: len(must_go)] | must_go)
        state = WaveState(must_go, progress, np.zeros(np.shape(sends)), mean_leg(self.scenarios))
        return state, WavePool(np.array(sends), np.zeros((0, len(must_go)), bool))

    def steer(self, decision: WaveDecision) -> None:
        if decision.prices is not None or decision.pull:
            raise ValueError("a strategy that sets prices needs a WavePolicy with priced=True")
        question, count = self.question, len(decision.send)
        go, wait = fixed_sides(question, decision)
        for scenario in self.scenarios:
            early = cannot_wait(scenario, question.next_wave)[:count]
            plan, known = scenario.search.best.copy(), scenario.network.nodes[:count]
            plan["vehicle"][:count][np.where(early, wait, go)] = NONE
            known["dispatch_closes"] = np.where(go, question.now, np.inf)
            known["dispatch_opens"] = np.where(wait, question.next_wave, 0.0)
            restart(*scenario, plan)
            insert_unserved(*scenario)

    def visits(self) -> Array:
        """Return a plan (n,) of the open requests, for the routes of this wave to start from."""
        return self.scenarios[0].search.best[: len(self.question.must_go)]
