"""Leaving out the rows of a table that cannot be used."""

import re
import warnings
from collections import Counter
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ...checks import counted
from ...files.columns import CellError, Column
from ...files.tables import Table
from .fields import Fields

Result = TypeVar("Result")

_BAD_SHARE = 1 / 5  # with more bad rows, the fault is likelier to be in how the file is read
_SHOWN = 3  # causes, and rows of each, in a message
_TOTALS = "a row of totals"
_TOTAL_WORD = r"(grand\s*|sub[-\s]?)?(totals?|sum|summe|gesamt(summe)?|totaal|totale)"
# What a spreadsheet shows where a formula failed, in English and German.
_ERROR_CELL = (
    r"^(#(N/A|NV|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|WERT!|BEZUG!|ZAHL!|##+)"
    r"|Err:\d+)$"
)


def read_usable(
    table: Table, fields: Fields, read: Callable[[Fields, Array], Result], strict: bool
) -> tuple[Result, pl.DataFrame]:
    """Return what `read` makes of the usable rows, and a frame of the others.

    `read` is given the fields and the index of each of their rows in the table. Whenever it
    refuses cells, their rows are left out and it starts again, so that nothing in a row that is
    left out bears on how the others are read.
    """
    numbers = _row_numbers(table)
    totals = find_totals(table, fields.get("placed") or fields.get("date"))
    causes = dict.fromkeys(totals.nonzero()[0].tolist(), _TOTALS)
    kinds, errors = dict(causes), []
    kept = (~totals).nonzero()[0]
    while True:
        try:
            result = read({name: column.take(kept) for name, column in fields.items()}, kept)
            break
        except CellError as error:
            if strict or error.column.rows is None or error.column.source != table.name:
                raise
            errors.append(error)
            faulty = np.searchsorted(numbers, error.column.rows[error.faulty])
            kept = np.setdiff1d(kept, faulty, assume_unique=True)
            _check_share(errors, int((~totals).sum()), len(kept))
            for index, cause in zip(faulty.tolist(), error.causes(), strict=True):
                causes[index] = f"column {error.column.title!r}: {cause}"
                kinds[index] = f"column {error.column.title!r} {error.cause}"
    left_out = sorted(causes)
    if left_out:
        name = table.columns[0].row_name
        summary = _summary({name(numbers[index]): kinds[index] for index in left_out})
        warnings.warn(
            f"{table.name}: left out {counted(len(left_out), 'row')} of {len(table):,}: {summary}"
            + ("; --strict refuses such rows" if errors else ""),
            stacklevel=3,
        )
    return result, _frame(table, left_out, [causes[index] for index in left_out])


def refuse_error_cells(column: Column) -> None:
    """Refuse cells such as #N/A, which would otherwise pass as names."""
    if column.cells.dtype == pl.String:
        column.refuse(column.cells.str.contains(_ERROR_CELL), "is a spreadsheet's error")


def find_totals(table: Table, key: Column | None) -> Array:
    """Return which rows sum up others. `key` is a column that every true row fills."""
    texts = [column.cells for column in table.columns if column.cells.dtype == pl.String]
    totals = np.zeros(len(table), bool)
    if texts:
        first = pl.select(pl.coalesce(*texts)).to_series()
        rows = first.str.contains(rf"(?i)\b{_TOTAL_WORD}\b").arg_true().to_numpy()
        keys = key.take(rows).values() if key else [""] * len(rows)
        for row, label, cell in zip(rows, first.gather(rows), keys, strict=True):
            # A customer may be called Total, but then has a time.
            alone = re.fullmatch(rf"(?i){_TOTAL_WORD}\W*", label)
            timed = re.search(r"\d[:/-]\d", cell or "")
            totals[row] = cell in (None, label.lower()) or bool(alone and not timed)
    if len(table) > 2 and key and key.cells[-1] is None:
        filled = [column for column in table.columns if column.cells[-1] is not None]
        totals[-1] |= all(_ends_in_its_sum(column, ~totals) for column in filled)
    return totals


def _ends_in_its_sum(column: Column, among: Array) -> bool:
    try:
        numbers = column.numbers(0.0)
    except ValueError:
        return False
    return bool(np.isclose(numbers[:-1][among[:-1]].sum(), numbers[-1]))


def _row_numbers(table: Table) -> Array:
    rows = table.columns[0].rows
    assert rows is not None
    return rows


def _check_share(errors: list[CellError], rows: int, kept: int) -> None:
    if rows - kept > _BAD_SHARE * rows:
        commonest = max(errors, key=lambda error: error.faulty.sum())
        raise ValueError(
            f"{commonest}; {rows - kept:,} of {counted(rows, 'row')} cannot be used, which is "
            "more than a fifth"
        ) from None


def _summary(causes: dict[str, str]) -> str:
    """Name the commonest causes, each with its first rows."""
    counts, parts = Counter(causes.values()), []
    for cause, count in counts.most_common(_SHOWN):
        rows = ", ".join([row for row, own in causes.items() if own == cause][:_SHOWN])
        more = f" and {count - _SHOWN:,} more" if count > _SHOWN else ""
        parts.append(f"{'row' if count == 1 else 'rows'} {rows}{more} ({cause})")
    if len(counts) > _SHOWN:
        parts.append(counted(len(counts) - _SHOWN, "other cause"))
    return "; ".join(parts)


def _frame(table: Table, indices: list[int], causes: list[str]) -> pl.DataFrame:
    first = table.columns[0]
    origins = [first.origin(number) for number in _row_numbers(table)[indices]]
    columns = {
        "row": pl.Series([row for _, row in origins], dtype=pl.Int64),
        "cause": pl.Series(causes, dtype=pl.String),
    }
    if first.files:
        columns["file"] = pl.Series([file for file, _ in origins], dtype=pl.String)
    for column in table.columns:
        title = column.title
        while title in columns:
            title += "_"
        columns[title] = column.cells.gather(indices)
    return pl.DataFrame(columns)
