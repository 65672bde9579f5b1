"""Exporting a day, with every request known, as a VRPLIB file."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import vrplib

from ....kernels.jit import Array
from ...files.atomic import atomic_write
from ..problem import Day, Problem, RequestId
from .day_files import plain_problem

_SCALE = 1000  # units of the file in one unit of distance


def write_hindsight(day: Day, path: str | Path) -> list[RequestId]:
    """Write a relaxation of the day as a VRPTW, and return the id of each of its customers.

    VRPLIB cannot keep a vehicle from leaving toward a request before its reveal, so service may
    not start before it. Every plan for the day stays feasible: distances and times are whole
    thousandths of the unit of distance, each rounded to the lenient side. A request that no
    vehicle could serve even alone is left out, as VRPLIB requires them all.
    """
    problem = plain_problem(day)
    _check_statable(problem)
    vehicle, pace = problem.fleet[0], _SCALE * problem.travel.speed

    def with_depot(name: str, depot: float) -> Array:
        return np.append(depot, problem.requests[name])

    x, y = (_SCALE * with_depot(name, vehicle[name]) for name in "xy")
    drive = np.floor(np.hypot(x[:, None] - x, y[:, None] - y))
    demand, service = with_depot("demand", 0), np.floor(pace * with_depot("service", 0))
    opens = np.floor(pace * np.maximum(with_depot("opens", 0), with_depot("reveal", 0)))
    opens[0] = np.floor(pace * vehicle["ready"])
    never_reached = opens.max() + service.sum() + drive.max(axis=1).sum()
    horizon = np.ceil(pace * vehicle["closes"]) if vehicle["closes"] < np.inf else never_reached
    closes = np.minimum(np.ceil(pace * with_depot("closes", np.inf)), horizon)
    capacity = vehicle["capacity"] if vehicle["capacity"] < np.inf else demand.sum()

    start = np.maximum(opens, opens[0] + drive[0])
    kept = (start <= closes) & (start + service + drive[0] <= horizon) & (demand <= capacity)
    sections = {
        "NODE_COORD_SECTION": np.column_stack([x, y]).round()[kept],
        "EDGE_WEIGHT_SECTION": drive[kept][:, kept],
        "DEMAND_SECTION": demand[kept],
        "SERVICE_TIME_SECTION": service[kept],
        "TIME_WINDOW_SECTION": np.column_stack([opens, closes])[kept],
        "DEPOT_SECTION": np.array([1, -1]),
    }
    left_out = " ".join(map(str, np.flatnonzero(~kept[1:]))) or "none"
    keywords: dict[str, Any] = {
        "NAME": "-".join(re.findall("[a-z0-9]+", problem.name.lower())) or "day",
        "COMMENT": f"Hindsight, in 1/{_SCALE} of the unit of distance. Rows left out: {left_out}",
        "TYPE": "VRPTW",
        "DIMENSION": int(kept.sum()),
        "VEHICLES": len(problem.fleet),
        "CAPACITY": int(capacity),
        "EDGE_WEIGHT_TYPE": "EXPLICIT",
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
    }
    whole: dict[str, Any] = {name: values.astype(np.int64) for name, values in sections.items()}
    with atomic_write(path) as draft:
        vrplib.write_instance(draft.name, keywords | whole)
    return [problem.request_ids[row] for row in np.flatnonzero(kept[1:])]


def _check_statable(problem: Problem) -> None:
    fleet = problem.fleet
    round_trips = (fleet["x"] == fleet["end_x"]) & (fleet["y"] == fleet["end_y"])
    if len(fleet) == 0 or (fleet != fleet[0]).any() or not round_trips.all():
        raise ValueError("VRPLIB needs one or more equal vehicles that return to their start")
    if (problem.requests["demand"] % 1).any():
        raise ValueError("VRPLIB needs whole demands")
