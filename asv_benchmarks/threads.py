"""Scenarios solved by two threads against one, and what the machine allows: two processes.

python -m asv_benchmarks.threads
"""

import functools
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from anticipo.online.routing import refill

from .routing_days import morning


@functools.cache
def _filled(policy):
    state, sampler = morning(0.5)
    for _ in range(2):
        state = refill(state, sampler, policy, threads=1)
    return state, sampler


def refills_a_second(policy, threads, seconds=0.3):
    """Refill the same pool again and again, at the default budget."""
    question, count, began = _filled(policy), 0, time.perf_counter()
    while (elapsed := time.perf_counter() - began) < seconds:
        refill(*question, policy, threads=threads)
        count += 1
    return count / elapsed


def gains(policy, rounds=30):
    """Return the median gains over one thread: of two threads, and of two processes."""
    # Under asv, a spawned process could not import this module.
    with ProcessPoolExecutor(1, get_context("fork")) as other:
        other.submit(refills_a_second, policy, 1).result()
        rates = []
        for _ in range(rounds):
            one, two = (refills_a_second(policy, threads) for threads in (1, 2))
            theirs = other.submit(refills_a_second, policy, 1)
            rates.append((one, two, refills_a_second(policy, 1) + theirs.result()))
    one, two, apart = np.transpose(rates)
    return float(np.median(two / one)), float(np.median(apart / one))


class Threads:
    params, param_names = ["c-lc", "best"], ["strategy"]

    def setup_cache(self):
        return {policy: gains(policy) for policy in self.params}

    def track_two_threads_over_one(self, measured, policy):
        return measured[policy][0]

    def track_two_threads_over_two_processes(self, measured, policy):
        return measured[policy][0] / measured[policy][1]

    track_two_threads_over_one.unit = track_two_threads_over_two_processes.unit = "ratio"


if __name__ == "__main__":
    for name in Threads.params:
        print("{}: two threads {:.2f} times, two processes {:.2f}".format(name, *gains(name)))
