"""Trips, depots, skills, mixed fleets and prizes in PyVRP's dialect, against PyVRP."""

from itertools import product
from pathlib import Path
from statistics import fmean

import typer

from anticipo.instances.routing import read_problem, read_routes
from anticipo.online.routing import audit_routes, solve

from ..public_data import fleet_files
from .peer_solvers import pyvrp_file
from .runs import chosen, outcome, run_all, show, show_failures, some, verdict

TRIPS = "MTVRPTWR"  # has a target and a budget of its own
TRIP_SECONDS, SECONDS = 3, 10
UNOPPOSED = 1.0  # per cent above the best known, where PyVRP has no answer


def measure(solver, path, seconds, seed):
    """Both solvers round alike, and the best known plan is costed by the same audit."""
    rounding = "dimacs" if path.parent.name in (TRIPS, "PCVRPTW") else "exact"
    problem = read_problem(path, rounding)
    if solver == "PyVRP":
        routes = pyvrp_file(path, rounding, problem, seconds, seed)
    else:
        routes = solve(problem, seconds=seconds, seed=seed, threads=1).routes
    cost, faults = audit_routes(problem, routes)
    best_known, _ = audit_routes(problem, read_routes(path.with_suffix(".sol"), problem))
    return {"cost": cost, "gap": 100 * (cost / best_known - 1), "outcome": outcome(faults)}


def report(rows):
    runs = {}
    for row in rows:
        path = Path(row["path"])
        run = {"family": path.parent.name, "file": path.stem, "seed": row["seed"]}
        run = runs.setdefault((path, row["seed"]), run | {"anticipo": None, "PyVRP": None})
        run[row["solver"]] = row["gap"] if row["outcome"] == "ok" else None
    print("Gap to the best known cost, in per cent:")
    show(runs := list(runs.values()))
    show_failures(rows, "solver", "path", "seed")
    for family in dict.fromkeys(run["family"] for run in runs):
        its_runs = [run for run in runs if run["family"] == family]
        if family == TRIPS:
            _judge(its_runs, f"half PyVRP's gap on {family}", 0.5)
        else:
            _judge(its_runs, f"ahead of PyVRP on {family}", 1.0)
    if others := [run for run in runs if run["family"] != TRIPS]:
        _judge(others, f"half PyVRP's gap over the families other than {TRIPS}", 0.5)


def _judge(runs, target, share):
    if failed := sum(run["anticipo"] is None for run in runs):
        verdict(False, target, f"we have no answer in {failed} of {len(runs)} runs")
        return
    if both := [run for run in runs if run["PyVRP"] is not None]:
        we, they = (fmean(run[solver] for run in both) for solver in ("anticipo", "PyVRP"))
        verdict(we < share * they, target, f"{we:.3f}% against {they:.3f}%, in {len(both)} runs")
    if alone := [run["anticipo"] for run in runs if run["PyVRP"] is None]:
        target = f"in place of '{target}', within {UNOPPOSED:g}% where it has no answer"
        verdict(fmean(alone) <= UNOPPOSED, target, f"{fmean(alone):.3f}% in {len(alone)} runs")


def main(
    seconds: float | None = None,
    files: str = "*",
    seeds: int = 1,
    workers: int = 1,
    solvers: str = "anticipo,PyVRP",
    out: Path = Path("results/peers/fleets.jsonl"),
):
    """Takes 4 minutes of CPU for each seed. --files takes patterns, such as "HFVRP,PR*".

    Without --seconds, a run has 3 s on the files with trips and 10 s on the others.
    """
    paths = [path for path in fleet_files() if chosen(path, files)]
    jobs = [
        {"solver": solver, "path": path, "seed": seed}
        | {"seconds": seconds or (TRIP_SECONDS if path.parent.name == TRIPS else SECONDS)}
        for path, seed, solver in product(paths, range(seeds), solvers.split(","))
        if solver in ("anticipo", "PyVRP")
    ]
    report(run_all(measure, some(jobs), seconds or SECONDS, workers, out))


if __name__ == "__main__":
    typer.run(main)
