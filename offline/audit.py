"""Checking a finished run by replaying it in plain NumPy. It shares no code with the kernels."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from ..instances.routing.problem import Problem, RequestId

_SLACK = 1e-6
_EARTH_RADIUS = 6371.0088
_PLANE, _SPHERE = 0, 1  # kinds of travel

Location = tuple[float, float, int]  # x, y, matrix row


def audit(problem: Problem, legs: pl.DataFrame, accepted: Iterable[RequestId]) -> list[str]:
    """Return every way in which the legs break the problem's rules; nothing if they are sound.

    It checks travel times and distances, windows, dispatch windows, pins, capacity, the return by
    closing time, that no vehicle leaves toward a request before it is revealed, and that exactly
    the accepted requests are served, each once.
    """
    visits = Counter(str(id_) for id_ in legs["request"].to_list() if id_ is not None)
    promised = set(map(str, accepted))
    faults = [f"request {id_} is accepted but not served" for id_ in promised - set(visits)]
    faults += [f"request {id_} is served but not accepted" for id_ in set(visits) - promised]
    faults += [f"request {id_} is served {n} times" for id_, n in visits.items() if n > 1]
    numbers = {str(id_): number for number, id_ in enumerate(problem.request_ids)}
    routes: dict[int, list[dict[str, Any]]] = {v: [] for v in range(len(problem.fleet))}
    for leg in legs.iter_rows(named=True):
        if leg["vehicle"] not in routes or (
            str(leg["request"]) not in numbers and leg["request"] is not None
        ):
            faults.append(f"vehicle {leg['vehicle']} or request {leg['request']} does not exist")
        else:
            routes[leg["vehicle"]].append(leg)
    for vehicle, route in routes.items():
        faults += [f"vehicle {vehicle}: {f}" for f in _replay(problem, numbers, vehicle, route)]
    return sorted(faults)


def audit_routes(
    problem: Problem, routes: Sequence[Sequence[RequestId]]
) -> tuple[float, list[str]]:
    """Return the distance of one route for each vehicle, driven as early as may be, and its faults.

    A required request that is left out is a fault.
    """
    numbers = {id_: number for number, id_ in enumerate(problem.request_ids)}
    unknown = [id_ for route in routes for id_ in route if id_ not in numbers]
    if unknown:
        raise ValueError(f"the problem has no request {unknown[0]!r}")
    if len(routes) > len(problem.fleet):
        raise ValueError(f"there are {len(routes)} routes for {len(problem.fleet)} vehicles")
    rows = []
    for vehicle in range(len(problem.fleet)):
        route = routes[vehicle] if vehicle < len(routes) else []
        rows += _drive(problem, vehicle, [numbers[id_] for id_ in route])
    columns = ["vehicle", "request", "x", "y", "place", "depart", "start", "distance"]
    legs = pl.DataFrame(rows, columns, orient="row", infer_schema_length=None)
    required = [id_ for id_, number in numbers.items() if problem.requests[number]["required"]]
    served = [id_ for route in routes for id_ in route]
    return float(sum(row[-1] for row in rows)), audit(problem, legs, required + served)


def serves_alone(problem: Problem, number: int, depart: float) -> bool:
    """Whether vehicle 0, leaving at `depart`, could serve just this request and get back."""
    limits, request = problem.fleet[0], problem.requests[number]
    there = _travel(problem, _location(limits), _location(request))[1]
    back = _travel(problem, _location(request), _location(limits, "end_"))[1]
    start = max(depart + there, request["opens"])
    home = start + request["service"] + back
    fits = request["demand"] <= limits["capacity"] and home < np.inf
    return bool(fits and start <= request["closes"] and home <= limits["closes"])


def _drive(problem: Problem, vehicle: int, route: list[int]) -> Iterator[tuple[Any, ...]]:
    limits, ids = problem.fleet[vehicle], problem.request_ids
    here = _location(limits)
    clock = float(problem.requests["dispatch_opens"][route].max(initial=limits["ready"]))
    for number in route:
        request = problem.requests[number]
        distance, duration = _travel(problem, here, here := _location(request))
        depart = max(clock, float(request["reveal"]))
        start = max(depart + duration, float(request["opens"]))
        yield vehicle, str(ids[number]), *here, depart, start, distance
        clock = start + float(request["service"])
    distance, duration = _travel(problem, here, here := _location(limits, "end_"))
    yield vehicle, None, *here, clock, clock + duration, distance


def _replay(
    problem: Problem, numbers: Mapping[str, int], vehicle: int, legs: list[dict[str, Any]]
) -> Iterator[str]:
    limits = problem.fleet[vehicle]
    here, free_at, load = _location(limits), limits["ready"], 0.0
    for leg in legs:
        request = None if leg["request"] is None else problem.requests[numbers[str(leg["request"])]]
        target = _location(leg if request is None else request)
        distance, duration = _travel(problem, here, target)
        rules = {
            "leaves before it is free": _in_order(free_at, leg["depart"]),
            "is quicker than the road allows": _in_order(leg["depart"] + duration, leg["start"]),
            "has the wrong distance": abs(leg["distance"] - distance) <= _SLACK * (1 + distance),
            "has no road": distance < np.inf,
        }
        here, free_at = target, leg["start"]
        if request is not None:
            rules |= _request_rules(request, leg, vehicle, legs[0]["depart"])
            free_at, load = free_at + request["service"], load + request["demand"]
        for fault in (fault for fault, kept in rules.items() if not kept):
            yield f"the leg to request {leg['request']} at {leg['depart']:g} {fault}"
    if not _in_order(load, limits["capacity"]):
        yield f"carries {load:g}, over its capacity"
    if limits["in_service"] and _travel(problem, here, _location(limits, "end_"))[0] > _SLACK:
        yield "does not return"
    if not _in_order(free_at, limits["closes"]):
        yield f"returns at {free_at:g}, after closing time"


def _request_rules(
    request: np.void, leg: Mapping[str, Any], vehicle: int, dispatched: float
) -> dict[str, bool]:
    return {
        "leaves before the request is revealed": _in_order(request["reveal"], leg["depart"]),
        "misses the window": _in_order(request["opens"], leg["start"], request["closes"]),
        "misses the dispatch window": _in_order(
            request["dispatch_opens"], dispatched, request["dispatch_closes"]
        ),
        "ignores a pin": request["pinned"] in (-1, vehicle),
    }


def _in_order(*values: float) -> bool:
    """Whether the values never fall, up to rounding. NaN is never in order."""
    return all(a <= b + _SLACK + 1e-14 * abs(b) for a, b in pairwise(values))


def _location(row: Any, prefix: str = "") -> Location:
    x, y, place = (row[prefix + name] for name in ("x", "y", "place"))
    return float("nan" if x is None else x), float("nan" if y is None else y), int(place or 0)


def _travel(problem: Problem, origin: Location, target: Location) -> tuple[float, float]:
    """Return distance and duration."""
    travel = problem.travel
    if travel.kind == _PLANE:
        distance = np.hypot(target[0] - origin[0], target[1] - origin[1])
    elif travel.kind == _SPHERE:
        east, north = np.radians(np.subtract(target[:2], origin[:2]))
        shrink = np.cos(np.radians(origin[1])) * np.cos(np.radians(target[1]))
        haversine = np.sin(north / 2) ** 2 + shrink * np.sin(east / 2) ** 2
        distance = 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(min(haversine, 1.0)))
    else:
        pair = origin[2], target[2]
        return float(travel.distance[pair]), float(travel.duration[pair])
    return float(distance), float(distance / travel.speed)
