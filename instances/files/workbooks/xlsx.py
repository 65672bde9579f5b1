"""A survey of Excel's XML format."""

from functools import partial
from string import ascii_uppercase, digits
from xml.etree import ElementTree
from zipfile import ZipFile

import polars as pl

from .survey import (
    CELLS,
    Sheet,
    Survey,
    attribute,
    blocks,
    look_of,
    part,
    sheet_paths,
    style_looks,
    xml_text,
)

BOOK = "xl/workbook.xml"

# Excel starts each cell with its position, so most cells can be passed over. Other programs may
# leave positions out or give tags a prefix, and then every row and cell is counted.
_UNLIKE_EXCEL = r"<c(?:>| [^r])|:c[ >]"
# A million rows up to column Z fit in memory, so only a sheet that reaches further is measured.
_FAR_CELL = r'<c r="(?:[A-Z]{2}|[A-Z][0-9]{7})'
_PREFIX = "(?:[A-Za-z0-9]+:)?"
_ERROR = rf'<{_PREFIX}c [^>]*t="e"(?:[^>]*[^/>])?>(?s:.*?)</{_PREFIX}c>'
_ROW_OR_CELL = rf"<{_PREFIX}(?:row(?: [^>]*)?>|c(?: [^>]*)?/>|c(?: [^>]*)?>\s*<[^/]?)"
_LAST_IN_ROW = (
    r"<c [^>]*[^/>]>\s*<[^/](?:[^<]|<[^/]|</[^c])*</c>(?:\s*<c [^>]*(?:/>|>\s*</c>))*\s*</row>"
)


def sheets(archive: ZipFile) -> list[Sheet]:
    """Return the workbook's sheets."""
    styles = ElementTree.fromstring(part(archive, "xl/styles.xml") or "<none/>")
    looks = style_looks(
        [int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf")],
        {
            int(each.attrib["numFmtId"]): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        },
    )
    paths, found = sheet_paths(archive, BOOK), []
    for each in ElementTree.fromstring(part(archive, BOOK)).iterfind("{*}sheets/{*}sheet"):
        named = {key.rpartition("}")[2]: value for key, value in each.items()}
        survey = partial(_survey, archive, paths[named["id"]], looks)
        found.append(Sheet(named["name"], named.get("state", "visible") == "visible", survey))
    return found


def _survey(archive: ZipFile, path: str, looks: list[int], reaches_far: bool = False) -> Survey:
    pieces, filled = [], 0
    for text in map(xml_text, blocks(archive, path, b"row>")):
        if not reaches_far and text.str.contains(_FAR_CELL).item():
            return _survey(archive, path, looks, reaches_far=True)
        pieces.append(_marks(_telling_tags(text, looks, reaches_far), looks))
        filled += text.str.count_matches("c>", literal=True).item()
    marks = pl.concat(pieces)
    is_row = pl.col("is_row")
    if marks.select((pl.col("row").is_null() & ~is_row).any()).item():
        marks = marks.with_columns(
            row=pl.coalesce("row", _counted_on(pl.when(is_row).then("row"), is_row)),
            column=_counted_on(pl.when(is_row).then(-1).otherwise("column"), ~is_row),
        )
    return Survey(marks.filter("filled").select(CELLS.names()).cast(CELLS), filled)


def _telling_tags(text: pl.Series, looks: list[int], reaches_far: bool) -> pl.Series:
    if text.str.contains(_UNLIKE_EXCEL).item():
        return text.str.extract_all(f"{_ERROR}|{_ROW_OR_CELL}").item()
    styles = "|".join(str(style) for style, look in enumerate(looks) if look) or "none"
    with_look = rf'<c [^>]*s="(?:{styles})"(?:[^>]*[^/>])?>\s*<[^/]'
    patterns = (_ERROR, with_look, _LAST_IN_ROW) if reaches_far else (_ERROR, with_look)
    return text.str.extract_all("|".join(patterns)).item()


def _marks(tags: pl.Series, looks: list[int]) -> pl.DataFrame:
    """Return a line for each row and cell, with its position if it states one."""
    references = attribute(tags, "r")
    letters = references.str.strip_chars_end(digits)
    numbers = {each: _column_number(each) for each in letters.drop_nulls().unique()}
    is_row = tags.str.contains(f"^<{_PREFIX}row")
    styles = attribute(tags, "s").cast(pl.Int32) if any(looks) else 0
    return pl.select(
        is_row=is_row,
        filled=~(is_row | tags.str.ends_with("/>") | tags.str.ends_with("<")),
        row=references.str.strip_chars_start(ascii_uppercase).cast(pl.Int32) - 1,
        column=letters.replace_strict(numbers, default=None, return_dtype=pl.Int32),
        look=look_of(pl.lit(styles), looks),
        text=pl.when(tags.str.ends_with("c>")).then(tags).str.extract("v>([^<]+)</"),
    )


def _counted_on(stated: pl.Expr, steps: pl.Expr) -> pl.Expr:
    """A row or cell that does not state its position follows the one before."""
    count = steps.cum_sum().cast(pl.Int32)
    return count + (stated - count).forward_fill().fill_null(-1)


def _column_number(letters: str) -> int:
    return sum(26**i * (ascii_uppercase.index(c) + 1) for i, c in enumerate(letters[::-1])) - 1
