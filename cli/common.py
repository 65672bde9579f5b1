"""Options and output that every command shares. Only results go to standard output."""

import json
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

import typer
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from ..offline.loading import Load
from ..studies.compiling import load_side_by_side

Seed = Annotated[int, typer.Option(min=0, help="Seed of every random draw.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
Threads = Annotated[
    int | None, typer.Option(min=1, help="Threads to use.", show_default="all cores")
]
Number = TypeVar("Number", int, float)

_GAP = 2  # between the columns of a wide table

errors = Console(stderr=True, highlight=False)


def note(message: str) -> None:
    """Tell the user something that is not a result."""
    errors.print(message, markup=False, soft_wrap=True)


def split_names(names: str) -> list[str]:
    """Split a comma-separated option."""
    return [name.strip() for name in names.split(",")]


def numbers_in(option: str, text: str | None, kind: type[Number]) -> tuple[Number, ...] | None:
    """Parse a comma-separated option, if it was given."""
    try:
        return None if text is None else tuple(kind(word) for word in split_names(text))
    except ValueError:
        wanted = "whole numbers" if kind is int else "numbers"
        raise ValueError(f"{option} takes {wanted} with commas between, not {text!r}") from None


def report_faults(runs: Iterable[Any]) -> None:
    """Tell what the audits found, and then end with status 1."""
    if faults := [f"audit of {run.strategy}: {fault}" for run in runs for fault in run.faults]:
        note("\n".join(faults))
        raise typer.Exit(1)


def print_json(record: Mapping[str, Any]) -> None:
    """Print one line of strict JSON."""
    print(json.dumps(record, allow_nan=False, default=str), flush=True)


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table whose first column holds names and whose others hold numbers."""
    table = Table(title=Text(title))
    for index, column in enumerate(columns):
        table.add_column(column, justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    Console().print(table)


def print_wide_table(
    title: str, columns: Sequence[str], rows: Sequence[Sequence[str]], names: int = 1
) -> None:
    """Print a table with few rules, whose first columns hold `names` and the others numbers.

    Headers break at their spaces. Columns that do not fit go on below, beside the names again.
    """
    console = Console(highlight=False)
    widths = [
        max(map(cell_len, [*column.split(), *(row[index] for row in rows)]))
        for index, column in enumerate(columns)
    ]
    parts: list[list[int]] = []
    for index in range(names, len(columns)):
        if not parts or sum(widths[i] + _GAP for i in parts[-1]) + widths[index] > console.width:
            parts.append(list(range(names)))
        parts[-1].append(index)
    console.print(f"\n{title}", markup=False, emoji=False, style="bold")
    for part in parts:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1), pad_edge=False)
        for index in part:
            side = "left" if index < names else "right"
            table.add_column(columns[index], justify=side, max_width=widths[index], overflow="fold")
        for row in rows:
            table.add_row(*(Text(row[index]) for index in part))
        console.print(table)


def print_text(text: str) -> None:
    """Print a paragraph that belongs with a result."""
    print(textwrap.fill(text, min(Console().width, 80)))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that shows the share of work done, from 0 to 1, on a terminal."""
    with Progress(
        console=errors, transient=True, redirect_stdout=False, disable=not errors.is_terminal
    ) as progress:
        task = progress.add_task(label, total=1.0)
        yield lambda share: progress.update(task, completed=share)


def load_kernels(loads: Iterable[Load], processes: int | None) -> None:
    """Load a command's kernels, or compile them on as many cores as it may use."""
    with progress_bar("loading kernels") as progress:
        load_side_by_side(loads, processes, progress)
