"""The vehicles of a scanned VRPLIB file."""

import math
from typing import Any

import numpy as np

from .....kernels.jit import Array
from ...row_checks import MAX_VEHICLES
from .scan import Scan
from .values import Nodes, keyword_count, keyword_number, node_index, numbered_rows, read_table

# What a keyword says of all vehicles, or a section of each: `make_fleet`'s argument and default.
VEHICLE_TERMS = {
    "CAPACITY": ("capacity", math.inf),
    "VEHICLES_MAX_DISTANCE": ("longest_distance", math.inf),
    "VEHICLES_MAX_DURATION": ("longest_time", math.inf),
    "VEHICLES_MAX_RELOADS": ("reloads", math.inf),
    "VEHICLES_FIXED_COST": ("fixed_cost", 0.0),
    "VEHICLES_UNIT_DISTANCE_COST": ("distance_cost", 1.0),
}
# Sections with a list of nodes for each vehicle.
DEPOTS = "VEHICLES_DEPOT_SECTION"
RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION"
ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"


def fleet_arguments(scan: Scan, nodes: Nodes, from_depot: bool) -> dict[str, Any]:
    """Return the arguments of `make_fleet`, but for the skills."""
    count = keyword_count(scan, "VEHICLES", len(nodes.customers), 0, MAX_VEHICLES)
    terms: dict[str, Any] = {}
    for keyword, (argument, default) in VEHICLE_TERMS.items():
        terms[argument] = keyword_number(scan, keyword, default)
        if (section := f"{keyword}_SECTION") in scan.sections:
            terms[argument] = read_table(scan, section, (keyword,), "vehicle", count)[0]
    depots = _depots(scan, nodes, count)
    if from_depot:
        terms["reloads"] = np.where(_may_reload(scan, nodes, depots), terms["reloads"], 0)
    opens, closes = nodes.windows[depots].T
    closes = np.minimum(closes, keyword_number(scan, "DISTANCE", math.inf))
    x, y = nodes.points[depots].T
    return dict(vehicles=count, x=x, y=y, place=depots, ready=opens, closes=closes, **terms)


def allowed_nodes(scan: Scan, nodes: Nodes, count: int) -> Array:
    """Return flags (vehicles, nodes) for who may serve whom."""
    allowed = np.zeros((count, nodes.size), bool)
    for flags, listed in zip(allowed, _node_lists(scan, ALLOWED, nodes, count), strict=True):
        flags[listed] = True
    return allowed


def _depots(scan: Scan, nodes: Nodes, count: int) -> Array:
    if DEPOTS not in scan.sections:
        if len(nodes.depots) > 1:
            raise scan.fault(f"several depots need a {DEPOTS} that gives each vehicle one")
        return np.full(count, nodes.depots[0])
    lists = _node_lists(scan, DEPOTS, nodes, count)
    for vehicle, listed in enumerate(lists, 1):
        if len(listed) != 1 or listed[0] not in nodes.depots:
            raise scan.fault(f"{DEPOTS} must give vehicle {vehicle} one node of DEPOT_SECTION")
    return np.array(lists, int).reshape(count)


def _may_reload(scan: Scan, nodes: Nodes, depots: Array) -> Array:
    if RELOADS not in scan.sections:
        return np.zeros(len(depots), bool)
    lists = _node_lists(scan, RELOADS, nodes, len(depots))
    for vehicle, (listed, own) in enumerate(zip(lists, depots, strict=True), 1):
        if set(listed) - {own}:
            cause = f"vehicle {vehicle} may reload away from its own depot, which is not supported"
            raise scan.fault(f"{RELOADS}: {cause}")
    return np.array([bool(listed) for listed in lists], bool)


def _node_lists(scan: Scan, section: str, nodes: Nodes, count: int) -> list[list[int]]:
    return [
        [node_index(scan, line, label, nodes.first, nodes.size) for label in line.text.split()]
        for line in numbered_rows(scan, section, "vehicle", count)[0]
    ]
