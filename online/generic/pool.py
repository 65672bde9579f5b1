"""Valuing the open decisions on solved scenarios, doing only the work that a strategy reads."""

import math
from collections.abc import Callable
from numbers import Real

import numpy as np

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...strategies.generic import rules
from ...strategies.generic.records import Pool, State
from .options import Option
from .plans import Plan, solve, solver_requests, weigh
from .problem import Problem

OBLIVIOUS = (rules.greedy, rules.local_optimal)
SPLIT_BUDGET = (rules.expectation, rules.hedging)
_VOTING = (rules.consensus, rules.pointwise_consensus)
_EXACT = (rules.exact_expectation, rules.exact_hedging)
_REGRET = (rules.regret, rules.regret_hedging)


def build_pool(
    problem: Problem,
    state: State,
    strategy: rules.Strategy,
    options: list[Option],
    local: Plan,
    plans: list[Plan],
    optimizations: int,
) -> Pool:
    """Return the pool for `strategy`. A user's own strategy gets every table."""
    decisions = frozen(np.array([option.decision for option in options]))
    first_actions = np.array([plan.schedule[0] for plan in plans], np.int64)
    nothing = frozen(np.zeros((0, len(options))))
    pool = Pool(
        decisions=decisions,
        local=int((decisions == local.schedule[0]).all(axis=1).argmax()),  # Greedy, if not open.
        first_actions=frozen(first_actions.reshape(-1, problem.resources)),
        values=frozen(np.array([weigh(state, plan) for plan in plans])),
        deviations=nothing,
        regrets=nothing,
        optimizations=optimizations,
    )

    def table(row: Callable[[Problem, State, list[Option], Plan], Array], count: int) -> Array:
        return frozen(np.array([row(problem, state, options, plan) for plan in plans[:count]]))

    if strategy in OBLIVIOUS + _VOTING:
        return pool
    if strategy in SPLIT_BUDGET:
        return pool._replace(deviations=table(_deviations, rules.share(pool)))
    if strategy not in _REGRET or problem.regret is None:
        pool = pool._replace(deviations=table(_deviations, len(plans)))
    if strategy in _EXACT or problem.regret is None:
        return pool._replace(regrets=pool.deviations)
    return pool._replace(regrets=table(_regrets, len(plans)))


def _deviations(problem: Problem, state: State, options: list[Option], plan: Plan) -> Array:
    """Definition 1, measured from the best decision that is open."""
    values = np.array(
        [each.gain + weigh(each.after, solve(problem, each.after, plan.future)) for each in options]
    )
    return values.max() - values


def _regrets(problem: Problem, state: State, options: list[Option], plan: Plan) -> Array:
    """Definition 2. The plan's own first step has no regret."""
    assert problem.regret is not None
    requests, regrets = solver_requests(problem, state, plan.future), np.zeros(len(options))
    for index, option in enumerate(options):
        if not np.array_equal(option.decision, plan.schedule[0]):
            value = problem.regret(state, requests, plan.schedule, frozen(option.decision.copy()))
            if not isinstance(value, Real) or math.isnan(value):
                raise ValueError(f"regret, at step {state.now}, returned {value!r}, not a number")
            regrets[index] = value
    return regrets
