"""How many vehicles a generated day gets.

The rule is fixed, and uses no solver, so that a better search never changes a benchmark.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ...checks import whole_number
from ..differences import differing
from ..problem import Day, Problem
from ..row_checks import MAX_VEHICLES


class _Stop(NamedTuple):
    closes: float
    reveal: float
    opens: float
    service: float
    demand: float
    x: float
    y: float


def with_vehicles(day: Day, vehicles: int) -> Day:
    """Return the day with another number of its vehicles, which must all be alike."""
    fleet = day.problem.fleet
    whole_number("vehicles", vehicles, 0, MAX_VEHICLES)
    if len(fleet) == 0 or differing(fleet, fleet[:1]):
        raise ValueError("the number of vehicles can be set only for a fleet of equal vehicles")
    return Day(replace(day.problem, fleet=fleet[:1].repeat(vehicles)), day.sampler)


def fleet_size(problem: Problem) -> int:
    """Return about as many vehicles as a public day of classes 1 to 5 would have."""
    full_loads = math.ceil(
        problem.requests["demand"].sum() / max(problem.fleet["capacity"][0], 1e-9)
    )
    return min(max(math.ceil(_greedy_routes(problem) * 5 / 6), full_loads + 2), MAX_VEHICLES)


def _greedy_routes(problem: Problem) -> int:
    """Count the routes made by cheapest insertion, earliest deadline first, knowing the day."""
    vehicle = problem.fleet[0]
    depot = _Stop(float(vehicle["closes"]), 0, 0, 0, 0, float(vehicle["x"]), float(vehicle["y"]))
    routes: list[list[_Stop]] = []
    for stop in sorted(_Stop(*row) for row in problem.requests[list(_Stop._fields)].tolist()):
        options = sorted(
            (round(_detour(route[at - 1], stop, route[at]), 9), number, at)
            for number, route in enumerate(routes)
            if stop.demand + sum(other.demand for other in route) <= vehicle["capacity"]
            for at in range(1, len(route))
        )
        for _, number, at in options:
            if _in_time(trial := [*routes[number][:at], stop, *routes[number][at:]]):
                routes[number] = trial
                break
        else:
            routes.append([depot, stop, depot])
    return len(routes)


def _drive(origin: _Stop, target: _Stop) -> float:
    return math.hypot(target.x - origin.x, target.y - origin.y)


def _detour(before: _Stop, stop: _Stop, after: _Stop) -> float:
    return _drive(before, stop) + _drive(stop, after) - _drive(before, after)


def _in_time(route: list[_Stop]) -> bool:
    clock = 0.0
    for before, stop in pairwise(route):
        clock = max(max(clock + before.service, stop.reveal) + _drive(before, stop), stop.opens)
        if clock > stop.closes:
            return False
    return True
