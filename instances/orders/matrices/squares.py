"""Square tables, from row to column, with or without labels."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ...files.columns import Column
from ...files.grids import HEAD_ROWS, Grid
from ...files.tables import Table, marks_in, tidy
from ..columns.fields import refuse_repeats
from .cells import Matrix, checked_size, cleaned_cells, is_entry, read_entries

_NUMBER = r"^([-+]?\d[\d.,]*([eE][-+]?\d+)?|[iI]nf)$"


def is_square(table: Table) -> bool:
    """Tell whether a table has a column for each row, by its side labels or its diagonal."""
    size, titles = len(table), {title.casefold() for title in _titles(table)}
    if not 0 < size <= len(table.columns):
        return False
    if size == len(table.columns):
        return all(each.texts()[i] in (None, "0") for i, each in enumerate(table.columns))
    return any(titles.issuperset(each.labels().str.to_lowercase()) for each in table.columns)


def from_square(table: Table) -> Matrix:
    """Read a table with labels along the top, and perhaps along the side."""
    size, titles = checked_size(table.name, len(table)), _titles(table)
    if len(table.columns) > size:
        labels, columns = _by_side_labels(table, titles)
    elif len(table.columns) == size == len(set(titles)):
        labels, columns = titles, table.columns
    else:
        raise _not_square(table)
    return _matrix(table.name, columns, labels)


def from_bare_grid(grid: Grid, decimal: str | None) -> Matrix | None:
    """Read a square or a triangle that has no labels. Return None for any other grid."""
    # A title above the matrix has one cell.
    first = next((row for row in _head(grid) if row.count() > 1 or is_entry(row).all()), None)
    if first is None or not _holds_entries(first):
        return None
    cells, kept = tidy(grid.cells, grid.name)
    top = int(np.searchsorted(kept, int(first.name)))
    filled = _square_block(cells.slice(top))
    if not filled or not _holds_entries(filled[0]):
        return None
    checked_size(grid.name, len(filled))
    marks, plain_points = marks_in(pl.DataFrame(filled)), grid.delimiter != ";"
    columns = [
        Column(grid.name, str(number), each, kept[top:] + 1, False, decimal, marks, plain_points)
        for number, each in enumerate(filled, 1)
    ]
    corner_is_number = filled[0].head(1).str.contains(_NUMBER).any()
    if not corner_is_number and _border_holds_labels(columns):
        return None
    return _matrix(grid.name, _with_diagonal(columns), None)


def _head(grid: Grid) -> Iterator[pl.Series]:
    """Yield the filled cells of the first rows that have any, each named by its index."""
    for index, row in enumerate(grid.cells.head(HEAD_ROWS).iter_rows()):
        if filled := [cell.strip() for cell in row if cell and not cell.isspace()]:
            yield pl.Series(str(index), filled)


def _holds_entries(border: pl.Series) -> bool:
    """After a zero in the corner, a word among numbers is a fault and not a label."""
    entries = is_entry(border)
    return entries.all() or (border[0] == "0" and 2 * entries.sum() > len(border))


def _square_block(cells: pl.DataFrame) -> list[pl.Series]:
    """Return a column for each row, or none. One may be empty if the diagonal lines up."""
    filled = [each for each in cells if each.count()]
    if len(filled) >= len(cells):
        return filled if len(filled) == len(cells) else []
    block = cells.get_columns()[cells.columns.index(filled[0].name) :][: len(cells)]
    lines_up = all(each[i] in (None, "0") for i, each in enumerate(block))
    is_whole = len(block) == len(cells) and sum(each.count() > 0 for each in block) == len(filled)
    return block if lines_up and is_whole else []


def _titles(table: Table) -> list[str]:
    titles = pl.Series([column.title for column in table.columns])
    return table.columns[0].holding(titles).labels().to_list()


def _matrix(name: str, columns: Sequence[Column], labels: list[str] | None) -> Matrix:
    columns = [  # the diagonal may hold anything
        each if each.cells[i] == "0" else each.holding(each.cells.clone().scatter(i, None))
        for i, each in enumerate(columns)
    ]
    values, unit = read_entries(columns)
    empty, above = np.isnan(values), ~np.tri(len(values), dtype=bool)
    if len(values) > 2 and (empty[above].all() or empty.T[above].all()):  # a triangle is symmetric
        values = np.where(empty, values.T, values)
    return Matrix(name, cleaned_cells(values, columns), labels, unit)


def _with_diagonal(columns: list[Column]) -> list[Column]:
    """A triangle with an empty diagonal has lost an empty row and column. Put them back."""
    if columns[0].cells[0] == "0":
        return columns
    empty = np.column_stack([each.cells.is_null() for each in columns])
    above = ~np.tri(len(columns), dtype=bool)
    edge = {each.cells[i] for i, each in enumerate(columns)}
    is_lower, is_upper = empty[above].all(), empty.T[above].all()
    if len(edge) == 1 or None in edge or "0" in edge or not (is_lower or is_upper):
        return columns
    size, rows = len(columns) + 1, columns[0].rows
    rows = None if rows is None else np.pad(rows, (1, 0) if is_lower else (0, 1), "edge")
    padded = [
        replace(each, cells=each.cells.extend_constant(None, 1).shift(int(is_lower)), rows=rows)
        for each in columns
    ]
    blank = padded[0].holding(padded[0].cells.clear(size))
    return [*padded, blank] if is_lower else [blank, *padded]


def _border_holds_labels(columns: list[Column]) -> bool:
    """Tell whether the numbers beside an empty corner are labels, or the first place's roads.

    A symmetric matrix with an empty diagonal could be either, so its numbers have to decide.
    """
    corner = columns[0].cells[0]
    if any(each.cells[i] != corner for i, each in enumerate(columns)):
        return True
    top, side = [each.cells[0] for each in columns[1:]], columns[0].cells[1:].to_list()
    if (
        set(top) != set(side)
        or len(set(top)) < len(top)
        or not all(n and n.isdecimal() for n in top)
    ):
        return False
    if top != side or any(len(each) > 1 and each.startswith("0") for each in top):
        return True
    body = [each.holding(each.cells[1:]) for each in columns[1:]]
    if _unlike_roads(np.array(top, float), read_entries(body)[0]):
        return True
    warnings.warn(
        f"{columns[0].source}: the first row and column are read as travel from and to place 0; "
        "if they are labels, write a title in the corner",
        stacklevel=2,
    )
    return False


def _unlike_roads(border: Array, body: Array) -> bool:
    """Labels count up one by one, or are far from the triangle inequality that roads obey."""
    counts_up = (np.diff(border) == 1).all() and (border[0] <= 1 or len(border) > 2)
    roads = np.where((body > 0) & np.isfinite(body), body, np.nan)
    too_far_apart = np.abs(np.subtract.outer(border, border)) > 2 * roads
    too_large = border.min() > 10 * np.nanmax(roads, initial=0) > 0
    return bool(counts_up or too_far_apart.any() or too_large)


def _by_side_labels(table: Table, titles: list[str]) -> tuple[list[str], list[Column]]:
    """Return the rows' labels, and the column of each. Other columns may hold remarks."""
    fold = str.casefold if len(set(map(str.casefold, titles))) == len(titles) else str
    by_title = dict(zip(map(fold, titles), table.columns, strict=True))

    def heads_a_column(label: str | None) -> bool:
        return label is not None and fold(label) in by_title

    sides = (column for column in table.columns if heads_a_column(column.labels()[0]))
    side = next(
        (each for each in sides if all(map(heads_a_column, each.labels()))), table.columns[0]
    )
    labels = side.labels().to_list()
    side.refuse(~np.array(list(map(heads_a_column, labels))), "is not the title of a column")
    refuse_repeats(side, pl.Series(map(fold, labels)))
    columns = [by_title[fold(label)] for label in labels]
    others = set(table.columns).difference(columns, [side])
    if side in columns or any(each.texts().head(1).str.contains(_NUMBER).any() for each in others):
        raise _not_square(table)
    return labels, columns


def _not_square(table: Table) -> ValueError:
    return ValueError(
        f"{table.name}: a matrix must be square with distinct labels, but this has "
        f"{len(table):,} rows under a header of {len(table.columns):,} cells"
    )
