"""How much sooner two local workers finish a grid than one, their start included.

Run `python -m asv_benchmarks.studies [DAYS]` on an idle machine with two cores or more.
"""

import sys
import time

from anticipo.instances.routing import courier_suite
from anticipo.online.routing import Budget
from anticipo.studies import run_grid

DAYS = 24


def grid_seconds(workers, days):
    suite, began = courier_suite([0.5], days), time.perf_counter()
    runs, _ = run_grid(suite, ["consensus"], [Budget(8, 150)], workers=workers)
    if runs["error"].count():
        raise RuntimeError(runs["error"].drop_nulls()[0])
    return time.perf_counter() - began


def measure(days=DAYS):
    grid_seconds(1, 1)  # Fills the Numba cache.
    return grid_seconds(1, days), grid_seconds(2, days)


class Workers:
    timeout = 600
    unit = "times faster"

    def track_two_workers_against_one(self):
        one, two = measure()
        return one / two


if __name__ == "__main__":
    one, two = measure(*map(int, sys.argv[1:]))
    print(f"one worker {one:.1f} s, two workers {two:.1f} s, ratio {one / two:.2f}")
