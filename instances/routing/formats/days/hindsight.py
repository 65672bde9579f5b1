"""Exporting a day, with every request known, as a VRPLIB file."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import vrplib

from .....kernels.jit import Array
from .....kernels.routing.fields import loads
from .....kernels.routing.records import FROM_DEPOT, PAIR, TO_DEPOT
from ....files.atomic import atomic_write
from ...problem import Day, Problem, RequestId, check_day
from .statable import SCALE, check_statable, has_trips

_NO_LIMIT = 2**44  # the largest value that PyVRP takes without a warning


class _Nodes(NamedTuple):
    """The depots, and then the stops of each request in turn, in the units of the file."""

    points: Array  # (nodes, 2)
    drive: Array  # (nodes, nodes)
    opens: Array  # (nodes,)
    closes: Array
    service: Array
    depots: Array  # (vehicles,) each one's node
    stops: Array  # (requests, 1 or 2) each one's nodes

    def spread(self, values: Array) -> Array:
        """Return a row for each node: its request's value, or 0 at a depot."""
        rows = np.zeros((len(self.points), *values.shape[1:]))
        rows[self.stops] = values[:, None]
        return rows


def write_hindsight(day: Day, path: str | Path) -> list[RequestId]:
    """Write a relaxation of the day in PyVRP's dialect, and return the id of each customer node.

    VRPLIB cannot keep a vehicle from leaving toward a request before its reveal, so service may
    not start before it. Every plan for the day stays feasible: distances and times are whole
    thousandths of the unit of distance, each rounded to the lenient side. A request that no
    vehicle could serve even alone is left out, as VRPLIB requires them all. Any rule that the
    format lacks raises a ValueError that names it.
    """
    check_day(day)
    check_statable(problem := day.problem)
    requests, nodes = problem.requests, _nodes(problem)
    allowed = (requests["skills"] & ~problem.fleet["skills"][:, None]) == 0
    servable = (allowed & _can_serve(problem, nodes)).any(axis=0)
    kept = nodes.spread(~servable) == 0
    kind, of_nodes = (
        _pairs(requests, nodes, kept) if _has_pairs(problem) else _singles(problem, nodes)
    )
    left_out = " ".join(map(str, np.flatnonzero(~servable))) or "none"
    content = {
        "NAME": "-".join(re.findall("[a-z0-9]+", problem.name.lower())) or "day",
        "COMMENT": f"Hindsight, in 1/{SCALE} of the unit of distance. Rows left out: {left_out}",
        "TYPE": kind,
        "DIMENSION": int(kept.sum()),
        "VEHICLES": len(problem.fleet),
        **_vehicles(problem, nodes),
        "EDGE_WEIGHT_TYPE": "EXPLICIT",
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
        "NODE_COORD_SECTION": _whole(nodes.points.round()[kept]),
        "EDGE_WEIGHT_SECTION": _whole(nodes.drive[kept][:, kept]),
        **{name: _whole(values[kept]) for name, values in of_nodes.items()},
    }
    if not allowed[:, servable].all():
        lists = [np.flatnonzero(nodes.spread(its)[kept]) + 1 for its in allowed]
        content["VEHICLES_ALLOWED_CLIENTS_SECTION"] = lists
    content["DEPOT_SECTION"] = np.append(np.unique(nodes.depots) + 1, -1)
    keywords_first = sorted(content.items(), key=lambda item: item[0].endswith("_SECTION"))
    with atomic_write(path) as draft:
        vrplib.write_instance(draft.name, dict(keywords_first))
    rows = np.flatnonzero(servable).repeat(nodes.stops.shape[1])
    return [problem.request_ids[row] for row in rows]


def _has_pairs(problem: Problem) -> bool:
    return bool((problem.requests["goods"] == PAIR).any())


def _pace(problem: Problem) -> float:
    """The file's units in one unit of time."""
    return SCALE * problem.travel.speed


def _nodes(problem: Problem) -> _Nodes:
    """Vehicles have the hours of their depot, so those of other hours get another."""
    requests, fleet, pace = problem.requests, problem.fleet, _pace(problem)
    bases = np.column_stack([fleet[name] for name in ("x", "y", "ready", "closes")])
    bases, depots = np.unique(bases, axis=0, return_inverse=True)
    prefixes = ("pickup_", "") if _has_pairs(problem) else ("",)

    def column(of_depots: Array, name: str, least: Array | float = -np.inf) -> Array:
        values = [np.maximum(requests[prefix + name], least) for prefix in prefixes]
        return np.append(of_depots, np.column_stack(values))

    x, y = SCALE * column(bases[:, 0], "x"), SCALE * column(bases[:, 1], "y")
    drive = np.floor(np.hypot(x[:, None] - x, y[:, None] - y))
    service = np.floor(pace * column(np.zeros(len(bases)), "service"))
    opens = np.floor(pace * column(bases[:, 2], "opens", requests["reveal"]))
    closes = np.ceil(pace * column(bases[:, 3], "closes"))
    # With trips, each stop may add a way to the depot and back.
    longest_drive = drive.max(axis=1).sum() * (1 + has_trips(requests))
    never_reached = _releases(problem).max(initial=opens.max()) + service.sum() + longest_drive
    hours = closes[: len(bases)]
    closes = np.minimum(closes, np.where(np.isinf(hours), never_reached, hours).max())
    stops = np.arange(len(bases), len(x)).reshape(-1, len(prefixes))
    return _Nodes(np.c_[x, y], drive, opens, closes, service, depots.ravel(), stops)


