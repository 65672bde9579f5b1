"""Uncertain durations: the promises that are kept on the New York log, and the time for a day.

The time-window days are in `anticipo study punctuality`. Each run has one thread.
"""

import time
import warnings
from dataclasses import replace
from typing import Annotated

import polars as pl
import typer

from anticipo.instances.orders import read_orders
from anticipo.instances.routing import Timing, read_day
from anticipo.online.routing import Budget, simulate
from anticipo.studies import summarize
from anticipo.studies.experiments.designs import QUICK_BUDGET

from .public_data import DATA, day_files
from .traffic import NEW_YORK

NOISES, RELIABILITIES = (0.1, 0.2, 0.3), (None, 0.9, 0.95, 0.99)

app = typer.Typer(add_completion=False)
pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=160, float_precision=2)

Quick = Annotated[bool, typer.Option(help="The small budget of the studies' --quick.")]


@app.command()
def new_york(last: int = 14, strategy: str = "best", quick: Quick = False):
    """Totals over the log's last days. The margin is that of the mean of the days' shares."""
    days, budget = new_york_days()[-last:], QUICK_BUDGET if quick else Budget()
    runs = pl.DataFrame(
        {"noise": noise, "reliability": str(share)}
        | measure(day, strategy, budget, Timing(noise, reliability=share))
        for noise in NOISES
        for share in RELIABILITIES
        for day in days
    )
    keys, kept = ["noise", "reliability"], 100 - 100 * pl.col("late") / pl.col("promises")
    by_day = summarize(
        runs.with_columns(kept=kept), None, compare=keys[1], by=keys[0], metrics="kept"
    )
    totals = runs.group_by(keys, maintain_order=True).agg(pl.exclude("instance").sum())
    print(totals.with_columns(kept=kept).join(by_day.select(*keys, "margin"), keys))


@app.command()
def speed(
    every: Annotated[int, typer.Option(help="Take each so-manieth day.")] = 1,
    strategy: str = "lo,best",
    noise: float = 0.3,
    reliability: float = 0.95,
    quick: Quick = False,
):
    """Seconds for a day without noise, and how many times that it takes with it, by turns."""
    sets = {
        "time windows": [read_day(path) for path in day_files("1-6")[::every]],
        "New York": new_york_days()[-14::every],
    }
    budget, noisy = QUICK_BUDGET if quick else Budget(), Timing(noise)
    timings = {"exact": None, "noise": noisy, "reliable": replace(noisy, reliability=reliability)}
    rows = []
    for name, days in sets.items():
        for policy in strategy.split(","):
            simulate(days[0], policy, Budget(2, 2, 2, 2, 2), threads=1)  # loads the kernels
            rows += [
                {"days of": name, "strategy": policy}
                | {key: measure(day, policy, budget, t)["seconds"] for key, t in timings.items()}
                for day in days
            ]
    groups = pl.DataFrame(rows).group_by("days of", "strategy", maintain_order=True)
    ratios = pl.col("noise", "reliable") / pl.col("exact")
    means = pl.col("noise", "reliable").sum() / pl.sum("exact")
    print(groups.agg(pl.len(), pl.mean("exact"), means, ratios.max().name.suffix(", at most")))


def new_york_days():
    with warnings.catch_warnings(action="ignore"):  # Some rows have no coordinates.
        log = read_orders(DATA / "logs" / "nyc-311.csv", vehicles=6, due_within=240, **NEW_YORK)
    return [workday.day for workday in log.days]


def measure(day, policy, budget, timing):
    began = time.thread_time()
    run = simulate(day, policy, budget, threads=1, timing=timing)
    assert not run.faults, run.faults
    return {
        "instance": day.problem.name,
        "promises": len(day.problem.requests) - len(run.rejected),
        "rejected": len(run.rejected),
        "late": len(run.lateness.late),
        "overtime": run.lateness.overtime,
        "seconds": time.thread_time() - began,
    }


if __name__ == "__main__":
    app()
