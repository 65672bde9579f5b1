"""Spreading kernel calls over threads."""

import math
import os
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from ..instances.checks import whole_number

Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    """Return `threads`, or by default the number of cores that this process may use."""
    if threads is not None:
        return whole_number("threads", threads, 1, 1024)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def share_of_time(deadline: float, tasks_left: int, threads: int) -> float:
    """Return when the next task must end, for those left to share the time until `deadline`."""
    now = time.perf_counter()
    return now + (deadline - now) / math.ceil(tasks_left / threads)


def in_threads(
    task: Callable[[int, threading.Event], Result], count: int, threads: int
) -> list[Result]:
    """Return `task(index, stop)` for each index below `count`. The calling thread works too.

    An exception or Ctrl-C sets `stop`. No thread is kept for later calls, so a fork is safe.
    """
    indices, stop = iter(range(count)), threading.Event()
    results: dict[int, Result] = {}
    failures: list[BaseException] = []

    def work() -> None:
        try:
            while not stop.is_set() and (index := next(indices, None)) is not None:
                results[index] = task(index, stop)
        except BaseException as failure:
            failures.append(failure)
            stop.set()

    helpers = [threading.Thread(target=work, daemon=True) for _ in range(min(threads, count) - 1)]
    try:
        for helper in helpers:
            helper.start()
        work()
        for helper in helpers:
            while helper.is_alive() and not failures:
                helper.join(0.05)  # With Polars loaded, a wait without a limit is deaf to Ctrl-C.
    finally:
        stop.set()
    if failures:
        raise failures[0]
    return [results[index] for index in range(count)]
