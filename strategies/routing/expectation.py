"""Expectation: do what costs least on average, when played through common futures."""

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.records import RELOCATION
from . import tuning
from .ballots import check_pool
from .patience import patient_consensus
from .records import Decision, Pool, State


def expectation(state: State, pool: Pool) -> Decision:
    """Follow the usual plan and waits of a pool of rollouts, unless an option is clearly cheaper.

    Each option was rated with the other vehicles unchanged, so only a few are taken at once.
    """
    check_pool(state, pool)
    if len(pool.usual_waits) == 0:
        if len(pool.plans) > 1:
            raise ValueError(
                "the pool holds no rollouts; refill it with a policy that has rollouts=True"
            )
        return Decision(pool.plans[0])
    added, waits = doubted(pool.option_costs), pool.usual_waits.copy()
    better = pool.options[added.argsort(kind="stable")[: np.count_nonzero(added < 0)]]
    firsts = np.sort(np.unique(better["vehicle"], return_index=True)[1])
    taken = better[firsts[: tuning.MOST_OPTIONS]]
    waits[taken["vehicle"]] = taken["depart"]
    return Decision(pool.usual_plan, waits, taken[taken["stop"] == RELOCATION])


def expectation_or_patience(state: State, pool: Pool) -> Decision:
    """`expectation` if the pool holds rollouts, and otherwise `patient_consensus`."""
    return (expectation if len(pool.usual_waits) else patient_consensus)(state, pool)


def doubted(added: Array) -> Array:
    """Return the mean of each column (futures, n), raised by a share of its standard error."""
    if len(added) == 0:
        return np.zeros(added.shape[1])
    return added.mean(axis=0) + tuning.DOUBT * added.std(axis=0) / np.sqrt(len(added))
