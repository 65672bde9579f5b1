"""Routing strategies: pure functions from (state, pool) to a decision."""

from .consensus import consensus, consensus_least_commitment, tuple_consensus
from .expectation import expectation
from .oblivious import local_optimization, nearest_neighbor
from .patience import patient_consensus
from .records import SAMPLED, Decision, Pool, State
from .regret import hedging_least_commitment, regret_least_commitment

__all__ = [
    "SAMPLED",
    "Decision",
    "Pool",
    "State",
    "consensus",
    "consensus_least_commitment",
    "expectation",
    "hedging_least_commitment",
    "local_optimization",
    "nearest_neighbor",
    "patient_consensus",
    "regret_least_commitment",
    "tuple_consensus",
]
