"""Pointwise regret: every plan rates every first move, not only its own."""

from collections.abc import Callable

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.records import NONE
from ...kernels.voting import pick_plan, tally_total_regret, tally_worst_regret
from .ballots import cast_ballots, lanes
from .consensus import least_commitment
from .records import Decision, Pool, State


def regret_least_commitment(state: State, pool: Pool) -> Decision:
    """Follow the plan whose first moves have the least total regret over the scenarios."""
    return _least_regret(state, pool, tally_total_regret)


def hedging_least_commitment(state: State, pool: Pool) -> Decision:
    """Follow the plan whose first moves have the least regret in their worst scenarios."""
    return _least_regret(state, pool, tally_worst_regret)


def _least_regret(state: State, pool: Pool, tally: Callable[[Array, Array], None]) -> Decision:
    ballots = cast_ballots(state, pool, pool.first)
    tally(_regrets(state, pool), ballots.scores)
    return least_commitment(pool, ballots.scenario[pick_plan(ballots.actions, ballots.scores)])


def _regrets(state: State, pool: Pool) -> Array:
    """Return the distance (S, actions) that each plan would gain by swapping to each action.

    An action that no swap reaches costs a lost request, which counts as a whole plan's distance.
    """
    if pool.wait_costs.shape != pool.first.shape:
        raise ValueError("the pool holds no regrets; refill it with a policy that has regrets=True")
    idle, lane = state.idle, lanes(state)
    regrets = np.full((len(pool.plans), len(idle), len(state.requests) + 1), np.inf)
    stays = np.where(pool.first["request"] == NONE, 0.0, pool.wait_costs)
    for shared in np.unique(lane):
        twins = np.flatnonzero(lane == shared)
        on_lane = np.isin(pool.plans["vehicle"], idle[twins])
        regrets[:, shared, :-1] = np.where(on_lane, pool.swap_costs, np.inf)
        regrets[:, twins, -1] = np.sort(stays[:, idle[twins]], axis=1)
    return np.minimum(regrets, 1.0 + pool.distance.max()).reshape(len(regrets), -1)
