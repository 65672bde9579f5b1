"""The wave strategies."""

import numpy as np

from ...kernels.jit import Array
from ...kernels.voting import tally_votes
from .records import WaveDecision, WavePool, WaveState

SEND_SHARE, HOLD_SHARE = 0.5, 0.2  # as in iterative conditional dispatch
# In mean legs: how much one round's disagreement moves a price, in the first and the last round.
FIRST_STEP, LAST_STEP = 0.02, 0.5


def send_everything(state: WaveState, pool: WavePool) -> WaveDecision:
    """Hold nothing back."""
    return WaveDecision(np.ones_like(state.must_go), state.prices)


def send_what_must_go(state: WaveState, pool: WavePool) -> WaveDecision:
    """Hold back all that can wait."""
    return WaveDecision(state.must_go, state.prices)


def threshold_consensus(state: WaveState, pool: WavePool) -> WaveDecision:
    """Fix the requests on which the scenarios clearly agree, and solve again for the rest."""
    share = _sending_share(pool)
    prices = np.where(share >= SEND_SHARE, -np.inf, np.where(share < HOLD_SHARE, np.inf, 0.0))
    return WaveDecision(share >= SEND_SHARE, prices)


def progressive_hedging(state: WaveState, pool: WavePool) -> WaveDecision:
    """Charge each scenario for differing from the others, ever more, until they agree.

    Unlike a vote, this weighs what each scenario has at stake.
    """
    share = _sending_share(pool)
    step = state.mean_leg * FIRST_STEP * (LAST_STEP / FIRST_STEP) ** (state.round / state.rounds)
    # These sum to zero over the scenarios, so they favour neither sending nor holding.
    multipliers = state.prices - state.prices.mean(axis=0) + step * (pool.sends - share)
    toward_majority = step * (0.5 - share)
    return WaveDecision(share >= 0.5, multipliers + toward_majority)


def _sending_share(pool: WavePool) -> Array:
    """Return the share (n,) of the scenarios that vote to send each request now."""
    scenarios, requests = pool.sends.shape
    scores = np.zeros(2 * requests)  # Action 2r holds request r, and 2r + 1 sends it.
    tally_votes(2 * np.arange(requests) + pool.sends, np.ones(scenarios), scores)
    return scores[1::2] / scenarios
