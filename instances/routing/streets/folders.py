"""Reading a street network from a folder."""

import os
import re
from pathlib import Path

import numpy as np
import polars as pl

from ....kernels.routing.records import Travel
from ...files.columns import Column
from ...files.tables import Table
from ...files.text import read_text
from .graph import streets_of
from .tables import from_tables

VIENNA_KPH = 20.0
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".parquet", ".xlsx", ".xlsb", ".xls", ".ods")

NetworkSource = str | Path | Travel


def read_network(folder: str | Path, speed_kph: float | None = None) -> Travel:
    """Read the tables `nodes` and `edges` of `street_travel`, or a pair of `.xy` and `.d` files.

    `speed_kph` replaces the times of the edges, or the 20 km/h at which the pair is driven.
    """
    return open_network(folder, speed_kph, None)


def open_network(source: NetworkSource, speed_kph: float | None, usual: float | None) -> Travel:
    """Take a network that is read already, or read it. Edges without times get the `usual` km/h."""
    if isinstance(source, Travel):
        streets_of(source)
        if speed_kph is not None:
            raise ValueError("a network that is read already has its speed; give none beside it")
        return source
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"a network must be a folder or from street_travel, not {source!r:.60}")
    try:
        files = sorted(path for path in Path(source).iterdir() if path.name[0] not in ".~")
    except OSError as error:
        raise ValueError(f"{source}: a network must be a folder: {error.strerror}") from None
    points, arcs = ([f for f in files if f.suffix.lower() == end] for end in (".xy", ".d"))
    if points and arcs:
        nodes = _counted_rows(_only(points, source), "id", "lat", "lon")
        edges = _counted_rows(_only(arcs, source), "u", "v", "length")
        return from_tables(_in_degrees(nodes), edges, speed_kph, VIENNA_KPH)
    nodes, edges = (_tables_called(words, files) for words in ("nodes?", "edges?|arcs?"))
    if not (nodes and edges):
        raise ValueError(
            f"{source} holds no street network: neither tables such as nodes.csv and edges.csv, "
            "nor a .xy and a .d file; name its folder with --network"
        )
    return from_tables(_only(nodes, source), _only(edges, source), speed_kph, usual)


def _tables_called(words: str, files: list[Path]) -> list[Path]:
    named = re.compile(f"(?<![a-z])({words})(?![a-z])")
    return [
        f for f in files if f.suffix.lower() in _TABLE_SUFFIXES and named.search(f.stem.lower())
    ]


def _only(files: list[Path], folder: object) -> Path:
    if len(files) > 1:
        raise ValueError(f"{folder}: {files[0].name} and {files[1].name} could each be meant")
    return files[0]


def spaced_table(text: str, path: str | Path, *titles: str, skip: int = 0) -> Table:
    """Return lines of values with spaces between, after the first `skip` that are not empty."""
    lines = pl.Series(text.split("\n")).str.extract_all(r"\S+")
    rows = (lines.list.len() > 0).arg_true().to_numpy()[skip:]
    lines = lines.gather(rows)
    if len(faulty := (lines.list.len() != len(titles)).arg_true()):
        found = len(lines[faulty[0]])
        where = f"{path}, line {rows[faulty[0]] + 1}"
        raise ValueError(f"{where}: expected {', '.join(titles)}, but found {found} values")
    columns = (
        Column(str(path), title, lines.list.get(index), rows + 1, typed=False)
        for index, title in enumerate(titles)
    )
    return Table(str(path), tuple(columns))


def _counted_rows(path: Path, *titles: str) -> Table:
    text = read_text(path)
    if not (count := re.match(r"\s*(\d{1,12})[^\S\n]*(\n|$)", text, re.ASCII)):
        raise ValueError(f"{path}: the first line must be the number of rows")
    table = spaced_table(text, path, *titles, skip=1)
    if len(table) != int(count[1]):
        raise ValueError(f"{path}: {int(count[1]):,} rows are announced, but {len(table):,} follow")
    return table


def _in_degrees(nodes: Table) -> Table:
    ids, *angles = nodes.columns
    for column, limit in zip(angles, (np.pi / 2, np.pi), strict=True):
        column.refuse(np.abs(column.numbers()) > limit, "must be an angle in radians")
    degrees = (column.holding(pl.Series(np.degrees(column.numbers()))) for column in angles)
    return Table(nodes.name, (ids, *degrees))
