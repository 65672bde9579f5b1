"""The user's own travel matrices: square tables, lists of pairs, arrays or an OSRM reply."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ..files.columns import Column
from ..files.tables import Table, TableSource, is_text, parse_table, read_table
from ..files.text import decode, read_bytes
from ..routing.travel import MAX_PLACES, matrix_travel
from .fields import refuse_repeats, split_unit
from .options import Dialect

MatrixSource = TableSource | Array | Mapping[str, Any]

_JSON = re.compile(r"\s*(\{|\[\s*\[)")
_FROM = ("from", "origin", "source", "fromid", "originid", "sourceid", "fromplace")
_TO = ("to", "destination", "target", "toid", "destinationid", "targetid", "toplace")
_VALUES = {"duration": ("duration", "traveltime", "time"), "distance": ("distance", "length")}
_TITLES = (*_FROM, *_TO, *_VALUES["duration"], *_VALUES["distance"])


class Matrix(NamedTuple):
    """Durations or distances from row to column, with inf where there is no road."""

    source: str
    values: Array  # (places, places)
    labels: list[str] | None = None  # None where places are known by their row, from 0
    unit: str | None = None  # if the source states it
    points: Array | None = None  # (places, 2), longitude and latitude, if the source has them


def read_matrices(source: MatrixSource, kind: str, dialect: Dialect) -> dict[str, Matrix]:
    """Return the "duration" or "distance" matrix named by `kind`, and the other if it is there."""
    if isinstance(source, Mapping):
        return _from_osrm(source, f"the {kind}s", kind)
    if isinstance(source, pl.DataFrame):
        table = read_table(source, decimal=dialect.decimal)
    elif isinstance(source, str | os.PathLike):
        content, name = read_bytes(source), str(source)
        if is_text(content):
            text = decode(content, name, dialect.encoding, lenient=True)  # street names are unused
            if _JSON.match(text):
                return _from_json(text, name, kind)
        table = parse_table(
            content, name, _TITLES, encoding=dialect.encoding, decimal=dialect.decimal
        )
    else:
        return {kind: Matrix(f"the {kind}s", _cleaned(source, f"the {kind}s"))}
    keys = {split_unit(column.title)[0]: column for column in table.columns}
    origin, target = (next((keys[n] for n in names if n in keys), None) for names in (_FROM, _TO))
    if origin and target:
        return _from_pairs(table, origin, target, kind)
    return {kind: _from_square(table)}


def _cleaned(values: Any, name: str) -> Array:
    try:
        return matrix_travel(values).duration
    except ValueError as error:
        raise ValueError(f"{name}: {str(error).replace('duration', 'the matrix', 1)}") from None


def _cleaned_cells(values: Array, columns: list[Column]) -> Array:
    """Clean a matrix read from `columns`, in which only a negative number can be at fault."""
    try:
        return matrix_travel(values).duration
    except ValueError:
        np.fill_diagonal(values, 0.0)
        for column in columns:
            column.refuse(column.numbers(np.inf) == values.min(), "must be at least 0")
        raise


def _from_json(text: str, name: str, kind: str) -> dict[str, Matrix]:
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name}: the JSON is damaged or cut short: {error}") from None
    if isinstance(reply, list):
        return {kind: Matrix(name, _cleaned(reply, name))}
    return _from_osrm(reply, name, kind)


def _from_osrm(reply: Mapping[str, Any], name: str, kind: str) -> dict[str, Matrix]:
    if reply.get("code", "Ok") != "Ok":
        raise ValueError(f"{name}: OSRM replied {reply['code']!r}: {reply.get('message')!r}")
    if reply.get(f"{kind}s") is None:
        raise ValueError(f"{name}: there are no '{kind}s', as in a reply of OSRM's table service")
    sources, destinations = (_waypoints(reply, key, name) for key in ("sources", "destinations"))
    if (
        sources is not None
        and destinations is not None
        and sources.tolist() != destinations.tolist()
    ):
        raise ValueError(f"{name}: the sources and destinations must be the same places")
    matrices = {}
    for each, unit in (("duration", "s"), ("distance", "m")):
        if reply.get(f"{each}s") is not None:
            values = _cleaned(reply[f"{each}s"], f"{name}, '{each}s'")
            if sources is not None and sources.shape != (len(values), 2):
                raise ValueError(f"{name}: the sources do not match the rows of '{each}s'")
            matrices[each] = Matrix(name, values, None, unit, sources)
    return matrices


def _waypoints(reply: Mapping[str, Any], key: str, name: str) -> Array | None:
    try:
        return (
            np.array([each["location"] for each in reply[key]], float) if reply.get(key) else None
        )
    except (KeyError, TypeError, ValueError):
        raise ValueError(f"{name}: each of the {key} needs a location [lon, lat]") from None


def _from_pairs(table: Table, origin: Column, target: Column, kind: str) -> dict[str, Matrix]:
    others = [column for column in table.columns if column not in (origin, target)]
    named = {
        each: column
        for each, names in _VALUES.items()
        for column in others
        if split_unit(column.title)[0].removesuffix("s") in names
    }
    if not named and len(others) == 1:
        named[kind] = others[0]
    if kind not in named:
        raise ValueError(f"{table.name}: there is no column {kind!r} among {table.titles}")
    for column in (origin, target):
        column.refuse(column.texts().is_null(), "must name a place")
    labels = pl.concat([origin.labels(), target.labels()]).unique(maintain_order=True).to_list()
    size = _checked_size(table, len(labels))
    rows, columns = (
        each.labels().cast(pl.Enum(labels)).to_physical().to_numpy().astype(np.int64)
        for each in (origin, target)
    )
    refuse_repeats(target, pl.Series(rows * size + columns), ", from the same place")
    listed = np.eye(size, dtype=bool)
    listed[rows, columns] = True
    if not listed.all():
        start, end = (labels[i] for i in np.unravel_index(listed.argmin(), listed.shape))
        cause = f"no row leads from {start!r} to {end!r}; write inf if there is no road"
        raise ValueError(f"{table.name}: {cause}")
    matrices = {}
    for each, column in named.items():
        values = np.zeros((size, size))
        values[rows, columns] = column.numbers(np.inf)
        unit = split_unit(column.title)[1]
        matrices[each] = Matrix(table.name, _cleaned_cells(values, [column]), labels, unit)
    return matrices


def _from_square(table: Table) -> Matrix:
    """Read labels along the top and the side, along the top only, or nowhere."""
    size = _checked_size(table, len(table))
    columns, labels = list(table.columns), None
    titles = columns[0].holding(pl.Series([column.title for column in columns])).labels().to_list()
    if len(columns) == size + 1 and _header_holds_values(table):
        columns = [_title_as_cell(column, number) for number, column in enumerate(columns, 1)]
    elif len(columns) > size:
        labels, columns = _by_side_labels(table, titles)
    elif len(columns) == size == len(set(titles)):
        labels = titles
    else:
        raise _not_square(table)
    values = np.column_stack([column.numbers(np.nan) for column in columns])
    empty, above = np.isnan(values), ~np.tri(len(values), dtype=bool)
    if len(values) > 2 and (empty[above].all() or empty.T[above].all()):  # a triangle is symmetric
        values = np.where(empty, values.T, values)
    values[np.isnan(values)] = np.inf
    return Matrix(table.name, _cleaned_cells(values, columns), labels)


def _header_holds_values(table: Table) -> bool:
    """Only the corner can tell: a symmetric matrix has the same numbers on top as at the side."""
    corner = table.columns[0]
    given = corner.holding(pl.Series([column.title for column in table.columns])).values()
    numbers = all(_is_number(title) for title in given if title)
    return numbers and not corner.typed and _is_number(corner.title)


def _is_number(text: str | None) -> bool:
    return re.fullmatch(r"[-+]?\d[\d.,]*([eE][-+]?\d+)?|[iI]nf", text or "") is not None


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
    if side in columns or any(_is_number(each.texts()[0]) for each in others):
        raise _not_square(table)
    return labels, columns


def _not_square(table: Table) -> ValueError:
    return ValueError(
        f"{table.name}: a matrix must be square with distinct labels, but this has "
        f"{len(table):,} rows under a header of {len(table.columns):,} cells"
    )


def _title_as_cell(column: Column, number: int) -> Column:
    cells = pl.concat([pl.Series([column.title or None], dtype=pl.String), column.cells])
    rows = None if column.rows is None else np.append(column.rows[0] - 1, column.rows)
    return replace(column, title=str(number), cells=cells, rows=rows)


def _checked_size(table: Table, places: int) -> int:
    if not 0 < places <= MAX_PLACES:
        raise ValueError(f"{table.name}: a matrix has 1 to {MAX_PLACES:,} places, not {places:,}")
    return places
