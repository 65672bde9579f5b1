"""Reading a table as people have it: CSV, a workbook, Parquet or a frame."""

import io
import os
import re
import warnings
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from .columns import Column, decimal_marks, name_key
from .frames import Frame, as_polars, is_frame
from .grids import HEAD_ROWS, Grid, check_size, csv_grid, known_titles
from .text import decode, read_bytes
from .workbooks.reading import WORKBOOK_MARKS, sheet_grids

TableSource = str | Path | Frame

_PARQUET_MARK = b"PAR1"
# Zero-width spaces, and the ="007" with which exports keep a spreadsheet from dropping zeros.
_WRAPPED = '\u200b|^="(.*)"$'
_UNTIDY = r"^[\s=]|\s$|\u200b"
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")


@dataclass(frozen=True, eq=False)
class Table:
    """The columns under a header, without empty rows."""

    name: str
    columns: tuple[Column, ...]  # at least one

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    @property
    def titles(self) -> str:
        """The header, for messages."""
        shown = ", ".join(repr(column.title[:40]) for column in self.columns[:20])
        return shown + (", ..." if len(self.columns) > 20 else "")

    def find(self, *names: str) -> Column | None:
        """Return the column of the first name that has one, whatever its case and spacing."""
        for name in names:
            found = [column for column in self.columns if name_key(column.title) == name_key(name)]
            if len(found) > 1:
                found = [column for column in found if column.title == name] or found
            if len(found) > 1:
                raise ValueError(f"{self.name}: {len(found)} columns are called {name!r}")
            if found:
                return found[0]
        return None

    def require(self, *names: str) -> Column:
        """Return the column that `find` finds, or say that it is missing."""
        if column := self.find(*names):
            return column
        raise ValueError(f"{self.name}: there is no column {names[0]!r} among {self.titles}")


def read_table(
    source: TableSource,
    expected: Iterable[str] = (),
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    keep_totals: bool = False,
) -> Table:
    """Read a table in whichever format its content shows it to be.

    Args:
        source: A file, or a Polars or pandas frame.
        expected: Column names, which tell the header from titles above it.
        encoding: Of a text file without a byte-order mark.
        sheet: Of a workbook. By default, the one with the most expected names.
        decimal: "." or ",", for numbers such as 1,234 that the table does not settle.
        keep_totals: Whether a last row of totals stays, for a caller that accounts for each row.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"--decimal must be '.' or ',', not {decimal!r}")
    if is_frame(source):
        return frame_table(source, "the frame", decimal)
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"a table must be a path or a frame, not {type(source).__name__}")
    options = {"encoding": encoding, "sheet": sheet, "decimal": decimal}
    return parse_table(
        read_bytes(source), str(source), expected, **options, keep_totals=keep_totals
    )


def is_text(content: bytes) -> bool:
    """Tell whether a file's content is neither a workbook nor Parquet."""
    return not content.startswith((*WORKBOOK_MARKS, _PARQUET_MARK))


def parse_table(
    content: bytes,
    name: str,
    expected: Iterable[str] = (),
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    keep_totals: bool = False,
) -> Table:
    """Read the content of the file `name`, as `read_table` does."""
    expected = list(expected)
    if grid := parse_grid(content, name, expected, encoding=encoding, sheet=sheet):
        return grid_table(grid, expected, decimal, keep_totals)
    return frame_table(_parquet(content, name), name, decimal)


def parse_grid(
    content: bytes,
    name: str,
    expected: Iterable[str],
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Grid | None:
    """Return a file's cells before a header is chosen, or None for Parquet, which has its own."""
    keys = set(map(name_key, expected))
    if is_text(content):
        return csv_grid(decode(content, name, encoding), name, keys)
    if content.startswith(_PARQUET_MARK):
        return None
    return _best_sheet(sheet_grids(content, name, sheet), name, keys)


def _parquet(content: bytes, name: str) -> pl.DataFrame:
    try:
        lazy = pl.scan_parquet(io.BytesIO(content))
        check_size(name, lazy.select(pl.len()).collect().item(), len(lazy.collect_schema()))
        return lazy.collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).splitlines()[0]
        raise ValueError(f"{name}: the Parquet file is damaged: {cause}") from None


