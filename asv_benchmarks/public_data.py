"""Finding the public data sets. docs/benchmarks.md says where to get them."""

import os
from pathlib import Path

import polars as pl

DATA = Path(os.environ.get("ANTICIPO_DATA", Path(__file__).parents[2] / "shared" / "data"))


def static_files():
    """Return (instance, best known cost) for each file that has a solution."""
    solutions = sorted(_folder("static").glob("*.sol"))
    return [
        (path, float(solution.read_text().split()[-1]))
        for solution in solutions
        for path in solution.parent.glob(solution.stem + ".*")
        if path != solution
    ]


def pair_files():
    """Return (instance, best known vehicles, its distance) for each Li and Lim file."""
    folder = _folder("pairs/static")
    return [(folder / name, *best) for name, *best in pl.read_csv(folder / "best_known.csv").rows()]


def fleet_files():
    """Return each file in PyVRP's dialect. Its folder names its family; a solution is beside it."""
    return sorted(_folder("fleets").glob("*/*.vrp"))


def day_files(classes):
    return sorted(_folder("time-windows").glob(f"class[{classes}]/*"))


def pair_day_files(size):
    return sorted(_folder("pairs/days").glob(f"Rnd8_10h_{size}_*"))


def wave_files():
    return sorted(_folder("waves").glob("*.txt"))


def _folder(name):
    if not (DATA / name).is_dir():
        # asv skips a benchmark whose set-up raises this.
        raise NotImplementedError(f"{DATA / name} is absent; set ANTICIPO_DATA")
    return DATA / name
