"""The paper's packet strategies. Each returns the class to send now, or IDLE if none is waiting.

Sending a class sends its oldest packet. Ties go to the heaviest class.
"""

from collections.abc import Callable

import numpy as np

from ...kernels.jit import Array
from ...kernels.packets.records import IDLE, PacketPool, PacketState, heaviest_first, new_lineup
from ...kernels.packets.swaps import build_head, line_up
from ...kernels.voting import pick_action, tally_total_regret, tally_votes, tally_worst_regret
from .checks import check_first_actions, check_regrets, check_state

PacketStrategy = Callable[[PacketState, PacketPool], int]


def greedy(state: PacketState, pool: PacketPool) -> int:
    """G: the heaviest class waiting."""
    return _pick(check_state(state), state.weights)


def local_optimal(state: PacketState, pool: PacketPool) -> int:
    """LO: the first packet of an optimal schedule for the waiting packets alone."""
    if not check_state(state).waiting.any():
        return IDLE
    order = heaviest_first(state.weights)
    lineup = new_lineup(len(order), state.waiting.shape[1] - 1)
    line_up(state.waiting.take(order, axis=0), lineup)
    return int(order[build_head(lineup, lineup.level_size[-1])])


def expectation(state: PacketState, pool: PacketPool) -> int:
    """E: the least total deviation, on O / |A| scenarios as the paper counts them."""
    return _minimise(tally_total_regret, state, _share(state, pool.deviations))


def hedging(state: PacketState, pool: PacketPool) -> int:
    """H: the least worst deviation, on O / |A| scenarios."""
    return _minimise(tally_worst_regret, state, _share(state, pool.deviations))


def consensus(state: PacketState, pool: PacketPool) -> int:
    """C: each optimal schedule gives its weight to the class that it sends first."""
    if not check_state(state).waiting.any():
        return IDLE
    scores = np.zeros(len(state.weights))
    tally_votes(*check_first_actions(state, pool), scores)
    return _pick(state, scores)


def regret(state: PacketState, pool: PacketPool) -> int:
    """R: the least total regret by swaps."""
    return _minimise(tally_total_regret, state, pool.regrets)


def regret_hedging(state: PacketState, pool: PacketPool) -> int:
    """R's counterpart of H: the least worst regret by swaps."""
    return _minimise(tally_worst_regret, state, pool.regrets)


def exact_expectation(state: PacketState, pool: PacketPool) -> int:
    """E on all O scenarios, since one optimization gives every deviation."""
    return _minimise(tally_total_regret, state, pool.deviations)


def exact_hedging(state: PacketState, pool: PacketPool) -> int:
    """H on all O scenarios."""
    return _minimise(tally_worst_regret, state, pool.deviations)


def best(state: PacketState, pool: PacketPool) -> int:
    """The recommended strategy: the least total smoothed deviation."""
    return _minimise(tally_total_regret, state, pool.smoothed)


def _share(state: PacketState, deviations: Array) -> Array:
    choices = max(int(check_state(state).waiting.any(axis=1).sum()), 1)
    return deviations[: max(len(deviations) // choices, 1)]


def _minimise(tally: Callable[[Array, Array], None], state: PacketState, regrets: Array) -> int:
    scores = np.zeros(len(check_state(state).weights))
    tally(check_regrets(state, regrets), scores)
    return _pick(state, scores)


def _pick(state: PacketState, scores: Array) -> int:
    order = heaviest_first(state.weights)
    rank = pick_action(scores[order], state.waiting[order].max(axis=1) > 0)
    return IDLE if rank < 0 else int(order[rank])
