"""The decisions that are open at a step: the paper's Ready, for several resources and promises."""

from typing import NamedTuple

import numpy as np

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...strategies.generic.records import DEADLINE, IDLE, WEIGHT, State
from .plans import Plan, advance, serve, serves_all, solve_known
from .problem import Problem


class Option(NamedTuple):
    """An open decision and what follows from it."""

    decision: Array  # (D,)
    gain: float  # the weight served now
    after: State
    remains: Array  # (N,) the waiting rows that are still there after it
    promise: Plan | None  # under a service guarantee, a plan from `after` that keeps it


def open_options(problem: Problem, state: State, plans: list[Plan]) -> list[Option]:
    """Return the open decisions, heaviest first. Under a guarantee, some plan must serve all.

    They are each request alone, the heaviest set that can be served now, the plans' first steps
    and waiting. Other couplings are left out, as in the paper's pointwise consensus.
    """
    rows = np.arange(len(state.waiting))
    groups = [*rows[:, None], rows] if problem.resources > 1 else list(rows[:, None])
    decisions = [_serve_now(problem, state, group) for group in groups]
    decisions += [*(plan.schedule[0] for plan in plans), np.full(problem.resources, IDLE)]
    distinct = {tuple(decision): decision for decision in decisions}
    options = [_follow(problem, state, decision, plans) for decision in distinct.values()]
    if problem.service_guarantee:
        options = [option for option in options if option.promise is not None]
    if not problem.least_commitment:
        options = [option for option in options if (option.decision != IDLE).any()] or options
    return sorted(options, key=lambda option: -option.gain)


def _serve_now(problem: Problem, state: State, rows: Array) -> Array:
    """Ask the solver which of these requests it would serve if this were their last step."""
    urgent = state.waiting[rows]
    urgent[:, DEADLINE] = state.now
    plan = solve_known(problem, state._replace(waiting=frozen(urgent)))
    return np.append(rows, IDLE)[plan.schedule[0]]


def _follow(problem: Problem, state: State, decision: Array, plans: list[Plan]) -> Option:
    after, remains = serve(state, decision)
    busy = decision[decision != IDLE]
    promise = None
    if problem.service_guarantee and len(busy) + remains.sum() == len(remains):
        agreeing = (plan for plan in plans if np.array_equal(plan.schedule[0], decision))
        witness = next((plan for plan in agreeing if serves_all(state, plan)), None)
        plan = solve_known(problem, after) if witness is None else advance(witness, remains)
        promise = plan if serves_all(after, plan) else None
    return Option(decision, float(state.waiting[busy, WEIGHT].sum()), after, remains, promise)
