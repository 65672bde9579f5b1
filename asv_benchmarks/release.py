"""Plain problems under this checkout and under a release, by turns and on one thread.

python -m asv_benchmarks.release FOLDER, where FOLDER/anticipo is a checkout of the release.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import typer

from .public_data import DATA

FILES = ("X-n101-k25", "X-n214-k11", "X-n303-k21", "C104", "R205", "RC108")
# It stays alive, so that the two versions' runs follow each other within seconds.
WORKER = """
import sys, time
from anticipo.instances.routing import read_day, read_problem
from anticipo.online.routing import simulate, solve

for line in sys.stdin:
    kind, path = line.strip().split(":", 1)
    given = read_day(path) if "days" in kind else read_problem(path)
    began = time.process_time()
    if "days" in kind:
        distance = simulate(given, "best", threads=1).distance
    else:
        distance = solve(given, iterations=100_000).cost
    print(time.process_time() - began, distance, flush=True)
"""
DEMO = "from anticipo.cli.app import main; main()"


def launch(folder, code, *arguments, **settings):
    settings = os.environ | settings | ({"PYTHONPATH": str(folder)} if folder else {})
    command = [sys.executable, "-P", "-c", code, *arguments]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, env=settings, text=True, **pipes)


def ask(worker, kind, path):
    """Return seconds and distance."""
    print(f"{kind}:{path}", file=worker.stdin, flush=True)
    return [float(word) for word in worker.stdout.readline().split()]


def compile_seconds(folder):
    """The demo on a day so small that compiling is all its time."""
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        demo = launch(folder, DEMO, "route", "--customers", "6", NUMBA_CACHE_DIR=cache)
        demo.communicate()
        assert demo.returncode == 0
        return time.perf_counter() - began


def main(release: Path, rounds: int = 4, compiling: bool = True):
    files = [str(p) for n in FILES for p in DATA.rglob(f"{n}.*") if p.suffix != ".sol"]
    days = [str(min((DATA / "time-windows" / f"class{n}").iterdir())) for n in (1, 4)]
    with launch(release, WORKER) as old, launch(None, WORKER) as new:
        for kind, paths in (("static files", files), ("time-window days", days)):
            runs = [[ask(w, kind, p) for w in (old, new)] for p in [paths[0], *paths * rounds]]
            theirs, ours = np.array(runs[1:]).transpose(1, 2, 0)  # The first loads the kernels.
            low, median, high = np.percentile(theirs[0] / ours[0], [25, 50, 75])
            same = np.isclose(theirs[1], ours[1]).all()
            print(f"{kind}: {median:.2f} times the release's speed", end=" ")
            print(f"(quartiles {low:.2f}, {high:.2f}); same results: {same}", flush=True)
    if compiling:
        theirs, ours = compile_seconds(release), compile_seconds(None)
        print(f"compiling the demo: {ours:.0f} s against {theirs:.0f} s")


if __name__ == "__main__":
    typer.run(main)
