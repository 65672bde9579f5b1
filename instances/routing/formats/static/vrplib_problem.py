"""A problem from a scanned file, in VRPLIB's terms and in PyVRP's dialect of them."""

from pathlib import Path

import numpy as np

from .....kernels.jit import Array
from ....files.documents import at
from ...problem import Problem
from ...row_checks import MAX_REQUESTS
from ...rows import make_fleet, make_requests
from ...travel import matrix_travel
from ..skills import skills_for
from .distances import WEIGHT_TYPES, read_distances, rounded_plane
from .scan import Scan
from .values import NODE_SECTIONS, PAIRS, Nodes, keyword_count, read_nodes
from .vrplib_fleet import ALLOWED, DEPOTS, RELOADS, VEHICLE_TERMS, allowed_nodes, fleet_arguments
from .vrplib_requests import deliveries, request_arguments

_PAIR_TYPES = ("PDP", "PDPTW")
_BACKHAULS_LAST = ("VRPB", "VRPBTW")
_BACKHAUL_TYPES = (*_BACKHAULS_LAST, "VRPMB", "VRPMPD", "VRPSPD", "VRPSPDTW")
_TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "HFVRP", "HFVRPTW", "MDVRP", "MDVRPTW"),
    *("MTVRP", "MTVRPTW", "MTVRPTWR", "PCVRP", "PCVRPTW", "SDVRP", "SDVRPTW"),
    *_PAIR_TYPES,
    *_BACKHAUL_TYPES,
)
_FOR_ALL_OR_EACH = ("SERVICE_TIME", "RELEASE_TIME", *VEHICLE_TERMS)
_KNOWN = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "DISTANCE", "SCALE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("EDGE_WEIGHT_SECTION", "DEPOT_SECTION", DEPOTS, RELOADS, ALLOWED, *NODE_SECTIONS),
    *(name + ending for name in _FOR_ALL_OR_EACH for ending in ("", "_SECTION")),
)
_SINGLE_STOPS = (
    *("DEMAND_SECTION", "LINEHAUL_SECTION", "BACKHAUL_SECTION", "PRIZE_SECTION", RELOADS),
    *("SERVICE_TIME", "SERVICE_TIME_SECTION", "RELEASE_TIME", "RELEASE_TIME_SECTION"),
    *("TIME_WINDOW_SECTION", "DISTANCE"),
)
# Pairs that mean nothing together, or something that is not modelled. DISTANCE limits a route's
# own length, which equals the time of its return only if it never waits.
_CONFLICTS = (
    *(("DISTANCE", f"{name}_SECTION") for name in ("TIME_WINDOW", "RELEASE_TIME")),
    ("DISTANCE", "RELEASE_TIME"),
    ("SCALE", "EDGE_WEIGHT_SECTION"),
    ("DEMAND_SECTION", "LINEHAUL_SECTION"),
    *((name, f"{name}_SECTION") for name in _FOR_ALL_OR_EACH),
    *((name, PAIRS) for name in _SINGLE_STOPS),
)


def vrplib_problem(scan: Scan, rounding: str | None, most_rows: float = np.inf) -> Problem:
    """Return the file's problem, in which the rows of the matrix are the nodes.

    Past `most_rows`, it has no matrix if the coordinates say it all.
    """
    _check_names(scan)
    _check_complete(scan)
    nodes = read_nodes(scan, keyword_count(scan, "DIMENSION", 0, 1, MAX_REQUESTS + 1))
    requests = request_arguments(scan, nodes)
    fleet = fleet_arguments(scan, nodes, requests.get("goods") == "from-depot")
    if ALLOWED in scan.sections:
        allowed, last = allowed_nodes(scan, nodes, fleet["vehicles"]), requests["place"]
        both = allowed[:, last] & allowed[:, requests.get("pickup_place", last)]
        with at(f"{scan.path}, {ALLOWED}"):
            fleet["skills"], requests["skills"] = skills_for(both)
    backhauls_last = scan.word("TYPE") in _BACKHAULS_LAST
    needs_matrix = backhauls_last or "EDGE_WEIGHT_SECTION" in scan.sections
    distance = None
    if needs_matrix or nodes.size <= most_rows:
        distance = read_distances(scan, nodes, rounding)
        if backhauls_last:
            _put_backhauls_last(distance, nodes)
    name = scan.keywords["NAME"].text if "NAME" in scan.keywords else Path(scan.path).stem
    with at(scan.path):
        travel = rounded_plane(scan, rounding) if distance is None else matrix_travel(distance)
        rows = make_requests(**requests), make_fleet(**fleet)
        return Problem(*rows, travel, requests["place"].tolist(), name)


