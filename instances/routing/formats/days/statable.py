"""What VRPLIB, in PyVRP's dialect, can say of a day."""

import numpy as np

from .....kernels.jit import Array
from .....kernels.routing.fields import loads
from .....kernels.routing.records import (
    DEFAULT_REQUEST,
    DEFAULT_VEHICLE,
    NEVER,
    ON_BOARD,
    PAIR,
    PLANE,
)
from ...differences import differing
from ...problem import Problem

SCALE = 1000  # units of the file in one unit of distance or cost

# Any field that is not named here must be at its default, so a new rule is never lost.
_STOP = ("x", "y", "place", "opens", "closes", "service")
_OF_ALL = (*_STOP, "reveal", "demand", "goods", "skills")
_OF_PAIRS = (*_OF_ALL, *(f"pickup_{name}" for name in _STOP))
_OF_SINGLES = (*_OF_ALL, "loads", "more_demand", "backhaul", "dispatch_opens", "value", "required")
_OF_VEHICLES = (
    *(stop + part for stop in ("", "end_", "depot_") for part in ("x", "y", "place")),
    *("ready", "closes", "capacity", "more_capacity", "loads", "reload", "reloads", "returns"),
    *("skills", "longest_time", "longest_distance", "fixed_cost", "distance_cost"),
)


def check_statable(problem: Problem) -> None:
    """Raise a ValueError that names the first thing that the file would lose."""
    if problem.travel.kind != PLANE:
        raise ValueError("only a day with plane_travel can be written as VRPLIB")
    if problem.travel.traffic is not None:
        raise ValueError("VRPLIB cannot state traffic")
    if len(problem.fleet) == 0:
        raise ValueError("VRPLIB needs one or more vehicles")
    _refuse("request", _of_requests(problem.requests))
    _refuse("vehicle", _of_vehicles(problem.fleet, has_trips(problem.requests)))


def has_trips(requests: Array) -> bool:
    """Whether any goods come from the depot or go to it."""
    return bool((~np.isin(requests["goods"], (ON_BOARD, PAIR))).any() or requests["backhaul"].any())


def _of_requests(requests: Array) -> dict[str, Array]:
    paired, demand = requests["goods"] == PAIR, loads(requests, "demand")
    on_board = (requests["goods"] == ON_BOARD) & demand.any(axis=1)
    fields, beside = (_OF_PAIRS, " beside pairs") if paired.any() else (_OF_SINGLES, "")
    return {
        "a single stop beside pairs": ~paired & paired.any(),
        **_unstated(requests, DEFAULT_REQUEST, fields, beside),
        "on-board goods beside those of a depot": on_board & has_trips(requests),
        "a request that is not required and has no value": (
            ~requests["required"] & np.isinf(requests["value"])
        ),
        f"a value below {1 / SCALE}": requests["value"] < 1 / SCALE,
        "a fraction; it needs whole demands": (np.c_[demand, requests["backhaul"]] % 1).any(axis=1),
    }


def _of_vehicles(fleet: Array, trips: bool) -> dict[str, Array]:
    def is_away(stop: str) -> Array:
        return (fleet[stop + "x"] != fleet["x"]) | (fleet[stop + "y"] != fleet["y"])

    return {
        **_unstated(fleet, DEFAULT_VEHICLE, _OF_VEHICLES),
        "vehicles that do not return to their start": is_away("end_") | (fleet["returns"] == NEVER),
        "a depot away from the start": is_away("depot_") & trips,
        "a reload that takes time": (fleet["reload"] > 0) & trips,
        "a distance_cost that is not whole": fleet["distance_cost"] % 1 != 0,
    }


def _unstated(
    rows: Array, default: Array, stated: tuple[str, ...], beside: str = ""
) -> dict[str, Array]:
    changed = differing(rows, default)
    return {name + beside: where for name, where in changed.items() if name not in stated}


def _refuse(noun: str, faults: dict[str, Array]) -> None:
    for what, where in faults.items():
        if where.any():
            raise ValueError(f"{noun} {where.argmax()}: VRPLIB cannot hold {what}")
