"""Streets from a table of nodes and a table of edges, with OSMnx's column names."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ....kernels.routing.records import NONE, Travel
from ...checks import positive_number
from ...files.columns import Column, name_key
from ...files.tables import Table, frame_table, is_text, parse_table
from ...files.text import decode, read_bytes
from ..row_checks import MAX_VALUE
from .graph import Streets, find, on_streets, summable

_ID = ("osmid", "id", "node", "node_id")
# A projected graph may keep its degrees beside x and y.
_AXES = (("lon", "lat"), ("longitude", "latitude"), ("x", "y"))
_TAIL, _HEAD = ("u", "from", "source"), ("v", "to", "target")
_NODE_NAMES = (*_ID, *(name for pair in _AXES for name in pair))
_EDGE_NAMES = (*_TAIL, *_HEAD, "length", "travel_time", "speed_kph")


def street_travel(nodes: Any, edges: Any, speed_kph: float | None = None) -> Travel:
    """Travel by the quickest paths through a directed graph, in km and minutes.

    Each table is a Polars or pandas frame, a dict of arrays, or a file.

    Args:
        nodes: `osmid` or `id`, and optionally `x` and `y`. A place is a node's rank by id.
        edges: One-way arcs from `u` to `v`, with their `length` in metres, and perhaps their
            `travel_time` in seconds or their `speed_kph`.
        speed_kph: One speed for all arcs, in place of their own.

    >>> edges = {"u": [70, 90], "v": [90, 70], "length": [500, 800]}
    >>> street_travel({"id": [90, 70]}, edges, speed_kph=30).streets.ids.tolist()
    [70, 90]
    """
    return from_tables(nodes, edges, speed_kph, None)


def from_tables(nodes: Any, edges: Any, speed_kph: float | None, usual: float | None) -> Travel:
    """Do the work of `street_travel`. Arcs without any times are driven at the `usual` km/h."""
    points, table = _table(nodes, "nodes", _NODE_NAMES), _table(edges, "edges", _EDGE_NAMES)
    if len(empty := min(points, table, key=len)) == 0:
        raise ValueError(f"{empty.name}: the table has no rows")
    ids, x, y = _read_nodes(points)
    tail, head = (read_nodes_among(table.require(*names), ids) for names in (_TAIL, _HEAD))
    km, minutes = read_amounts(table.require("length")) / 1000, np.zeros(0)
    if speed_kph is None and (times := table.find("travel_time")):
        minutes = read_amounts(times) / 60
    elif speed_kph is None and (speeds := table.find("speed_kph")):
        speeds.refuse((each := read_amounts(speeds)) < 1e-3, "must be a speed above 0")
        minutes = 60 * km / each
    elif speed_kph is None and usual is None:
        raise ValueError(f"{table.name}: there is no travel_time or speed_kph; give one speed_kph")
    one_speed = positive_number("speed_kph", (usual or 60) if speed_kph is None else speed_kph)
    streets = Streets(ids, x, y, tail, head, summable(km), summable(minutes))
    return on_streets(streets, 1.0 if len(minutes) else one_speed / 60)


def _table(source: Any, name: str, wanted: tuple[str, ...]) -> Table:
    """Frames lose the columns that are not wanted, as those may hold lists and shapes."""
    if isinstance(source, Table):
        return source
    if hasattr(source, "reset_index"):  # OSMnx keeps the ids in a pandas frame's index.
        levels = [level for level in source.index.names if level and level not in source]
        source = source.reset_index(levels) if levels else source
    if hasattr(source, "columns"):
        source = {title: source[title] for title in source.columns}
    if isinstance(source, str | os.PathLike):
        if is_text(content := read_bytes(str(source))):  # Names are not read, so any code will do.
            content = decode(content, str(source), lenient=True).encode()
        return parse_table(content, str(source), wanted, keep_totals=True)
    if not isinstance(source, Mapping):
        raise ValueError(f"{name} must be a frame, a dict of arrays or a file, not {source!r:.60}")
    keys = set(map(name_key, wanted))
    columns = {str(title): cells for title, cells in source.items() if name_key(str(title)) in keys}
    if not columns:
        raise ValueError(f"{name}: there is no column {wanted[0]!r} among {list(source)!r:.200}")
    try:
        frame = pl.DataFrame({title: _cells(cells) for title, cells in columns.items()})
    except (pl.exceptions.PolarsError, TypeError, ValueError, OverflowError) as error:
        cause = str(error).splitlines()[0]
        raise ValueError(f"{name} must have flat, equally long columns: {cause}") from None
    return frame_table(frame, name, None)


def _cells(given: Any) -> pl.Series:
    if isinstance(given, pl.Series):
        return given
    if (cells := np.asarray(given)).ndim != 1:
        raise ValueError(f"one has shape {cells.shape}")
    return pl.Series(cells.astype(str) if cells.dtype == object else cells)


def _read_nodes(table: Table) -> tuple[Array, Array, Array]:
    """Return ids, x and y, in the order of the ids."""
    column = table.require(*_ID)
    ids, first = np.unique(_read_ids(column), return_index=True)
    column.refuse(~np.isin(np.arange(len(table)), first), "is the id of an earlier node too")
    for names in _AXES:
        if any(map(table.find, names)):
            x, y = (read_amounts(table.require(name), -MAX_VALUE)[first] for name in names)
            return ids, x, y
    return ids, np.full(len(ids), np.nan), np.full(len(ids), np.nan)


def _read_ids(column: Column) -> Array:
    """By way of text, as a float holds only 15 digits."""
    ids = column.texts().str.strip_suffix(".0").cast(pl.Int64, strict=False)
    column.refuse(ids.is_null(), "must be a node's id, a whole number")
    return ids.to_numpy()


def read_nodes_among(column: Column, ids: Array) -> Array:
    places = find(ids, _read_ids(column))
    column.refuse(places == NONE, "is not among the nodes")
    return places


def read_amounts(column: Column, least: float = 0.0) -> Array:
    values = column.numbers()
    valid = (values >= least) & (values <= MAX_VALUE)
    column.refuse(~valid, f"must be a number from {least:g} to {MAX_VALUE:g}")
    return values
