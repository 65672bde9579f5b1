"""What legs cost."""

import math

import polars as pl

from ...instances.routing.problem import Problem
from .model import Model, Row, Step, read_legs, serves, working_time

PARTS = ("vehicles", "distance", "time", "waiting", "lateness", "unserved")


def costs(problem: Problem, legs: pl.DataFrame) -> dict[str, float]:
    """Return the cost in its parts: vehicles, distance, time, waiting, lateness and unserved."""
    model = Model(problem)
    return costs_of(model, model.routes(read_legs(legs)))


def costs_of(model: Model, routes: list[list[Step]]) -> dict[str, float]:
    terms: dict[str, list[float]] = {part: [] for part in PARTS}
    unserved = dict(model.requests)
    for vehicle, steps in zip(model.fleet, routes, strict=True):
        terms["distance"] += [_times(vehicle.distance_cost, step.leg.distance) for step in steps]
        terms["time"].append(_times(vehicle.driving_cost, sum(step.driving for step in steps)))
        if serves(steps):
            terms["vehicles"].append(vehicle.fixed_cost)
            terms["time"].append(_times(vehicle.time_cost, working_time(steps)))
        for step in steps:
            if step.request is not None and not step.picks_up:
                unserved.pop(str(step.leg.request), None)
                waiting, lateness = customer_costs(step.request, step.leg.start)
                terms["waiting"].append(waiting)
                terms["lateness"].append(lateness)
    terms["unserved"] = [request.value for request in unserved.values() if request.value < math.inf]
    return {part: math.fsum(amounts) for part, amounts in terms.items()}


def customer_costs(request: Row, start: float) -> tuple[float, float]:
    """Return the costs of waiting and of lateness, if a request's last stop starts then."""
    waited, late = start - max(request.reveal, request.opens), start - request.closes
    return _times(request.wait_cost, waited), _times(request.late_cost, late)


def _times(rate: float, amount: float) -> float:
    """What is free costs nothing, even where a missing road makes it endless."""
    return rate * amount if rate and amount > 0 else 0.0
