"""Measuring what new requests, and their sampled rivals, need of the scenarios' plans."""

import threading

import numpy as np

from ....instances.routing.problem import Sampler
from ....kernels.jit import Array
from ....kernels.random import random_states
from ....kernels.routing.opening import open_search
from ....kernels.routing.plans import joined, widened
from ....kernels.routing.records import NONE, REQUEST
from ....kernels.routing.search import insert_unserved
from ....kernels.routing.searches.needs import NEED, measure_needs
from ....offline.solvers import Annealing, run_iterations
from ....offline.threads import in_threads, thread_count
from ....strategies.routing import tuning
from ....strategies.routing.records import State
from ....strategies.routing.selection import Market
from ..driving.cargo import planning_rows
from ..policies import Budget, Policy, in_force
from .scenarios import NO_FUTURE, sample_scenario, still_ahead

_STREAM = 1  # of random numbers, apart from the day's: a quote leaves the state as it is


def survey(
    state: State,
    requests: Array,
    sampler: Sampler | None,
    policy: Policy,
    budget: Budget,
    threads: int | None,
    together: bool,
) -> Market:
    """Measure checked requests against the pool, or against new scenarios if it is empty.

    Requests that come `together` compete for the same time, so plans are searched with them.
    """
    policy = in_force(policy, joined(state.requests, requests), state.fleet)
    requests, together = requests.copy(), together and len(requests) > 1
    rngs = random_states(tuning.QUOTED + 1, state.seed, state.draws, _STREAM)
    scenarios, plans = state.pool.scenarios[-tuning.QUOTED :], state.pool.plans[-tuning.QUOTED :]
    is_cold = not any((scenario.visits["vehicle"] != NONE).any() for scenario in scenarios)
    if not scenarios:
        seeds = int(rngs[-1, 0] >> 2) + 2 * np.arange(min(tuning.QUOTED, budget.scenarios))
        drawn = [sample_scenario(state, sampler, policy, int(s)) for s in seeds] if sampler else []
        scenarios = drawn or [NO_FUTURE]
        plans = state.plan[None].repeat(len(scenarios), axis=0)

    known = planning_rows(state, state.open)
    ahead = [still_ahead(scenario, state.now) for scenario in scenarios]
    soonest = [s.future["reveal"].argsort(kind="stable")[: tuning.RIVALS] for s in ahead]
    owner = np.arange(len(ahead)).repeat([len(rows) for rows in soonest])
    chosen = (s.future.take(rows) for s, rows in zip(ahead, soonest, strict=True))
    rivals = joined(np.zeros(0, REQUEST), *chosen)
    iterations = budget.start_iterations if is_cold else budget.iterations * together
    if policy.rollouts:
        iterations = budget.iterations

    def measure(index: int, stop: threading.Event) -> Array:
        future, visits = ahead[index]
        rows, first_new = joined(known, future, requests, rivals), len(known) + len(future)
        plan = widened(joined(plans[index].take(state.open), visits), len(requests))
        rows["required"][len(known) :] = False
        if iterations and len(future):
            size = first_new + len(requests) * together
            fleet, start = state.fleet.copy(), plan[:size]
            network, search = open_search(rows[:size], fleet, state.travel, start, rngs[index])
            insert_unserved(network, search)
            run_iterations(Annealing(0.3), network, search, iterations, stop)
            plan[:size] = search.best
        plan, needs = widened(plan, len(rivals)), np.zeros(len(rows) - first_new, NEED)
        opened = open_search(rows, state.fleet.copy(), state.travel, plan, rngs[index])
        wanted = np.arange(first_new, len(rows))
        wanted[len(requests) :][owner == index] = len(known) + soonest[index]
        measure_needs(*opened, wanted, needs)
        return needs

    needs = np.array(in_threads(measure, len(ahead), thread_count(threads)))
    return Market(requests, needs[:, : len(requests)], rivals, needs[:, len(requests) :], owner)
