"""VRPLIB solutions, whose routes hold node numbers where a `Solution`'s hold ids."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from .....kernels.routing.records import NONE, PAIR
from ....files.documents import at
from ....files.text import read_text
from ...problem import Problem, RequestId
from .scan import content_lines

_ROUTE = re.compile(r"route\s*#?\s*(\d*)\s*:([\d ]*)", re.IGNORECASE | re.ASCII)


def read_routes(path: str | Path, problem: Problem | None = None) -> list[list[Any]]:
    """Read the routes of a VRPLIB solution, each as the numbers of the nodes that it visits.

    With the `problem` that `read_problem` gave, return them as `audit_routes` takes them: route k
    is the k-th vehicle's, a pair's id comes twice, and None is a reload.
    """
    lines, labels, routes = [], [], []
    for line in content_lines(read_text(path, lenient=True)):
        if route := _ROUTE.fullmatch(line.text):
            lines.append(line.number)
            labels.append(int(route[1] or 0))
            routes.append([int(node) for node in route[2].split()])
        elif re.match(r"route(?!s)|\d", line.text, re.IGNORECASE):
            raise ValueError(f"{path}, line {line.number}: a route reads 'Route #1: 4 2 7'")
    if not routes:
        raise ValueError(f"{path}: no line reads like 'Route #1: 4 2 7'")
    if problem is None:
        return routes
    if not isinstance(problem, Problem) or (problem.requests["place"] == NONE).any():
        raise ValueError("problem must be a Problem with numbered nodes, as from read_problem")
    if not all(a < b for a, b in pairwise([0, *labels])):
        labels = range(1, len(routes) + 1)
    by_vehicle: list[list[Any]] = [[] for _ in problem.fleet]
    stops = _stops(problem)
    for line, label, route in zip(lines, labels, routes, strict=True):
        with at(f"{path}, line {line}"):
            if route and label > len(by_vehicle):
                raise ValueError(f"this is route {label}, but there are {len(by_vehicle)} vehicles")
            if route:
                by_vehicle[label - 1] = _ids(route, stops, problem.fleet["depot_place"][label - 1])
    return by_vehicle


def node_routes(problem: Problem, routes: Sequence[Sequence[Any]]) -> list[list[int]]:
    """Return a `Solution`'s routes as node numbers, with the depot's for a reload."""
    nodes = {id_: iter(its) for id_, its in _nodes(problem).items()}
    return [
        [depot if id_ is None else next(nodes[id_]) for id_ in route]
        for depot, route in zip(problem.fleet["depot_place"].tolist(), routes, strict=True)
    ]


def nodes_of(problem: Problem, ids: Iterable[RequestId]) -> list[int]:
    """Return the node numbers of these requests, in ascending order."""
    nodes = _nodes(problem)
    return sorted(node for id_ in ids for node in nodes[id_])


def _nodes(problem: Problem) -> dict[RequestId, list[int]]:
    """Return the one or two nodes of each request, in the order of their visits."""
    rows = problem.requests[["goods", "pickup_place", "place"]].tolist()
    return {
        id_: [pickup, place] if goods == PAIR else [place]
        for id_, (goods, pickup, place) in zip(problem.request_ids, rows, strict=True)
    }


def _stops(problem: Problem) -> dict[int, tuple[RequestId, int]]:
    """Return each node's request, and that request's first node."""
    return {node: (id_, nodes[0]) for id_, nodes in _nodes(problem).items() for node in nodes}


def _ids(route: list[int], stops: dict[int, tuple[RequestId, int]], depot: int) -> list[Any]:
    # Ids do not tell a pair's two nodes apart, so no audit could find these faults later.
    seen = set()
    for node in (node for node in route if node != depot):
        if node not in stops:
            raise ValueError(f"node {node} is neither a customer nor this vehicle's depot")
        if node in seen:
            raise ValueError(f"node {node} appears twice")
        seen.add(node)
        if (pickup := stops[node][1]) not in seen:
            raise ValueError(f"the delivery {node} does not follow its pickup {pickup}")
    return [None if node == depot else stops[node][0] for node in route]
