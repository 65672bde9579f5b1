"""The checked numbers of a scanned file."""

import math
from typing import NamedTuple

import numpy as np
from vrplib.parse import parse_vrplib

from .....kernels.jit import Array
from .....kernels.routing.records import LOADS
from ...row_checks import MAX_VALUE
from .scan import Line, Scan

PAIRS = "PICKUP_AND_DELIVERY_SECTION"
_WINDOW = ("window opening", "window closing")
# For each section with a row for each node: the values after the node's number.
NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "LINEHAUL_SECTION": ("demand",),
    "BACKHAUL_SECTION": ("backhaul",),
    "PRIZE_SECTION": ("prize",),
    "SERVICE_TIME_SECTION": ("service time",),
    "RELEASE_TIME_SECTION": ("release time",),
    "TIME_WINDOW_SECTION": _WINDOW,
    PAIRS: ("change of load", *_WINDOW, "service time", "its pickup", "its delivery"),
}
_LOADS = ("demand", "backhaul", "CAPACITY")  # these may have a column for each dimension
_SIGNED = ("x", "y", "change of load")
_UNLIMITED = ("window closing", "CAPACITY", "DISTANCE", "VEHICLES_MAX")


class Nodes(NamedTuple):
    """The sections with a row for each node, in the order of the nodes."""

    sections: dict[str, Array]
    size: int
    first: int  # the number that the file gives to the node of index 0
    depots: list[int]  # indices from 0

    @property
    def customers(self) -> Array:
        return np.delete(np.arange(self.size), self.depots)

    @property
    def points(self) -> Array:
        drawn = self.sections.get("DISPLAY_DATA_SECTION", np.full((self.size, 2), np.nan))
        return self.sections.get("NODE_COORD_SECTION", drawn)

    @property
    def windows(self) -> Array:
        if PAIRS in self.sections:
            return self.sections[PAIRS][:, 1:3]
        return self.sections.get("TIME_WINDOW_SECTION", np.tile([0.0, math.inf], (self.size, 1)))

    def column(self, section: str, default: float = 0.0) -> Array:
        return self.sections.get(section, np.full(self.size, default))


def keyword_number(scan: Scan, keyword: str, default: float) -> float:
    """Return a keyword's value, which is at least 0."""
    line = scan.keywords.get(keyword)
    return default if line is None else _number(scan, line, keyword, line.text)


def keyword_count(scan: Scan, keyword: str, default: int, low: int, high: int) -> int:
    """Return a keyword's value, which is a whole number from `low` to `high`."""
    value = keyword_number(scan, keyword, default)
    if not low <= value <= high or value % 1:
        cause = f"{keyword} is {value:,.15g}, but must be a whole number from {low} to {high:,}"
        raise scan.fault(cause, scan.keywords.get(keyword))
    return int(value)


def read_nodes(scan: Scan, size: int) -> Nodes:
    """Read the node sections and the depots."""
    tables = {
        section: read_table(scan, section, NODE_SECTIONS[section], "node", size)
        for section in scan.sections
        if section in NODE_SECTIONS
    }
    first, *others = {first for _, first in tables.values()} or {1}
    if others:
        raise scan.fault("some sections number their nodes from 0, and others from 1")
    depots = {
        node_index(scan, line, label, first, size)
        for line in scan.sections.get("DEPOT_SECTION", [])
        for label in line.text.split()
        if label != "-1"
    }
    sections = {section: table for section, (table, _) in tables.items()}
    return Nodes(sections, size, first, sorted(depots) or [0])


def read_table(
    scan: Scan, section: str, names: tuple[str, ...], noun: str, size: int
) -> tuple[Array, int]:
    """Return a section's values, (size,) or (size, columns), and the number of its first row."""
    lines, first = numbered_rows(scan, section, noun, size)
    if names[0] in _LOADS and lines:
        if (dimensions := len(lines[0].text.split())) > LOADS:
            cause = f"{section} has {dimensions} dimensions, past the limit of {LOADS}"
            raise scan.fault(cause, lines[0])
        names *= max(dimensions, 1)
    rows = ["VALUE_SECTION"]  # spelled so that vrplib reads every value as a float
    for label, line in enumerate(lines, first):
        if len(cells := line.text.split()) != len(names):
            raise scan.fault(f"a row of {section} holds: {noun}, {', '.join(names)}", line)
        values = [_number(scan, line, name, cell) for name, cell in zip(names, cells, strict=True)]
        opens, closes = (dict(zip(names, values, strict=True)).get(name, 0) for name in _WINDOW)
        if closes < opens:
            raise scan.fault(f"the window of node {label} closes before it opens", line)
        rows.append(" ".join(map(repr, [label, *values])))
    parsed = parse_vrplib("\n".join(rows), compute_edge_weights=False)
    return np.array(parsed["value"], float), first


def numbered_rows(scan: Scan, section: str, noun: str, size: int) -> tuple[list[Line], int]:
    """Return a section's rows in order and without their numbers, and the first number."""
    lines = scan.sections[section]
    if len(lines) != size:
        keyword = "DIMENSION" if noun == "node" else "VEHICLES"
        stated = f"{size:,}" if keyword in scan.keywords else "missing"
        cause = f"{section} has {len(lines):,} rows, but {keyword} is {stated}"
        raise scan.fault(cause, lines[-1] if lines else None)
    first = 0 if any(line.text.partition(" ")[0] == "0" for line in lines) else 1
    rows = {}
    for line in lines:
        label, _, rest = line.text.partition(" ")
        if (index := node_index(scan, line, label, first, size, noun)) in rows:
            raise scan.fault(f"{noun} {index + first} appears twice", line)
        rows[index] = Line(line.number, rest)
    return [rows[index] for index in range(size)], first


def node_index(
    scan: Scan, line: Line, label: str, first: int, size: int, noun: str = "node"
) -> int:
    """Return the index from 0 of a node or vehicle that the file numbers from `first`."""
    number = _number(scan, line, f"the {noun}", label)
    if not first <= number < first + size or number % 1:
        raise scan.fault(f"{noun} {label} is not one of {first} to {first + size - 1}", line)
    return int(number) - first


def _number(scan: Scan, line: Line, name: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        raise scan.fault(f"{name} is {text[:40]!r}, which is not a number", line) from None
    if name.startswith(_UNLIMITED) and value > MAX_VALUE:
        return math.inf
    low = -MAX_VALUE if name in _SIGNED else 0
    if not low <= value <= MAX_VALUE:
        raise scan.fault(f"{name} is {text:.40}, but must be from {low:g} to {MAX_VALUE:g}", line)
    return value
