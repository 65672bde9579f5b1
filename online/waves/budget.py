"""One wave's budget, in seconds or iterations."""

import time
from typing import NamedTuple

from ...instances.checks import positive_number, whole_number
from ..routing.threads import thread_count

_ITERATIONS = 500_000
_ITERATIONS_A_SECOND = 100_000  # of one thread, roughly; used only to size the pool
_SAFETY = 0.995, 0.005  # of the time, this share less so many seconds is spent searching


class WaveBudget(NamedTuple):
    began: float
    seconds: float | None
    iterations: int  # an estimate, when the budget is in seconds
    threads: int

    def deadline(self, share: float) -> float | None:
        """Return when so much of the budget is spent, if it is in seconds."""
        return None if self.seconds is None else self.began + self.seconds * share


def open_budget(seconds: float | None, iterations: int | None, threads: int | None) -> WaveBudget:
    """Check the arguments, and start the clock."""
    threads = thread_count(threads)
    if seconds is None:
        count = whole_number("iterations", _ITERATIONS if iterations is None else iterations)
        return WaveBudget(time.perf_counter(), None, count, threads)
    if iterations is not None:
        raise ValueError("give a budget in iterations or in seconds, not both")
    usable = max(positive_number("seconds", seconds) * _SAFETY[0] - _SAFETY[1], 0.0)
    count = int(usable * threads * _ITERATIONS_A_SECOND)
    return WaveBudget(time.perf_counter(), usable, count, threads)
