"""Packet strategies: functions `(state, pool) -> class`, with no clock, draws or memory."""

from ...kernels.packets.records import IDLE, PacketPool, PacketState
from .rules import (
    best,
    consensus,
    exact_expectation,
    exact_hedging,
    expectation,
    greedy,
    hedging,
    local_optimal,
    regret,
    regret_hedging,
)

__all__ = [
    "IDLE",
    "PacketPool",
    "PacketState",
    "best",
    "consensus",
    "exact_expectation",
    "exact_hedging",
    "expectation",
    "greedy",
    "hedging",
    "local_optimal",
    "regret",
    "regret_hedging",
]
