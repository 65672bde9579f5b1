"""The distances of a scanned VRPLIB file, and how each family of files rounds them."""

import re

import numpy as np

from .....kernels.jit import Array
from .....kernels.routing.records import Travel
from ...travel import plane_travel
from .scan import Line, Scan
from .values import PAIRS, Nodes, keyword_count

# Each rounding as (steps in one unit of distance, share of a step added before truncating).
ROUNDINGS = {"nearest": (1, 0.5), "dimacs": (10, 0.0), "exact": (1000, 0.5), "none": None}
_SLACK = 1e-9  # keeps a distance that lies exactly on a step from slipping to the one below
WEIGHT_TYPES = {"EUC_2D": 0.5, "FLOOR_2D": 0.0, "CEIL_2D": 1 - 2 * _SLACK, "EXPLICIT": 0.0}
# The families that publish unrounded costs, by their TYPE or by the section that marks them.
_UNROUNDED = {
    *("HFVRP", "MDVRP", "MDVRPTW", "SDVRP", "SDVRPTW", "VRPSPD", "VRPSPDTW", PAIRS),
    *("VEHICLES_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"),
    *("VEHICLES_FIXED_COST_SECTION", "VEHICLES_UNIT_DISTANCE_COST_SECTION"),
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


def read_distances(scan: Scan, nodes: Nodes, rounding: str | None) -> Array:
    """Return the (nodes, nodes) matrix, rounded as named or else as the family does."""
    if "EDGE_WEIGHT_SECTION" in scan.sections:
        distance = _weights(scan, nodes.size)
    else:
        # vrplib expands the square, which loses the digits of nearby points far from the origin.
        x, y = nodes.points.T
        distance = np.hypot(x[:, None] - x, y[:, None] - y)
    if rule := _rule(scan, rounding):
        steps, lift = rule
        return np.floor(distance * steps + (lift + _SLACK)) / steps
    return distance


def rounded_plane(scan: Scan, rounding: str | None) -> Travel:
    """Return the travel that measures the same distances on the coordinates, with no matrix."""
    steps, lift = _rule(scan, rounding) or (0, 0)
    return plane_travel()._replace(rounding=(float(steps), lift + _SLACK))


def _rule(scan: Scan, rounding: str | None) -> tuple[int, float] | None:
    """Return the named rounding, or that under which the file's family publishes its costs."""
    if rounding:
        return ROUNDINGS[rounding]
    if "EDGE_WEIGHT_SECTION" in scan.sections:
        return None
    kind = scan.word("EDGE_WEIGHT_TYPE", "EUC_2D")
    if kind != "EUC_2D" or "SCALE" in scan.keywords:
        # LKH-3 multiplies distances and times by SCALE and then rounds. We keep the file's units.
        return keyword_count(scan, "SCALE", 1, 1, 10**9), WEIGHT_TYPES[kind]
    if _UNROUNDED & {scan.word("TYPE"), *scan.sections}:
        return None
    if "TIME_WINDOW_SECTION" in scan.sections:
        return ROUNDINGS["dimacs"]
    # The sets that do not round (CMT, Golden, Li) write decimals, even where they are all zero.
    decimals = any(
        re.search(r"\.(?!0\b)\d", row.text) for row in scan.sections["NODE_COORD_SECTION"]
    )
    return None if decimals or "DISTANCE" in scan.keywords else ROUNDINGS["nearest"]


def _weights(scan: Scan, size: int) -> Array:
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
