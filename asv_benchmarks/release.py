"""Plain problems under this checkout and under a release, by turns and on one thread.

python -m asv_benchmarks.release FOLDER, where FOLDER/anticipo is a checkout of the release.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import typer

from .public_data import DATA

FILES = ("X-n101-k25", "X-n214-k11", "X-n303-k21", "C104", "R205", "RC108")
WORK = """
import json, sys, time
from anticipo.instances.routing import read_day, read_problem
from anticipo.online.routing import simulate, solve

def timed(call, *arguments, **options):
    began = time.process_time()
    result = call(*arguments, threads=1, **options)
    return time.process_time() - began, getattr(result, "distance", None) or result.cost

files, days = json.loads(sys.argv[1])
solve(read_problem(files[0]), iterations=10)
simulate(read_day(days[0]), "lo")
static = [timed(solve, read_problem(path), iterations=200_000) for path in files]
played = [timed(simulate, read_day(path), "best") for path in days]
print(json.dumps({"static files": static, "time-window days": played}))
"""
DEMO = "from anticipo.cli.app import main; main()"


def run(folder, code, *arguments, **settings):
    settings = os.environ | settings | ({"PYTHONPATH": str(folder)} if folder else {})
    command = [sys.executable, "-P", "-c", code, *arguments]
    return subprocess.run(command, env=settings, check=True, capture_output=True).stdout


def compile_seconds(folder):
    """The demo on a day so small that compiling is all its time."""
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        run(folder, DEMO, "route", "--customers", "6", NUMBA_CACHE_DIR=cache)
        return time.perf_counter() - began


def main(release: Path, rounds: int = 3, compiling: bool = True):
    files = [str(p) for n in FILES for p in DATA.rglob(f"{n}.*") if p.suffix != ".sol"]
    days = [str(min((DATA / "time-windows" / f"class{n}").iterdir())) for n in (1, 4)]
    work = json.dumps([files, days])
    turns = [[json.loads(run(side, WORK, work)) for side in (release, None)] for _ in range(rounds)]
    for kind in turns[0][0]:
        theirs, ours = ([turn[side][kind] for turn in turns] for side in (0, 1))
        least = [sum(min(each)[0] for each in zip(*side, strict=True)) for side in (theirs, ours)]
        same = sum(abs(a[1] - b[1]) < 1e-6 for a, b in zip(theirs[0], ours[0], strict=True))
        print(f"{kind}: {least[0] / least[1]:.3f} times the release's speed;", end=" ")
        print(f"the same distance in {same} of {len(ours[0])}", flush=True)
    if compiling:
        theirs, ours = compile_seconds(release), compile_seconds(None)
        print(f"compiling the demo: {ours:.0f} s against {theirs:.0f} s")


if __name__ == "__main__":
    typer.run(main)
