"""A matrix's entries, and the many ways to say that there is no road."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ...files.columns import Column
from ...routing.travel import MAX_PLACES, NegativeEntry, matrix_travel

_FAILED_LOOKUP = "#n/a"
_NO_ROAD = [
    *("x", "×", "--", "---", "∞", "no", "no road", "no route", "no path", "not found"),
    *("unreachable", "blocked", "closed", "zero_results", "not_found", "<na>", _FAILED_LOOKUP),
]
_CLOCK = r"^([0-9]+):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)$"
# Numbers that people and 16-bit programs write for infinity. One may also be a real road, so it
# counts only if it is this many times the largest other entry.
_STAND_INS = (
    {2**15 - 1, 2**16 - 1} | {10**n - 1 for n in range(4, 14)} | {10**n for n in range(6, 14)}
)
_STAND_IN_GAP = 5


class Matrix(NamedTuple):
    """Durations or distances from row to column, with inf where there is no road."""

    source: str
    values: Array  # (places, places)
    labels: list[str] | None = None  # None where places are known by their row, from 0
    unit: str | None = None  # if the source states it
    points: Array | None = None  # (places, 2), longitude and latitude, if the source has them


def cleaned(values: Any, name: str) -> Array:
    """Return a square array with inf for each mark of no road, and zeros on the diagonal."""
    try:
        return _without_stand_ins(matrix_travel(values).duration)
    except ValueError as error:
        raise ValueError(f"{name}: {str(error).replace('duration', 'the matrix', 1)}") from None


def cleaned_cells(values: Array, columns: Sequence[Column]) -> Array:
    """Clean a matrix that was read from `columns`, so that a fault can name its cell."""
    try:
        return _without_stand_ins(matrix_travel(values).duration)
    except NegativeEntry as error:
        for column in columns:
            cause = "must be at least 0, or -1 where there is no road"
            column.refuse(_numbers(column) == error.value, cause)
        raise


def read_entries(columns: Sequence[Column]) -> tuple[Array, str | None]:
    """Return the cells, (rows, columns), and their unit if they show one. Empty ones are NaN."""
    worded = dict.fromkeys(filter(_has_words, columns))
    numbers = np.column_stack([_numbers(column, column in worded) for column in columns])
    lookups = [(each, each.cells.str.to_lowercase() == _FAILED_LOOKUP) for each in worded]
    if failed := [(each, at) for each, marked in lookups for at in marked.arg_true()]:
        column, at = failed[0]
        others = f", as in {len(failed) - 1:,} more" if len(failed) > 1 else ""
        warnings.warn(f"{column.where(at)}: #N/A is read as no road{others}", stacklevel=2)
    if any(each.cells.str.contains(_CLOCK).any() for each in worded):
        for column, own in zip(columns, numbers.T, strict=True):
            plain = ~column.texts().str.contains(_CLOCK) & pl.Series((own > 0) & np.isfinite(own))
            column.refuse(plain, "has no unit, while other cells are written as h:mm:ss")
        return numbers, "s"
    return numbers, "s" if any(each.cells.dtype == pl.Duration for each in columns) else None


def is_entry(cells: pl.Series) -> pl.Series:
    """Tell which text cells could be a matrix's entries, rather than names. An empty one could."""
    texts = Column("", "", cells).values()
    number = texts.str.contains(r"^[-+−]?(\d[\d.,\s]*(e[-+]?\d+)?|inf(inity)?)$")
    return (number | texts.str.contains(_CLOCK) | texts.is_in(_NO_ROAD)).fill_null(True)


def checked_size(name: str, places: int) -> int:
    """Return the number of places, if a matrix can have so many."""
    if not 0 < places <= MAX_PLACES:
        raise ValueError(f"{name}: a matrix has 1 to {MAX_PLACES:,} places, not {places:,}")
    return places


def _has_words(column: Column) -> bool:
    cells = column.cells
    return cells.dtype == pl.String and cells.str.contains("[^-0-9.,]|--").any()


def _numbers(column: Column, has_words: bool = True) -> Array:
    cells = column.cells
    if cells.dtype == pl.Duration:
        return cells.dt.total_microseconds().to_numpy() / 1e6
    if cells.dtype != pl.String or not has_words:
        return column.numbers(np.nan)
    hours, minutes, seconds = cells.str.extract_groups(_CLOCK).struct.unnest().cast(pl.Float64)
    blocked = cells.str.to_lowercase().is_in(_NO_ROAD).fill_null(False)
    numbers = column.holding(cells.set(blocked | hours.is_not_null(), None)).numbers(np.nan)
    clocks = (3600 * hours + 60 * minutes + seconds).to_numpy()
    return np.where(blocked.to_numpy(), np.inf, np.fmax(numbers, clocks))


def _without_stand_ins(values: Array) -> Array:
    largest = values.max(initial=0.0, where=np.isfinite(values))
    while largest in _STAND_INS:
        mark, largest = largest, values.max(initial=0.0, where=values < largest)
        if not (largest in _STAND_INS or 0 < _STAND_IN_GAP * largest <= mark):
            break
        values = np.where(values == mark, np.inf, values)
    return values
