"""Surveys of Excel's binary formats, after Microsoft's [MS-XLSB], [MS-XLS] and [MS-CFB]."""

from array import array
from functools import partial
from struct import Struct, unpack_from
from typing import NamedTuple
from zipfile import ZipFile

import numpy as np
import polars as pl

from ....kernels.jit import Array
from .survey import CELLS, Sheet, Survey, look_of, part, sheet_paths, style_looks

XLSB_BOOK = "xl/workbook.bin"

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ERRORS |= {42: "#N/A", 43: "#GETTING_DATA"}
_NO_ERROR = -1

# The types of record, named as in the specifications.
_BRT_ROW_HDR, _BRT_CELLS, _BRT_ERRORS = 0, range(2, 12), (3, 11)
_BRT_FMT, _BRT_XF, _BRT_BUNDLE_SH, _BRT_BEGIN_CELL_XFS = 44, 47, 156, 617
_FORMULA, _EOF, _BOUND_SHEET, _MUL_RK, _XF = 0x06, 0x0A, 0x85, 0xBD, 0xE0
_NUMBER, _LABEL, _BOOL_ERR, _RK, _LABEL_SST, _FORMAT = 0x203, 0x204, 0x205, 0x27E, 0xFD, 0x41E
_FILE_PASS, _BOF, _BIFF8 = 0x2F, 0x809, 0x600

_LAST_SECTOR = 0xFFFFFFFA  # higher numbers end a chain
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64  # bytes


class _Records(NamedTuple):
    """A run of records, each with a type and a body."""

    content: bytes
    types: Array  # (records,)
    bodies: Array  # (records,), where each starts in `content`

    def of(self, *types: int) -> Array:
        """Return the bodies of the records of these types."""
        return self.bodies[np.isin(self.types, types)]

    def number(self, at: Array, size: int) -> Array:
        """Return the unsigned little-endian number at each offset."""
        offsets = max(len(self.content) - size + 1, 0)
        at_each_byte = np.ndarray(offsets, f"<u{size}", self.content, strides=1)
        return at_each_byte[np.minimum(at, offsets - 1)].astype(np.int64)


def xlsb_sheets(archive: ZipFile) -> list[Sheet]:
    """Return the sheets of a .xlsb workbook."""
    styles, book = (_xlsb_records(part(archive, path)) for path in ("xl/styles.bin", XLSB_BOOK))
    of_cells = np.cumsum(styles.types == _BRT_BEGIN_CELL_XFS) > 0
    looks = style_looks(
        styles.number(styles.bodies[of_cells & (styles.types == _BRT_XF)] + 2, 2).tolist(),
        {int(styles.number(at, 2)): _wide_text(styles, at + 2) for at in styles.of(_BRT_FMT)},
    )
    paths, found = sheet_paths(archive, XLSB_BOOK), []
    for at in book.of(_BRT_BUNDLE_SH):
        relation = _wide_text(book, at + 8)
        title = _wide_text(book, at + 12 + 2 * len(relation))
        survey = partial(_xlsb_survey, archive, paths[relation], looks)
        found.append(Sheet(title, not book.number(at, 4), survey))
    return found


def xls_sheets(content: bytes) -> list[Sheet]:
    """Return the sheets of a .xls workbook."""
    stream = _workbook_stream(content)
    book = _xls_records(stream, 0)
    if len(book.of(_FILE_PASS)):
        raise ValueError("it is protected by a password")
    is_unicode = book.number(book.bodies[0], 2) >= _BIFF8

    def text(at: int, count_size: int) -> str:
        count, at = book.number(np.array(at), count_size), at + count_size
        wide = is_unicode and stream[at] & 1
        raw = stream[at + is_unicode : at + is_unicode + count * (2 if wide else 1)]
        return raw.decode("utf-16-le" if wide else "latin-1", "replace")

    looks = style_looks(
        book.number(book.of(_XF) + 2, 2).tolist(),
        {int(book.number(at, 2)): text(at + 2, 2 if is_unicode else 1) for at in book.of(_FORMAT)},
    )
    return [
        Sheet(text(at + 6, 1), not stream[at + 4] & 3, partial(_xls_survey, stream, start, looks))
        for at in book.of(_BOUND_SHEET)
        for start in unpack_from("<I", stream, at)
    ]


def _xlsb_survey(archive: ZipFile, path: str, looks: list[int]) -> Survey:
    sheet = _xlsb_records(part(archive, path))
    is_cell = np.isin(sheet.types, _BRT_CELLS)
    at, is_error = sheet.bodies[is_cell], np.isin(sheet.types[is_cell], _BRT_ERRORS)
    rows = sheet.number(sheet.of(_BRT_ROW_HDR), 4)
    rows = rows[np.cumsum(sheet.types == _BRT_ROW_HDR)[is_cell] - 1]
    errors = np.where(is_error, sheet.number(at + 8, 1), _NO_ERROR)
    return _survey(rows, sheet.number(at, 4), sheet.number(at + 4, 2), errors, looks)


