"""Static problems in the VRPLIB and Solomon formats, and their solutions."""

import math
import re
from pathlib import Path
from typing import cast

import numpy as np
from vrplib.parse import parse_solution

from ....kernels.jit import Array
from ...files.text import read_text
from ..problem import Problem
from ..row_checks import MAX_REQUESTS, MAX_VEHICLES
from ..rows import make_fleet, make_requests
from ..travel import matrix_travel
from .static_scan import Scan, content_lines, scan_file
from .static_values import (
    NODE_SECTIONS,
    Nodes,
    keyword_count,
    keyword_number,
    read_nodes,
    read_weights,
)

# Each rounding as (steps in one unit of distance, share of a step added before truncating).
_ROUNDINGS = {"nearest": (1, 0.5), "dimacs": (10, 0.0), "none": None}
_SLACK = 1e-9  # keeps a distance that lies exactly on a step from slipping to the one below
_WEIGHT_TYPES = {"EUC_2D": 0.5, "FLOOR_2D": 0.0, "CEIL_2D": 1 - 2 * _SLACK, "EXPLICIT": 0.0}

_TYPES = ("CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW")
_SECTIONS = (*NODE_SECTIONS, "EDGE_WEIGHT_SECTION", "DEPOT_SECTION")
_KEYWORDS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "DISTANCE", "SERVICE_TIME"),
    *("SCALE", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
# Pairs that mean nothing together, or something that is not modelled. DISTANCE limits a route's
# own length, which equals the time of its return only if it never waits.
_CONFLICTS = (
    ("DISTANCE", "TIME_WINDOW_SECTION"),
    ("DISTANCE", "RELEASE_TIME_SECTION"),
    ("SERVICE_TIME", "SERVICE_TIME_SECTION"),
    ("SCALE", "EDGE_WEIGHT_SECTION"),
)
_ROUTE = re.compile(r"route\s*#?\s*\d*\s*:([\d ]*)", re.IGNORECASE | re.ASCII)


def read_problem(path: str | Path, rounding: str | None = None) -> Problem:
    """Read a VRPLIB or Solomon file, whichever its content shows it to be.

    A request's id and its `place` are its node's index from 0, as in VRPLIB solutions. Whatever
    the file asks for that is not modelled raises a ValueError that names it.

    Args:
        path: The file.
        rounding: How distances are rounded: to the "nearest" whole number, down to one decimal
            ("dimacs"), or "none". By default, as is the convention of the file's family.
    """
    if rounding is not None and rounding not in _ROUNDINGS:
        raise ValueError(f"rounding must be one of {', '.join(_ROUNDINGS)}, not {rounding!r}")
    scan = scan_file(read_text(path, lenient=True), str(path))
    _check_contents(scan)
    size = keyword_count(scan, "DIMENSION", 0, 1, MAX_REQUESTS + 1)
    nodes = read_nodes(scan, size)
    requests, fleet = _requests_and_fleet(scan, nodes, size)
    distance = _distances(scan, nodes, size, rounding)
    name = scan.keywords["NAME"].text if "NAME" in scan.keywords else Path(path).stem
    try:
        return Problem(requests, fleet, matrix_travel(distance), requests["place"].tolist(), name)
    except ValueError as error:
        raise scan.fault(str(error)) from None


def read_routes(path: str | Path) -> list[list[int]]:
    """Read the routes of a VRPLIB solution, each as the ids of the requests that it visits."""
    routes = []
    for line in content_lines(read_text(path, lenient=True)):
        if route := _ROUTE.fullmatch(line.text):
            routes.append(f"Route:{route[1]}")
        elif re.match(r"route(?!s)|\d", line.text, re.IGNORECASE):
            raise ValueError(f"{path}, line {line.number}: a route reads 'Route #1: 4 2 7'")
    if not routes:
        raise ValueError(f"{path}: no line reads like 'Route #1: 4 2 7'")
    return cast("list[list[int]]", parse_solution("\n".join(routes))["routes"])


def _check_contents(scan: Scan) -> None:
    present = [*scan.keywords, *scan.sections]
    for name in present:
        if name not in _KEYWORDS + _SECTIONS:
            raise scan.fault(f"{name} is not supported", scan.keywords.get(name))
    for keyword, known in (("TYPE", _TYPES), ("EDGE_WEIGHT_TYPE", _WEIGHT_TYPES)):
        if keyword in present and scan.word(keyword) not in known:
            cause = f"{keyword} {scan.word(keyword)} is not supported, only {', '.join(known)}"
            raise scan.fault(cause, scan.keywords[keyword])
    for keyword, section in _CONFLICTS:
        if keyword in present and section in present:
            raise scan.fault(f"{keyword} beside {section} is not supported", scan.keywords[keyword])
    explicit = "EDGE_WEIGHT_SECTION" in present
    if explicit and scan.word("EDGE_WEIGHT_TYPE", "EXPLICIT") != "EXPLICIT":
        raise scan.fault("EDGE_WEIGHT_SECTION needs the EDGE_WEIGHT_TYPE EXPLICIT")
    needed = {
        "DIMENSION": True,
        "EDGE_WEIGHT_SECTION": scan.word("EDGE_WEIGHT_TYPE") == "EXPLICIT",
        "NODE_COORD_SECTION": not explicit,
        "DEMAND_SECTION": "CAPACITY" in present,
        "CAPACITY": "DEMAND_SECTION" in present and "CVRP" in scan.word("TYPE"),
        "TIME_WINDOW_SECTION": scan.word("TYPE").endswith("TW"),
    }
    for name, is_needed in needed.items():
        if is_needed and name not in present:
            raise scan.fault(f"{name} is missing")


def _requests_and_fleet(scan: Scan, nodes: Nodes, size: int) -> tuple[Array, Array]:
    sections, depot = nodes
    for name in ("demand", "service_time", "release_time"):
        if name in sections and sections[name][depot]:
            raise scan.fault(f"a {name.upper()} other than 0 at the depot is not supported")
    customers = np.delete(np.arange(size), depot)
    points = sections.get("node_coord", sections.get("display_data", np.full((size, 2), np.nan)))
    longest_route = keyword_number(scan, "DISTANCE", math.inf)
    windows = sections.get("time_window", np.tile([0.0, math.inf], (size, 1)))

    def of_customers(name: str, default: float = 0.0) -> Array:
        return sections.get(name, np.full(size, default))[customers]

    requests = make_requests(
        *points[customers].T,
        place=customers,
        opens=windows[customers, 0],
        closes=windows[customers, 1],
        service=of_customers("service_time", keyword_number(scan, "SERVICE_TIME", 0.0)),
        demand=of_customers("demand"),
        dispatch_opens=of_customers("release_time"),
    )
    fleet = make_fleet(
        keyword_count(scan, "VEHICLES", size - 1, 0, MAX_VEHICLES),
        *points[depot],
        place=depot,
        ready=windows[depot, 0],
        closes=min(windows[depot, 1], longest_route),
        capacity=keyword_number(scan, "CAPACITY", math.inf),
    )
    return requests, fleet


def _distances(scan: Scan, nodes: Nodes, size: int, rounding: str | None) -> Array:
    if "EDGE_WEIGHT_SECTION" in scan.sections:
        distance = read_weights(scan, size)
    else:
        # vrplib expands the square, which loses the digits of nearby points far from the origin.
        x, y = nodes.sections["node_coord"].T
        distance = np.hypot(x[:, None] - x, y[:, None] - y)
    if rule := _ROUNDINGS[rounding] if rounding else _convention(scan):
        steps, lift = rule
        return np.floor(distance * steps + (lift + _SLACK)) / steps
    return distance


def _convention(scan: Scan) -> tuple[int, float] | None:
    """Return the rounding under which the file's family publishes its costs."""
    if "EDGE_WEIGHT_SECTION" in scan.sections:
        return None
    kind = scan.word("EDGE_WEIGHT_TYPE", "EUC_2D")
    if kind != "EUC_2D" or "SCALE" in scan.keywords:
        # LKH-3 multiplies distances and times by SCALE and then rounds. We keep the file's units.
        return keyword_count(scan, "SCALE", 1, 1, 10**9), _WEIGHT_TYPES[kind]
    if "TIME_WINDOW_SECTION" in scan.sections:
        return _ROUNDINGS["dimacs"]
    # The sets that do not round (CMT, Golden, Li) write decimals, even where they are all zero.
    decimals = any(
        re.search(r"\.(?!0\b)\d", row.text) for row in scan.sections["NODE_COORD_SECTION"]
    )
    return None if decimals or "DISTANCE" in scan.keywords else _ROUNDINGS["nearest"]
