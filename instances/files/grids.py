"""Grids of text cells, before any header is known, and CSV text as one."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np
import polars as pl

from ...kernels.jit import Array
from .columns import name_key

MAX_CELLS = 100_000_000
HEAD_ROWS = 50  # the header is among this many rows that are not empty

_DELIMITERS = ",;\t|"
_CHUNK_ROWS = 1000  # rows held as Python strings at a time


class Grid(NamedTuple):
    """Row i of `cells` is row i + 1 of the source."""

    name: str
    cells: pl.DataFrame
    delimiter: str = ""  # of CSV
    widths: Array | None = None  # (rows,), the cells on each line of CSV


def check_size(name: str, rows: int, columns: int) -> None:
    """Refuse a table of more than `MAX_CELLS`."""
    if rows * columns > MAX_CELLS:
        raise ValueError(f"{name}: the table is past the limit of {MAX_CELLS:,} cells")


def known_titles(row: Sequence[str | None], expected: Collection[str]) -> int:
    """Count the `expected` titles in a row."""
    return len({name_key(cell) for cell in row if cell}.intersection(expected))


def csv_grid(text: str, name: str, expected: Collection[str]) -> Grid:
    """Split text at the delimiter that it declares, or else at the one that fits it best."""
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        head = text.lstrip("\n")[:1_000_000]
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(head, candidate, expected))
    if '" ' in text:
        text = re.sub(rf'" +(?={re.escape(delimiter)}|\n|$)', '"', text)
    widths: list[int] = []
    frames, widest = [pl.DataFrame()], 0
    for chunk in _chunks(text, delimiter, name):
        widths.extend(map(len, chunk))
        widest = max(widest, *map(len, chunk))
        check_size(name, len(widths), widest)
        columns = enumerate(zip_longest(*chunk))
        frames.append(pl.DataFrame([pl.Series(str(i), cells, pl.String) for i, cells in columns]))
    if len(widths) > 2 and not text.endswith("\n") and widths[-1] < min(widths[-4:-1]):
        cause = "the last row is short, so the file looks truncated; if it is not, end its line"
        raise ValueError(f"{name}, row {len(widths)}: {cause}")
    cells = pl.concat(frames[1:] or frames, how="diagonal", rechunk=True)
    return Grid(name, cells, delimiter, np.array(widths))


def _fit(head: str, delimiter: str, expected: Collection[str]) -> tuple[int, int, bool]:
    """Rank a delimiter by the titles it reveals, then by how many rows get the same width."""
    try:
        reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
        rows = list(islice(filter(any, reader), HEAD_ROWS))
    except csv.Error:
        return 0, 0, False
    split = [row for row in rows if len(row) > 1]
    titles = max((known_titles(row, expected) for row in split), default=0)
    alike = max(Counter(map(len, split)).values(), default=0)
    return titles, alike, alike > 0 and delimiter != ","  # on a tie, commas are decimal marks


def _chunks(text: str, delimiter: str, name: str) -> Iterator[list[list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    chunk, rows = [], 0
    try:
        for row in reader:
            chunk.append(row or [""])
            rows += 1
            if len(chunk) == _CHUNK_ROWS:
                yield chunk
                chunk = []
    except csv.Error as error:
        cause = f"a quote is misplaced or never closed ({error})"
        raise ValueError(f"{name}, row {rows + 1}: {cause}") from None
    if chunk:
        yield chunk
