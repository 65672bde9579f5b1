"""Filling the pool: sampling futures, and repairing and improving a plan for each."""

import threading
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...instances.routing.problem import Sampler, check_requests_fit
from ...instances.routing.rows import refuse
from ...kernels.jit import Array
from ...kernels.routing.plans import blank_plan, joined
from ...kernels.routing.records import LEG, NONE, REQUEST
from ...kernels.routing.regret import swap_costs
from ...kernels.routing.search import insert_unserved, open_search, restart
from ...kernels.routing.timetable import first_legs
from ...strategies.routing.records import SAMPLED, Pool, Scenario, State
from .policies import Budget, Policy, as_policy, check_budget
from .solvers import NearestNeighbor, load_kernels, run_iterations, run_until
from .state import draw, frozen, renumbered, whole_plan
from .threads import in_threads, thread_count

_NO_FUTURE = Scenario(np.zeros(0, REQUEST), blank_plan(0))
_NEW_EFFORT = 3  # a new scenario starts cold, so it gets this many times the iterations
_KEPT_SHARE = 0.75  # of a pool that is over its budget, as after the start


class _Job(NamedTuple):
    scenario: Scenario
    plan: Array  # (R,) to start from
    iterations: int


class _Solved(NamedTuple):
    scenario: Scenario
    visits: Array  # of the open requests
    served: int
    distance: float
    legs: Array  # (2, V), as `first_legs` writes them
    swap_costs: Array  # (open + sampled,)


def refill(
    state: State,
    sampler: Sampler | None,
    policy: Policy | str = "best",
    budget: Budget = Budget(),
    *,
    threads: int | None = None,
) -> State:
    """Bring the pool up to date: replace its oldest scenarios, and repair and improve every plan.

    With `Budget(seconds=...)` it takes that long, which suits the time between events. Without a
    sampler, the pool is one plan for the open requests.
    """
    policy = as_policy(policy)
    check_budget(budget)
    held = len(state.pool.scenarios)
    size = max(budget.scenarios, int(held * _KEPT_SHARE))
    keep = max(min(held, size - budget.renewed), 0)
    effort = budget.iterations * _NEW_EFFORT, budget.iterations, budget.seconds
    return fill(state, sampler, policy, keep, size - keep, *effort, threads)


def fill(
    state: State,
    sampler: Sampler | None,
    policy: Policy,
    keep: int,
    add: int,
    new_iterations: int,
    iterations: int,
    seconds: float | None,
    threads: int | None,
) -> State:
    """Keep the newest `keep` scenarios, sample `add` more, and solve them all."""
    load_kernels(policy.solver)
    deadline = None if seconds is None else time.perf_counter() + seconds
    threads = thread_count(threads)
    state, rngs = draw(state, keep + add + 1)
    if sampler is None or not policy.anticipates:
        jobs = [_Job(_NO_FUTURE, state.plan, new_iterations)]
    else:
        pool = state.pool
        kept = range(len(pool.scenarios) - keep, len(pool.scenarios))
        jobs = [
            _Job(_still_ahead(pool.scenarios[k], state.now), pool.plans[k], iterations)
            for k in kept
        ]
        for future in _sample(state, sampler, policy, int(rngs[-1, 0] >> 2), add):
            scenario = Scenario(future, blank_plan(len(future)))
            jobs.append(_Job(scenario, state.plan, new_iterations))
    numbers, fleet = state.open, state.fleet.copy()
    known = state.requests.take(numbers)

    def solve(index: int, stop: threading.Event) -> _Solved | None:
        until = None
        if deadline is not None:
            now = time.perf_counter()
            if index and now >= deadline:
                return None
            until = now + (deadline - now) / -((index - len(jobs)) // threads)
        return _solve(
            state, numbers, known, fleet, jobs[-1 - index], policy, rngs[index], until, stop
        )

    # The newest go first: they take the longest, and are the last to drop when time runs out.
    solved = [result for result in in_threads(solve, len(jobs), threads)[::-1] if result]
    return frozen(replace(state, pool=_gather(state, numbers, solved, policy.regrets)))


def _still_ahead(scenario: Scenario, now: float) -> Scenario:
    """Drop the sampled requests that should have come in by now."""
    ahead = scenario.future["reveal"] > now
    return Scenario(scenario.future.compress(ahead), scenario.visits.compress(ahead))


def _sample(state: State, sampler: Sampler, policy: Policy, seed: int, count: int) -> list[Array]:
    futures = []
    for index in range(count):
        future = sampler(seed + 2 * index, state.now, state.requests)
        if policy.optimism:
            extra = sampler(seed + 2 * index + 1, state.now, state.requests)
            future = joined(
                future.copy(),
                extra[np.random.default_rng(seed + index).random(len(extra)) < policy.optimism],
            )
        try:
            future = check_requests_fit(future, len(state.fleet), state.travel).copy()
            past = future["reveal"] < state.now
            refuse(past, "request", "reveal", future["reveal"], f"it is {state.now:g} already")
        except ValueError as error:
            raise ValueError(f"the sampler drew a bad future: {error}") from None
        future["required"] = False
        futures.append(future)
    return futures


def _solve(
    state: State,
    numbers: Array,
    known: Array,
    fleet: Array,
    job: _Job,
    policy: Policy,
    rng: Array,
    deadline: float | None,
    stop: threading.Event,
) -> _Solved:
    future, visits = job.scenario
    seen = future
    if policy.lead:
        seen = future.copy()
        seen["opens"] = np.maximum(seen["opens"], seen["reveal"])
        seen["reveal"] -= policy.lead
    warm = joined(job.plan.take(numbers), visits)
    network, search = open_search(joined(known, seen), fleet, state.travel, warm, rng)
    legs = np.zeros((2, len(fleet)), LEG)

    def improve() -> bool:
        insert_unserved(network, search)
        if deadline is None:
            run_iterations(policy.solver, network, search, job.iterations, stop)
        else:
            run_until(policy.solver, network, search, deadline, stop)
        return first_legs(network, search, len(known), legs)

    if not improve():
        # The plan breaks a promise. The guarantee does not, and a search never loses one from it,
        # though on non-metric roads it may come to depend on a sampled stop.
        guarantee = joined(state.plan.take(numbers), blank_plan(len(future)))
        restart(network, search, guarantee)
        if isinstance(policy.solver, NearestNeighbor) or not improve():
            restart(network, search, guarantee)
            first_legs(network, search, len(known), legs)
    best = search.best
    return _Solved(
        Scenario(future, best[len(known) :]),
        best[: len(known)],
        len(best) - search.tally[0]["best_missing"],
        search.tally[0]["best_distance"],
        legs,
        swap_costs(network, search) if policy.regrets else np.zeros(0),
    )


def _gather(state: State, numbers: Array, solved: list[_Solved], regrets: bool) -> Pool:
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
