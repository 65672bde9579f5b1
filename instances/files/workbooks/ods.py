"""OpenDocument sheets. The survey finds every value, since the parser drops times of day."""

import html
import re
from collections.abc import Callable
from functools import partial
from zipfile import ZipFile

import polars as pl

from ..grids import MAX_CELLS
from .survey import CELLS, PLAIN, Sheet, Survey, attribute, between, blocks, xml_text

BOOK = "content.xml"

_MAX_REPEATS = MAX_CELLS // 10  # a few bytes can ask for any number of copies of a cell
_HIDDEN_STYLE = rb'style:name="([^"]*)"[^>]*>\s*<style:table-properties[^>]*table:display="false"'
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*)S)?")
# How the markup of a cell becomes its text.
_MARKUP = (
    (r"(?s)<office:annotation.*</office:annotation>|<draw:frame.*</draw:frame>", ""),
    (r"</text:p>\s*<text:p(?: [^>]*)?>|<text:line-break/>", "\n"),
    (r"<text:(?:s|tab)(?: [^>]*)?/>", " "),
    (r"(?s)</table:.*|^[^>]*>|<[^>]*>", ""),
)


def sheets(archive: ZipFile) -> list[Sheet]:
    """Return the workbook's sheets."""
    hidden, pieces, xml = set(), [], b""
    for xml in blocks(archive, BOOK, b"</table:table-row>"):
        if not any(each["is_table"].any() for each in pieces):  # styles come first
            hidden.update(name.decode() for name in re.findall(_HIDDEN_STYLE, xml))
        pieces.append(_marks(xml_text(xml).str.split("<table:").item()))
    if b"</office:document-content>" not in xml:
        raise ValueError("it is cut short")
    marks = pl.concat(pieces).with_columns(sheet=pl.col("is_table").cum_sum())
    found = []
    for each in marks.filter(pl.col("sheet") > 0).partition_by("sheet"):
        title, style = (
            attribute(each["text"][:1], f"table:{n}")[0] for n in ("name", "style-name")
        )
        if title is not None:
            found.append(
                Sheet(html.unescape(title), style not in hidden, partial(_survey, each[1:]))
            )
    return found


def _marks(tags: pl.Series) -> pl.DataFrame:
    """Return a line for each table, row and cell, with the rows and columns that it covers."""
    tags = tags.filter(tags.str.contains(r"^(?:covered-)?table(?:-row|-cell)?[ />]"))
    is_row, is_table = tags.str.starts_with("table-row"), tags.str.contains("^table[ >]")
    repeats = _where(tags, "-repeated=", lambda some: some.str.extract(r'-repeated="([0-9]+)'))
    repeats = repeats.cast(pl.Int64).fill_null(1)
    return pl.select(
        is_table=is_table,
        rows=pl.when(is_row).then(repeats),
        columns=pl.when(is_row).then(0).otherwise(repeats),
        text=pl.when(is_table).then(tags).otherwise(_texts(tags)),
    )


def _texts(tags: pl.Series) -> pl.Series:
    """Return each cell's value where it has one, and otherwise the text that it shows."""
    values = pl.select(
        pl.coalesce(
            _where(tags, 'value-type="error"|office:value=[^>]*><text:p>0[0-9]+<', _shown),
            _where(tags, "office:value=", lambda some: attribute(some, "office:value")),
            _where(tags, "office:date-value=", _moments),
            _where(tags, "office:time-value=", _clocks),
        )
    ).to_series()
    others = tags.set(values.is_not_null(), None)
    return values.fill_null(_where(others, "<text:p|office:string-value=", _shown))


def _where(tags: pl.Series, pattern: str, read: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """Read only the tags that hold `pattern`, which is much quicker than reading them all."""
    at, texts = tags.str.contains(pattern).arg_true(), tags.clear(len(tags))
    return texts.scatter(at, read(tags.gather(at))) if len(at) else texts


def _shown(tags: pl.Series) -> pl.Series:
    texts = between(tags, "<text:p>", "</text:p></table:")
    texts = texts.set(texts.str.contains("<", literal=True).fill_null(False), None)
    if texts.has_nulls():
        marked = tags.set(texts.is_not_null(), None)
        stated = attribute(marked, "office:string-value")
        for markup, meaning in _MARKUP:
            marked = marked.str.replace_all(markup, meaning)
        texts = texts.fill_null(marked.replace("", None)).fill_null(stated)
    escaped = texts.filter(texts.str.contains("&", literal=True)).unique()
    return texts.replace({each: html.unescape(each) for each in escaped})


def _moments(tags: pl.Series) -> pl.Series:
    """Midnight is stored with or without its time, so the text shown says whether it is meant."""
    values = attribute(tags, "office:date-value").str.replace("T", " ", literal=True)
    at = values.str.contains("^[0-9-]+(?: 00:00:00)?$").arg_true()
    if at.is_empty():
        return values
    days, shown = values.gather(at).str.strip_suffix(" 00:00:00"), _shown(tags.gather(at))
    meant = (days + " 00:00:00").zip_with(shown.str.contains("[0-9]:[0-9]{2}"), days)
    return values.scatter(at, meant.zip_with(shown.is_not_null(), values.gather(at)))


def _clocks(tags: pl.Series) -> pl.Series:
    values = attribute(tags, "office:time-value")
    return values.replace({each: _clock(each) for each in values.drop_nulls().unique()})


def _clock(duration: str) -> str:
    """Spell PT09H30M00S as 09:30:00."""
    if not (found := _DURATION.fullmatch(duration)):
        return duration
    days, hours, minutes, seconds = (float(each or 0) for each in found.groups()[1:])
    minutes, seconds = divmod(round(((days * 24 + hours) * 60 + minutes) * 60 + seconds, 3), 60)
    return f"{found[1]}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(
        ".000"
    )


def _survey(marks: pl.DataFrame) -> Survey:
    """Give each filled cell its position, once for each time that it is repeated."""
    rows, columns = pl.col("rows"), pl.col("columns")
    passed = columns.cum_sum()
    filled = marks.with_columns(
        row=(rows.cum_sum() - rows).forward_fill(),
        rows=rows.forward_fill(),
        column=passed - columns - pl.when(rows.is_not_null()).then(passed).forward_fill(),
    ).filter(pl.col("text") != "")
    if filled.select((rows.cast(pl.Float64) * columns).sum()).item() > _MAX_REPEATS + len(filled):
        raise ValueError(f"it repeats cells more than {_MAX_REPEATS:,} times")
    for axis in ("row", "column"):
        if (filled[f"{axis}s"] > 1).any():
            covered = pl.int_ranges(axis, pl.col(axis) + pl.col(f"{axis}s"))
            filled = filled.with_columns(covered).explode(axis)
    return Survey(filled.with_columns(look=PLAIN).select(CELLS.names()).cast(CELLS), len(filled))
