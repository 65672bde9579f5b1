"""Deciding without a vote."""

import numpy as np

from .ballots import check_pool
from .records import Decision, Pool, State


def local_optimization(state: State, pool: Pool) -> Decision:
    """Follow the pool's best plan. With no sampled requests in the pool, this is the paper's LO."""
    check_pool(state, pool)
    return Decision(pool.plans[np.lexsort((pool.distance, -pool.served))[0]])


def nearest_neighbor(state: State, pool: Pool) -> Decision:
    """Follow the pool's newest plan, which the policy of this name makes by nearest neighbour."""
    check_pool(state, pool)
    return Decision(pool.plans[-1])
