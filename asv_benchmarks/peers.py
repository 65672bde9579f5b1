"""`make peers`: gap against time for our solver, PyVRP, OR-Tools and VROOM, in one run."""

import multiprocessing
import time
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import polars as pl
import typer

from anticipo.instances.routing import read_problem
from anticipo.online.routing import audit_routes

from . import peer_solvers
from .public_data import static_files

SOLVERS = {
    "anticipo": peer_solvers.anticipo,
    "PyVRP": peer_solvers.pyvrp,
    "OR-Tools": peer_solvers.ortools,
    "VROOM": peer_solvers.vroom,
    "HGS": peer_solvers.hgs,
}
BUDGETS, LARGE_BUDGET, LEVELS = (0.03, 0.3, 3.0), 10.0, range(6)
LARGE = 1000  # customers
COLUMNS = ["files", "file", "solver", "budget", "seed", "seconds", "gap"]
_warm = set()


def measure(solver, budget, seed, path, best_known):
    """Time one solve, and cost it by the audit. A faulty or incomplete solution has no gap."""
    warnings.simplefilter("ignore")
    problem = read_problem(path)
    if solver not in _warm:  # Imports and kernel loading are not set-up of the problem.
        SOLVERS[solver](problem, 0 if solver == "VROOM" else 0.01, seed)
        _warm.add(solver)
    began = time.perf_counter()
    routes = SOLVERS[solver](problem, budget, seed)
    seconds = time.perf_counter() - began
    cost, faults = audit_routes(problem, routes)
    gap = None if faults else 100 * (cost / best_known - 1)
    files = path.stem if len(problem.requests) >= LARGE else "small"
    return files, path.stem, solver, float(budget), seed, seconds, gap


def summarise(runs):
    return runs.group_by("files", "solver", "budget", maintain_order=True).agg(
        pl.col("seconds", "gap").mean().round(3), solved=pl.col("gap").count(), runs=pl.len()
    )


def curve(summary, solver):
    return summary.filter(files="small", solver=solver).drop_nulls("gap").sort("seconds")


def plot(summary, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for solver, style in zip(SOLVERS, ("o-", "s-", "^-", "D"), strict=False):
        points = curve(summary, solver)
        label = solver + ", exploration levels 0–5" * (solver == "VROOM")
        axes.loglog(points["seconds"], points["gap"], style, label=label)
    axes.set(xlabel="seconds on one thread, set-up included", ylabel="mean gap to best known (%)")
    for axis, ticks in (
        (axes.xaxis, (0.03, 0.1, 0.3, 1, 3, 10, 30)),
        (axes.yaxis, (0.3, 1, 3, 10, 30)),
    ):
        axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_title("X and Solomon files of 100 to 302 customers")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def report(runs, out):
    summary = summarise(runs)
    with pl.Config(tbl_rows=-1):
        print(summary.sort("files", "solver", "budget"))
    ours = np.log(curve(summary, "anticipo").filter(budget=0.3)["gap"].item())
    theirs = curve(summary, "PyVRP").sort("gap").select(pl.col("gap", "seconds").log())
    needed = np.exp(np.interp(ours, theirs["gap"], theirs["seconds"]))
    bound = "more than " if ours < theirs["gap"].min() else ""
    print(f"PyVRP needs {bound}{needed / 0.3:.1f} times as long to reach our gap at 0.3 s.")
    summary.write_csv(out / "summary.csv")
    plot(summary, out / "peers.png")


def main(seeds: int = 3, workers: int = 1, out: Path = Path("results/peers"), only: str = ""):
    """Takes 25 minutes of CPU. Use more than one worker only with an idle core for each.

    With --only, as in "anticipo,PyVRP", the other solvers are left out.
    """
    sizes = {file: len(read_problem(file[0]).requests) for file in static_files()}
    small = [file for file, size in sizes.items() if size < LARGE]
    large = [file for file, size in sizes.items() if size >= LARGE]
    stages = [
        (BUDGETS, small, range(seeds), ["anticipo", "PyVRP", "OR-Tools"]),
        ([LARGE_BUDGET], large, range(seeds), ["anticipo", "PyVRP"]),
        (LEVELS, small, [0], ["VROOM"]),
    ]
    out.mkdir(parents=True, exist_ok=True)
    rows = []
    with multiprocessing.get_context("spawn").Pool(workers) as pool:
        for stage in stages:
            print(f"Running {', '.join(stage[-1])} at {list(stage[0])}", flush=True)
            jobs = [(solver, budget, seed, *file) for budget, file, seed, solver in product(*stage)]
            jobs = [job for job in jobs if not only or job[0] in only.split(",")]
            rows += pool.starmap(measure, jobs, chunksize=1)
            runs = pl.DataFrame(rows, COLUMNS, orient="row", infer_schema_length=None)
            runs.write_csv(out / "runs.csv")
    report(runs, out)


if __name__ == "__main__":
    typer.run(main)