def _xls_survey(stream: bytes, start: int, looks: list[int]) -> Survey:
    sheet = _xls_records(stream, start)
    is_cell = np.isin(sheet.types, (_FORMULA, _MUL_RK, _NUMBER, _LABEL, _BOOL_ERR, _RK, _LABEL_SST))
    at, types = sheet.bodies[is_cell], sheet.types[is_cell]
    # One record may hold a run of numbers, each in 6 bytes.
    counts = np.where(types == _MUL_RK, sheet.number(at - 2, 2) // 6 - 1, 1)
    at, types = at.repeat(counts), types.repeat(counts)
    step = np.arange(len(at)) - (counts.cumsum() - counts).repeat(counts)
    failed = (sheet.number(at + 12, 2) == 0xFFFF) & (sheet.number(at + 6, 1) == 2)
    errors = np.select(
        [(types == _BOOL_ERR) & (sheet.number(at + 7, 1) == 1), (types == _FORMULA) & failed],
        [sheet.number(at + 6, 1), sheet.number(at + 8, 1)],
        _NO_ERROR,
    )
    rows, columns = sheet.number(at, 2), sheet.number(at + 2, 2) + step
    return _survey(rows, columns, sheet.number(at + 4 + 6 * step, 2), errors, looks)


def _survey(rows: Array, columns: Array, styles: Array, errors: Array, looks: list[int]) -> Survey:
    cells = pl.DataFrame({"row": rows, "column": columns, "look": styles, "text": errors})
    cells = cells.with_columns(
        look_of(pl.col("look"), looks), pl.col("text").replace_strict(_ERRORS, default=None)
    )
    return Survey(cells.cast(CELLS), len(cells))


def _xlsb_records(content: bytes) -> _Records:
    """Type and size are written seven bits to a byte, and a high bit says that more follow."""
    types, bodies, at, end = array("q"), array("q"), 0, len(content)
    while at < end:
        kind = content[at]
        if kind > 127:
            at += 1
            kind += (content[at] << 7) - 128
        size, shift, at = content[at + 1], 7, at + 2
        while size >> shift:
            size, shift, at = size + (content[at] - 1 << shift), shift + 7, at + 1
        types.append(kind)
        bodies.append(at)
        at += size
    return _Records(content, np.array(types), np.array(bodies))


def _xls_records(stream: bytes, at: int) -> _Records:
    """Return the records from `at` to the first end mark, so without those of any chart."""
    bodies, kind, last, head = array("q"), _BOF, len(stream) - 4, Struct("<HH").unpack_from
    while kind != _EOF and at <= last:
        kind, size = head(stream, at)
        bodies.append(at + 4)
        at += 4 + size
    records = _Records(stream, np.zeros(0), np.array(bodies))
    return records._replace(types=records.number(records.bodies - 4, 2))


def _wide_text(records: _Records, at: int) -> str:
    (count,) = unpack_from("<I", records.content, at)
    return records.content[at + 4 : at + 4 + 2 * count].decode("utf-16-le", "replace")


def _workbook_stream(content: bytes) -> bytes:
    """A .xls file is a small file system, in which a table links the sectors of each stream."""
    size = 1 << unpack_from("<H", content, 30)[0]
    directory, _, _, small_table, _, more, _ = unpack_from("<7I", content, 48)
    sectors, listed = content[size:], content[76:512]
    while more <= _LAST_SECTOR and len(listed) < len(content):
        listed += sectors[more * size : (more + 1) * size - 4]
        (more,) = unpack_from("<I", sectors, (more + 1) * size - 4)
    table = b"".join(
        sectors[n * size : (n + 1) * size] for n in array("I", listed)[: len(sectors) // size]
    )
    entries = _chain(sectors, size, table, directory)
    for at in range(0, len(entries), 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower()
        start, length = unpack_from("<II", entries, at + 116)
        if name == "encryptedpackage":
            raise ValueError("it is protected by a password")
        if name in ("workbook", "book") and length >= _SMALL_STREAM:
            return _chain(sectors, size, table, start)[:length]
        if name in ("workbook", "book"):
            small = _chain(sectors, size, table, unpack_from("<I", entries, 116)[0])
            links = _chain(sectors, size, table, small_table)
            return _chain(small, _SMALL_SECTOR, links, start)[:length]
    raise ValueError("it is another kind of Office document")


def _chain(sectors: bytes, size: int, table: bytes, number: int) -> bytes:
    following, pieces = array("I", table), []
    while number <= _LAST_SECTOR:
        if len(pieces) * size > len(sectors):
            raise ValueError("its sectors form a loop")
        pieces.append(sectors[number * size : (number + 1) * size])
        number = following[number]
    return b"".join(pieces)
