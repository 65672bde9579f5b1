"""Which column holds which field, and in what unit."""

import math
import re
import shlex
import warnings
from collections.abc import Callable, Mapping, Sequence
from datetime import time
from difflib import SequenceMatcher, get_close_matches
from typing import Any

import numpy as np
import polars as pl

from ...files.columns import Column, name_key
from ...files.tables import Table, TableSource, read_table
from ..options import Dialect
from .names import FIELDS, LOAD_FIELDS
from .titles import split_unit, title_words

Fields = dict[str, Column]

_NAMED_BY_UNIT = (
    "max",
    "cost",
    "rate",
    "price",
    "wage",
    "break",
    "lunch",
    "wait",
    "late",
    "reload",
)
_LIKELIEST = 3  # titles that a message offers for a field that was not found
_LIKELY = 0.75  # a title this close to a name, or cells of the right form, earn an option to copy
_TIME_FIELDS = ("placed", "date", "opens", "closes", "window", "shift", "ready")
_AXES = ("latitude", "longitude", "x", "y")


def open_table(
    source: TableSource, names: Mapping[str, str], dialect: Dialect, prefix: str = ""
) -> Table:
    """Read a table whose fields start with `prefix` in `dialect.columns`. The orders' have none."""
    for field in dialect.columns:
        if field not in FIELDS and not re.fullmatch(r"(demand|fleet\.capacity)_\w+", field):
            close = ", ".join(get_close_matches(field, FIELDS, _LIKELIEST, 0.0))
            known = ", ".join(name for name in FIELDS if not name[-1].isdigit())
            raise ValueError(f"--column {field}=...: try {close}; the fields are {known}")
    chosen = [dialect.columns.get(prefix + field) for field in names]
    return read_table(
        source,
        [*" ".join(names.values()).split(), *filter(None, chosen)],
        encoding=dialect.encoding,
        sheet=None if prefix else dialect.sheet,
        decimal=dialect.decimal,
        keep_totals=not prefix,
    )


def find_fields(
    table: Table,
    names: Mapping[str, str],
    dialect: Dialect,
    prefix: str = "",
    fits: Callable[[str, Column], bool] = lambda field, column: True,
) -> Fields:
    """Give each field in turn the column that the user chose, or a free one of a usual title.

    `fits` may turn down a column that only its title speaks for.
    """
    chosen = {f: dialect.columns[prefix + f] for f in names if prefix + f in dialect.columns}
    fields = {f: chosen_column(table, prefix + f, title) for f, title in chosen.items() if title}
    titled: dict[str, list[Column]] = {}
    for column in table.columns:
        for key in _keys(column.title):
            titled.setdefault(key, []).append(column)
    for field in (field for field in names if field not in chosen and field not in LOAD_FIELDS):
        for name in filter(titled.__contains__, names[field].split()):
            found = [c for c in titled[name] if c not in fields.values() and fits(field, c)]
            if found:
                fields[field] = only_column(table, prefix + field, found)
                break
    return fields


def only_column(table: Table, field: str, found: Sequence[Column]) -> Column:
    """Return the one column that was found for a field, or ask which is meant."""
    if len(found) > 1:
        raise ValueError(
            f"{table.name}: the columns {[column.title for column in found]} could each be "
            f"the {field.rpartition('.')[2]}; name one with --column {field}=NAME"
        )
    return found[0]


def _keys(title: str) -> set[str]:
    """A unit may be part of the name, as in "max hours". A digit goes last: window 2 start."""
    keys = {split_unit(title)[0]}
    if (whole := "".join(title_words(title))).startswith(_NAMED_BY_UNIT):
        keys.add(whole)
    return {re.sub(r"^(\D+)([1-4])(\D+)$", r"\1\3\2", key) for key in keys}


def leave_out(fields: Fields, field: str, dialect: Dialect, cause: str, prefix: str = "") -> None:
    """Do without a column that cannot apply: with a warning, or an error if the user chose it."""
    if column := fields.pop(field, None):
        message = f"{column.source}: the column {column.title!r}"
        if prefix + field in dialect.columns:
            raise ValueError(f"{message} cannot be used, because {cause}")
        warnings.warn(f"{message} is not used, because {cause}", stacklevel=2)


def mostly(column: Column, form: str) -> bool:
    """Tell whether most of a column's filled cells match a pattern, in lower case."""
    if column.cells.dtype.is_nested():
        return False
    if column.cells.dtype == pl.Duration:
        column = column.holding(column.cells.dt.total_seconds())
    cells = column.values().drop_nulls()
    return 2 * int(cells.str.contains(form).sum()) > len(cells)


def is_filled(column: Column) -> bool:
    """Tell whether any cell holds something."""
    return bool(column.cells.count())


def missing_field(table: Table, field: str, meaning: str, taken: Fields) -> ValueError:
    """Return the error for a field that no column holds, of those that are not `taken`."""
    return ValueError(
        f"{table.name}: no column gives {meaning}; name one with --column {field}=NAME"
        + suggest(table, field, taken)
    )


def suggest(table: Table, field: str, taken: Fields, typed: str = "") -> str:
    """Name the columns that are likeliest to hold a field, by their titles and their cells."""
    own = field.rpartition(".")[2]
    names = FIELDS.get(field, name_key(own)).split()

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


def chosen_column(table: Table, field: str, title: str) -> Column:
    """Return the column that the user named for a field."""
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


def singles(**arguments: Any) -> Fields:
    """Wrap the arguments that were given."""
    return {name: single(name, value) for name, value in arguments.items() if value is not None}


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
        raise column.fault(
            repeats[0], f"is a duplicate of row {column.row_name(column.rows[first])}{hint}"
        )
