"""A pool's first legs as the numbered actions that the voting rules count.

Action `lane * (R + 1) + r` is "go to request r", and r = R is "wait". Vehicles in the same state
are interchangeable, so they share the lane of the first of them, and their votes are pooled.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from .records import Pool, State


class Ballots(NamedTuple):
    actions: Array  # (S, idle vehicles), the best plan first, so that it wins a tie
    scenario: Array  # (S,) the pool's number for each row
    credit: Array  # (S,) what each row's vote weighs
    scores: Array  # (actions,) to be filled by a tally


def cast_ballots(state: State, pool: Pool, first: Array) -> Ballots:
    """Number the `first` legs (S, V) of the vehicles that could leave now."""
    check_pool(state, pool)
    idle, wait = state.idle, len(state.requests)
    order = np.lexsort((pool.distance, -pool.served))
    target = first["request"][order][:, idle].astype(np.int64)
    lane = lanes(state)
    actions = lane * (wait + 1) + target
    for shared in np.unique(lane):
        # The k-th waiting twin votes in the k-th twin's lane, so that each wait counts once.
        twins = np.flatnonzero(lane == shared)
        waiting = target[:, twins] < 0
        waits = twins[np.cumsum(waiting, axis=1) - 1] * (wait + 1) + wait
        actions[:, twins] = np.where(waiting, waits, actions[:, twins])
    credit = pool.served[order].astype(float)
    actions = np.ascontiguousarray(np.sort(actions, axis=1))
    return Ballots(actions, order, credit, np.zeros(len(idle) * (wait + 1)))


def lanes(state: State) -> Array:
    """For each idle vehicle, the index among them of the first one in the same state."""
    seen: dict[object, int] = {}
    loaded, fleet = set(state.aboard["vehicle"].tolist()), state.fleet
    keys = (v if v in loaded else fleet[v].tobytes() for v in state.idle.tolist())
    return np.array([seen.setdefault(key, lane) for lane, key in enumerate(keys)], np.int64)


def check_pool(state: State, pool: Pool) -> None:
    """Raise a ValueError unless the pool has been refilled since the state last changed."""
    if not pool.scenarios or pool.first.shape != (len(pool.scenarios), len(state.fleet)):
        raise ValueError("the pool is empty or out of date; call refill before a strategy")
