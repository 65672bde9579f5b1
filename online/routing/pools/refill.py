"""Filling the pool: drawing scenarios, and solving them side by side."""

import threading
import time
from dataclasses import replace

import numpy as np

from ....instances.routing.problem import Sampler, check_sampler
from ....kernels.jit import Array
from ....kernels.routing.fields import is_plain
from ....kernels.routing.plans import joined
from ....kernels.routing.records import NONE
from ....offline.threads import in_threads, share_of_time, thread_count
from ....strategies.routing import tuning
from ....strategies.routing.records import SAMPLED, Pool, State
from ..driving.cargo import planning_rows
from ..policies import Budget, Policy, check_budget, in_force, is_plain_shift
from ..state import check_state, draw, frozen_state, renumbered, whole_plan
from .batches import can_batch, solve_in_batches
from .loading import load_policy
from .rehearsals import rehearsed
from .renewals import Renewal, due_vehicles, lightened, usual_renewal
from .rollouts import fill_by_rollouts
from .scenarios import NO_FUTURE, Job, Present, Solved, sample_scenario, solve_scenario

# Of a budget in seconds, rehearsals get this share, and at most this long.
_REHEARSING_SHARE, _REHEARSING_SECONDS = 0.4, 0.04


def refill(
    state: State,
    sampler: Sampler | None,
    policy: Policy | str = "best",
    budget: Budget = Budget(),
    *,
    threads: int | None = None,
) -> State:
    """Bring the pool up to date: replace its oldest scenarios, and repair and improve the plans.

    With `Budget(seconds=...)` it takes that long, which suits the time between events; a pool of
    rollouts may end sooner. Without a sampler, the pool is one plan for the open requests.
    """
    check_state(state)
    policy = in_force(policy, state.requests, state.fleet)
    check_budget(budget)
    check_sampler(sampler)
    if policy.rollouts and policy.anticipates and sampler:
        return fill_by_rollouts(state, sampler, policy, budget, thread_count(threads))
    return renew(state, sampler, policy, usual_renewal(state, budget), threads)


def renew(
    state: State, sampler: Sampler | None, policy: Policy, renewal: Renewal, threads: int | None
) -> State:
    """Return the state with a pool that is solved for the present moment."""
    check_sampler(sampler)
    source = sampler if policy.anticipates else None
    load_policy(policy, state.requests, state.fleet, state.travel)
    is_usual = source is not None and not renewal.is_large and policy.rehearses
    is_usual = is_usual and is_plain_shift(state.requests, state.fleet)
    rehearses = is_usual and not policy.closing_rush and len(state.idle) > 0
    renewal = lightened(renewal) if is_usual and policy.closing_rush else renewal
    end = deadline = renewal.seconds and time.perf_counter() + renewal.seconds
    if rehearses and end and renewal.seconds:
        deadline = end - min(_REHEARSING_SHARE * renewal.seconds, _REHEARSING_SECONDS)
    threads = thread_count(threads)
    state, rngs = draw(state, renewal.keep + renewal.add + 1)
    numbers, pool = state.open, state.pool
    guarantee = state.plan.take(numbers)
    deciding = due_vehicles(state)[: None if renewal.is_large and source else 0]
    rows, fleet = planning_rows(state, numbers), state.fleet.copy()
    present = Present(state.now, rows, guarantee, fleet, state.travel, deciding)

    add, keep = (renewal.add, renewal.keep) if source else (1, 0)
    searched = max(tuning.SEARCHED * (add + keep), tuning.FEWEST_SEARCHED) if rehearses else np.inf
    kept_visits, seed = pool.plans.take(numbers, axis=1), int(rngs[-1, 0] >> 2)
    sampling = threading.Lock()  # A user's sampler need not be safe in threads.

    def job(index: int) -> Job:
        """The newest come first: they take the longest, and are dropped last if time runs out."""
        if index >= add:
            age = add - 1 - index
            iterations = renewal.kept_iterations * (index < searched)
            return Job(pool.scenarios[age], kept_visits[age], iterations)
        with sampling:
            drawn = (
                sample_scenario(state, source, policy, seed + 2 * index) if source else NO_FUTURE
            )
        return Job(drawn, guarantee, renewal.added_iterations)

    def solve(index: int, stop: threading.Event) -> Solved | None:
        if deadline and index and time.perf_counter() >= deadline:
            return None
        until = deadline and share_of_time(deadline, add + keep - index, threads)
        shared = present if index >= add else present._replace(deciding=deciding[:0])
        return solve_scenario(shared, job(index), policy, rngs[index], until, stop)

    if deadline or len(deciding) or not can_batch(policy, rows, fleet, state.travel):
        solved = [result for result in in_threads(solve, add + keep, threads) if result][::-1]
    else:
        solved = solve_in_batches(present, job, add, keep, policy, rngs, threads)[::-1]
    state = replace(state, pool=_gather(state, numbers, solved, policy.regrets))
    if rehearses and all(is_plain(scenario.future) for scenario in state.pool.scenarios):
        state = rehearsed(state, policy, renewal.kept_iterations, threads, end)
    return frozen_state(state)


def _gather(state: State, numbers: Array, solved: list[Solved], regrets: bool) -> Pool:
    """Stack the scenarios' results into the pool's arrays."""
    legs = joined(*(result.legs for result in solved)).reshape(len(solved), 2, len(state.fleet))
    visits = joined(*(result.visits for result in solved)).reshape(len(solved), len(numbers))
    swaps = np.full((len(solved), len(state.requests) * regrets), np.inf)
    waits = np.full((len(solved), len(state.fleet) * regrets), np.inf)
    if regrets:
        for index, result in enumerate(solved):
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
