"""Running every strategy on every instance, with every budget and seed."""

import itertools
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from ..instances.checks import counted
from ..instances.routing import Day
from ..offline.threads import thread_count
from ..online.routing import Budget
from .cells import AnyStrategy, Cell, Instance, Row, make_cell, runs_frame
from .cluster import is_lost, stopped_if_cancelled
from .folders import open_folder, save_run, save_table
from .summary import summarize
from .workers import WorkersError, local_executor

# progress(runs done, runs in all, seconds left or None before there is an estimate)
Progress = Callable[[int, int, float | None], None]

NOT_RUN = "not run"  # the `error` of the runs that a lost executor left

_IN_FLIGHT = 512  # Runs submitted ahead. Each carries its instance, so this bounds the memory.
_WAKE_SECONDS = 0.1  # Once Polars is imported, Ctrl-C no longer ends a wait that has no timeout.


class Results(NamedTuple):
    """What a grid measured."""

    runs: pl.DataFrame  # a row for each run; `error` is null unless it failed
    summary: pl.DataFrame  # as from `summarize`


def run_grid(
    instances: Mapping[str, Instance],
    strategies: Iterable[AnyStrategy],
    budgets: Iterable[Budget | int] | None = None,
    seeds: Iterable[int] = (0,),
    *,
    folder: str | Path | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run instances × strategies × budgets × seeds. With one seed, all see the same futures.

    Args:
        instances: By name, either days or pairs of a packet problem and its trace.
        strategies: Names, `Policy`s or functions `(state, pool)`. The first is the baseline.
        budgets: `Budget`s for days, or optimizations a step for packets. By default, the usual.
        folder: Where runs are saved as they finish. The same call resumes from it.
        executor: Any from `concurrent.futures` or Dask. It is left open.
        workers: Without an executor, the local processes to use. By default, one for each core.
        progress: Called with the runs done, the runs in all and the seconds left.
    """
    if not isinstance(instances, Mapping) or not all(isinstance(name, str) for name in instances):
        raise ValueError("instances must be a dict from names to instances")
    if len({isinstance(instance, Day) for instance in instances.values()}) > 1:
        raise ValueError("instances must all be days, or all be pairs (PacketProblem, trace)")
    axes = itertools.product(
        _axis("instances", instances.items()),
        _axis("seeds", seeds),
        _axis("budgets", [None] if budgets is None else budgets),
        _axis("strategies", strategies),
    )
    cells = [
        make_cell(name, instance, strategy, budget, seed)
        for (name, instance), seed, budget, strategy in axes
    ]
    runs = run_cells(cells, folder, executor, workers, progress)
    summary = summarize(runs, by=["budget"])
    if folder is not None:
        save_table(summary, Path(folder, "summary.csv"))
    return Results(runs, summary)


def run_cells(
    cells: Sequence[Cell],
    folder: str | Path | None,
    executor: Executor | None,
    workers: int | None,
    progress: Progress | None,
) -> pl.DataFrame:
    """Return a row for each cell, in their order. A failed run is not saved, so it is retried."""
    _check_distinct(cells)
    if executor is not None and (workers is not None or not isinstance(executor, Executor)):
        raise ValueError("give either an executor from concurrent.futures or a number of workers")
    workers = thread_count(workers)
    rows = {} if folder is None else open_folder(Path(folder), cells)
    waiting = {index: cell for index, cell in enumerate(cells) if index not in rows}
    report = _reporter(progress, len(rows), len(cells))
    with ExitStack() as stack:
        if executor is None:
            executor = local_executor(workers, _user_code(cells))
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        for index, outcome in stack.enter_context(closing(_outcomes(executor, waiting))):
            rows[index] = {**cells[index].labels, **outcome}
            if folder is not None and "error" not in outcome:
                save_run(Path(folder), index, rows[index])
            report(len(rows))
    left = {i: {**cell.labels, "error": NOT_RUN} for i, cell in waiting.items() if i not in rows}
    runs = runs_frame([row for _, row in sorted((rows | left).items())])
    if folder is not None:
        save_table(runs, Path(folder, "runs.csv"))
    if failed := [row for _, row in sorted(rows.items()) if "error" in row]:
        first = "{strategy} on {instance}: {error}".format_map(failed[0])
        share = f"{len(failed):,} of {counted(len(cells), 'run')}"
        warnings.warn(f"{share} failed, first {first}", stacklevel=3)
    if left:
        warnings.warn(_loss_notice(len(left), len(cells), folder), stacklevel=3)
    return runs


def _loss_notice(left: int, total: int, folder: str | Path | None) -> str:
    advice = (
        "Give a folder to be able to resume"
        if folder is None
        else f"The finished runs are in {folder}. To resume, start the scheduler again or do "
        "without it, and repeat the command"
    )
    share = f"{left:,} of {counted(total, 'run')}"
    return f"the scheduler was lost or the executor shut down, with {share} left. {advice}."


def _outcomes(
    executor: Executor, cells: Mapping[int, Cell]
) -> Generator[tuple[int, Row], None, None]:
    """Yield (index, measurements or error) as runs end, unless the executor is lost first.

    Closing it cancels the rest.
    """
    waiting: Iterator[tuple[int, Cell]] = iter(cells.items())
    running: dict[Future[Row], int] = {}
    try:
        while True:
            for index, cell in itertools.islice(waiting, _IN_FLIGHT - len(running)):
                # As a partial, the cell is opaque to Dask, which would search its arguments.
                running[executor.submit(partial(_attempt, cell))] = index
            if not running:
                return
            # An executor that shuts down may cancel a future without waking those who wait.
            wait(running, _WAKE_SECONDS, FIRST_COMPLETED)
            ended = [future for future in running if future.done()]
            for future in sorted(ended, key=Future.cancelled):  # What did finish is kept.
                yield running.pop(future), _outcome(future)
    except Exception as error:
        if not is_lost(error):
            raise
    finally:
        for future in running:
            future.cancel()


def _attempt(cell: Cell) -> Row:
    try:
        with stopped_if_cancelled():
            return cell()
    except (Exception, SystemExit) as error:
        return _failure(error)


def _outcome(future: Future[Row]) -> Row:
    try:
        return future.result()
    except Exception as error:
        if is_lost(error) or isinstance(error, WorkersError | BrokenExecutor):
            raise
        return _failure(error)


def _failure(error: BaseException) -> Row:
    return {"error": " ".join(f"{type(error).__name__}: {error}".split())}


def _reporter(progress: Progress | None, resumed: int, total: int) -> Callable[[int], None]:
    """Report the start. The pace is timed from the first run's end, which leaves out compiling."""
    ends: list[float] = []

    def report(done: int) -> None:
        if done > resumed:
            ends.append(time.monotonic())
        pace = (ends[-1] - ends[0]) / (len(ends) - 1) if len(ends) > 1 else None
        if progress:
            progress(done, total, pace and pace * (total - done))

    report(resumed)
    return report


def _user_code(cells: Sequence[Cell]) -> list[object]:
    samplers = [cell.instance.sampler for cell in cells if isinstance(cell.instance, Day)]
    return list({id(part): part for part in [*samplers, *(c.strategy for c in cells)]}.values())


def _axis(name: str, values: Iterable[Any]) -> list[Any]:
    listed = [] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)
    if not listed:
        raise ValueError(f"{name} must list one or more, not {values!r:.60}")
    return listed


def _check_distinct(cells: Sequence[Cell]) -> None:
    seen = set()
    for cell in cells:
        if (key := tuple(cell.labels.values())) in seen:
            run = "{strategy} on {instance}, budget {budget}, seed {seed}".format_map(cell.labels)
            raise ValueError(f"the grid has the same run twice: {run}")
        seen.add(key)
