"""The paper's strategies for any problem. Each returns one row (D,) of `pool.decisions`.

Ties go to the decision that serves the most weight now.
"""

from collections.abc import Callable

import numpy as np

from ...kernels.jit import Array
from ...kernels.voting import (
    pick_action,
    pick_plan,
    pick_tuple,
    tally_total_regret,
    tally_votes,
    tally_worst_regret,
)
from .records import IDLE, Pool, State

Strategy = Callable[[State, Pool], Array]


def greedy(state: State, pool: Pool) -> Array:
    """G: the most weight now."""
    return pool.decisions[0]


def local_optimal(state: State, pool: Pool) -> Array:
    """LO: the first step of an optimal plan for the waiting requests alone."""
    return pool.decisions[pool.local]


def expectation(state: State, pool: Pool) -> Array:
    """E: the least total deviation, on O / |A| scenarios."""
    return _minimise(tally_total_regret, pool, pool.deviations[: share(pool)])


def hedging(state: State, pool: Pool) -> Array:
    """H: the least worst deviation, on O / |A| scenarios."""
    return _minimise(tally_worst_regret, pool, pool.deviations[: share(pool)])


def exact_expectation(state: State, pool: Pool) -> Array:
    """E on all scenarios, at the price of |A| solves for each."""
    return _minimise(tally_total_regret, pool, pool.deviations)


def exact_hedging(state: State, pool: Pool) -> Array:
    """H on all scenarios, at the price of |A| solves for each."""
    return _minimise(tally_worst_regret, pool, pool.deviations)


def regret(state: State, pool: Pool) -> Array:
    """R: the least total regret."""
    return _minimise(tally_total_regret, pool, pool.regrets)


def regret_hedging(state: State, pool: Pool) -> Array:
    """R's counterpart of H: the least worst regret."""
    return _minimise(tally_worst_regret, pool, pool.regrets)


def consensus(state: State, pool: Pool) -> Array:
    """C: each plan gives its weight to its whole first decision."""
    ballots, credit = _ballots(pool)
    return ballots[pick_tuple(ballots, credit)]


def pointwise_consensus(state: State, pool: Pool) -> Array:
    """PC: each plan gives its weight to what each resource does, and the best coupling wins."""
    ballots, credit = _ballots(pool)
    # One request on two resources is two actions.
    pairs = (ballots - IDLE) * ballots.shape[1] + np.arange(ballots.shape[1])
    names, actions = np.unique(pairs, return_inverse=True)
    actions, scores = actions.reshape(ballots.shape), np.zeros(len(names))
    tally_votes(actions, credit, scores)
    return ballots[pick_plan(actions, scores)]


def share(pool: Pool) -> int:
    """Return the scenarios that E and H can afford."""
    return max(pool.optimizations // len(pool.decisions), 1)


def _ballots(pool: Pool) -> tuple[Array, Array]:
    """List the open decisions with no credit, to settle ties, then the plans that are open."""
    decisions, first = (
        np.asarray(pool.decisions, np.int64),
        np.asarray(pool.first_actions, np.int64),
    )
    shape = (len(pool.values), *decisions.shape[1:])
    if decisions.ndim != 2 or not decisions.size or first.shape != shape:
        raise ValueError("the pool needs decisions (A, D), first_actions (S, D) and values (S,)")
    is_open = (first[:, None] == decisions).all(axis=2).any(axis=1)
    credit = np.concatenate([np.zeros(len(decisions)), np.asarray(pool.values, float)[is_open]])
    return np.concatenate([decisions, first[is_open]]), credit


def _minimise(tally: Callable[[Array, Array], None], pool: Pool, regrets: Array) -> Array:
    table, scores = np.array(regrets, float, order="C"), np.zeros(len(pool.decisions))
    if table.shape[1:] != scores.shape or not table.size or np.isnan(table).any():
        raise ValueError(
            f"the pool must have a number for each scenario and each of {len(scores)} decisions, "
            f"but its table has shape {table.shape} or holds NaN"
        )
    tally(table, scores)
    return pool.decisions[pick_action(scores, np.ones(len(scores), np.bool_))]
