"""Loading a large log of orders, and drawing futures from it.

`python -m asv_benchmarks.reading FOLDER` compares the CPU time of loading with that of another
version, whose package `anticipo` lies in FOLDER.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from anticipo.instances.orders import Dialect, read_orders

FLEET = {"vehicles": 20, "depot": (52.5, 13.4), "capacity": 50, "shift": "08:00-18:00"}
TIMED = f"""
import sys, time
from anticipo.instances.orders import read_orders
began = time.process_time()
read_orders(sys.argv[1], **{FLEET})
print(time.process_time() - began)
"""


def make_orders(rows, days):
    """Return orders with text ids, timestamps, windows and coordinates."""
    rng = np.random.default_rng(0)
    seconds = 86_400 * rng.integers(days, size=rows) + rng.integers(7 * 3600, 16 * 3600, rows)
    placed = np.datetime64("2025-01-06", "ms") + np.sort(seconds).astype("timedelta64[s]")
    return pl.DataFrame(
        {
            "order_id": [f"{row:07d}" for row in range(rows)],
            "placed_at": placed,
            "lat": rng.normal(52.5, 0.04, rows).round(6),
            "lon": rng.normal(13.4, 0.06, rows).round(6),
            "window_start": placed + np.timedelta64(30, "m"),
            "window_end": placed + np.timedelta64(150, "m"),
            "service": rng.integers(2, 10, rows),
            "demand": rng.integers(1, 4, rows),
        }
    )


class LargeLog:
    """100,000 orders over a year, in a time zone with clock changes."""

    params = ["csv", "european csv", "parquet"]
    param_names = ["format"]

    def setup(self, kind):
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name) / "orders"
        orders = make_orders(100_000, 365)
        if kind == "parquet":
            orders.write_parquet(self.path)
        elif kind == "csv":
            orders.write_csv(self.path, datetime_format="%Y-%m-%d %H:%M:%S")
        else:
            commas = pl.col(pl.Float64).cast(pl.String).str.replace(".", ",", literal=True)
            orders.with_columns(commas).write_csv(
                self.path, separator=";", datetime_format="%d.%m.%Y %H:%M"
            )

    def teardown(self, kind):
        self.folder.cleanup()

    def time_read_orders(self, kind):
        read_orders(self.path, **FLEET, dialect=Dialect(timezone="Europe/Berlin"))

    def peakmem_read_orders(self, kind):
        self.time_read_orders(kind)


class History:
    """One future from 30 days of 160 orders."""

    def setup(self):
        self.day = read_orders(make_orders(4800, 30), **FLEET).new_day("2025-03-03")

    def time_sample(self):
        self.day.sampler(1, 120.0, self.day.problem.requests)


def compare(other, repeats=5):
    """Print the least CPU time of each version, in fresh processes that take turns."""
    versions = [os.environ, os.environ | {"PYTHONPATH": str(Path(other).resolve())}]
    with tempfile.TemporaryDirectory() as folder:
        orders, paths = make_orders(100_000, 365), [Path(folder, n) for n in ("o.csv", "o.xlsx")]
        orders.write_csv(paths[0], datetime_format="%Y-%m-%d %H:%M:%S")
        orders.write_excel(paths[1])
        for path in paths:
            command = [sys.executable, "-c", TIMED, path]
            seconds = [
                [float(subprocess.check_output(command, env=env, cwd=folder)) for env in versions]
                for _ in range(repeats)
            ]
            ours, theirs = np.min(seconds, axis=0)
            print(f"{path.suffix}: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f} times")


if __name__ == "__main__":
    compare(sys.argv[1])
