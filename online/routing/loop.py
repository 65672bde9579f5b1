"""The online loop of the paper's Figure 4. A live system and the simulator make the same calls."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ...instances.checks import whole_number
from ...instances.routing.problem import Day, Sampler, check_day
from ...instances.routing.timing import Timing, check_timing
from ...offline.solve import solve
from ...strategies.routing.records import State
from ..names import HINDSIGHT
from .motion import advance, due_now, finish, next_decision, step
from .offers import offer
from .policies import Budget, Policy, as_policy, check_budget, in_force
from .pools.loading import first_and_last_known, load_policy
from .pools.refill import refill, renew
from .pools.renewals import can_wait, opening_renewal
from .results import Run, hindsight_run, online_run
from .state import check_state, start
from .tracking.reports import set_timing
from .tracking.truth import Drivers, Truth

_HINDSIGHT_EFFORT = 100  # times the iterations of one of the scenarios that open the day


def dispatch(
    state: State,
    sampler: Sampler | None,
    policy: Policy | str = "best",
    budget: Budget = Budget(),
    *,
    threads: int | None = None,
) -> State:
    """Decide for the vehicles that could leave now: `refill`, ask the strategy, and `step`.

    The day's first decision takes two stages, as in the paper: one set of scenarios chooses the
    first stops, and a second set is solved with those fixed. On a plain or a large day,
    `best` makes no new decision while every idle vehicle was told to wait and can.
    """
    check_state(state)
    policy = in_force(policy, state.requests, state.fleet)
    check_budget(budget)
    if len(state.idle) == 0:
        return state
    if policy.rehearses and state.pool.scenarios and can_wait(state, policy, budget):
        return state
    if state.pool.scenarios or policy.rollouts:
        state = refill(state, sampler, policy, budget, threads=threads)
        return step(state, policy.strategy(state, state.pool))
    stage = opening_renewal(state, sampler, policy, budget)
    state = renew(state, sampler, policy, stage, threads)
    state = step(state, policy.strategy(state, state.pool))
    return renew(state, sampler, policy, stage._replace(keep=len(state.pool.scenarios)), threads)


def simulate(
    day: Day,
    policy: Policy | str = "best",
    budget: Budget = Budget(),
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    timing: Timing | None = None,
) -> Run:
    """Play a day, revealing each request at its time, and audit the result.

    Args:
        day: The problem and a sampler of its future, as from `courier_day`.
        policy: A strategy's name, a `Policy`, or "hindsight" to solve the day with all known.
        progress: Called with the share of the day that is done.
        timing: How real durations differ from the stated ones, and how to plan for that. They
            follow from the seed and the problem's name, and are the same for every policy.
            Hindsight knows the requests but not the durations, and never changes its routes.

    >>> from anticipo.instances.routing import CourierModel, courier_day
    >>> run = simulate(courier_day(CourierModel(customers=10, dynamism=0)), "consensus")
    >>> run.rejected
    []
    """
    check_day(day)
    check_budget(budget)
    check_timing(timing)
    problem, seed = day.problem, whole_number("seed", seed)
    timing = None if timing is None or timing.is_exact else timing
    drivers = timing and Drivers(Truth(timing, seed, problem.name), problem.fleet)
    if isinstance(policy, str) and policy.lower() == HINDSIGHT:
        iterations = budget.start_iterations * _HINDSIGHT_EFFORT
        solution = solve(
            problem, iterations=iterations, seed=seed, progress=progress, timing=timing
        )
        return hindsight_run(problem, solution, drivers)

    policy, requests = as_policy(policy), problem.requests
    for known in first_and_last_known(requests):
        load_policy(policy, known, problem.fleet, problem.travel)
    began = time.perf_counter()
    state = start(problem.fleet, problem.travel, seed=seed)
    state = play(state, day, policy, budget, drivers, threads, progress)
    return online_run(problem, policy.name, state, time.perf_counter() - began, drivers)


def play(
    state: State,
    day: Day,
    policy: Policy,
    budget: Budget,
    drivers: Drivers | None,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> State:
    """Fold a day's events over a new state. Without `drivers`, all goes as planned."""
    requests, ids = day.problem.requests, day.problem.request_ids
    if drivers:
        state = set_timing(state, drivers.truth.timing, awaits_reports=True)
    terms: dict[str, Any] = {"policy": policy, "budget": budget}
    terms |= {"sampler": day.sampler, "threads": threads}
    arrivals, now = np.unique(requests["reveal"]).tolist()[::-1], state.now
    while now < np.inf:
        before = state
        state = advance(drivers.report(state, now) if drivers else state, now)
        if arrivals and arrivals[-1] == now:
            new = np.flatnonzero(requests["reveal"] == arrivals.pop())
            new_ids = [ids[number] for number in new]
            state, _ = offer(state, requests[new], new_ids, **terms)
        if not drivers or _calls_for_decision(before, state):
            state = dispatch(state, day.sampler, policy, budget, threads=threads)
        reports = [drivers.next_report(state)] if drivers else []
        now = min([next_decision(state), *arrivals[-1:], *reports])
        if progress:  # Half of the work is answering a request, and half is serving it.
            progress((len(state.ids) - len(state.open) / 2) / max(len(requests), 1))
    return drivers.report(finish(state), np.inf) if drivers else finish(state)


def _calls_for_decision(before: State, state: State) -> bool:
    """An arrival or an overdue vehicle alone does not: its promises have been seen to."""
    is_freed = (before.fleet["ready"][state.idle] > before.now).any()
    has_news = is_freed or len(state.ids) > len(before.ids) or not state.pool.scenarios
    return bool(has_news or due_now(state).any())
