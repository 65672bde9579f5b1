"""Counting the promises and shifts that legs overrun."""

import math
from typing import NamedTuple

import polars as pl

from ...instances.routing.problem import Problem, RequestId
from .model import Model, Row, Step, at_most, read_legs, serves, working_time


class Lateness(NamedTuple):
    """How far a day overran. Times are in the problem's unit, and are sums."""

    # The requests with a stop that started after its window had closed, or whose ride was too long
    late: list[RequestId]
    time_late: float  # of each such request, at the stop where it was latest
    overtime: float  # of each vehicle, past its closing time, `longest_time` or `longest_drive`


def lateness(problem: Problem, legs: pl.DataFrame) -> Lateness:
    """Return what the legs overran. A soft window counts from `closes`."""
    model, overruns, overtime = Model(problem), dict[str, float](), list[float]()
    for vehicle, steps in zip(model.fleet, model.routes(read_legs(legs)), strict=True):
        picked_up = {step.leg.request: step.end for step in steps if step.picks_up}
        for leg, request, picks_up, *_ in (step for step in steps if step.request):
            due = _due(request, picks_up, picked_up.get(leg.request, math.inf))
            if (overrun := _past(leg.start, due)) > overruns.get(str(leg.request), 0.0):
                overruns[str(leg.request)] = overrun
        overtime.append(_overtime(vehicle, steps))
    late = [id_ for id_ in problem.request_ids if str(id_) in overruns]
    return Lateness(late, math.fsum(overruns.values()), math.fsum(overtime))


def _due(request: Row, picks_up: bool, picked_up: float) -> float:
    if picks_up:
        return request.pickup_closes
    return min(request.closes, picked_up + request.longest_ride)


def _overtime(vehicle: Row, steps: list[Step]) -> float:
    overruns = [_past(step.end, vehicle.closes) for step in steps]
    if serves(steps):
        overruns.append(_past(working_time(steps), vehicle.longest_time))
        overruns.append(_past(sum(step.driving for step in steps), vehicle.longest_drive))
    return max(overruns, default=0.0)


def _past(value: float, limit: float) -> float:
    return 0.0 if at_most(value, limit) else value - limit
