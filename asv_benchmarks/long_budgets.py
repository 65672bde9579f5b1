"""A minute on each X file against HGS and PyVRP, in one run."""

import multiprocessing
from itertools import product

import numpy as np
import polars as pl
import typer

from anticipo.instances.routing import read_problem
from anticipo.online.routing import audit_routes

from . import peer_solvers
from .peers import COLUMNS, measure
from .public_data import static_files

LARGE = 450  # customers


def x_files():
    return [file for file in static_files() if file[0].name.startswith("X-")]


class LongBudgets:
    timeout = 600

    def setup(self):
        self.files = [(read_problem(path), best) for path, best in x_files() if "n2" in path.name]

    def track_cost_over_hgs_at_20_s(self):
        def cost(solver):
            return np.mean([audit_routes(p, solver(p, 20, 0))[0] / best for p, best in self.files])

        return cost(peer_solvers.anticipo) / cost(peer_solvers.hgs)

    track_cost_over_hgs_at_20_s.unit = "ratio"


def main(seconds: float = 60, seeds: int = 1, workers: int = 1):
    """Takes 24 minutes of CPU. Use more than one worker only with an idle core for each."""
    cases = product(x_files(), range(seeds), ["anticipo", "HGS", "PyVRP"])
    jobs = [(solver, seconds, seed, *file) for file, seed, solver in cases]
    with multiprocessing.get_context("spawn").Pool(workers) as pool:
        runs = pl.DataFrame(pool.starmap(measure, jobs, chunksize=1), COLUMNS, orient="row")
    is_large = pl.col("file").str.extract(r"n(\d+)").cast(int) > LARGE
    with pl.Config(tbl_rows=-1, float_precision=3):
        print(runs.pivot("solver", index="file", values="gap", aggregate_function="mean"))
        gaps = {"small": pl.col("gap").filter(~is_large), "large": pl.col("gap").filter(is_large)}
        means = {name: gap.mean() for name, gap in gaps.items()}
        print(runs.group_by("solver", maintain_order=True).agg(pl.mean("gap", "seconds"), **means))


if __name__ == "__main__":
    typer.run(main)
