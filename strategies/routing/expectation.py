"""Expectation: follow the plan that costs least on average, when played through common futures."""

import numpy as np

from .ballots import check_pool
from .records import Decision, Pool, State

DOUBT = 1.0  # standard errors by which leaving at once must beat waiting


def expectation(state: State, pool: Pool) -> Decision:
    """Follow a pool of rollouts. A vehicle waits as usual, unless leaving is clearly cheaper."""
    check_pool(state, pool)
    if len(pool.usual_waits) == 0 and len(pool.plans) > 1:
        raise ValueError(
            "the pool holds no rollouts; refill it with a policy that has rollouts=True"
        )
    plan, added = pool.plans[pool.distance.argmin()], pool.haste_costs
    if len(added) == 0:
        return Decision(plan, pool.usual_waits if len(pool.usual_waits) else None)
    error = added.std(axis=0) / np.sqrt(len(added))
    return Decision(plan, np.where(added.mean(axis=0) + DOUBT * error < 0, 0.0, pool.usual_waits))
