"""Demands and capacities, in the same unit."""

import warnings

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ...checks import counted
from ...files.columns import Column
from ...routing.row_checks import MAX_VALUE
from ..columns.titles import LOAD_UNITS, LoadUnit, title_words
from .amounts import without_words

_SHORT_TON = 907.18474  # kg; what "tons" are beside pounds
_WITH_UNIT = rf"^(.*\d)\s*({'|'.join(LOAD_UNITS)})\.?$"


def load_unit(column: Column) -> LoadUnit | None:
    """Return the unit that a column's title ends with, or else the first that its cells name."""
    words = title_words(column.title)
    if words and words[-1] in LOAD_UNITS:
        return LOAD_UNITS[words[-1]]
    named = _split(column)[1].drop_nulls()
    return LOAD_UNITS[named[0]] if len(named) else None


def read_loads(column: Column, default: float, unit: LoadUnit | None) -> Array:
    """Return a column's amounts in `unit`. One that names no unit is taken to be in it."""
    amounts, named = _split(column)
    loads, stated = amounts.numbers(np.nan), load_unit(column)
    if unit and stated:
        for name in named.unique():
            own = LOAD_UNITS[name] if name else stated
            cells = named.eq_missing(name).to_numpy()
            if own.kind != unit.kind:
                cause = f"is in {own.name}, which cannot be compared with demands in {unit.name}"
                column.question(cells & np.isfinite(loads), f"{cause}; see --column demand=NAME")
            loads[cells] *= _size(own, unit) / _size(unit, own)
    return np.where(np.isnan(loads), default, loads)


def read_demands(column: Column, default: float, unit: LoadUnit | None) -> Array:
    """Return checked demands, which are `default` where empty."""
    demands = read_loads(column, default, unit)
    column.refuse((demands < 0) | (demands > MAX_VALUE), f"must be from 0 to {MAX_VALUE:g}")
    return demands


def read_capacities(column: Column, default: float | None, unit: LoadUnit | None) -> Array:
    """Return checked capacities. An empty one is `default`, or else unlimited, with a warning."""
    capacities = read_loads(without_words(column), np.nan, unit)
    column.refuse(capacities < 0, "must be at least 0")
    blank = np.isnan(capacities)
    if default is None and blank.any() and column.rows is not None:
        warnings.warn(
            f"{column.where(int(blank.argmax()))}: no capacity is given for "
            f"{counted(int(blank.sum()), 'vehicle')}, so it is unlimited; give --capacity for "
            "empty cells, or write 'unlimited'",
            stacklevel=2,
        )
    return np.where(blank, np.inf if default is None else default, capacities)


def _split(column: Column) -> tuple[Column, pl.Series]:
    """Part cells such as "400 kg" into the amount and the unit, which is null if there is none."""
    cells = column.cells
    if cells.dtype != pl.String or not cells.str.contains(r"\d\s*\pL").any():
        return column, pl.repeat(None, len(cells), dtype=pl.String, eager=True)
    texts = column.values().str.normalize("NFKC")
    amounts, units = texts.str.extract_groups(_WITH_UNIT).struct.unnest()
    return column.holding(amounts.fill_null(cells)), units


def _size(unit: LoadUnit, beside: LoadUnit) -> float:
    return _SHORT_TON if unit.name == "tons" and beside.name in ("lb", "oz") else unit.size