def _releases(problem: Problem) -> Array:
    requests = problem.requests
    known = np.where(requests["goods"] == FROM_DEPOT, requests["reveal"], 0)
    return np.floor(_pace(problem) * np.maximum(requests["dispatch_opens"], known))


def _amounts(problem: Problem) -> tuple[Array, Array, Array]:
    """Return the demands, backhauls and capacities, each (rows, dimensions)."""
    requests, fleet = problem.requests, problem.fleet
    dimensions = requests["loads"].max(initial=1)
    amounts = loads(requests, "demand")[:, :dimensions]
    collected = amounts * (requests["goods"] == TO_DEPOT)[:, None]
    demand, backhaul = amounts - collected, requests["backhaul"][:, :dimensions] + collected
    capacity = loads(fleet, "capacity")[:, :dimensions]
    return demand, backhaul, np.where(np.isinf(capacity), (demand + backhaul).sum(axis=0), capacity)


def _limits(problem: Problem) -> tuple[Array, Array]:
    """Return each vehicle's longest distance and working time."""
    distance, time = problem.fleet["longest_distance"], problem.fleet["longest_time"]
    return np.ceil(SCALE * distance), np.ceil(_pace(problem) * time)


def _can_serve(problem: Problem, nodes: _Nodes) -> Array:
    """Return flags (vehicles, requests) for who could serve whom, if it had nothing else to do."""
    demand, backhaul, capacity = _amounts(problem)
    able = (np.maximum(demand, backhaul) <= capacity[:, None]).all(axis=2)
    here = depot = nodes.depots[:, None]
    clock, distance = np.maximum(nodes.opens[depot], _releases(problem)), 0
    for stop in (*nodes.stops.T, depot):
        clock = np.maximum(clock + nodes.service[here] + nodes.drive[here, stop], nodes.opens[stop])
        able &= clock <= nodes.closes[stop]
        here, distance = stop, distance + nodes.drive[here, stop]
    longest_distance, longest_time = (limit[:, None] for limit in _limits(problem))
    least_time = distance + nodes.service[nodes.stops].sum(axis=1)
    return able & (distance <= longest_distance) & (least_time <= longest_time)


def _singles(problem: Problem, nodes: _Nodes) -> tuple[str, dict[str, Array]]:
    demand, backhaul, _ = _amounts(problem)
    value = problem.requests["value"]
    optional = {
        "BACKHAUL_SECTION": backhaul,
        "RELEASE_TIME_SECTION": _releases(problem),
        "PRIZE_SECTION": np.where(np.isinf(value), 0, np.floor(SCALE * value)),
    }
    return "VRPTW", {
        "DEMAND_SECTION": nodes.spread(demand),
        "SERVICE_TIME_SECTION": nodes.service,
        "TIME_WINDOW_SECTION": np.c_[nodes.opens, nodes.closes],
        **{name: nodes.spread(values) for name, values in optional.items() if values.any()},
    }


def _pairs(requests: Array, nodes: _Nodes, kept: Array) -> tuple[str, dict[str, Array]]:
    """The section has the columns of Li and Lim's files."""
    pickups, deliveries = nodes.stops.T
    change, partners = nodes.spread(requests["demand"]), np.zeros((len(kept), 2))
    change[deliveries] *= -1
    numbers = kept.cumsum()
    partners[deliveries, 0], partners[pickups, 1] = numbers[pickups], numbers[deliveries]
    rows = np.c_[change, nodes.opens, nodes.closes, nodes.service, partners]
    return "PDPTW", {"PICKUP_AND_DELIVERY_SECTION": rows}


def _vehicles(problem: Problem, nodes: _Nodes) -> dict[str, Any]:
    """Return a keyword for what all vehicles share, and a section for what they do not."""
    fleet, trips = problem.fleet, has_trips(problem.requests)
    longest_distance, longest_time = _limits(problem)
    terms = {  # with their defaults
        "CAPACITY": (_amounts(problem)[2], np.inf),
        "VEHICLES_MAX_DISTANCE": (longest_distance, np.inf),
        "VEHICLES_MAX_DURATION": (longest_time, np.inf),
        "VEHICLES_MAX_RELOADS": (np.where(trips, fleet["reloads"], np.inf), np.inf),
        "VEHICLES_FIXED_COST": (SCALE * fleet["fixed_cost"], 0),
        "VEHICLES_UNIT_DISTANCE_COST": (fleet["distance_cost"], 1),
    }
    stated: dict[str, Any] = {}
    for name, (values, default) in terms.items():
        if (values != default).any():
            rows = _whole(np.minimum(values, _NO_LIMIT)).reshape(len(fleet), -1)
            is_shared = rows.shape[1] == 1 and (rows == rows[0]).all()
            stated |= {name: rows.item(0)} if is_shared else {f"{name}_SECTION": rows}
    if nodes.depots.any():
        stated["VEHICLES_DEPOT_SECTION"] = nodes.depots + 1
    if trips:
        stated["VEHICLES_RELOAD_DEPOT_SECTION"] = nodes.depots + 1
    return stated


def _whole(values: Array) -> Array:
    return values.astype(np.int64)
