"""Whole days with pairs, and with goods from the depot, at the default budget.

Each run has one thread, and is saved when it ends. The same command on the same code resumes.
"""

from pathlib import Path
from typing import Annotated

import numpy as np
import polars as pl
import typer
from scipy import stats

from anticipo.instances.routing import SameDayModel, read_day, same_day
from anticipo.online.routing import Budget, simulate
from anticipo.studies import run_grid, summarize
from anticipo.studies.experiments.designs import QUICK_BUDGET
from anticipo.studies.fingerprints import fingerprint, release

from .public_data import DATA, pair_day_files

app = typer.Typer(add_completion=False)
pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=160, float_precision=3, fmt_str_lengths=200)

Quick = Annotated[bool, typer.Option(help="A small budget, to try the command.")]
LO = "local_optimization"


@app.command()
def pairs(
    sizes: str = "100,500",
    days: Annotated[int | None, typer.Option(help="Of each size.", show_default="all")] = None,
    strategy: str = "best",
    workers: int | None = None,
    out: Path = Path("results"),
    quick: Quick = False,
):
    """A strategy and `lo` on the Rnd8 days, against the published distances of the same days."""
    files = [path for size in sizes.split(",") for path in pair_day_files(size)[:days]]
    runs = play({path.name: read_day(path) for path in files}, [LO, strategy], workers, out, quick)
    published = pl.read_csv(DATA / "pairs" / "days" / "published.csv")
    published = published.select(instance="file", published="distance_km")
    by_lo = runs.filter(strategy=LO).select("instance", lo="distance")
    runs = runs.join(published, on="instance", how="left").join(by_lo, on="instance")
    distance = pl.col("distance")
    print(
        runs.group_by("requests", "strategy")
        .agg(
            pl.len().alias("clean audits"),
            pl.col("rejected").sum(),
            pl.col("distance", "published", "mean_wait", "seconds").mean(),
            pl.col("seconds").max().alias("most seconds"),
            *(
                (100 * (distance.sum() / pl.col(other).sum() - 1))
                .replace(np.inf, None)
                .alias(f"% over {other}")
                for other in ("published", "lo")
            ),
        )
        .sort("requests", "strategy")
    )
    print(summarize(runs, LO, by=["requests"], metrics=["distance"]))


@app.command()
def speed(size: int = 500, strategy: str = "best", threads: int | None = None):
    """One Rnd8 day, by default on all cores."""
    print(simulate(read_day(pair_day_files(size)[0]), strategy, threads=threads).summary)


@app.command("same-day")
def same_days(
    days: int = 20,
    first: Annotated[int, typer.Option(help="Seed of the first day. Tune on others.")] = 1000,
    strategy: str = "best",
    workers: int | None = None,
    out: Path = Path("results"),
    quick: Quick = False,
):
    """How much of the gap in rejections between `lo` and hindsight a strategy closes."""
    drawn = {f"day-{seed}": same_day(SameDayModel(), seed) for seed in range(first, first + days)}
    runs = play(drawn, [LO, strategy, "hindsight"], workers, out, quick)
    print(
        runs.group_by("strategy", maintain_order=True).agg(
            pl.len().alias("clean audits"),
            (100 * pl.col("rejected").sum() / pl.col("requests").sum()).alias("% rejected"),
            pl.col("requests", "rejected", "distance", "mean_wait", "seconds").mean(),
        )
    )
    print(summarize(runs, LO, metrics=["rejected", "mean_wait"]))
    rejected = runs.pivot("strategy", index="instance", values="rejected").drop("instance")
    print(f"Gap closed: {gap_closed(*rejected.to_numpy().T):.1%}")
    if len(rejected) > 2:
        options = {"paired": True, "method": "percentile", "rng": np.random.default_rng(0)}
        low, high = stats.bootstrap(
            rejected.to_numpy().T, gap_closed, **options
        ).confidence_interval
        print(f"95% interval, by a paired bootstrap over days: {low:.1%} to {high:.1%}")


def gap_closed(lo, ours, hindsight, axis=-1):
    return (lo - ours).sum(axis) / (lo - hindsight).sum(axis)


def play(days, strategies, workers, out, quick):
    """Return the runs of the days on which every strategy passed its audit, and name the others."""
    budget = QUICK_BUDGET if quick else Budget()
    folder = out / f"goods-{fingerprint([release(), list(days), strategies, budget])[:8]}"

    def progress(done, total, _):
        print(f"{done} of {total} runs are in {folder}", flush=True)

    runs, _ = run_grid(
        days, strategies, [budget], folder=folder, workers=workers, progress=progress
    )
    failed = runs.filter(pl.col("error").is_not_null())
    if len(failed):
        print("Failed, so their days are left out:", failed["instance", "strategy", "error"])
    if (kept := runs.join(failed, on="instance", how="anti", maintain_order="left")).is_empty():
        raise typer.Exit(1)
    return kept


if __name__ == "__main__":
    app()
