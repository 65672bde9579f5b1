"""A table of places, to which orders and vehicles refer by id."""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from ...checks import counted
from ...files.columns import name_key
from ...files.tables import Table, TableSource
from ..columns.fields import (
    Fields,
    describe_fields,
    find_fields,
    missing_field,
    only_column,
    open_table,
    refuse_repeats,
    suggest,
)
from ..columns.names import PLACE_NAMES
from ..columns.titles import split_unit, title_words
from ..options import Dialect
from .locating import GEOGRAPHIC, PLANAR, read_axis


class Directory(NamedTuple):
    """The coordinates of named places."""

    labels: list[str]
    points: Array  # (labels, 2)
    axes: tuple[str, str]
    unit: str | None  # of x and y, if their titles state it
    description: str


def read_directory(source: TableSource, dialect: Dialect) -> Directory:
    """Read a table with a row for each place."""
    table = open_table(source, PLACE_NAMES, dialect, "places.")
    fields = find_fields(table, PLACE_NAMES, dialect, "places.")
    axes = find_axes(table, fields, "places.", "places need latitude and longitude, or x and y")
    if "places.id" not in dialect.columns:  # An id such as factory_id comes before a name.
        keyed = [c for c in table.columns if title_words(c.title)[-1:] in (["id"], ["code"])]
        if "id" not in fields or name_key(fields["id"].title) == "name":
            found = keyed or [fields.get("id", table.columns[0])]
            fields["id"] = only_column(table, "places.id", found)
    if "id" not in fields or fields["id"] in [fields[axis] for axis in axes]:
        raise missing_field(table, "places.id", "each place's id", fields)
    labels = fields["id"].labels()
    fields["id"].refuse(labels.is_null(), "must hold an id")
    refuse_repeats(fields["id"], labels)
    points = np.column_stack([read_axis(fields, "", axis) for axis in axes])
    description = (
        f"{counted(len(table), 'place')} in {table.name} ({describe_fields(table, fields)})"
    )
    unit = split_unit(fields[axes[0]].title)[1]
    return Directory(labels.to_list(), points, axes, unit, description)


def axes_in(fields: Fields) -> tuple[str, str] | None:
    """Return the fields that hold x and y, if a table has a pair."""
    return next((pair for pair in (GEOGRAPHIC, PLANAR) if set(pair) <= set(fields)), None)


def find_axes(table: Table, fields: Fields, prefix: str, need: str) -> tuple[str, str]:
    """Return the fields that hold x and y, or say which are missing."""
    if axes := axes_in(fields):
        return axes
    half = next((axis for axis in GEOGRAPHIC + PLANAR if axis in fields), None)
    absent = [
        prefix + a for a in (PLANAR if half in PLANAR else GEOGRAPHIC[::-1]) if a not in fields
    ]
    options = (f"--column {axis}=NAME{suggest(table, axis, fields)}" for axis in absent)
    raise ValueError(f"{table.name}: {need}; give {' and '.join(options)}")
