"""Lists with a row for each pair of places."""

import re

import numpy as np
import polars as pl

from ...files.columns import Column, name_key
from ...files.tables import Table
from ..columns.fields import refuse_repeats
from ..columns.titles import split_unit
from .cells import Matrix, checked_size, cleaned_cells, is_entry, read_entries

# A title is known by one of its words, as in start_factory_id or Total_TravelTime.
_FROM = "from origin orig source src start departure pickup input in o von"
_TO = "to destination dest dst target end arrival dropoff delivery near d nach"
_NOT_A_PLACE = {
    "lat",
    "latitude",
    "lon",
    "lng",
    "long",
    "longitude",
    "x",
    "y",
    "time",
    "date",
    "rank",
}
_KINDS = {
    "duration": {
        "duration",
        "durations",
        "traveltime",
        "drivetime",
        "time",
        "times",
        "tt",
        "dauer",
        "fahrzeit",
    },
    "distance": {"distance", "distances", "dist", "length", "entfernung", "distanz"},
}
_UNITS = {
    "duration": {
        "ms": "ms millis milliseconds",
        "s": "s sec secs seconds",
        "min": "min mins minutes",
        "h": "h hr hrs hours",
    },
    "distance": {
        "m": "m meters metres",
        "km": "km kms kilometers kilometres",
        "mi": "mi miles",
        "ft": "ft feet",
    },
}
_CONVERTED = {"ms": ("s", 0.001), "ft": ("m", 0.3048)}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")

TITLES = (
    *(
        end + rest
        for end in ["from", "origin", "source", "to", "destination", "target"]
        for rest in ("", "id", "place")
    ),
    *("duration", "traveltime", "time", "distance", "length"),
)


def find_ends(table: Table) -> tuple[Column, Column] | None:
    """Return the columns of origins and destinations, by their titles or else by their cells."""
    origins, targets = (_named(table, words) for words in (_FROM, _TO))
    named = [(a, b) for a in origins for b in targets if a is not b]
    if len(named) == 1:
        return named[0]
    unnamed = list(zip(table.columns[:3], table.columns[1:4], strict=False))
    if len(table) <= len(table.columns):  # more likely a square with a fault
        unnamed = []
    found = next((pair for pair in named + unnamed if _link_the_same_places(*pair)), None)
    return found or next(iter(named), None)


def from_pairs(table: Table, origin: Column, target: Column, kind: str) -> dict[str, Matrix]:
    """Return the matrix of `kind`, and of the other kind if a column holds it."""
    named = _value_columns(table, [c for c in table.columns if c not in (origin, target)], kind)
    for column in (origin, target):
        column.refuse(column.texts().is_null(), "must name a place")
    labels = pl.concat([origin.labels(), target.labels()]).unique(maintain_order=True).to_list()
    size = checked_size(table.name, len(labels))
    rows, columns = (
        each.labels().cast(pl.Enum(labels)).to_physical().to_numpy().astype(np.int64)
        for each in (origin, target)
    )
    refuse_repeats(target, pl.Series(rows * size + columns), ", from the same place")
    listed = np.eye(size, dtype=bool)
    listed[rows, columns] = True
    is_symmetric = size > 2 and (listed != listed.T).sum() == size * (size - 1)  # each pair once
    if not (is_symmetric or listed.all()):
        start, end = (labels[i] for i in np.unravel_index(listed.argmin(), listed.shape))
        cause = f"no row leads from {start!r} to {end!r}; write inf if there is no road"
        raise ValueError(f"{table.name}: {cause}")
    matrices = {}
    for each, column in named.items():
        if not column.cells.count():
            raise ValueError(f"{table.name}: the column {column.title!r} is empty")
        column = column.holding(column.cells.clone().scatter(np.flatnonzero(rows == columns), None))
        entries, shown_unit = read_entries([column])
        values = np.zeros((size, size))
        values[columns, rows] = entries[:, 0]
        values[rows, columns] = entries[:, 0]
        unit = shown_unit or _unit(column, each) or split_unit(column.title)[1]
        unit, factor = _CONVERTED.get(unit or "", (unit, 1.0))
        matrices[each] = Matrix(table.name, factor * cleaned_cells(values, [column]), labels, unit)
    return matrices


def _words(column: Column) -> set[str]:
    plain = re.sub("(id|place|node|name|index)$", "", name_key(column.title))  # as in FROMID
    return {plain, *map(str.lower, _WORD.findall(column.title))}


def _named(table: Table, words: str) -> list[Column]:
    """Return the columns whose titles have one of the words, with the usual titles first."""
    found = [
        c for c in table.columns if _words(c) & set(words.split()) and not _words(c) & _NOT_A_PLACE
    ]
    return sorted(found, key=lambda c: (name_key(c.title) not in TITLES, "id" not in _words(c)))


def _link_the_same_places(origin: Column, target: Column) -> bool:
    """In a list of each pair once, the last place may start no row and the first may end none."""
    starts, ends = (set(each.labels().unique()) for each in (origin, target))
    places = len(starts | ends)
    return len(starts ^ ends) <= 2 < places + 1 and places * (places - 1) <= 2 * len(origin.cells)


def _unit(column: Column, kind: str) -> str | None:
    words = _words(column)
    return next((unit for unit, names in _UNITS[kind].items() if words & set(names.split())), None)


def _value_columns(table: Table, columns: list[Column], kind: str) -> dict[str, Column]:
    """Find each kind by its name or its unit. A lone column of numbers may have any title."""
    numeric = [each for each in columns if _holds_numbers(each)]
    found = {each: _candidates(numeric, each) for each in _KINDS}
    found[kind] = found[kind] or _candidates(columns, kind)  # so that a fault names its cell
    if len(found[kind]) > 1:
        titles = [column.title for column in found[kind]]
        raise ValueError(f"{table.name}: the columns {titles} could each be the {kind}; keep one")
    if not any(found.values()) and len(lone := numeric or columns) == 1:
        found[kind] = lone
    if not found[kind]:
        raise ValueError(f"{table.name}: there is no column {kind!r} among {table.titles}")
    return {each: rivals[0] for each, rivals in found.items() if len(rivals) == 1}


def _holds_numbers(column: Column) -> bool:
    return (
        column.cells.dtype == pl.Duration or is_entry(column.texts().drop_nulls().head(100)).any()
    )


def _candidates(columns: list[Column], kind: str) -> list[Column]:
    """Return the columns whose titles say `kind` most plainly."""
    names, rivals = _KINDS[kind], set().union(*_KINDS.values()) - _KINDS[kind]
    found = (
        [c for c in columns if split_unit(c.title)[0] == kind]
        or [c for c in columns if split_unit(c.title)[0] in names]
        or [c for c in columns if _words(c) & names or (_unit(c, kind) and not _words(c) & rivals)]
    )
    is_one_quantity = len({_unit(each, kind) for each in found} - {None}) == len(found)
    return found[:1] if is_one_quantity else found
