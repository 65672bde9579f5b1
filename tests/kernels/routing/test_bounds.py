import os
import subprocess
import sys

import pytest

SCRIPT = """
from routing_cases import KINDS, TINY, random_day, random_wave_day
from anticipo.instances.routing import CourierModel, courier_day
from anticipo.online import waves
from anticipo.online.routing import PaperSearch, simulate, solve

days = [random_day(seed, kind) for seed in range(3) for kind in KINDS]
days += [random_day(0, "roads", n, v) for n in (0, 1, 2) for v in (0, 1)]
for day in days:
    for policy in ("nn", "r-lc", "best", "hindsight"):
        assert not simulate(day, policy, TINY).faults
    solve(day.problem, iterations=300, solver=PaperSearch(attempts=5))
for count, kind in [(1, "plane"), (2, "roads"), (25, "broken roads"), (150, "roads")]:
    for policy in ("c", "best", "hindsight"):
        assert not waves.simulate(random_wave_day(0, kind, count), policy, iterations=2000).faults
crowded = courier_day(CourierModel(customers=300, vehicles=30, capacity=7)).problem
print(len(solve(crowded, iterations=3000).unserved) - len(crowded.requests))
"""
RICH_SCRIPT = """
from rich_cases import KINDS, Cases, mix
from routing_cases import TINY
from anticipo.online.routing import PaperSearch, simulate, solve

for seed in range(30):
    cases = Cases(frozenset(mix(seed, without=["release"])), KINDS[seed % 5])
    day = cases.day(seed)
    for policy in ("nn", "r-lc", "e"):
        assert not simulate(day, policy, TINY).faults
    solve(day.problem, iterations=600, vehicles_first=True)
    solve(day.problem, iterations=30, solver=PaperSearch(attempts=5))
print(seed)
"""


def run_checked(root, script, level):
    settings = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": level}
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=root / "tests",
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return int(done.stdout)


def test_plain_kernels_stay_within_their_arrays(root):
    assert run_checked(root, SCRIPT, "0") == -30 * 7


@pytest.mark.skipif(
    "ANTICIPO_SLOW" not in os.environ, reason="compiles for minutes; set ANTICIPO_SLOW"
)
def test_rich_kernels_stay_within_their_arrays(root):
    assert run_checked(root, RICH_SCRIPT, "1") == 29
