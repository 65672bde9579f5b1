"""How many vehicles are needed: one backtest for each size of the fleet, on the study runner."""

import base64
import io
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ...instances.checks import counted, whole_number
from ...instances.notebooks import table_html
from ...instances.orders import OrderLog, Workday
from ...instances.routing.timing import Timing, check_timing
from ...online.names import HINDSIGHT
from ...online.routing import Budget, Policy
from ...online.routing.policies import check_budget
from ..cells import Cell, Row, budget_label, strategy_name
from ..grid import Progress, run_cells
from .measures import SERVED, cells_of, measures_of, with_share_served
from .replay import USUAL, checked_policies, further_policies, last_days, replay
from .results import Backtest, joined

NEARLY_ALL = 0.01  # of the orders: a fleet that serves so few less than the best one is enough


@dataclass(frozen=True, eq=False)
class Sweep:
    """The same days and strategies with fleets of several sizes."""

    backtests: Mapping[int, Backtest]  # by the number of vehicles, in the order named

    @property
    def totals(self) -> pl.DataFrame:
        """A row for each size and strategy: `vehicles`, and the columns of `Backtest.totals`."""
        return pl.concat(
            (
                each.totals.select(pl.lit(size, pl.Int64).alias("vehicles"), pl.all())
                for size, each in self.backtests.items()
            ),
            how="vertical_relaxed",
        )

    @property
    def enough(self) -> dict[str, int | None]:
        """Each strategy's smallest fleet that serves within 1% of the orders of the best result.

        It is None if no size does. Hindsight, which nobody can run, does not set the best result.
        """
        suffices = pl.col("served") >= self._best["served"] - NEARLY_ALL * pl.col("requests")
        sizes = self.totals.group_by("strategy", maintain_order=True)
        return dict(sizes.agg(pl.col("vehicles").filter(suffices).min()).rows())

    @property
    def _best(self) -> Row:
        rows = self.totals.rows(named=True)
        return max(rows, key=lambda row: (row["strategy"] != HINDSIGHT, row["served"]))

    def _repr_html_(self) -> str:
        totals = with_share_served(self.totals)
        measures = [SERVED, *measures_of(totals)]
        rows = [
            [row["strategy"], str(row["vehicles"]), *cells_of(row, measures)]
            for row in totals.rows(named=True)
        ]
        header = ["strategy", "vehicles", *(measure.label("") for measure in measures)]
        return table_html(f"Sweep of {counted(len(self.backtests), 'fleet')}", header, rows)


def advice(sweep: Sweep, titles: Mapping[str, str]) -> str:
    """Say how many vehicles are enough. `titles` may rename the strategies."""
    best, needs = sweep._best, defaultdict(list)
    for name, size in sweep.enough.items():
        if name != HINDSIGHT or name == best["strategy"]:
            needs[size].append(titles.get(name, name))
    share, never = best["served"] / best["requests"], needs.pop(None, [])
    parts = [
        f"{counted(size, 'vehicle')} with {' or '.join(needs[size])}" for size in sorted(needs)
    ]
    text = (
        f"These fleets serve at most {share:.1%} of the orders. Coming within one point of that "
        f"takes {', and '.join(parts)}."
    )
    if never:
        text += f" No size here is enough with {' or '.join(never)}."
    if min(needs) == max(sweep.backtests) and share < 1 - NEARLY_ALL:
        text += " Service is still rising at the largest size, so try more."
    elif min(needs) == min(sweep.backtests) > 1:
        text += " The smallest size is enough, so try fewer."
    return text


class _Stretch(NamedTuple):
    """Days that must be played one after another, and how."""

    workdays: Sequence[Workday]
    carry_over: bool
    timing: Timing | None


