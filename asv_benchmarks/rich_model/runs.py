"""Running solvers in child processes under a time-out, and keeping each result as it comes."""

import json
import multiprocessing
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatch
from queue import SimpleQueue

import polars as pl
import typer

from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
from anticipo.online.routing import solve

GRACE = 20  # seconds past twice its budget, after which a solver is stopped


def run_all(measure, jobs, seconds, workers, out):
    """Return a row for each job, which holds the keyword arguments of `measure`.

    A row's `outcome` is "ok", or else why its plan does not count.
    """
    _load()  # Compile once, and not in each child.
    out.parent.mkdir(parents=True, exist_ok=True)
    idle = SimpleQueue()
    for _ in range(workers):
        idle.put(_child())

    def run(job):
        child = idle.get()
        try:
            found = child.apply_async(measure, (), job).get(2 * seconds + GRACE)
        except multiprocessing.TimeoutError:
            child.terminate()
            found, child = {"outcome": "timed out"}, _child()
        except Exception as error:  # One solver's failure must not end the others' runs.
            found = {"outcome": f"failed: {error!r}"}
        finally:
            idle.put(child)
        row = json.dumps(job | found, default=str)
        print(row, file=log, flush=True)
        print(row, file=sys.stderr)
        return json.loads(row)

    with out.open("w") as log, ThreadPoolExecutor(workers) as threads:
        rows = list(threads.map(run, jobs))
    for _ in range(workers):
        idle.get().terminate()
    return rows


def outcome(faults):
    return faults[0] if faults else "ok"


def chosen(path, patterns):
    """Whether a file's name or folder matches one of some patterns with commas between."""
    names = path.stem, path.parent.name
    return any(fnmatch(name, pattern) for name in names for pattern in patterns.split(","))


def show(rows):
    with pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=160, fmt_str_lengths=60):
        pl.Config.set_tbl_hide_column_data_types().set_tbl_hide_dataframe_shape()
        print(pl.DataFrame(rows, infer_schema_length=None).with_columns(pl.col(float).round(3)))


def verdict(met, target, measured):
    print(f"{'MET' if met else 'MISSED'}: {target}. Measured: {measured}.")


def show_failures(rows, *keys):
    for row in (row for row in rows if row["outcome"] != "ok"):
        print("No answer:", *(row[key] for key in keys), f"({row['outcome']})")


def some(jobs):
    if not jobs:
        raise typer.BadParameter("nothing matches --files and --seeds")
    return jobs


def _child():
    child = multiprocessing.get_context("spawn").Pool(1)
    child.apply(_load)
    return child


def _load():
    """Imports and the loading of kernels are no part of a budget."""
    import pyvrp  # noqa: F401
    import vroom  # noqa: F401

    warnings.simplefilter("ignore")
    problem = Problem(make_requests([1], [1]), make_fleet(1, 0, 0), plane_travel())
    for vehicles_first in (False, True):
        solve(problem, iterations=1, vehicles_first=vehicles_first)
