"""Wave strategies: pure functions from (state, pool) to the requests that go now."""

from .records import WaveDecision, WavePool, WaveState
from .rules import progressive_hedging, send_everything, send_what_must_go, threshold_consensus

__all__ = [
    "WaveDecision",
    "WavePool",
    "WaveState",
    "progressive_hedging",
    "send_everything",
    "send_what_must_go",
    "threshold_consensus",
]
