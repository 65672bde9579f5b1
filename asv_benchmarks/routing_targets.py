"""The figures of docs/benchmarks.md that take whole days at the default budget.

Results in iterations do not depend on the threads, so runs that are not timed go side by side.
"""

import resource
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from multiprocessing import get_context
from pathlib import Path

import polars as pl
import typer

from anticipo.instances.orders import read_orders
from anticipo.instances.routing import CourierModel, Day, courier_day, courier_suite, read_day
from anticipo.online.routing import Budget, simulate
from anticipo.studies import run_grid, summarize

from .public_data import day_files
from .resolving import resolve_day

app = typer.Typer(add_completion=False)
pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=160, float_precision=3)

CLASS = pl.col("instance").str.slice(5, 1).replace(list("1234"), ["1-4"] * 4).alias("class")


@app.command()
def public_days(classes: str = "1-6", seeds: int = 3):
    """Time `best` on each public day, then give PyVRP the same time, then play the other seeds."""
    days = {f"{p.parent.name}/{p.name}": read_day(p) for p in day_files(classes)}
    rows = []
    for name, day in days.items():
        for strategy in ("best", "hindsight"):
            rows.append(simulate(day, strategy).summary.row(0, named=True) | {"instance": name})
    timed = pl.DataFrame(rows)
    print(
        timed.group_by("strategy").agg(pl.col("seconds").max(), pl.col("faults").sum()), flush=True
    )
    seconds = timed.filter(strategy="best")["seconds"]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as workers:
        problems = [day.problem for day in days.values()]
        results = list(workers.map(resolve_day, problems, seconds))
    peer = pl.DataFrame(results, ["rejected", "distance"], orient="row")
    peer = peer.with_columns(instance=pl.Series(list(days)), strategy=pl.lit("PyVRP re-solving"))
    more = (
        [run_grid(days, ["best"], seeds=range(1, seeds)).runs.drop("seconds")] if seeds > 1 else []
    )
    runs = pl.concat([timed, peer, *more], how="diagonal_relaxed")
    means = pl.col("rejected", "distance", "seconds").mean()
    print(runs.group_by(CLASS, "strategy").agg(means, runs=pl.len()).sort("class", "strategy"))


@app.command()
def rejections(classes: str = "1-6", seeds: int = 3, workers: int | None = None):
    """`best` against hindsight on the public days, untimed."""
    days = {f"{p.parent.name}/{p.name}": read_day(p) for p in day_files(classes)}
    runs = run_grid(days, ["hindsight", "best"], seeds=range(seeds), workers=workers).runs
    print(summarize(runs.with_columns(CLASS), by=["class"]))


@app.command()
def courier(
    days: int = 15, strategy: str = "best", folder: Path | None = None, workers: int | None = None
):
    """A strategy against hindsight, at three levels of dynamism."""
    suite = courier_suite([0.2, 0.5, 0.8], days)
    runs = run_grid(suite, ["hindsight", *strategy.split(",")], folder=folder, workers=workers).runs
    runs = runs.with_columns(dynamism=pl.col("instance").str.slice(8, 3).cast(int))
    summary = summarize(runs, by=["dynamism"], metrics=["rejected", "distance"])
    ratio = pl.col("mean") / (pl.col("mean") - pl.col("difference"))
    print(summary.with_columns(ratio=pl.when(metric="distance").then(ratio)))


@app.command()
def history(days: int = 30, customers: int = 80):
    """`best` with futures from a generated log's earlier days, against the true distribution."""
    model = CourierModel(customers, vehicles=2)
    orders = pl.concat(
        pl.DataFrame(
            {
                "placed": [
                    datetime(2026, 3, 1, 8) + timedelta(day, 60 * t) for t in rows["reveal"]
                ],
                **{name: rows[name].copy() for name in ("x", "y", "service")},
            }
        )
        for day in range(days)
        for rows in [courier_day(model, 500 + day).problem.requests]
    )
    log = read_orders(orders, vehicles=2, depot=model.depot, capacity=50, shift="08:00-16:00")
    learned = run_grid({day.name: day.day for day in log.days}, ["nn", "best"]).runs
    true = run_grid({day.name: Day(day.problem, model) for day in log.days}, ["best"]).runs
    runs = pl.concat([learned, true.with_columns(strategy=pl.lit("best, true sampler"))])
    for title, rows in (
        ("All days", runs),
        ("From day 2", runs.filter(pl.col("instance") > log.days[0].name)),
    ):
        means = rows.group_by("strategy", maintain_order=True).agg(
            pl.col("rejected", "distance").mean()
        )
        nearest, from_history, from_truth = means["distance"]
        print(
            f"{title}: {(nearest - from_history) / (nearest - from_truth):.1%} of the gain", means
        )


@app.command()
def large(scenarios: int = Budget().scenarios, iterations: int = Budget().iterations):
    """One day of 1,600 customers and 40 vehicles."""
    day = courier_day(CourierModel(1600, vehicles=40))
    print(simulate(day, "best", Budget(scenarios, iterations)).summary)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    print(pl.concat(simulate(day, name).summary for name in ("nn", "hindsight")))


if __name__ == "__main__":
    app()
