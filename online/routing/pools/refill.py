"""Filling the pool: which scenarios to keep and to add, and solving them side by side."""

import math
import threading
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....instances.routing.problem import Sampler, check_sampler
from ....kernels.jit import Array
from ....kernels.routing.fields import is_plain
from ....kernels.routing.plans import blank_plan
from ....kernels.routing.records import LEG, NONE, REQUEST
from ....offline.solvers import load_kernels
from ....offline.threads import in_threads, share_of_time, thread_count
from ....strategies.routing.records import SAMPLED, Pool, Scenario, State
from ..driving.cargo import planning_rows
from ..policies import Budget, Policy, check_budget, in_force
from ..state import check_state, draw, frozen_state, renumbered, whole_plan
from .rollouts import fill_by_rollouts
from .scenarios import Job, Present, Solved, sample_scenario, solve_scenario

_NO_FUTURE = Scenario(np.zeros(0, REQUEST), blank_plan(0))
_NEW_EFFORT = 3  # a new scenario starts cold, so it gets this many times the iterations
_KEPT_SHARE = 0.75  # of a pool that is over its budget, as after the start


class Renewal(NamedTuple):
    keep: int  # of the newest scenarios
    kept_iterations: int
    add: int
    added_iterations: int
    seconds: float | None  # for it all, in place of the iterations


def refill(
    state: State,
    sampler: Sampler | None,
    policy: Policy | str = "best",
    budget: Budget = Budget(),
    *,
    threads: int | None = None,
) -> State:
    """Bring the pool up to date: replace its oldest scenarios, and repair and improve every plan.

    With `Budget(seconds=...)` it takes that long, which suits the time between events; a pool of
    rollouts may end sooner. Without a sampler, the pool is one plan for the open requests.
    """
    check_state(state)
    policy = in_force(policy, state.requests, state.fleet)
    check_budget(budget)
    check_sampler(sampler)
    if policy.rollouts and policy.anticipates and sampler:
        return fill_by_rollouts(state, sampler, policy, budget, thread_count(threads))
    held, iterations = len(state.pool.scenarios), budget.iterations
    requests = len(state.open) + (len(state.pool.scenarios[-1].future) if held else 0)
    wanted = math.ceil(budget.scenarios * min(budget.full_size / max(requests, 1), 1))
    size = max(wanted, int(held * _KEPT_SHARE))
    keep = max(min(held, size - budget.renewed), 0)
    renewal = Renewal(keep, iterations, size - keep, iterations * _NEW_EFFORT, budget.seconds)
    return renew(state, sampler, policy, renewal, threads)


def renew(
    state: State, sampler: Sampler | None, policy: Policy, renewal: Renewal, threads: int | None
) -> State:
    """Return the state with a pool that is solved for the present moment."""
    check_sampler(sampler)
    rich = not (is_plain(state.requests) and is_plain(state.fleet))
    load_kernels(policy.solver, rich, state.travel.traffic is not None)
    deadline = renewal.seconds and time.perf_counter() + renewal.seconds
    threads = thread_count(threads)
    state, rngs = draw(state, renewal.keep + renewal.add + 1)
    numbers, pool = state.open, state.pool
    guarantee = state.plan.take(numbers)
    present = Present(
        state.now, planning_rows(state, numbers), guarantee, state.fleet.copy(), state.travel
    )

    source = sampler if policy.anticipates else None
    add, keep = (renewal.add, renewal.keep) if source else (1, 0)
    kept_visits, seed = pool.plans.take(numbers, axis=1), int(rngs[-1, 0] >> 2)
    sampling = threading.Lock()  # A user's sampler need not be safe in threads.

    def job(index: int) -> Job:
        """The newest come first: they take the longest, and are dropped last if time runs out."""
        if index >= add:
            age = add - 1 - index
            return Job(pool.scenarios[age], kept_visits[age], renewal.kept_iterations)
        with sampling:
            drawn = (
                sample_scenario(state, source, policy, seed + 2 * index) if source else _NO_FUTURE
            )
        return Job(drawn, guarantee, renewal.added_iterations)

    def solve(index: int, stop: threading.Event) -> Solved | None:
        if deadline and index and time.perf_counter() >= deadline:
            return None
        until = deadline and share_of_time(deadline, add + keep - index, threads)
        return solve_scenario(present, job(index), policy, rngs[index], until, stop)

    solved = [result for result in in_threads(solve, add + keep, threads)[::-1] if result]
    return frozen_state(replace(state, pool=_gather(state, numbers, solved, policy.regrets)))


def _gather(state: State, numbers: Array, solved: list[Solved], regrets: bool) -> Pool:
    """Stack the scenarios' results into the pool's arrays."""
    legs = np.zeros((len(solved), 2, len(state.fleet)), LEG)
    visits = blank_plan(len(solved), len(numbers))
    swaps = np.full((len(solved), len(state.requests) * regrets), np.inf)
    waits = np.full((len(solved), len(state.fleet) * regrets), np.inf)
    for index, result in enumerate(solved):
        legs[index], visits[index] = result.legs, result.visits
        if regrets:
            swaps[index, numbers] = result.swap_costs[: len(numbers)]
            vehicles, costs = result.scenario.visits["vehicle"], result.swap_costs[len(numbers) :]
            np.minimum.at(waits[index], vehicles[vehicles != NONE], costs[vehicles != NONE])
    renumbered(legs, numbers, SAMPLED)
    return Pool(
        scenarios=tuple(result.scenario for result in solved),
        plans=whole_plan(state, numbers, visits),
        served=np.array([result.served for result in solved]),
        distance=np.array([result.distance for result in solved]),
        first=legs[:, 0],
        first_accepted=legs[:, 1],
        swap_costs=swaps,
        wait_costs=waits,
    )
