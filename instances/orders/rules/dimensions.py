"""Matching the loads of orders with the capacities of vehicles, by name and unit."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ....kernels.routing.records import LOADS
from ...files.columns import Column
from ...files.tables import Table
from ..columns.fields import Fields, chosen_column, mostly, only_column, single
from ..columns.names import FIELDS
from ..columns.titles import LOAD_UNITS, LoadUnit, split_unit, title_words
from ..options import Dialect
from .amounts import AMOUNT_FORM
from .loads import load_unit

_KINDS = {
    "weight": "weight mass payload gewicht",
    "volume": "volume vol cube volumen",
    "pallets": "pallets pallet pallet_spaces spaces",
    "parcels": "parcels parcel packages",
    "seats": "seats passengers pax",
}
_KIND_OF = {word: kind for kind, words in _KINDS.items() for word in words.split()}
_CAPACITY_WORDS = {"capacity", "cap"}
_FILLERS = {
    *_CAPACITY_WORDS,
    *("max", "maximum", "limit", "demand", "load", "quantity", "qty", "size", "units"),
    *("total", "gross", "order", "number", "num", "no", "of", "in"),
}
_BETWEEN_AMOUNTS = r";|,\s*(?=[^\W\d])|(?:(?<=[^\W\d])|(?<=[mt]3)),"


class Dimension(NamedTuple):
    """One way in which a vehicle fills up."""

    name: str  # such as "weight", or "load" if nothing names it
    unit: LoadUnit | None  # of the demands, to which capacities are converted
    suffix: str  # of its fields `demand` and `capacity`; "" if it is the only one
    measured: bool  # whether the orders state it; if not, each takes 1
    option: Column | None  # the capacity of a vehicle that states none


class _Load(NamedTuple):
    """A column of demands or capacities."""

    name: str  # "" if neither its title nor its unit tells
    column: Column
    usual: bool  # whether it may be matched with a column of another name


def match_loads(
    orders: tuple[Table, Fields], fleet: tuple[Table | None, Fields], option: Any, dialect: Dialect
) -> tuple[Dimension, ...]:
    """Return the dimensions, and add the columns of each to the orders' and the fleet's fields."""
    (table, order_fields), (fleet_table, fleet_fields) = orders, fleet
    options = {
        name: _Load(name, c, True) for name, c in named_amounts("--capacity", option).items()
    }
    limits = _candidates(fleet_table, fleet_fields, "fleet.capacity", dialect, None)
    stated = {limit.name for limit in limits}
    has_usual = any(limit.usual for limit in limits)
    stand_in = options.pop("") if has_usual and "" in options else None
    limits += [each for name, each in options.items() if name not in stated]
    names = {limit.name for limit in limits}
    amounts = _candidates(table, order_fields, "demand", dialect, names)
    pairs = _pair_up(amounts, limits, table, fleet_table or table)
    if len(pairs) > LOADS:
        raise ValueError(f"{table.name}: {len(pairs)} kinds of load are past the limit of {LOADS}")
    dimensions = []
    pairs.sort(key=lambda pair: table.columns.index(pair[0].column) if pair[0] else np.inf)
    for amount, limit in pairs:
        name = (amount and amount.name) or (limit and limit.name) or "load"
        suffix = f"_{name}" if len(pairs) > 1 else ""
        usual = limit and (options.get(limit.name) or (stand_in if limit.usual else None))
        if amount:
            order_fields["demand" + suffix] = amount.column
        if limit and limit.column.rows is not None:
            fleet_fields["capacity" + suffix] = limit.column
        unit = amount and load_unit(amount.column)
        dimensions.append(Dimension(name, unit, suffix, bool(amount), usual and usual.column))
    return tuple(dimensions)


def named_amounts(source: str, given: Any) -> dict[str, Column]:
    """Read one amount, a mapping, or text such as "900 kg, 8 m3" or "weight=900, pallets=4"."""
    if isinstance(given, Mapping):
        parts = list(given.items())
    elif isinstance(given, str):
        parts = [part.rpartition("=")[::2] for part in re.split(_BETWEEN_AMOUNTS, given)]
    else:
        parts = [] if given is None else [("", given)]
    columns = [replace(single(source, amount), title=str(title)) for title, amount in parts]
    named = {_name(column): column for column in columns}
    if len(named) < len(columns):
        raise ValueError(f"{source} must name each load once, as in weight=900,volume=8")
    return named


def load_fields(field: str, given: Any, dimensions: Sequence[Dimension]) -> Fields:
    """Read the argument that gives one order's "demand" or one vehicle's "capacity"."""
    names = [each.name for each in dimensions]
    if isinstance(given, list | tuple | np.ndarray) and len(given) == len(names):
        given = dict(zip(names, given, strict=True))
    named = named_amounts(field, given)
    if len(names) == len(named) == 1:
        return {field: named.popitem()[1]}
    if not named.keys() <= set(names):
        raise ValueError(
            f"{field} must name the log's loads ({', '.join(names)}), not {given!r:.60}"
        )
    return {field + each.suffix: named[each.name] for each in dimensions if each.name in named}


def _name(column: Column, by_cells: bool = True) -> str:
    words = title_words(column.title)
    rest = "_".join(word for word in words if word not in _FILLERS and word not in LOAD_UNITS)
    if rest:
        return _KIND_OF.get(rest, rest)
    unit = load_unit(column) if by_cells or set(words) & LOAD_UNITS.keys() else None
    return unit.kind if unit else ""


def _candidates(
    table: Table | None, fields: Fields, field: str, dialect: Dialect, wanted: set[str] | None
) -> list[_Load]:
    """Return the columns that may hold loads: demands with `wanted` names, or else capacities."""
    if table is None:
        return []
    prefix = field + "_"
    chosen = {f.removeprefix(prefix): t for f, t in dialect.columns.items() if f.startswith(prefix)}
    found = [_Load(n, chosen_column(table, prefix + n, t), False) for n, t in chosen.items() if t]
    if own := fields.pop(field.rpartition(".")[2], None):
        found.append(_Load(_name(own), own, True))
    elif field in dialect.columns:
        return found
    taken = [*fields.values(), *(each.column for each in found)]
    keys = {c: split_unit(c.title)[0] for c in table.columns if c not in taken}
    titles = [title for title in FIELDS[field].split() if title in keys.values()]
    for column, key in keys.items():
        # Weight and volume are rivals, but the titles of a capacity are synonyms.
        usual = key in (titles[:1] if wanted is None else titles)
        name, words = _name(column, usual), set(title_words(column.title))
        is_load = name in _KINDS and len(column.title) > 1  # "t" alone is no weight
        is_load |= bool(words & _CAPACITY_WORDS if wanted is None else name in wanted and name)
        if name not in chosen and (usual or (is_load and mostly(column, AMOUNT_FORM))):
            found.append(_Load(name, column, usual and not own))
    return found


def _pair_up(
    amounts: list[_Load], limits: list[_Load], orders: Table, fleet: Table
) -> list[tuple[_Load | None, _Load | None]]:
    """Pair equal names, and then what is left under the usual titles."""
    titled = [each for each in amounts if split_unit(each.column.title)[0] == "demand"]
    usual = [each for each in titled if each.usual] or [each for each in amounts if each.usual]
    general = [each for each in limits if each.usual]
    pairs: list[tuple[_Load | None, _Load | None]] = []

    def pair(demands: list[_Load], capacities: list[_Load], suffix: str = "") -> None:
        for found, table, field in (
            (demands, orders, "demand"),
            (capacities, fleet, "fleet.capacity"),
        ):
            if found:
                only_column(table, field + suffix, [each.column for each in found])
        pairs.append((next(iter(demands), None), next(iter(capacities), None)))
        for group in (amounts, usual, limits, general):
            group[:] = [each for each in group if each not in pairs[-1]]

    def named(group: list[_Load], name: str) -> list[_Load]:
        found = [each for each in group if each.name == name]
        return [each for each in found if each.usual] or found

    # One column of demands and one of capacities belong together, whatever else is there.
    if len(usual) == len(general) == 1 and (len(amounts) == 1 or usual[0].name not in _KINDS):
        pair(usual, general)
    for name in dict.fromkeys(each.name for each in limits if each.name):
        if named(amounts, name) and not any(name == each.name for each, _ in pairs if each):
            pair(named(amounts, name), named(limits, name), f"_{name}")
    if pairs:
        general = [each for each in general if each.name not in _KINDS]
    if general or not pairs:
        others = [each for each in amounts if each.name in _KINDS]
        pair(usual or (others if general and len(others) == 1 else []), general)
    for limit in (limit for limit in limits if limit.name in _KINDS or limit.column.rows is None):
        warnings.warn(
            f"{limit.column.source}: the capacity {limit.column.title or limit.name!r} is not "
            f"used, because no demands match it; give --column demand_{limit.name}=NAME",
            stacklevel=2,
        )
    return pairs