def sweep_fleet(
    log: OrderLog,
    vehicles: Iterable[int],
    policies: Sequence[Policy | str] = USUAL,
    budget: Budget = Budget(),
    *,
    last: int | None = None,
    carry_over: bool = False,
    seed: int = 0,
    timing: Timing | None = None,
    folder: str | Path | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Make a `backtest` with the first so many of the log's vehicles, for each size.

    A run is one day of one strategy and size, or all of its days with `carry_over`.

    Args:
        log: Read with the largest fleet.
        vehicles: The sizes.
        folder: Where runs are saved as they finish. The same call resumes from it.
        executor: Any from `concurrent.futures` or Dask. It is left open.
        workers: Without an executor, the local processes to use. By default, one for each core.
        progress: Called with the runs done, the runs in all and the seconds left.
    """
    workdays, seed = last_days(log, last), whole_number("seed", seed)
    sizes = _checked_sizes(vehicles, max(len(each.vehicle_ids) for each in log.days))
    check_budget(budget)
    check_timing(timing)
    groups = [workdays] if carry_over else [[each] for each in workdays]
    stretches = [_Stretch(group, carry_over, timing) for group in groups]

    def run(named: list[Policy | str], where: str | Path | None) -> dict[int, list[Backtest]]:
        cells = [
            _cell(stretch, size, policy, budget, seed)
            for size in sizes
            for policy in named
            for stretch in stretches
        ]
        runs = run_cells(cells, where, executor, workers, progress)
        if failed := runs["error"].count():
            raise ValueError(f"the sweep lacks {failed:,} of its {counted(len(cells), 'run')}")
        return {size: [*map(_unpacked, runs.filter(vehicles=size)["_frames"])] for size in sizes}

    parts = run(checked_policies(policies), folder)
    if further := further_policies(policies, [each for own in parts.values() for each in own]):
        for size, more in run(further, folder and Path(folder, "further")).items():
            parts[size] += more
    return Sweep({size: joined(own, workdays) for size, own in parts.items()})


def _checked_sizes(vehicles: Iterable[int], most: int) -> list[int]:
    given = list(vehicles) if isinstance(vehicles, Iterable) else []
    if not given or isinstance(vehicles, str):
        raise ValueError(f"vehicles must list one or more sizes, not {vehicles!r:.60}")
    sizes = [whole_number("a number of vehicles", size) for size in given]
    if len(set(sizes)) < len(sizes):
        raise ValueError(f"the sweep has {counted(max(sizes, key=sizes.count), 'vehicle')} twice")
    if max(sizes) > most:
        raise ValueError(
            f"a sweep takes the first vehicles of the log's fleet, which has {most:,} and not "
            f"{max(sizes):,}"
        )
    return sizes


def _cell(stretch: _Stretch, size: int, policy: Policy | str, budget: Budget, seed: int) -> Cell:
    labels = {
        "instance": stretch.workdays[0].name,
        "vehicles": size,
        "strategy": strategy_name(policy),
        "budget": budget_label(budget),
        "seed": seed,
    }
    return Cell(labels, partial(_play, size), stretch, policy, budget, seed)


def _play(size: int, stretch: _Stretch, policy: Policy | str, budget: Budget, seed: int) -> Row:
    """Return the main totals for `runs.csv`, and the frames as text for the run's own file."""
    workdays = [_with_first_vehicles(each, size) for each in stretch.workdays]
    result = replay(workdays, policy, budget, stretch.carry_over, seed, 1, None, stretch.timing)
    totals = result.days.select("requests", "served", "rejected", "distance", "cost", "seconds")
    return totals.sum().row(0, named=True) | {"_frames": " ".join(map(_packed, result))}


def _with_first_vehicles(workday: Workday, size: int) -> Workday:
    problem = replace(workday.problem, fleet=workday.problem.fleet[:size])
    return replace(workday, problem=problem, vehicle_ids=workday.vehicle_ids[:size])


def _packed(frame: pl.DataFrame) -> str:
    frame.write_parquet(content := io.BytesIO(), statistics=False)
    return base64.b64encode(content.getvalue()).decode()


def _unpacked(frames: str) -> Backtest:
    return Backtest(*(pl.read_parquet(base64.b64decode(each)) for each in frames.split()))
