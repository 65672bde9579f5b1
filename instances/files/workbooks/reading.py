"""Choosing a workbook's sheets, checking their size and laying them out."""

import io
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

import fastexcel
import polars as pl

from ..grids import Grid, check_size
from . import binary, ods, xlsx
from .survey import DATE, PLAIN, Sheet, Survey

WORKBOOK_MARKS = _ZIP_MARK, _XLS_MARK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# An empty cell inside a sheet's rectangle takes about 50 bytes while the sheet is read.
MAX_EMPTY_CELLS = 20_000_000
_USUAL_SPREAD = 3  # real tables have gaps too, so this many times the filled cells are not counted

_ZIPPED = {xlsx.BOOK: xlsx.sheets, binary.XLSB_BOOK: binary.xlsb_sheets, ods.BOOK: ods.sheets}
_DAMAGE = (
    *(fastexcel.FastExcelError, pl.exceptions.PolarsError, BadZipFile, ParseError, zlib.error),
    *(struct.error, ValueError, LookupError, EOFError, RuntimeError, OverflowError),
)
# A clock time is stored as a moment of the workbook's day zero, and 30:00 on the day after.
_NEAR_DAY_ZERO = r"^(?:1899-12-3[01]|1900-01-(?<from_1900>\d\d)|1904-01-(?<from_1904>\d\d)) "


def sheet_grids(content: bytes, name: str, sheet: str | None) -> dict[str, Grid]:
    """Return the named sheet of a workbook, or else each visible one."""
    with _refusing_damage(name):
        sheets, needs_values = _sheets(content)
    titles = [each.title for each in sheets]
    if sheet is not None and sheet not in titles:
        raise ValueError(f"{name}: --sheet {sheet!r} is not one of {titles}")
    labels = [f"{name}, sheet {title!r}" if len(titles) > 1 else name for title in titles]
    wanted = [each.visible if sheet is None else each.title == sheet for each in sheets]
    opens_all = content.startswith(_XLS_MARK)  # the parser lays out every sheet of such a file
    with _refusing_damage(name):
        surveys = {i: each.survey() for i, each in enumerate(sheets) if wanted[i] or opens_all}
    _check_sizes({labels[index]: each for index, each in surveys.items()})
    grids = {}
    with _refusing_damage(name):
        book = fastexcel.read_excel(content) if needs_values else None
        for index, (cells, filled) in surveys.items():
            if wanted[index]:
                values = _values(book, index) if book and filled else {}
                grids[titles[index]] = Grid(labels[index], _laid_out(values, cells))
    return grids


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # The parser panics at some damage, with an exception that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        cause = (str(error) or "it is cut short").splitlines()[0]
        raise ValueError(f"{name}: this is not a workbook that can be read: {cause}") from None


def _sheets(content: bytes) -> tuple[list[Sheet], bool]:
    """Return the sheets, and whether their values are left for the parser to find."""
    if content.startswith(_XLS_MARK):
        return binary.xls_sheets(content), True
    archive = ZipFile(io.BytesIO(content))
    for path in archive.namelist():
        if (book := path.replace("\\", "/").lower()) in _ZIPPED:
            return _ZIPPED[book](archive), book != ods.BOOK
    raise ValueError("it is a zip archive of other files; unpack it first")


def _check_sizes(sheets: dict[str, Survey]) -> None:
    empty = 0
    for label, (cells, filled) in sheets.items():
        if cells.is_empty():
            continue
        rows, columns = cells.select(pl.max("row", "column") + 1).row(0)
        empty += max(rows * columns - _USUAL_SPREAD * filled, 0)
        if empty > MAX_EMPTY_CELLS:
            raise ValueError(
                f"{label}: the sheet is too large, since its {filled:,} filled cells reach to "
                f"row {rows:,} and column {_letters(columns - 1)}, past the limit of "
                f"{MAX_EMPTY_CELLS:,} empty cells; delete any stray cell there"
            )
        check_size(label, rows, columns)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


def _values(book: fastexcel.ExcelReader, index: int) -> dict[int, pl.Series]:
    loaded = book.load_sheet(index, header_row=None, skip_rows=0, dtypes="string")
    columns = zip(loaded.selected_columns, loaded.to_polars(), strict=True)
    return {info.absolute_index: texts for info, texts in columns if texts.count()}


def _laid_out(values: dict[int, pl.Series], cells: pl.DataFrame) -> pl.DataFrame:
    """Return the columns that hold anything, with the survey's findings put in."""
    height = max([*map(len, values.values()), *(cells["row"] + 1).top_k(1)], default=0)
    columns = {n: each.extend_constant(None, height - len(each)) for n, each in values.items()}
    look, value = pl.col("look"), pl.col("value")
    shown = (
        pl.when(look == DATE)
        .then(value.str.strip_suffix(" 00:00:00").str.strip_suffix("T00:00:00"))
        .when(value.str.contains("^[0-9]+$"))
        .then(value.str.zfill(look.clip(0)))
    )
    notable = cells.filter((look != PLAIN) | pl.col("text").is_not_null())
    for (number,), own in notable.partition_by("column", as_dict=True).items():
        texts = columns.get(number, pl.Series(dtype=pl.String).extend_constant(None, height))
        own = own.with_columns(value=texts.gather(own["row"]))
        found = own.select(pl.coalesce("text", shown, value)).to_series()
        columns[number] = texts.scatter(own["row"], found)
    return pl.DataFrame({str(n): _without_day_zero(columns[n]) for n in sorted(columns)})


def _without_day_zero(texts: pl.Series) -> pl.Series:
    at = texts.str.contains(_NEAR_DAY_ZERO + r"\d\d:").arg_true()
    if at.is_empty():
        return texts
    moments = texts.gather(at)
    from_1900, from_1904 = moments.str.extract_groups(_NEAR_DAY_ZERO).struct.unnest().cast(pl.Int32)
    days = from_1900.fill_null(from_1904 - 1).fill_null(0)
    hours = 24 * days + moments.str.slice(11, 2).cast(pl.Int32)
    return texts.scatter(at, hours.cast(pl.String).str.zfill(2) + moments.str.slice(13))
