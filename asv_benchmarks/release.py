"""Plain problems under this checkout and under a release, by turns, on an idle machine.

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
import sys
from anticipo.instances.routing import courier_day, read_day, read_problem
from anticipo.online.routing import simulate, solve

for line in sys.stdin:
    kind, name = line.strip().split(":", 1)
    if "days" in kind:
        run = simulate(courier_day(seed=int(name)) if "courier" in kind else read_day(name), "best")
        print(run.seconds, run.distance, len(run.rejected), flush=True)
    else:
        solution = solve(read_problem(name), iterations=100_000)
        print(solution.seconds, solution.cost, len(solution.unserved), flush=True)
"""
PROGRAM = "from anticipo.cli.app import main; main()"


def launch(folder, code, *arguments, **settings):
    settings = os.environ | settings | ({"PYTHONPATH": str(folder)} if folder else {})
    command = [sys.executable, "-P", "-c", code, *arguments]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, env=settings, text=True, **pipes)


def ask(worker, kind, name):
    """Return seconds, distance and rejections."""
    print(f"{kind}:{name}", file=worker.stdin, flush=True)
    return [float(word) for word in worker.stdout.readline().split()]


def cold_route(folder, cache):
    """Return the seconds until `anticipo route --json` prints its first result, and its last."""
    began = time.perf_counter()
    with launch(folder, PROGRAM, "route", "--json", NUMBA_CACHE_DIR=cache) as program:
        seconds = [time.perf_counter() - began for _ in program.stdout]
    assert program.returncode == 0
    return seconds[0], seconds[-1]


def main(release: Path, rounds: int = 2):
    files = [str(p) for n in FILES for p in DATA.rglob(f"{n}.*") if p.suffix != ".sol"]
    days = [str(min((DATA / "time-windows" / f"class{n}").iterdir())) for n in (1, 4)]
    work = {"static files": files * rounds, "time-window days": days * rounds}
    work["courier days"] = range(6 * rounds)  # A day's distance moves by 5% with any change.
    with tempfile.TemporaryDirectory() as cache:
        theirs, ours = cold_route(release, cache), cold_route(None, cache)
        for result, old, new in zip(("first", "last"), theirs, ours, strict=True):
            print(f"cold route, {result} result: {new:.1f} s against {old:.1f} s", flush=True)
        with (
            launch(release, WORKER, NUMBA_CACHE_DIR=cache) as old,
            launch(None, WORKER, NUMBA_CACHE_DIR=cache) as new,
        ):
            for kind, names in work.items():
                runs = [[ask(worker, kind, n) for worker in (old, new)] for n in names]
                theirs, ours = np.array(runs).transpose(1, 2, 0)
                print(
                    f"{kind}: {np.median(theirs[0] / ours[0]):.2f} times the release's speed, in "
                    f"{ours[0].mean():.1f} s; {np.mean(ours[1] / theirs[1]):.3f} times its "
                    f"distance; {ours[2].mean():.1f} unserved against {theirs[2].mean():.1f}",
                    flush=True,
                )


if __name__ == "__main__":
    typer.run(main)
