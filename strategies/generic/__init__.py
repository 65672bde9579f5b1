"""Strategies for any problem: functions `(state, pool) -> decision`."""

from .records import ARRIVAL, DEADLINE, IDLE, WEIGHT, Pool, State
from .rules import (
    consensus,
    exact_expectation,
    exact_hedging,
    expectation,
    greedy,
    hedging,
    local_optimal,
    pointwise_consensus,
    regret,
    regret_hedging,
)

__all__ = [
    "ARRIVAL",
    "DEADLINE",
    "IDLE",
    "WEIGHT",
    "Pool",
    "State",
    "consensus",
    "exact_expectation",
    "exact_hedging",
    "expectation",
    "greedy",
    "hedging",
    "local_optimal",
    "pointwise_consensus",
    "regret",
    "regret_hedging",
]
