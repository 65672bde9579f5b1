"""Planning with a rush-hour table, against planning on its mean speed and driving under it."""

import time
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import polars as pl
import typer

from anticipo.instances.orders import read_orders, with_traffic
from anticipo.instances.routing import read_day, time_window_suite
from anticipo.instances.routing.traffic import driven
from anticipo.offline.audit.model import SLACK, Model, read_legs
from anticipo.online.routing import Budget, simulate, solve
from anticipo.studies.experiments.designs import QUICK_BUDGET

from .public_data import DATA, day_files

# The time-window days last 240 units. Two rushes, and quicker roads between them.
TWO_RUSHES = {
    "from": [0, 30, 80, 150, 200],
    "to": [30, 80, 150, 200, 240],
    "factor": [1.3, 0.6, 1.3, 0.6, 1.3],
}
CITY = Path(__file__).parents[1] / "examples" / "traffic.csv"
NEW_YORK = {"depot": "40.73,-73.92", "shift": "08:00-18:00", "speed": 25, "service": 15}


class RushHours:
    params, param_names = [False, True], ["table"]
    number, repeat = 1, 3

    def setup(self, table):
        day = time_window_suite(classes=[4], days=1)["class4-00"]
        self.day = with_traffic(day, TWO_RUSHES) if table else day
        simulate(self.day, "best", Budget(2, 2, 2, 2, 2), threads=1)  # loads the kernels
        self.time_solve(table)

    def time_day(self, table):
        simulate(self.day, "best", QUICK_BUDGET, threads=1)

    def time_solve(self, table):
        solve(self.day.problem, iterations=20_000)


def main(
    every: Annotated[int, typer.Option(help="Take each so-manieth time-window day.")] = 1,
    last: Annotated[int, typer.Option(help="So many of the New York log's last days.")] = 14,
    strategy: str = "lo,best",
    scenarios: int = Budget().scenarios,
    iterations: int = Budget().iterations,
):
    """Print totals over the days. Each run has one thread."""
    with warnings.catch_warnings(action="ignore"):  # Some rows have no coordinates.
        log = read_orders(
            DATA / "logs" / "nyc-311.csv", vehicles=6, due_within=240, traffic=CITY, **NEW_YORK
        )
    sets = {
        "time windows": [with_traffic(read_day(f), TWO_RUSHES) for f in day_files("1-6")[::every]],
        "New York": [workday.day for workday in log.days[-last:]],
    }
    budget, rows = Budget(scenarios, iterations), []
    for name, days in sets.items():
        for policy in strategy.split(","):
            for planned, view in (("mean speed", at_mean_speed), ("table", lambda day: day)):
                simulate(view(days[0]), policy, Budget(2, 2), threads=1)  # loads the kernels
                labels = {"days of": name, "strategy": policy, "planned on": planned}
                rows += [labels | measure(day, view(day), policy, budget) for day in days]
    totals = pl.DataFrame(rows).group_by("days of", "strategy", "planned on", maintain_order=True)
    with pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=160, float_precision=2):
        print(totals.agg(pl.len().alias("days"), pl.exclude("s a day").sum(), pl.mean("s a day")))


def at_mean_speed(day):
    """Return the day with the one speed that covers as much ground during the shift."""
    travel, end = day.problem.travel, day.problem.fleet["closes"].max()
    steady = travel._replace(speed=travel.speed * driven(travel, 0.0, end) / end, traffic=None)
    return day._replace(problem=replace(day.problem, travel=steady))


def measure(day, believed, policy, budget):
    began = time.thread_time()
    run = simulate(believed, policy, budget, threads=1)
    seconds = time.thread_time() - began
    assert not run.faults, run.faults
    late = list(lateness(day.problem, run.legs))
    return {
        "requests": len(day.problem.requests),
        "rejected": len(run.rejected),
        "late stops": sum(minutes > SLACK for is_stop, minutes in late if is_stop),
        "minutes late": sum(minutes for is_stop, minutes in late if is_stop),
        "late home": sum(minutes > SLACK for is_stop, minutes in late if not is_stop),
        "distance": run.distance,
        "s a day": seconds,
    }


def lateness(problem, legs):
    """Drive each leg under the traffic, once it is ordered and its vehicle is free.

    Yield whether it is a stop, and how late it is, for each stop and each vehicle's end.
    """
    model = Model(problem)
    for vehicle, steps in zip(model.fleet, model.routes(read_legs(legs)), strict=True):
        free = 0.0
        for step in steps:
            depart = max(free, step.leg.depart)
            drive = step.distance / problem.travel.speed
            free = depart + model.speeds.time_at_wheel(depart, drive)
            if request := step.request:
                yield True, max(free - request.closes, 0.0)
                free = max(free, request.opens) + request.service
        yield False, max(free - vehicle.closes, 0.0)


if __name__ == "__main__":
    typer.run(main)
