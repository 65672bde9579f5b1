"""The wave strategies."""

import numpy as np

from ...kernels.jit import Array
from ...kernels.voting import tally_votes
from .records import WaveDecision, WavePool, WaveState

SEND_SHARE, HOLD_SHARE = 0.5, 0.2  # as in iterative conditional dispatch (Lan et al., 2024)
# In mean legs, and tuned on competition days with other seeds than the published ones.
FIRST_STEP, LAST_STEP = 0.7, 0.02  # how far one round's disagreement moves a price
LAST_PULL, PULL_POWER = 0.7, 2


def send_everything(state: WaveState, pool: WavePool) -> WaveDecision:
    """Hold nothing back."""
    return WaveDecision(np.ones_like(state.must_go))


def send_what_must_go(state: WaveState, pool: WavePool) -> WaveDecision:
    """Hold back all that can wait."""
    return WaveDecision(state.must_go)


def threshold_consensus(state: WaveState, pool: WavePool) -> WaveDecision:
    """Fix the requests on which the scenarios clearly agree, and solve again for the rest."""
    share = _sending_share(pool.sends)
    return WaveDecision(share >= SEND_SHARE, fixed=(share >= SEND_SHARE) | (share < HOLD_SHARE))


def progressive_hedging(state: WaveState, pool: WavePool) -> WaveDecision:
    """Move each scenario's prices until it takes just the requests that the proposals hold.

    A price then tells what holding the request costs in that future. The proposals weigh the mean
    of those against the cost of sending it, and a growing pull brings both sides to agree.
    """
    if len(pool.proposals) == 0:
        raise ValueError("progressive_hedging needs a WavePolicy with priced=True and some rounds")
    step = state.mean_leg * FIRST_STEP * (LAST_STEP / FIRST_STEP) ** state.progress
    prices = np.maximum(state.prices + step * (pool.sends - _sending_share(pool.proposals)), 0)
    pull = state.mean_leg * LAST_PULL * state.progress**PULL_POWER
    return WaveDecision(pool.proposals[0], prices=prices, pull=pull)


def _sending_share(sends: Array) -> Array:
    """Return the share (n,) of the plans that vote to send each request now."""
    plans, requests = sends.shape
    scores = np.zeros(2 * requests)  # Action 2r holds request r, and 2r + 1 sends it.
    tally_votes(2 * np.arange(requests) + sends, np.ones(plans), scores)
    return scores[1::2] / plans
