"""What the ready-made studies have in common."""

import os
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Protocol

import polars as pl

from ...instances.checks import whole_number
from ...instances.routing import Day, courier_suite
from ...instances.routing.generators.seeds import member_seed
from ...online.routing import Budget
from ..cells import Cell


class Panel(NamedTuple):
    """One chart of a study's plot."""

    rows: pl.DataFrame  # of the summary, for one metric
    x: str  # a column of numbers for curves, or of names for dots side by side
    x_label: str
    y_label: str
    title: str = ""
    y: str = "mean"  # or "difference"
    log_x: bool = False
    log_y: bool = False
    notes: str | None = None  # a column of text to write beside the points, which then stay put


class Study(Protocol):
    """A dataclass whose fields are the study's options."""

    QUICK: ClassVar[dict[str, Any]]  # the options of its quick size

    def cells(self, seed: int) -> Iterator[Cell]: ...
    def tables(self, runs: pl.DataFrame) -> dict[str, pl.DataFrame]: ...
    def panels(self, summary: pl.DataFrame) -> list[list[Panel]]: ...


@dataclass(frozen=True)
class RoutingOptions:
    repeats: int = 5  # runs of a strategy on each day, as in the paper
    budget: Budget = field(default_factory=Budget)


QUICK_BUDGET = Budget(4, 50, start_scenarios=6, start_iterations=500)


def public_folder(given: str | Path | None, name: str) -> Path:
    """Return the folder of a public data set: the given one, or else the usual one."""
    return Path(given or Path(os.environ.get("ANTICIPO_DATA", "../shared/data"), name))


def run_seeds(seed: int, instance: str, repeats: int) -> list[int]:
    """Return seeds that all strategies share on this instance, and no other instance has."""
    count, key = whole_number("repeats", repeats, 1, 1000), zlib.crc32(instance.encode())
    return [member_seed(seed, key, repeat) for repeat in range(count)]


def courier_days(levels: Sequence[float], days: int, seed: int) -> list[tuple[str, Day]]:
    """Return the suite's days with the levels taking turns, so that the pace is even."""
    suite = list(courier_suite(levels, days, seed=seed).items())
    return [named for number in range(days) for named in suite[number::days]]
