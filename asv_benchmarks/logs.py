"""Backtests of the two public logs: freight between factories, and New York's waits.

Each day's result is appended to a file as it comes, and the same command resumes from there.
"""

import functools
import json
import warnings
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
import typer
from matplotlib.figure import Figure

from anticipo.instances.orders import Prices, Units, read_orders
from anticipo.online.routing import Budget
from anticipo.studies import backtest

from .public_data import DATA

USUAL = Budget()
NEW_YORK = {"vehicles": 6, "depot": (40.73, -73.92), "shift": "08:00-18:00", "speed": 25}

app = typer.Typer(add_completion=False)
pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=160, float_precision=2)


class Job(NamedTuple):
    log: str
    day: int
    policy: str
    scenarios: int
    iterations: int
    seed: int
    wait_cost: float = 0.0
    split: bool = False


@app.command()
def freight(
    days: int = 5,
    split: bool = False,
    scenarios: int = USUAL.scenarios,
    iterations: int = USUAL.iterations,
    seed: int = 0,
    workers: int = 1,
    out: Path = Path("freight.jsonl"),
):
    """`best` against `lo` on the last days of the freight log, with 20 trucks."""
    jobs = [
        Job("freight", day, policy, scenarios, iterations, seed, split=split)
        for day in range(5)[-days:]
        for policy in ("lo", "best")
    ]
    runs = run_jobs(jobs, workers, out)
    print(runs["day", "policy", "rejected", "distance", "mean_wait", "faults", "seconds"])
    print(totals := pooled(runs))
    lo, best = (totals.row(named=True, by_predicate=pl.col("policy") == p) for p in ("lo", "best"))
    print(
        f"best rejects {best['rejected']} against {lo['rejected']}, and drives "
        f"{1 - best['distance'] / lo['distance']:.1%} less (target: no more, and 8%). "
        f"The audits found {totals['faults'].sum()} faults."
    )


@app.command()
def new_york(
    days: int = 14,
    wait_costs: str = "0,0.01,0.03,0.1,0.3,1",
    scenarios: int = USUAL.scenarios,
    iterations: int = USUAL.iterations,
    seed: int = 0,
    workers: int = 1,
    out: Path = Path("new-york.jsonl"),
    plot: Path = Path("new-york.png"),
):
    """Distance against mean wait for `best`, on the last whole days. A kilometre costs 1."""
    whole = range(len(read_log("new-york", 0.0, False).days) - 1)  # The last has only an evening.
    plays = [("nn", 0.0), ("lo", 0.0), *(("best", float(c)) for c in wait_costs.split(","))]
    jobs = [
        Job("new-york", day, policy, scenarios, iterations, seed, cost)
        for day in whole[-days:]
        for policy, cost in plays
    ]
    print(totals := pooled(run_jobs(jobs, workers, out)))
    curve = totals.filter(policy="best").sort("wait_cost")
    nn, lo = (totals.row(named=True, by_predicate=pl.col("policy") == p) for p in ("nn", "lo"))
    for peer, at, measure, target in (
        (nn, "mean_wait", "distance", "25%"),
        (lo, "distance", "mean_wait", "33%"),
    ):
        least = least_within(curve[at].to_numpy(), curve[measure].to_numpy(), peer[at])
        gain = "is not reached" if least is None else f"is {1 - least / peer[measure]:.1%} less"
        print(f"At {peer['policy']}'s {at}, best's {measure} {gain} (target: {target}).")
    draw_curve(curve, [nn, lo], plot)


def least_within(x, y, limit):
    """Return the least y on the lines between neighbouring points where x <= limit, or None."""
    found = y[x <= limit].tolist()
    for index in np.flatnonzero((x[:-1] <= limit) != (x[1:] <= limit)):
        share = (limit - x[index]) / (x[index + 1] - x[index])
        found.append(y[index] + share * (y[index + 1] - y[index]))
    return min(found, default=None)


def draw_curve(curve, peers, path):
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(curve["mean_wait"], curve["distance"], "o-", label="best, by --wait-cost")
    for cost, *point in curve["wait_cost", "mean_wait", "distance"].rows():
        axes.annotate(f"{cost:g}", point, xytext=(5, 5), textcoords="offset points")
    for peer in peers:
        axes.plot(peer["mean_wait"], peer["distance"], "s", label=f"{peer['policy']}, no costs")
    axes.set(xlabel="mean wait (min)", ylabel="distance (km)", title="New York, 6 vans")
    axes.set(xlim=(0, None), ylim=(0, 1.08 * axes.get_ylim()[1]))
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=120)


def pooled(runs):
    wait = (pl.col("mean_wait") * pl.col("served")).sum() / pl.col("served").sum()
    sums = pl.col("requests", "rejected", "distance", "vehicle_hours", "faults", "seconds").sum()
    return runs.group_by("policy", "wait_cost", maintain_order=True).agg(sums, wait)


def run_jobs(jobs, workers, path):
    """Return a row for each job, playing only those that the file lacks."""
    rows = map(json.loads, path.read_text().splitlines() if path.exists() else [])
    done = {Job(*(row[name] for name in Job._fields)): row for row in rows}
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool, path.open("a") as file:
        futures = {pool.submit(play, job): job for job in jobs if job not in done}
        for future in as_completed(futures):
            done[futures[future]] = future.result()
            print(json.dumps(future.result()), file=file, flush=True)
    return pl.DataFrame([done[job] for job in jobs])


def play(job):
    log = read_log(job.log, job.wait_cost, job.split)
    one_day, budget = replace(log, days=(log.days[job.day],)), Budget(job.scenarios, job.iterations)
    result = backtest(one_day, [job.policy], budget, seed=job.seed, threads=1)
    return result.totals.row(0, named=True) | job._asdict()


@functools.cache
def read_log(name, wait_cost, split):
    if name == "new-york":
        with warnings.catch_warnings(action="ignore"):  # 46 calls have no coordinates.
            path = DATA / "logs" / "nyc-311.csv"
            return read_orders(path, **NEW_YORK, service=15, prices=Prices(wait=wait_cost))
    folder = DATA / "logs" / "freight"
    return read_orders(
        sorted(folder.glob("300_*.csv")),
        folder / "vehicle_info_20.csv",
        places=folder / "factory_info.csv",
        durations=folder / "route_info.csv",
        depot=pl.read_csv(folder / "factory_info.csv").item(0, "factory_id"),
        units=Units(time="s"),
        split=split,
    )


if __name__ == "__main__":
    app()
