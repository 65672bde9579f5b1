"""Options and output that every command shares. Only results go to standard output."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

import typer
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

Seed = Annotated[int, typer.Option(min=0, help="Seed of every random draw.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
Threads = Annotated[
    int | None, typer.Option(min=1, help="Threads to use.", show_default="all cores")
]
Number = TypeVar("Number", int, float)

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


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that shows the share of work done, from 0 to 1, on a terminal."""
    with Progress(
        console=errors, transient=True, redirect_stdout=False, disable=not errors.is_terminal
    ) as progress:
        task = progress.add_task(label, total=1.0)
        yield lambda share: progress.update(task, completed=share)
