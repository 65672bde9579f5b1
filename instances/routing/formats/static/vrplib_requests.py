"""The requests of a scanned VRPLIB file."""

from typing import Any

import numpy as np

from .....kernels.jit import Array
from .scan import Scan
from .values import PAIRS, Nodes, keyword_number, node_index, numbered_rows
from .vrplib_fleet import RELOADS


def request_arguments(scan: Scan, nodes: Nodes) -> dict[str, Any]:
    """Return the arguments of `make_requests`, but for the skills."""
    if PAIRS in scan.sections:
        return _pairs(scan, nodes)
    for name in ("DEMAND", "LINEHAUL", "BACKHAUL", "SERVICE_TIME", "RELEASE_TIME"):
        if nodes.column(f"{name}_SECTION")[nodes.depots].any():
            raise scan.fault(f"a {name} other than 0 at the depot is not supported")

    def of_customers(name: str) -> Array:
        return nodes.column(f"{name}_SECTION", keyword_number(scan, name, 0.0))[nodes.customers]

    backhaul, prize = of_customers("BACKHAUL"), of_customers("PRIZE")
    # One trip of deliveries alone is the same with the goods on board, which is searched faster.
    from_depot = backhaul.any() or RELOADS in scan.sections
    return _stop(nodes, nodes.customers) | {
        "service": of_customers("SERVICE_TIME"),
        "demand": deliveries(nodes)[nodes.customers],
        "backhaul": backhaul,
        "goods": "from-depot" if from_depot else "on-board",
        "dispatch_opens": of_customers("RELEASE_TIME"),
        "value": np.where(prize > 0, prize, np.inf),  # as in PyVRP, no prize means required
    }


def deliveries(nodes: Nodes) -> Array:
    """Return each node's demand, under either of its names."""
    named = "LINEHAUL_SECTION" if "LINEHAUL_SECTION" in nodes.sections else "DEMAND_SECTION"
    return nodes.column(named)


def _stop(nodes: Nodes, places: Array, prefix: str = "") -> dict[str, Any]:
    columns = (*nodes.points[places].T, places, *nodes.windows[places].T)
    names = ("x", "y", "place", "opens", "closes")
    return {prefix + name: column for name, column in zip(names, columns, strict=True)}


def _pairs(scan: Scan, nodes: Nodes) -> dict[str, Any]:
    amount, _, _, service, its_pickup, its_delivery = nodes.sections[PAIRS].T
    lines = numbered_rows(scan, PAIRS, "node", nodes.size)[0]
    for depot in nodes.depots:
        if amount[depot] or service[depot] or its_pickup[depot] or its_delivery[depot]:
            cause = "a depot with a demand, a service time or a partner is not supported"
            raise scan.fault(cause, lines[depot])
    for node in nodes.customers:
        line, label = lines[node], node + nodes.first
        if bool(its_pickup[node]) == bool(its_delivery[node]):
            raise scan.fault(f"node {label} must name either its pickup or its delivery", line)
        named = f"{its_pickup[node] or its_delivery[node]:.15g}"
        other = node_index(scan, line, named, nodes.first, nodes.size)
        if (its_delivery if its_pickup[node] else its_pickup)[other] != label:
            cause = f"node {label} is half a pair: node {named} does not name it in return"
            raise scan.fault(cause, line)
        if its_delivery[node] and not 0 <= amount[node] == -amount[other]:
            cause = f"node {label} picks up {amount[node]:g}, but its delivery's demand is"
            raise scan.fault(f"{cause} {amount[other]:g}, which must take that away", line)
        if its_delivery[node] and nodes.windows[other, 1] < nodes.windows[node, 0]:
            raise scan.fault(f"the delivery {named} closes before its pickup {label} opens", line)
    last = np.flatnonzero(its_pickup)
    first = its_pickup[last].astype(int) - nodes.first
    loads = {"service": service[last], "pickup_service": service[first], "demand": amount[first]}
    return _stop(nodes, last) | _stop(nodes, first, "pickup_") | loads