def _put_backhauls_last(distance: Array, nodes: Nodes) -> None:
    """As in PyVRP, no road leads from a depot to a backhaul, or from one to a delivery."""
    gives, takes = (
        np.flatnonzero(amounts.reshape(nodes.size, -1).any(axis=1))
        for amounts in (nodes.column("BACKHAUL_SECTION"), deliveries(nodes))
    )
    distance[np.c_[nodes.depots], gives] = distance[gives[:, None], takes] = np.inf


def _check_names(scan: Scan) -> None:
    present = [*scan.keywords, *scan.sections]
    for name in present:
        if name not in _KNOWN or name.endswith("_SECTION") != (name in scan.sections):
            raise scan.fault(f"{name} is not supported", scan.keywords.get(name))
    # Under other types, LKH-3 gives the last two columns of the pairs' section another meaning.
    types = _PAIR_TYPES if PAIRS in present else _TYPES
    for keyword, known in (("TYPE", types), ("EDGE_WEIGHT_TYPE", WEIGHT_TYPES)):
        if keyword in present and scan.word(keyword) not in known:
            beside = f" beside {PAIRS}" if known is _PAIR_TYPES else ""
            cause = f"{keyword} {scan.word(keyword)} is not supported{beside}"
            raise scan.fault(f"{cause}, only {', '.join(known)}", scan.keywords[keyword])
    for one, other in _CONFLICTS:
        if one in present and other in present:
            raise scan.fault(f"{one} beside {other} is not supported", scan.keywords.get(one))


def _check_complete(scan: Scan) -> None:
    present, kind = {*scan.keywords, *scan.sections}, scan.word("TYPE")
    explicit = "EDGE_WEIGHT_SECTION" in present
    if explicit and scan.word("EDGE_WEIGHT_TYPE", "EXPLICIT") != "EXPLICIT":
        raise scan.fault("EDGE_WEIGHT_SECTION needs the EDGE_WEIGHT_TYPE EXPLICIT")
    loads = present & {"DEMAND_SECTION", "LINEHAUL_SECTION", "BACKHAUL_SECTION", PAIRS}
    capacity = present & {"CAPACITY", "CAPACITY_SECTION"}
    needed = {
        "DIMENSION": True,
        "EDGE_WEIGHT_SECTION": scan.word("EDGE_WEIGHT_TYPE") == "EXPLICIT",
        "NODE_COORD_SECTION": not explicit,
        "DEMAND_SECTION": capacity and not loads,
        "CAPACITY": loads and not capacity and "CVRP" in kind,
        PAIRS: kind in _PAIR_TYPES,
        "TIME_WINDOW_SECTION": "TW" in kind and PAIRS not in present,
        "BACKHAUL_SECTION": kind in _BACKHAUL_TYPES,
        "PRIZE_SECTION": kind.startswith("PC"),
        RELOADS: kind.startswith("MT") or any("MAX_RELOADS" in name for name in present),
        ALLOWED: kind.startswith("SD"),  # elsewhere, these letters stand for split deliveries
    }
    for name, is_needed in needed.items():
        if is_needed and name not in present:
            raise scan.fault(f"{name} is missing")
