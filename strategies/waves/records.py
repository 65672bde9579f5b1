"""What a wave strategy sees and answers. Shapes: n open requests, S scenarios, P proposals."""

from collections.abc import Callable
from typing import NamedTuple

from ...kernels.jit import Array


class WaveState(NamedTuple):
    must_go: Array  # (n,) bool: the next wave would be too late
    progress: float  # the share of the pool's budget that is spent; 1 in the last round
    prices: Array  # (S, n) as last set; 0 unless the pool is priced
    mean_leg: float  # a scale for prices: the mean distance between stops in the scenarios' plans


class WavePool(NamedTuple):
    sends: Array  # (S, n) bool: whether the scenario's plan has the request go now
    # (P, n) bool: what each search of this wave's own routes sends, the cheapest first.
    # P is 0 unless the pool is priced.
    proposals: Array


class WaveDecision(NamedTuple):
    """Which open requests go now. Between rounds, it also steers the pool's next search."""

    send: Array  # (n,) bool: the answer, were this the last round
    fixed: Array | None = None  # (n,) bool: those on which all plans must follow `send`
    # Only for a priced pool. A scenario pays its price for each request that it leaves to this
    # wave, and a proposal pays the scenarios' mean price for each that it holds.
    prices: Array | None = None  # (S, n) or (n,)
    pull: float = 0.0  # what either pays on top for differing from the other on a request


WaveStrategy = Callable[[WaveState, WavePool], WaveDecision]
