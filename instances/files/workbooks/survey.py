"""What a look through a workbook finds out before any sheet is laid out in memory.

The parser of values allocates a sheet's whole rectangle, drops error cells and does not tell a
date from its midnight. A survey finds how far the cells reach, and what the parser leaves out.
"""

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

import polars as pl

from ..text import MAX_BYTES

# A cell's look. One above 0 is the width to which a whole number is padded with zeros.
PLAIN, DATE = 0, -1
# Rows and columns count from 0. `text` is null where the parser of values is right.
CELLS = pl.Schema({"row": pl.Int32, "column": pl.Int32, "look": pl.Int8, "text": pl.String})

_BUILT_IN_DATES = range(14, 18)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')
_ODD_ATTRIBUTE = r"""\s([\w:-]+)='([^'<>]*)'|[\n\t]([\w:-]+)="([^"<>]*)\""""
_BLOCK_BYTES = 1 << 22


class Survey(NamedTuple):
    """What was found on one sheet."""

    cells: (
        pl.DataFrame
    )  # as `CELLS`: all with a look or text, and enough to show a large sheet's size
    filled: int  # how many cells hold something


class Sheet(NamedTuple):
    """One sheet of a workbook."""

    title: str
    visible: bool
    survey: Callable[[], Survey]


def style_looks(styles: Sequence[int], codes: Mapping[int, str]) -> list[int]:
    """Return the look of each style, from the number of its format and the workbook's own codes."""
    return [
        _look(codes[each]) if each in codes else DATE if each in _BUILT_IN_DATES else PLAIN
        for each in styles
    ]


def look_of(style: pl.Expr, looks: Sequence[int]) -> pl.Expr:
    """Return the look of each cell, given its style."""
    return style.replace_strict(range(len(looks)), looks, default=PLAIN, return_dtype=pl.Int8)


def part(archive: ZipFile, path: str) -> bytes:
    """Return a file of the archive, which is empty if there is none."""
    return b"".join(blocks(archive, path, b">"))


def blocks(archive: ZipFile, path: str, ending: bytes) -> Iterator[bytes]:
    """Yield a file of the archive in pieces that stop at `ending`, which bounds the memory used."""
    found = [each for each in archive.infolist() if _plain(each.filename) == _plain(path)]
    if not found:
        return
    rest = b""
    with archive.open(found[0]) as file:
        while block := file.read(_BLOCK_BYTES):
            whole, end, rest = (rest + block).rpartition(ending)
            if len(rest) > MAX_BYTES // 16:
                raise ValueError(f"{path} has a row of more than {MAX_BYTES // 16:,} bytes")
            yield whole + end
    yield rest


def sheet_paths(archive: ZipFile, book: str) -> dict[str, str]:
    """Return the file that each of the relations of the workbook's own file leads to."""
    folder, name = posixpath.split(book)
    relations = ElementTree.fromstring(part(archive, f"{folder}/_rels/{name}.rels"))
    return {
        each.attrib["Id"]: posixpath.normpath(posixpath.join(folder, each.attrib["Target"]))
        for each in relations
    }


def attribute(tags: pl.Series, name: str) -> pl.Series:
    """Return an attribute of XML tags."""
    return between(tags, f' {name}="', '"')


def between(texts: pl.Series, start: str, end: str) -> pl.Series:
    """Return what follows the first `start`, up to any `end`. A pattern takes thrice as long."""
    return texts.str.splitn(start, 2).struct[1].str.splitn(end, 2).struct[0]


def xml_text(xml: bytes) -> pl.Series:
    """Return XML as one string, in which each attribute has a space before it and double quotes."""
    text = pl.Series([xml]).cast(pl.String)
    if (b"'" in xml and b"='" in xml) or b"\n" in xml or b"\t" in xml:
        return text.str.replace_all(_ODD_ATTRIBUTE, ' $1$3="$2$4"')
    return text


def _plain(path: str) -> str:
    return path.replace("\\", "/").lstrip("/").lower()


def _look(code: str) -> int:
    if re.fullmatch(r"0{2,20}", code):
        return len(code)
    shown = set(_LITERALS.sub("", code.lower()))
    return DATE if shown & set("dy") and not shown & set("hs") else PLAIN
