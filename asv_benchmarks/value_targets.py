"""What `selective` gains on overloaded days, and what it risks on others.

Each run has one thread, and is saved when it ends. The same command on the same code resumes.
"""

import resource
import warnings
from dataclasses import replace
from pathlib import Path

import polars as pl
import typer

from anticipo.instances.orders import read_orders
from anticipo.instances.routing import (
    CourierModel,
    Day,
    ViennaModel,
    courier_day,
    read_day,
    read_network,
    vienna_day,
)
from anticipo.online.routing import simulate
from anticipo.studies import run_grid, summarize
from anticipo.studies.fingerprints import fingerprint, release

from .goods_targets import LO, gap_closed
from .logs import NEW_YORK
from .public_data import DATA, day_files

app = typer.Typer(add_completion=False)
pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=160, float_precision=2)

OUT = Path("results")


@app.command()
def new_york(days: int = 14, seeds: int = 3, workers: int | None = None, out: Path = OUT):
    """The share of the gap from `lo` to hindsight that is closed with 2 vans."""
    with warnings.catch_warnings(action="ignore"):  # 46 calls have no coordinates.
        log = read_orders(DATA / "logs" / "nyc-311.csv", **NEW_YORK | {"vehicles": 2}, service=15)
    whole = {day.name: day.day for day in log.days[-days - 1 : -1]}  # The last has only an evening.
    runs = play(whole, [LO, "best", "selective", "hindsight"], seeds, workers, out)
    print(summarize(runs, metrics=["rejected", "distance", "mean_wait", "cpu_seconds"]))
    rejected = runs.pivot(
        "strategy", index="instance", values="rejected", aggregate_function="mean"
    )
    print(rejected.drop("instance").sum())
    for name in ("best", "selective"):
        print(f"{name} closes {gap_closed(*rejected[LO, name, 'hindsight'].to_numpy().T):.0%}")


@app.command()
def whole(days: int = 9, workers: int | None = None, out: Path = OUT):
    """`selective` against `best` on days with time for all: public ones, and an early courier's."""
    files = day_files("1-4")
    public = {path.name: read_day(path) for path in files[:: len(files) // days][:days]}
    ample = {f"courier-{n}": courier_day(CourierModel(60, 0.2), 3000 + n) for n in range(days)}
    for suite in (public, ample):
        runs = play(suite, ["best", "selective", "hindsight"], 1, workers, out)
        print(summarize(runs, metrics=["rejected", "distance"]))


@app.command()
def wrong_sampler(days: int = 6, workers: int | None = None, out: Path = OUT):
    """`selective` against `lo` with 3 vehicles on Vienna's streets, if the rate is misjudged."""
    model = ViennaModel(read_network(DATA / "vienna"), 0.2)
    problems = {f"day-{n}": vienna_day(model, 3, 3000 + n).problem for n in range(days)}
    for factor in (0.5, 2):
        wrong = replace(model, rate=factor * model.rate)
        suite = {f"{name} x{factor}": Day(problem, wrong) for name, problem in problems.items()}
        runs = play(suite, [LO, "selective"], 1, workers, out)
        print(f"At {factor} times the rate:", summarize(runs, metrics=["rejected"]))


@app.command()
def largest(threads: int | None = None):
    """Time and memory on the largest Vienna day."""
    day = read_day(DATA / "vienna" / "V-1.5-UTI.1.req", vehicles=20)
    run = simulate(day, "selective", threads=threads)
    answers = run.requests.filter(pl.col("reveal") > 0)["accepted"]
    print(run.summary, f"{answers.mean():.2%} accepted, {run.seconds / len(answers):.3f} s each")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def play(days, strategies, seeds, workers, out):
    folder = out / f"value-{fingerprint([release(), list(days), strategies, seeds])[:8]}"
    runs = run_grid(days, strategies, seeds=range(seeds), folder=folder, workers=workers).runs
    if len(failed := runs.drop_nulls("error")):
        raise RuntimeError(f"a run failed: {failed['error'][0]}")
    return runs


if __name__ == "__main__":
    app()