def _best_sheet(grids: dict[str, Grid], name: str, keys: Collection[str]) -> Grid:
    if len(grids) == 1:
        return next(iter(grids.values()))
    scores = {
        title: max(known_titles(row, keys) for row in head)
        for title, grid in grids.items()
        if (head := tidy(grid.cells, grid.name, may_be_empty=True)[0].head(HEAD_ROWS).rows())
    }
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if not best:
        raise ValueError(f"{name}: the table is empty")
    if len(best) > 1:
        raise ValueError(f"{name}: the sheets {best} could each be meant; name one with --sheet")
    return grids[best[0]]


def tidy(
    frame: pl.DataFrame, name: str, may_be_empty: bool = False
) -> tuple[pl.DataFrame, np.ndarray]:
    """Trim text and drop empty rows. Also return the index of each row that is left."""
    kept = np.zeros(0, int)
    if frame.width:
        texts = pl.col(pl.String)
        frame = frame.with_columns(pl.col(pl.Categorical, pl.Enum).cast(pl.String))
        if frame.select(texts.str.contains(_UNTIDY).any()).to_numpy().any():
            frame = frame.with_columns(texts.str.strip_chars())
            if frame.select(texts.str.contains(_WRAPPED).any()).to_numpy().any():
                frame = frame.with_columns(texts.str.replace_all(_WRAPPED, "$1"))
        frame = frame.with_columns(pl.when(texts != "").then(texts).name.keep())
        filled = frame.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
        frame, kept = frame.filter(filled), filled.arg_true().to_numpy()
    if not (len(kept) or may_be_empty):
        raise ValueError(f"{name}: the table is empty")
    return frame, kept


def frame_table(source: Frame, name: str, decimal: str | None) -> Table:
    """Return a frame's columns as a table."""
    frame = as_polars(source, name)
    cells, kept = tidy(frame, name, may_be_empty=frame.width > 0)
    marks = marks_in(cells)
    return Table(
        name,
        tuple(
            Column(name, each.name.strip(), each, kept + 1, True, decimal, marks) for each in cells
        ),
    )


def grid_table(
    grid: Grid, expected: Iterable[str], decimal: str | None, keep_totals: bool = False
) -> Table:
    """Find a grid's header, and return the columns under it."""
    keys = set(map(name_key, expected))
    cells, kept = tidy(grid.cells, grid.name)
    top = _header_index(cells.head(HEAD_ROWS).rows(), keys)
    titles = [title or "" for title in cells.row(top)]
    body, rows = cells.slice(top + 1), kept[top + 1 :] + 1
    if known_titles(titles, keys) > 1:  # joined exports repeat their header
        same = (pl.nth(index) == title for index, title in enumerate(titles) if title)
        is_data = ~body.select(pl.all_horizontal(same)).to_series().fill_null(False)
        body, rows = body.filter(is_data), rows[is_data.to_numpy()]
    width = len(titles) if grid.widths is None else grid.widths[kept[top]]
    for beyond in body.get_columns()[width:]:
        if (filled := beyond.is_not_null().arg_true()).len():
            raise ValueError(
                f"{grid.name}, row {rows[filled[0]]}: there are more cells than the header's "
                f"{width}; a cell that holds {grid.delimiter!r} needs quotes"
            )
    if not keep_totals and len(body) and _is_totals(body.row(-1)):
        warnings.warn(f"{grid.name}: left out row {rows[-1]} (a row of totals)", stacklevel=2)
        body, rows = body[:-1], rows[:-1]
    marks = marks_in(body)
    plain_points = grid.delimiter != ";"
    columns = tuple(
        Column(grid.name, title, each, rows, False, decimal, marks, plain_points)
        for title, each in zip(titles[:width], body, strict=False)
        if title or each.count()
    )
    return Table(grid.name, columns)


def _is_totals(row: tuple[str | None, ...]) -> bool:
    """A customer may be called Total, but then has a date or a time."""
    label, *others = filter(None, row)
    return name_key(label) in _TOTALS and not re.search(r"\d[:/-]\d", " ".join(others))


def _header_index(head: list[tuple[str | None, ...]], keys: Collection[str]) -> int:
    """The header has the most expected names, or else is the first row that is mostly filled."""
    scores = [known_titles(row, keys) for row in head]
    if max(scores) > 1:
        return scores.index(max(scores))
    filled = [len(row) - row.count(None) for row in head]
    return next(index for index, count in enumerate(filled) if 2 * count > max(filled))


def marks_in(frame: pl.DataFrame) -> frozenset[str]:
    """Return the decimal marks that the table's top left corner shows."""
    texts = [each for each in frame.head(1000).get_columns()[:50] if each.dtype == pl.String]
    return decimal_marks(pl.concat(texts)) if texts else frozenset()
