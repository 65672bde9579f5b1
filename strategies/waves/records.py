"""What a wave strategy sees and answers. Shapes: n open requests, S scenarios."""

from collections.abc import Callable
from typing import NamedTuple

from ...kernels.jit import Array


class WaveDecision(NamedTuple):
    """Which open requests go now. Between rounds, it also steers the scenarios' next solves."""

    send: Array  # (n,) bool: the answer, were this the last round
    # (n,) what each scenario pays for sending the request rather than holding it, as (S, n) or
    # (n,). -inf fixes it to go now, and inf to wait.
    prices: Array


class WaveState(NamedTuple):
    must_go: Array  # (n,) bool: the next wave would be too late
    prices: Array  # (S, n) under which the pool was solved; 0 in the first round
    round: int  # from 1
    rounds: int
    mean_leg: float  # a scale for prices: the mean distance between stops in the pool's plans


class WavePool(NamedTuple):
    sends: Array  # (S, n) bool: whether the scenario's plan sends the request now


WaveStrategy = Callable[[WaveState, WavePool], WaveDecision]
