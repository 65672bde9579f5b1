import os
import subprocess
import sys

from anticipo.studies import compile_kernels

KERNELS = """
import os, pathlib, time
from anticipo.kernels.jit import kernel

@kernel
def double(x):
    return 2 * x

def use(number):
    double(number)
    pathlib.Path(f"{os.getpid()}.process").touch()

def await_a_helper():
    for _ in range(6000):
        if len(list(pathlib.Path().glob("*.process"))) == 2:
            return
        time.sleep(0.01)
"""
SCRIPT = """
import sys
from anticipo.studies.compiling import load_side_by_side
from own import await_a_helper, double, use

shares, meeting = [], [(await_a_helper,)] * (sys.argv[1] == "cold")
loads = [(use, 1), *meeting, (use, 2), (use, 3), (use, 0.5)]
load_side_by_side(loads, 2, shares.append)
print(sum(double.stats.cache_misses.values()), max(shares))
"""
LIVE = """
from numba.core import event
from anticipo.instances.orders import with_traffic
from anticipo.instances.routing import *
from anticipo.online import packets, waves
from anticipo.instances.packets import packet_suite
from anticipo.online.routing import *
from rich_cases import KINDS, Cases, mix
from routing_cases import TINY, random_day, random_wave_day

with event.install_recorder("numba:compile") as compiled:
    days = [random_day(0, "plane"), random_day(0, "roads"), pair_day(PairModel(3))]
    days += [Cases(frozenset(mix(n, without=["release"])), KINDS[n]).day(n) for n in range(3)]
    for day in days + [with_traffic(day, {"hour": [0], "factor": [2]}) for day in days[:3]]:
        for policy in ("nn", "r-lc", "h-lc", "c-tuple", "e", "selective", "hindsight"):
            simulate(day, policy, TINY)
        simulate(day, "best", TINY, timing=Timing(0.2, reliability=0.9))
        solve(day.problem, iterations=9, vehicles_first=True, solver=PaperSearch())
    add_vehicles(start(day.problem.fleet, day.problem.travel), day.problem.fleet)
    waves.simulate(random_wave_day(0, "plane", 25), "c", iterations=100)
    packets.simulate(*packet_suite(1, 10).popitem()[1])
print({each.data["dispatcher"].py_func.__name__ for _, each in compiled.buffer})
"""


def test_a_helper_starts_only_if_the_cache_is_cold_and_takes_the_other_end(tmp_path):
    (tmp_path / "own.py").write_text(KERNELS)
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run(cache):
        command = [sys.executable, "-c", SCRIPT, cache]
        printed = subprocess.check_output(command, cwd=tmp_path, env=settings, text=True)
        return printed.split(), len(list(tmp_path.glob("*.process")))

    assert run("cold") == (["1", "1.0"], 2)  # The helper compiled the one for floats.
    assert run("warm") == (["0", "1.0"], 3)


def test_nothing_is_left_to_compile_once_all_kernels_are(root):
    assert any(compile_kernels().iterdir())
    printed = subprocess.check_output([sys.executable, "-c", LIVE], cwd=root / "tests", text=True)
    assert printed.strip() == "set()"
