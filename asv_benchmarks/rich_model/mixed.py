"""Small problems that mix VROOM's rules: do we read them as it does, and solve them as well?"""

import json
import tempfile
import time
from pathlib import Path
from statistics import fmean

import typer

from anticipo.instances.routing import VroomFile
from anticipo.online.routing import audit_routes, solve

from .mixed_problems import mixed_problem
from .peer_solvers import vroom_answer, vroom_visits
from .runs import outcome, run_all, show, show_failures, some, verdict

AS_MUCH_PRIORITY = 0.95  # of the problems


def read_document(document):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "problem.json").write_text(json.dumps(document))
        return VroomFile.read(path)


def answer_faults(document, problem, answer):
    """Audit an answer in VROOM's JSON, and compare its stated cost with the audit's."""
    visits = vroom_visits(document, answer)
    cost, faults = audit_routes(problem, [[v for v in each if v is not None] for each in visits])
    vehicles, rounding = {vehicle["id"]: vehicle for vehicle in document["vehicles"]}, 1e-6
    for route in answer["routes"]:
        rounding += 0.5
        # With a speed factor, a stated cost gains or loses up to a second at each wait and the end.
        if "speed_factor" in (vehicle := vehicles[route["vehicle"]]):
            cuts = sum(s["waiting_time"] > 0 or s["type"] == "end" for s in route["steps"])
            rounding += cuts * vehicle.get("costs", {}).get("per_hour", 3600) / 3600
    if abs(cost - (stated := answer["summary"]["cost"])) > rounding:
        faults.append(f"the stated cost is {stated}, but the audit's is {cost:.2f}")
    return faults


def measure(solver, seed, seconds):
    file = read_document(document := mixed_problem(seed))
    began = time.perf_counter()
    if solver == "VROOM":
        answer = vroom_answer(document)
    else:
        answer = file.answer(solve(file.problem, seconds=seconds, threads=1).legs)
    took = time.perf_counter() - began
    figures = {key: answer["summary"][key] for key in ("priority", "unassigned", "cost")}
    faults = answer_faults(document, file.problem, answer)
    return figures | {"took": took, "outcome": outcome(faults)}


def report(rows):
    ours, theirs = ([row for row in rows if row["solver"] == s] for s in ("anticipo", "VROOM"))
    both = [(a, b) for a, b in zip(ours, theirs, strict=True) if "cost" in a and "cost" in b]
    keys = ("priority", "unassigned", "cost", "took")
    print("Means over the problems:")
    show(
        {"solver": its[0]["solver"]} | {key: fmean(row[key] for row in its) for key in keys}
        for its in zip(*both, strict=True)
    )
    show_failures(rows, "solver", "seed")
    for whose, its in (("VROOM's", theirs), ("our", ours)):
        passed = sum(row["outcome"] == "ok" for row in its)
        target = f"the audit passes {whose} plans at their stated cost"
        verdict(passed == len(its), target, f"{passed} of {len(its)}")
    more, same = (sum(_sign(a, b, "priority") == sign for a, b in both) for sign in (1, 0))
    measured = f"more in {more} and the same in {same} of {len(ours)}"
    verdict(more + same >= AS_MUCH_PRIORITY * len(ours), "as much priority in 95%", measured)
    # Serving more costs more, so costs are compared where both serve as much.
    equal = [(a, b) for a, b in both if all(a[key] == b[key] for key in keys[:2])]
    if equal:
        we, they = (fmean(row["cost"] for row in its) for its in zip(*equal, strict=True))
        less, more = (sum(_sign(a, b, "cost") == sign for a, b in equal) for sign in (-1, 1))
        measured = f"{we:.1f} against {they:.1f} in {len(equal)}; less in {less}, more in {more}"
        verdict(we <= they, "no more cost on average, at equal priority and tasks", measured)


def _sign(ours, theirs, key):
    return (ours[key] > theirs[key]) - (ours[key] < theirs[key])


def main(
    seconds: float = 0.1,
    seeds: int = 200,
    first_seed: int = 0,
    workers: int = 1,
    out: Path = Path("results/peers/mixed.jsonl"),
):
    """Takes a minute. Each seed is a problem. VROOM runs its most thorough level to the end."""
    jobs = [
        {"solver": solver, "seed": seed, "seconds": seconds}
        for seed in range(first_seed, first_seed + seeds)
        for solver in ("anticipo", "VROOM")
    ]
    report(run_all(measure, some(jobs), seconds, workers, out))


if __name__ == "__main__":
    typer.run(main)
