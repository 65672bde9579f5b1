"""Li and Lim's files with vehicles first, against the best known plans, PyVRP and VROOM."""

import time
from itertools import product
from pathlib import Path
from statistics import fmean

import typer

from anticipo.instances.routing import read_problem
from anticipo.online.routing import audit_routes, solve

from ..public_data import pair_files
from . import peer_solvers
from .runs import chosen, outcome, run_all, show, show_failures, some, verdict

NEAR = 0.2  # per cent above the best known distance
SMALL = 100  # pairs; the files of 100 stops have fewer


def anticipo(problem, seconds, seed):
    return solve(problem, seconds=seconds, seed=seed, threads=1, vehicles_first=True).routes


# A solver with two set-ups has the whole budget for each, and the better plan counts.
SET_UPS = {
    ("anticipo", "vehicles first"): anticipo,
    ("PyVRP", "fixed cost"): peer_solvers.pyvrp_fixed_cost,
    ("PyVRP", "shrinking"): peer_solvers.pyvrp_shrinking,
    ("VROOM", "fixed cost"): peer_solvers.vroom_pairs,
}


def measure(solver, set_up, path, seconds, seed):
    problem, began = read_problem(path), time.perf_counter()
    routes = SET_UPS[solver, set_up](problem, seconds, seed)
    took = time.perf_counter() - began
    distance, faults = audit_routes(problem, routes)
    plan = {"vehicles": sum(map(bool, routes)), "distance": distance}
    return plan | {"took": took, "outcome": outcome(faults)}


def report(rows, known):
    """`known` has each file's best known vehicles and distance, by its path."""
    plans = {solver: {} for solver, _ in SET_UPS}  # (vehicles, gap, seconds) by (path, seed)
    for row in (row for row in rows if row["outcome"] == "ok"):
        plan = row["vehicles"], 100 * (row["distance"] / known[row["path"]][1] - 1), row["took"]
        its, run = plans[row["solver"]], (row["path"], row["seed"])
        its[run] = min(plan, its.get(run, plan))
    runs = list(dict.fromkeys((row["path"], row["seed"]) for row in rows))
    print("Vehicles, gap to the best known distance, and seconds:")
    show(
        {"file": Path(path).stem, "seed": seed, "best known": known[path][0]}
        | {solver: _cell(its.get((path, seed))) for solver, its in plans.items()}
        for path, seed in runs
    )
    show_failures(rows, "solver", "set_up", "path", "seed")

    ours = plans.pop("anticipo")
    fewest = [run for run in ours if ours[run][0] <= known[run[0]][0]]
    if small := [run for run in runs if len(read_problem(run[0]).requests) < SMALL]:
        near = sum(run in fewest and ours[run][1] <= NEAR for run in small)
        target = f"best known vehicles and within {NEAR}% on five in six of the 100-stop files"
        verdict(6 * near >= 5 * len(small), target, f"{near} of {len(small)} runs")
    for peer, theirs in plans.items():
        both = [run for run in theirs if run in ours]
        we, they = (sum(its[run][0] for run in both) for its in (ours, theirs))
        measured = f"{we} against {they}, in the {len(both)} of {len(runs)} runs that both answered"
        verdict(we <= they and len(ours) == len(runs), f"no more vehicles than {peer}", measured)
        equal = [run for run in both if ours[run][0] == theirs[run][0]]
        # With more vehicles, a plan can be shorter than the best known, and half a gap is no aim.
        if larger := [run for run in equal if run not in fewest]:
            we, they = (fmean(its[run][1] for run in larger) for its in (ours, theirs))
            print(f"At equal but larger fleets: {we:.3f}% against {they:.3f}%, {len(larger)} runs.")
        if equal := [run for run in equal if run in fewest]:
            we, they = (fmean(its[run][1] for run in equal) for its in (ours, theirs))
            measured = f"{we:.3f}% against {they:.3f}%, in {len(equal)} runs"
            target = f"half {peer}'s gap where both have the best known fleet"
            verdict(round(we, 3) <= round(they, 3) / 2, target, measured)
        else:
            print(f"In no run did we and {peer} both have the best known fleet.")


def _cell(plan):
    return "none" if plan is None else "{}, {:+.2f}%, {:.1f} s".format(*plan)


def main(
    seconds: float = 10,
    files: str = "*",
    seeds: int = 1,
    workers: int = 1,
    solvers: str = "anticipo,PyVRP,VROOM",
    out: Path = Path("results/peers/pairs.jsonl"),
):
    """Takes 10 minutes of CPU for each seed. --files takes patterns, such as "lc*,LR1_10_1"."""
    known = {str(path): best for path, *best in pair_files() if chosen(path, files)}
    jobs = [
        {"solver": solver, "set_up": set_up, "path": path, "seconds": seconds, "seed": seed}
        for path, seed, (solver, set_up) in product(known, range(seeds), SET_UPS)
        if solver in solvers.split(",")
    ]
    report(run_all(measure, some(jobs), seconds, workers, out), known)


if __name__ == "__main__":
    typer.run(main)
