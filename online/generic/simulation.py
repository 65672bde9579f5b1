"""A whole run on a user's own problem: a fold over the steps that a live system calls."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.jit import Array
from ...strategies.generic.records import ARRIVAL, IDLE, WEIGHT
from ...strategies.generic.rules import Strategy
from .plans import solve
from .pool import OBLIVIOUS
from .problem import Problem, check_requests
from .steps import arrive, check_budget, decide, precompute, start


class Result(NamedTuple):
    """What became of each request, in the order given."""

    weight: float  # served in all
    accepted: Array  # (N,) online, all true unless there is a service guarantee
    served_at: Array  # (N,) the step, or IDLE
    served_by: Array  # (N,) the resource, or IDLE


def simulate(
    problem: Problem,
    requests: ArrayLike,
    strategy: Strategy,
    *,
    optimizations: int = 20,
    precomputation: bool = False,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """Reveal `requests` (N, F) at their arrival steps, until none is left waiting.

    Args:
        problem: The sampler, the solver and the rules of service.
        requests: Rows of arrival, deadline, weight and any other columns, in any order.
        strategy: A function `(state, pool) -> decision`.
        optimizations: The paper's O: scenarios solved for each step.
        precomputation: Solve them between steps, and keep those that stay valid (Figure 3).
        seed: Of the scenarios. With one seed, all strategies see the same ones.
        progress: Called at each step with the share of the requests revealed.
    """
    check_budget(optimizations, seed)
    table = check_requests("requests", requests)
    order = np.argsort(table[:, ARRIVAL], kind="stable")
    arrivals, run = table[order, ARRIVAL], start(problem, table.shape[1])
    accepted, served_at, served_by = np.zeros(len(table), bool), *np.full((2, len(table)), IDLE)
    while run.arrived < len(table) or len(run.ids):
        now = run.state.now
        if precomputation and strategy not in OBLIVIOUS:
            run = precompute(run, optimizations=optimizations, seed=seed)
        new = order[run.arrived : np.searchsorted(arrivals, now, side="right")]
        run, accepted[new] = arrive(run, table[new])
        run, ids = decide(run, strategy, optimizations=optimizations, seed=seed)
        (busy,) = np.nonzero(ids != IDLE)
        served_at[order[ids[busy]]], served_by[order[ids[busy]]] = now, busy
        if progress:
            progress(run.arrived / len(table))
    return Result(float(table[served_at != IDLE, WEIGHT].sum()), accepted, served_at, served_by)


def hindsight(problem: Problem, requests: ArrayLike) -> Result:
    """Solve once with every request known from step 0. It accepts only what it serves."""
    table = check_requests("requests", requests)
    schedule = solve(problem, start(problem, table.shape[1]).state, table).schedule
    served_at, served_by = np.full((2, len(table)), IDLE)
    steps, resources = np.nonzero(schedule != IDLE)
    served_at[schedule[steps, resources]], served_by[schedule[steps, resources]] = steps, resources
    served = served_at != IDLE
    return Result(float(table[served, WEIGHT].sum()), served, served_at, served_by)
