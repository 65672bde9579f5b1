"""One column of a user's table: its cells as text or numbers, and errors that name the cell."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import SupportsInt

import numpy as np
import polars as pl

from ...kernels.jit import Array

ROWS_A_FILE = (
    2**32
)  # In a table joined from several, each file's row numbers start this much later.

_MISSING = ["na", "n/a", "nan", "nat", "null", "none", "-", "–", "—", "\\n"]
# Numbers that show their decimal mark, and those like 1,234 that do not.
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_WITH_MARK = {
    ".": r"^[-+]?((\d*|\d{1,3}(,\d{2,3})*,\d{3})\.\d+([eE][-+]?\d+)?|[1-9]\d{0,2}(,\d{3}){2,})$",
    ",": r"^[-+]?((\d*|\d{1,3}(\.\d{3})+),\d+([eE][-+]?\d+)?|[1-9]\d{0,2}(\.\d{3}){2,})$",
}


def name_key(title: str) -> str:
    """Reduce a column's title to its letters and digits, without a remark in brackets.

    >>> name_key(" Service Time (min)")
    'servicetime'
    """
    plain = unicodedata.normalize("NFKC", title).casefold()
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", plain)


def decimal_marks(cells: pl.Series) -> frozenset[str]:
    """Return the decimal marks that some of these text cells can only be read with."""
    telling = cells.filter(~cells.str.contains(_EITHER))
    return frozenset(mark for mark, form in _WITH_MARK.items() if telling.str.contains(form).any())


class CellError(ValueError):
    """Some cells of a column cannot be used. The message names the first."""

    def __init__(self, column: "Column", faulty: Array, cause: str) -> None:
        super().__init__(*column.fault(int(faulty.argmax()), cause).args)
        self.column, self.faulty, self.cause = column, faulty, cause

    def __reduce__(self) -> tuple[type[ValueError], tuple[str, ...]]:
        return ValueError, self.args  # another process needs the message, not the whole column

    def causes(self) -> list[str]:
        """Return a sentence about each faulty cell."""
        return [f"{_shown(cell)} {self.cause}" for cell in self.column.cells.filter(self.faulty)]


@dataclass(frozen=True, eq=False)
class Column:
    """A column's cells, with all that is needed to read them and to point at one."""

    source: str  # the file, or the option that gave the value
    title: str  # as written
    cells: pl.Series  # null where empty; text is trimmed
    rows: Array | None = None  # (cells,), as a spreadsheet numbers them; None for an option
    typed: bool = True  # whether the source tells numbers from text
    decimal: str | None = None  # the decimal mark, if the user has named it
    marks: frozenset[str] = frozenset()  # the decimal marks seen anywhere in the table
    plain_points: bool = True  # whether 1.234 is a fraction unless decimal commas are about
    files: tuple[str, ...] = ()  # that it was joined from, if there are several

    def holding(self, cells: pl.Series) -> "Column":
        """Return the same column with other cells."""
        return replace(self, cells=cells)

    def take(self, indices: Array) -> "Column":
        """Return the column with only the cells at these ascending indices."""
        if self.rows is None or len(indices) == len(self.cells):
            return self
        return replace(self, cells=self.cells.gather(indices), rows=self.rows[indices])

    def where(self, index: int) -> str:
        """Name the file, row and column of a cell."""
        if self.rows is None:
            return self.source
        file, row = self.origin(self.rows[index])
        return f"{file}, row {row}, column {self.title!r}"

    def origin(self, number: SupportsInt) -> tuple[str, int]:
        """Return the file of one of the `rows`, and its number there."""
        file, row = divmod(int(number), ROWS_A_FILE)
        return self.files[file] if self.files else self.source, row

    def row_name(self, number: SupportsInt) -> str:
        """Name one of the `rows`, with its file if there are several."""
        file, row = self.origin(number)
        return f"{row} of {file}" if self.files else str(row)

    def fault(self, index: int, cause: str) -> ValueError:
        """Return the error for one cell. `cause` continues a sentence that starts with it."""
        return ValueError(f"{self.where(index)}: {_shown(self.cells[index])} {cause}")

    def refuse(self, faulty: Array | pl.Series, cause: str) -> None:
        """Raise a `CellError` if any cell is `faulty`. A reader may go on without their rows."""
        if (mask := _mask(faulty)).any():
            raise CellError(self, mask, cause)

    def question(self, unclear: Array | pl.Series, cause: str) -> None:
        """Raise the error for the first `unclear` cell, which only the user can settle."""
        if (mask := _mask(unclear)).any():
            raise self.fault(int(mask.argmax()), cause)

    def texts(self) -> pl.Series:
        """Return the cells as text, with null where they are empty."""
        cells = self.cells
        if cells.dtype.is_float():
            return cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
        try:
            return cells.cast(pl.String)
        except pl.exceptions.PolarsError:
            cause = f"holds {cells.dtype} values, not text or numbers"
            raise ValueError(f"{self.source}, column {self.title!r}: {cause}") from None

    def labels(self) -> pl.Series:
        """Return the cells as names. What looks the same is the same, and 7.0 among such is 7."""
        texts = self.texts()
        if (texts.str.len_bytes() != texts.str.len_chars()).any():
            texts = texts.str.normalize("NFC").str.replace_all("[\xa0\u202f]", " ")
        return texts.str.strip_suffix(".0") if texts.str.contains(r"^\d+\.0$").all() else texts

    def values(self) -> pl.Series:
        """Return the cells as lower-case text, with null also for words such as N/A."""
        texts = self.texts().str.to_lowercase()
        return texts.set(texts.is_in(_MISSING).fill_null(False), None)

    def numbers(self, default: float | None = None) -> Array:
        """Return the cells as floats. An empty one is `default`, or is refused without one."""
        if self.cells.dtype.is_numeric():
            numbers = self.cells.cast(pl.Float64)
        elif (numbers := self._plain_numbers()) is None:
            numbers = self._spelled_numbers()
        result = numbers.to_numpy().copy()
        if default is None:
            self.refuse(np.isnan(result), "must be a number")
            return result
        return np.where(np.isnan(result), default, result)

    def _points_are_decimal(self) -> bool:
        if self.decimal:
            return self.decimal == "."
        return self.plain_points and self.marks != {","}

    def _plain_numbers(self) -> pl.Series | None:
        """The quick way, for a column with nothing but digits and the table's decimal mark."""
        texts = self.texts()
        if not self._points_are_decimal() and texts.str.contains(".", literal=True).any():
            return None
        if self.decimal == "," or (self.decimal is None and self.marks == {","}):
            texts = texts.str.replace(",", ".", literal=True)
        numbers = texts.cast(pl.Float64, strict=False)
        if numbers.null_count() > texts.null_count():
            return None
        return numbers

    def _spelled_numbers(self) -> pl.Series:
        """Read decimal commas, grouped thousands and typographic minus signs."""
        texts = self.values().str.normalize("NFKC").str.strip_prefix("'").str.replace("^[−–]", "-")
        grouped = texts.str.contains(r"^[-+]?\d{1,3}([\s'’]\d{3})+([.,]\d+)?$").fill_null(False)
        texts = texts.str.replace_all(r"[\s'’]", "").zip_with(grouped, texts)
        either = texts.str.contains(_EITHER).fill_null(False)
        comma = texts.str.contains(_WITH_MARK[","]).fill_null(False) & ~either
        point = texts.str.contains(_WITH_MARK["."]).fill_null(False) & ~either
        if self._points_are_decimal() and (self.decimal or not comma.any()):
            either &= texts.str.contains(",", literal=True).fill_null(False)
        if either.any():
            with_commas = self._decimal_mark(texts, either) == ","
            comma, point = (comma | either, point) if with_commas else (comma, point | either)
        with_comma = texts.str.replace_all(".", "", literal=True).str.replace(",", ".")
        plain = with_comma.zip_with(comma, texts.str.replace_all(",", "").zip_with(point, texts))
        numbers = plain.cast(pl.Float64, strict=False)
        self.refuse(numbers.is_null() & texts.is_not_null(), "is not a number")
        return numbers

    def _decimal_mark(self, texts: pl.Series, either: pl.Series) -> str:
        """Settle the cells that may be read `either` way, by the column or else by the table."""
        if self.decimal:
            return self.decimal
        marks = decimal_marks(texts) or self.marks
        # A workbook's own numbers come with points, even beside text with decimal commas.
        mixed = self.plain_points and texts.filter(either).str.contains(".", literal=True).any()
        if len(marks) != 1 or mixed:
            self.question(
                either, "may hold a decimal mark or thousands; name the mark with --decimal"
            )
        return min(marks)


def _mask(flags: Array | pl.Series) -> Array:
    return flags.fill_null(False).to_numpy() if isinstance(flags, pl.Series) else flags


def _shown(cell: object) -> str:
    return "the empty cell" if cell is None else repr(str(cell)[:60])
