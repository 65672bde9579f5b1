"""Telling a matrix's layout from its content."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

import polars as pl

from ....kernels.jit import Array
from ...files.frames import is_frame
from ...files.grids import csv_grid
from ...files.tables import (
    Table,
    TableSource,
    frame_table,
    grid_table,
    is_text,
    parse_grid,
    parse_table,
    read_table,
)
from ...files.text import decode, read_bytes
from ..options import Dialect
from .cells import Matrix, cleaned
from .pairs import TITLES, find_ends, from_pairs
from .replies import from_reply, is_reply
from .squares import from_bare_grid, from_square, is_square

MatrixSource = TableSource | Array | Mapping[str, Any]

_JSON = re.compile(r"\s*(\{|\[\s*[\[{])")
_SPACED = re.compile(r"[^,;\t|]+")


def read_matrices(source: MatrixSource, kind: str, dialect: Dialect) -> dict[str, Matrix]:
    """Return the "duration" or "distance" matrix named by `kind`, and the other if it is there."""
    if is_frame(source) and not _is_bare(source):
        return _from_table(read_table(source, decimal=dialect.decimal), kind)
    if not isinstance(source, str | os.PathLike):
        return _from_object(source, f"the {kind}s", kind)
    content, name = read_bytes(source), str(source)
    # Any code page will do for JSON, whose street names are not used.
    text = decode(content, name, dialect.encoding, lenient=True) if is_text(content) else ""
    if _JSON.match(text):
        return _from_object(_parsed(text, name), name, kind)
    if _SPACED.fullmatch(text) and text.isascii():  # as numpy.savetxt writes it
        grid = csv_grid(
            "".join("\t".join(row.split()) + "\n" for row in text.splitlines()), name, TITLES
        )
    else:
        grid = parse_grid(content, name, TITLES, encoding=dialect.encoding)
    if grid is None:
        return _from_table(parse_table(content, name, decimal=dialect.decimal), kind)
    if matrix := from_bare_grid(grid, dialect.decimal):
        return {kind: matrix}
    return _from_table(grid_table(grid, TITLES, dialect.decimal), kind)


def _is_bare(frame: Any) -> bool:
    """Tell a pandas frame that only wraps an array."""
    return list(frame.columns) == list(range(len(frame))) == list(getattr(frame, "index", [None]))


def _parsed(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name}: the JSON is damaged or cut short: {error}") from None


def _from_object(source: Any, name: str, kind: str) -> dict[str, Matrix]:
    if is_reply(source):
        return from_reply(source, name, kind)
    if isinstance(source, Mapping):
        if not (source and all(isinstance(row, Mapping) for row in source.values())):
            raise ValueError(
                f"{name}: there are no '{kind}s', as in a reply of OSRM's table service or of "
                "openrouteservice, Valhalla, GraphHopper or Google"
            )
        source = [
            {"from": start, "to": end, kind: entry}
            for start, row in source.items()
            for end, entry in row.items()
        ]
    if isinstance(source, list) and source and all(isinstance(row, Mapping) for row in source):
        titles = dict.fromkeys(title for row in source for title in row)
        texts = {str(t): [_as_text(row.get(t)) for row in source] for t in titles}
        return _from_table(frame_table(pl.DataFrame(texts).cast(pl.String), name, "."), kind)
    return {kind: Matrix(name, cleaned(source, name))}


def _as_text(value: object) -> str | None:
    return None if value is None else str(value)


def _from_table(table: Table, kind: str) -> dict[str, Matrix]:
    if not is_square(table) and (ends := find_ends(table)):
        return from_pairs(table, *ends, kind)
    return {kind: from_square(table)}
