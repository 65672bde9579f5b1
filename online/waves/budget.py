"""One wave's budget, in seconds or iterations."""

import time
from typing import NamedTuple

from ...instances.checks import positive_number, whole_number
from ...offline.threads import thread_count

_ITERATIONS = 500_000
_ITERATIONS_A_SECOND = 200_000  # of one thread, roughly; used only to size the pool and its sweeps
_SAFETY = 0.995, 0.005  # of the time, this share less so many seconds is spent searching


class WaveBudget(NamedTuple):
    began: float  # on `time.perf_counter`
    deadline: float | None
    iterations: int  # an estimate, if there is a deadline
    threads: int

    def part(self, first: float, last: float) -> "WaveBudget":
        """Return the part between two shares of the budget."""
        iterations = int(self.iterations * (last - first))
        if self.deadline is None:
            return self._replace(iterations=iterations)
        began, deadline = (self.began + (self.deadline - self.began) * s for s in (first, last))
        return WaveBudget(began, deadline, iterations, self.threads)

    def spent(self, iterations: int = 0) -> float:
        """Return the share that is gone: by the clock, or else after so many iterations."""
        if self.deadline is None:
            gone, total = iterations, self.iterations
        else:
            gone, total = max(time.perf_counter() - self.began, 0), self.deadline - self.began
        return gone / total if gone < total else 1.0


def open_budget(seconds: float | None, iterations: int | None, threads: int | None) -> WaveBudget:
    """Check the arguments, and start the clock."""
    threads, now = thread_count(threads), time.perf_counter()
    if seconds is None:
        count = whole_number("iterations", _ITERATIONS if iterations is None else iterations)
        return WaveBudget(now, None, count, threads)
    if iterations is not None:
        raise ValueError("give a budget in iterations or in seconds, not both")
    usable = max(positive_number("seconds", seconds) * _SAFETY[0] - _SAFETY[1], 0.0)
    return WaveBudget(now, now + usable, int(usable * threads * _ITERATIONS_A_SECOND), threads)
