"""Where a command's many runs are made, and how their progress is shown."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import progress as rich

from ..instances.checks import counted
from ..studies.cluster import dask_executor
from ..studies.grid import Progress
from .common import errors, note

Workers = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Processes.", show_default="all cores")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler instead.")
]

_LOG_SECONDS = 15  # between lines of progress, when there is no terminal


@contextmanager
def running(
    name: str, out: Path | None, workers: int | None, scheduler: str | None
) -> Iterator[dict[str, Any]]:
    """Yield the study runner's `executor`, `workers` and `progress`."""
    if scheduler is not None and workers is not None:
        raise ValueError("give --workers or --scheduler, not both")
    try:
        cluster = nullcontext() if scheduler is None else dask_executor(scheduler)
        with cluster as executor, _progress(name) as progress:
            yield {"executor": executor, "workers": workers, "progress": progress}
    except KeyboardInterrupt:
        kept = f"The finished runs are in {out}, and the same command resumes."
        note(f"Stopped. {kept if out else 'With --out FOLDER, the same command would resume.'}")
        raise typer.Exit(130) from None


@contextmanager
def _progress(name: str) -> Iterator[Progress]:
    """Show a bar on a terminal, and a line now and then in a log."""
    columns = rich.BarColumn(), rich.TextColumn("{task.description}")
    bar = rich.Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal)
    task, logged = bar.add_task(name), -float("inf")

    def show(done: int, total: int, seconds_left: float | None) -> None:
        nonlocal logged
        text = f"{name}: {done:,} of {counted(total, 'run')}"
        if seconds_left:
            text += f", {timedelta(seconds=round(seconds_left))} left"
        bar.update(task, completed=done, total=total, description=text)
        if not errors.is_terminal and (done == total or time.monotonic() > logged + _LOG_SECONDS):
            logged = time.monotonic()
            note(text)

    with bar if errors.is_terminal else nullcontext():
        yield show
