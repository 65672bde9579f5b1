"""Several files as one table, whose cells still know their own file and row."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from .columns import ROWS_A_FILE, Column
from .tables import Table

_Key = tuple[str, int]  # a title without case and punctuation, and how many such came before


def join_tables(tables: Sequence[Table]) -> Table:
    """Put tables one below the other. A column that one of them lacks is empty there."""
    if len(tables) == 1:
        return tables[0]
    files = tuple(table.name for table in tables)
    name = f"{files[0]} to {files[-1]}"
    numbers = [np.asarray(table.columns[0].rows, np.int64) for table in tables]
    rows = np.concatenate([own + index * ROWS_A_FILE for index, own in enumerate(numbers)])
    keyed = [_by_key(table) for table in tables]
    columns = []
    for key in dict.fromkeys(key for own in keyed for key in own):
        parts = [own[key] for own in keyed if key in own]
        alike = len({part.cells.dtype for part in parts}) == 1
        empty = parts[0].cells.clear() if alike else pl.Series(dtype=pl.String)
        cells = [
            (own[key].cells if alike else own[key].texts())
            if key in own
            else empty.clear(len(table))
            for own, table in zip(keyed, tables, strict=True)
        ]
        columns.append(
            replace(
                parts[0],
                source=name,
                cells=pl.concat(cells, rechunk=True),
                rows=rows,
                typed=alike and all(part.typed for part in parts),
                marks=frozenset().union(*(part.marks for part in parts)),
                plain_points=all(part.plain_points for part in parts),
                files=files,
            )
        )
    return Table(name, tuple(columns))


def require_in_all(tables: Sequence[Table], columns: Iterable[Column]) -> None:
    """Refuse a file that lacks one of the columns, which it may well have under another title."""
    wanted = {_plain(column.title): column.title for column in columns}
    for table in tables:
        for key in sorted(wanted.keys() - {_plain(column.title) for column in table.columns}):
            raise ValueError(
                f"{table.name}: there is no column {wanted[key]!r}, as in other files of the log"
            )


def file_labels(column: Column) -> Column:
    """Return a label for each cell's file: the date in its name, or else the name."""
    stems = [Path(file).stem for file in column.files]
    dates = [re.search(r"(?<!\d)(20\d\d)[-_]?([01]\d)[-_]?([0-3]\d)(?!\d)", s) for s in stems]
    labels = stems if len(set(stems)) == len(stems) else list(column.files)
    if all(dates):
        labels = ["-".join(found.groups()) for found in dates if found]
    cells = pl.Series(labels).gather(np.asarray(column.rows) // ROWS_A_FILE)
    return replace(column, title="file name", cells=cells)


def _by_key(table: Table) -> dict[_Key, Column]:
    seen, keyed = Counter[str](), {}
    for column in table.columns:
        title = _plain(column.title)
        keyed[title, seen[title]] = column
        seen[title] += 1
    return keyed


def _plain(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())
