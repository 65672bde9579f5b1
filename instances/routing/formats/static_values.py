"""The checked numbers of a scanned VRPLIB or Solomon file."""

import math
from typing import NamedTuple

import numpy as np
from vrplib.parse import parse_vrplib

from ....kernels.jit import Array
from ..row_checks import MAX_VALUE
from .static_scan import Line, Scan

# For each section with a row for each node: the values after the node's number.
NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "SERVICE_TIME_SECTION": ("service time",),
    "RELEASE_TIME_SECTION": ("release time",),
    "TIME_WINDOW_SECTION": ("window opening", "window closing"),
}
# For each triangular format: the cells that it lists in order, and its offset from the diagonal.
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}
_UNLIMITED = ("window closing", "CAPACITY", "DISTANCE")


class Nodes(NamedTuple):
    """The sections with a row for each node, in the order of the nodes."""

    sections: dict[str, Array]  # by vrplib's names, such as "time_window"
    depot: int  # index from 0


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
    """Check and order the rows of each node section, and let vrplib parse them."""
    tables = {name: _node_rows(scan, name, size) for name in scan.sections if name in NODE_SECTIONS}
    firsts = {min(rows) for rows in tables.values()} or {1}
    if len(firsts) > 1:
        raise scan.fault("some sections number their nodes from 0, and others from 1")
    text = "\n".join(
        "\n".join([name, *(rows[node] for node in sorted(rows))]) for name, rows in tables.items()
    )
    parsed = parse_vrplib(text, compute_edge_weights=False)
    sections = {name: np.array(values, float) for name, values in parsed.items()}
    return Nodes(sections, _depot(scan, firsts.pop(), size))


def read_weights(scan: Scan, size: int) -> Array:
    """Return the (size, size) matrix of EDGE_WEIGHT_SECTION, however its lines are wrapped."""
    layout = scan.word("EDGE_WEIGHT_FORMAT")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        known = ", ".join(["FULL_MATRIX", *_TRIANGLES])
        cause = f"EDGE_WEIGHT_FORMAT is {layout or 'missing'}, but must be one of {known}"
        raise scan.fault(cause, scan.keywords.get("EDGE_WEIGHT_FORMAT"))
    lines = scan.sections["EDGE_WEIGHT_SECTION"]
    weights = np.concatenate([np.zeros(0), *(_weights_on(scan, line) for line in lines)])
    cells, offset = _TRIANGLES.get(layout, (None, 0))
    needed = size * size if cells is None else size * (size + 1) // 2 - size * abs(offset)
    if len(weights) != needed:
        raise scan.fault(
            f"EDGE_WEIGHT_SECTION has {len(weights):,} values, "
            f"but a {layout} of DIMENSION {size} has {needed:,}",
            lines[-1] if lines else None,
        )
    if cells is None:
        return weights.reshape(size, size)
    matrix = np.zeros((size, size))
    rows, columns = cells(size, offset)
    matrix[rows, columns] = matrix[columns, rows] = weights
    return matrix


def _weights_on(scan: Scan, line: Line) -> Array:
    try:
        return np.array(line.text.lower().replace("null", "inf").split(), float)
    except ValueError as error:
        raise scan.fault(f"EDGE_WEIGHT_SECTION must hold numbers: {error}", line) from None


def _node_rows(scan: Scan, section: str, size: int) -> dict[int, str]:
    """Return each node's row, spelled so that vrplib reads every value as a float."""
    lines, names = scan.sections[section], NODE_SECTIONS[section]
    if len(lines) != size:
        cause = f"{section} has {len(lines):,} rows, but DIMENSION is {size:,}"
        raise scan.fault(cause, lines[-1] if lines else None)
    first = 0 if any(line.text.split()[0] == "0" for line in lines) else 1
    rows = {}
    for line in lines:
        label, *cells = line.text.split()
        if len(cells) != len(names):
            raise scan.fault(f"a row of {section} holds: node, {', '.join(names)}", line)
        node = _node(scan, line, label, first, size)
        if node in rows:
            raise scan.fault(f"node {node} appears twice", line)
        values = [_number(scan, line, name, cell) for name, cell in zip(names, cells, strict=True)]
        if section == "TIME_WINDOW_SECTION" and values[1] < values[0]:
            raise scan.fault(f"the window of node {node} closes before it opens", line)
        rows[node] = " ".join(map(repr, [node, *values]))
    return rows


def _depot(scan: Scan, first: int, size: int) -> int:
    lines = scan.sections.get("DEPOT_SECTION", [])
    named = [(line, label) for line in lines for label in line.text.split() if label != "-1"]
    if len(named) > 1:
        raise scan.fault("several depots in DEPOT_SECTION are not supported", named[1][0])
    return _node(scan, *named[0], first, size) - first if named else 0


def _node(scan: Scan, line: Line, label: str, first: int, size: int) -> int:
    node = _number(scan, line, "the node", label)
    if not first <= node < first + size or node % 1:
        raise scan.fault(f"node {label} is not one of {first} to {first + size - 1}", line)
    return int(node)


def _number(scan: Scan, line: Line, name: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        raise scan.fault(f"{name} is {text[:40]!r}, which is not a number", line) from None
    if name in _UNLIMITED and value > MAX_VALUE:
        return math.inf
    low = -MAX_VALUE if name in ("x", "y") else 0
    if not low <= value <= MAX_VALUE:
        raise scan.fault(f"{name} is {text:.40}, but must be from {low:g} to {MAX_VALUE:g}", line)
    return value
