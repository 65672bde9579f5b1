"""Preparing the kernels' records for a problem, within the size limits."""

import numpy as np

from ...instances.checks import whole_number
from ...instances.packets.generate import SCENARIO_STREAM
from ...instances.packets.problem import PacketProblem
from ...instances.packets.traffic import traffic_of
from ...kernels.packets.lanes import LANES
from ...kernels.packets.records import PacketState, Workspace, heaviest_first, new_workspace
from ...kernels.packets.run import Link
from ...kernels.random import random_states

MAX_OPTIMIZATIONS = 100_000
MAX_HORIZON = 100_000
# These bound a decision's memory, and its time, during which Ctrl-C goes unnoticed.
MAX_POOL_CELLS = 50_000_000
MAX_DRAW_WORK = 1_000_000_000


def make_link(problem: PacketProblem, state: PacketState, seed: int) -> Link:
    """Copy a state into the kernels' order."""
    order = heaviest_first(problem.weights)
    return Link(
        weights=problem.weights[order],
        key=random_states(1, SCENARIO_STREAM, whole_number("seed", seed))[0, 0],
        waiting=state.waiting.take(order, axis=0),
        belief=state.belief.take(order, axis=0),
        posterior=np.zeros(state.belief.shape[1]),
    )


def make_workspace(problem: PacketProblem, optimizations: int, horizon: int) -> Workspace:
    """Allocate for one decision at a time."""
    check_budget(problem, optimizations, horizon)
    return new_workspace(int(optimizations), len(problem.weights), int(horizon), problem.deadline)


def check_budget(problem: PacketProblem, optimizations: int, horizon: int) -> None:
    """Refuse a budget that is no number, or that makes one decision too large."""
    traffic = traffic_of(problem)
    optimizations = whole_number("optimizations", optimizations, 1, MAX_OPTIMIZATIONS)
    horizon = whole_number("horizon", horizon, 0, MAX_HORIZON)
    draws = -(-optimizations // LANES) * LANES * horizon
    table_cells = int(np.sum(traffic.states * (traffic.states + traffic.counts)))
    limit = min(MAX_POOL_CELLS // len(problem.weights), MAX_DRAW_WORK // max(table_cells, 1))
    if draws > limit:
        raise ValueError(
            f"optimizations (in blocks of {LANES}) × horizon is {draws:,}, "
            f"and the limit for this problem is {limit:,}"
        )
