"""Which column holds which field, and in what unit."""

import math
import re
import shlex
from collections.abc import Mapping
from datetime import time
from difflib import SequenceMatcher
from typing import Any

import numpy as np
import polars as pl

from ..files.columns import Column, name_key
from ..files.tables import Table, TableSource, read_table
from .loads import LOAD_UNITS
from .names import FLEET_NAMES, ORDER_NAMES
from .options import Dialect

Fields = dict[str, Column]

_UNIT_NAMES = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "m": "m meter meters metre metres",
    "km": "km",
    "mi": "mi mile miles",
    "utc": "utc",
    "other": " ".join(["deg", "local", *LOAD_UNITS]),
}
_UNITS = {name: unit for unit, names in _UNIT_NAMES.items() for name in names.split()}
_LAST_WORD = re.compile(r"(.+?)(?:[\s_(\[-]+(?:in[\s_])?|(?<=[a-z])(?=[A-Z]))([A-Za-z]+3?)[)\]]?")
_LIKELIEST = 3  # titles that a message offers for a field that was not found
_LIKELY = 0.75  # a title this close to a name, or cells of the right form, earn an option to copy
_TIME_FIELDS = ("placed", "date", "opens", "closes", "window", "shift", "ready")
_AXES = ("latitude", "longitude", "x", "y")


def split_unit(title: str) -> tuple[str, str | None]:
    """Return a title's key, and the unit that it ends with, if any.

    >>> split_unit("ServiceTime (sec)")
    ('servicetime', 's')
    """
    words = _LAST_WORD.fullmatch(title.strip().replace("³", "3"))
    if words and words[2].lower() in _UNITS:
        return name_key(words[1]), _UNITS[words[2].lower()]
    return name_key(title), None


def read_fields(
    source: TableSource, names: Mapping[str, str], dialect: Dialect, prefix: str = ""
) -> tuple[Table, Fields]:
    """Read a table and find its fields. In `dialect.columns` their names start with `prefix`."""
    known = [*ORDER_NAMES, *(f"fleet.{field}" for field in FLEET_NAMES)]
    for field in dialect.columns:
        if field not in known:
            raise ValueError(f"--column {field}=...: the fields are {', '.join(known)}")
    chosen = {
        field: dialect.columns[prefix + field]
        for field in names
        if prefix + field in dialect.columns
    }
    table = read_table(
        source,
        [*" ".join(names.values()).split(), *filter(None, chosen.values())],
        encoding=dialect.encoding,
        sheet=None if prefix else dialect.sheet,
        decimal=dialect.decimal,
    )
    fields = {
        field: _chosen(table, prefix + field, title) for field, title in chosen.items() if title
    }
    free = [(split_unit(c.title)[0], c) for c in table.columns if c not in fields.values()]
    for field in (field for field in names if field not in chosen):
        found = [pair for name in names[field].split() for pair in free if pair[0] == name]
        # Weight and volume are rivals. The names of any other field are synonyms.
        if found and (field != "demand" or found[0][0] == "demand"):
            found = [pair for pair in found if pair[0] == found[0][0]]
        if len(found) > 1:
            raise ValueError(
                f"{table.name}: the columns {[column.title for _, column in found]} could each be "
                f"the {field}; name one with --column {prefix}{field}=NAME"
            )
        if found:
            fields[field] = found[0][1]
    return table, fields


def missing_field(table: Table, field: str, meaning: str, taken: Fields) -> ValueError:
    """Return the error for a field that no column holds, of those that are not `taken`."""
    return ValueError(
        f"{table.name}: no column gives {meaning}; name one with --column {field}=NAME"
        + suggest(table, field, taken)
    )


def suggest(table: Table, field: str, taken: Fields, typed: str = "") -> str:
    """Name the columns that are likeliest to hold a field, by their titles and their cells."""
    own = field.removeprefix("fleet.")
    names = (ORDER_NAMES if own == field else FLEET_NAMES)[own].split()

    def likelihood(column: Column) -> float:
        key = name_key(column.title)
        wanted = [name_key(typed)] if typed else names
        likeness = max(
            SequenceMatcher(None, key, name).ratio() + (len(name) > 2 and name in key) / 2
            for name in wanted
        )
        return likeness + _looks_like(own, column) / (4 if typed else 1)

    used = {column.title for column in taken.values()}
    free = [column for column in table.columns if column.title and column.title not in used]
    best = sorted(free, key=likelihood, reverse=True)[:_LIKELIEST]
    if not best:
        return ""
    titles = ", ".join(repr(column.title[:60]) for column in best)
    option = f": --column {shlex.quote(f'{field}={best[0].title}')}"
    advice = option if likelihood(best[0]) >= _LIKELY else ""
    return f" (the likeliest {'is' if len(best) == 1 else 'are'} {titles}{advice})"


def _looks_like(field: str, column: Column) -> bool:
    """Tell whether a column's first cells have the form that a field's would."""
    cells = [str(cell) for cell in column.cells.drop_nulls().head(10)]
    form = r"\d:\d\d" if field in _TIME_FIELDS else r"^-?\d+[.,]\d+$" if field in _AXES else ""
    return any(re.search(form, cell) for cell in cells)


def _chosen(table: Table, field: str, title: str) -> Column:
    if column := table.find(title):
        return column
    raise ValueError(
        f"{table.name}: there is no column {title!r}{suggest(table, field, {}, title)}"
    )


def describe_fields(table: Table, fields: Fields) -> str:
    """Say which columns were used for what, and which were not used."""
    used = ", ".join(
        field if column.title == field else f"{field} from {column.title!r}"
        for field, column in fields.items()
    )
    titles = {column.title for column in fields.values()}
    unused = [repr(column.title) for column in table.columns if column.title not in titles]
    return used + (f"; not used: {', '.join(unused)}" if unused else "")


def single(name: str, value: Any) -> Column:
    """Wrap an option or an argument as a column, so that it is read as a cell would be."""
    if isinstance(value, np.generic) and not isinstance(value, np.datetime64):
        value = value.item()
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    if isinstance(value, float) and math.isnan(value):
        raise ValueError(f"{name} must not be NaN")
    if isinstance(value, time) and value.tzinfo:
        raise ValueError(f"{name}: {value} has a time zone, so it needs a date")
    try:
        plain = (value.strip() or None) if isinstance(value, str) else value
        cells = pl.Series([plain], dtype=pl.Float64 if plain is None else None)
    except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError):
        raise ValueError(f"{name}: {value!r:.60} cannot be read") from None
    return Column(name, "", cells)


def read_ids(column: Column) -> list[int] | list[str]:
    """Return ids as written: as integers only where that loses nothing, so 007 stays text."""
    texts = column.texts() if column.typed else column.labels()
    column.refuse(texts.is_null(), "must hold an id")
    stays_text = column.typed and not column.cells.dtype.is_numeric()
    if not stays_text and texts.str.contains(r"^(0|-?[1-9][0-9]{0,14})$").all():
        return texts.cast(pl.Int64).to_list()
    return texts.to_list()


def refuse_repeats(column: Column, keys: pl.Series, hint: str = "") -> None:
    """Refuse the first cell whose key an earlier row has."""
    repeats = (~keys.is_first_distinct()).arg_true()
    if len(repeats) and column.rows is not None:
        first = keys.slice(0, repeats[0]).eq_missing(keys.slice(repeats[0], 1)).arg_true()[0]
        raise column.fault(repeats[0], f"is a duplicate of row {column.rows[first]}{hint}")
