"""The answer of a static solve."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from ..instances.notebooks import facts_html, some
from ..instances.routing.problem import Problem, RequestId
from ..kernels.jit import Array
from ..kernels.routing.records import BREAK, NEVER, NONE, RELOAD, RETURN
from .audit import costs
from .frames import legs_frame
from .risk.static import Margins


@dataclass(frozen=True, eq=False)
class Solution:
    """The best routes that `solve` found."""

    cost: float  # total distance, or the whole cost if the problem has costs or values
    # For each vehicle; empty if it serves nothing. A pair's id comes twice, and None is a reload,
    # but for the loading with which a route may begin.
    routes: list[list[Any]]
    unserved: list[RequestId]
    iterations: int
    seconds: float  # without compiling
    _legs: Array
    _problem: Problem | None = None
    _margins: Margins | None = None

    @property
    def distance(self) -> float:
        return round(float(self._legs["distance"].sum()), 9)  # drops the noise of adding tenths

    @property
    def legs(self) -> pl.DataFrame:
        """The legs with their times, as in a `Run`. Under noise, with chances as `planned_legs`."""
        frame = legs_frame(self._legs, self._problem.request_ids if self._problem else ())
        is_noisy = self._margins and self._margins.timing.is_noisy
        return self._margins.forecast(frame, self._legs) if self._margins and is_noisy else frame

    @property
    def costs(self) -> dict[str, float]:
        """The cost in its parts: vehicles, distance, time, waiting, lateness and unserved."""
        if self._problem is None:
            raise ValueError("only a solution from solve knows the parts of its cost")
        return costs(self._problem, self.legs)

    def _repr_html_(self) -> str:
        facts = {
            "Cost": f"{self.cost:,.1f}",
            "Distance": f"{self.distance:,.1f}",
            "Vehicles used": f"{sum(map(bool, self.routes)):,} of {len(self.routes):,}",
            "Unserved": some(self.unserved),
            "Search": f"{self.iterations:,} iterations in {self.seconds:,.2f} s",
        }
        return facts_html("Solution", facts)


def solution_of(
    problem: Problem,
    legs: Array,
    cost: float,
    iterations: int,
    began: float,
    margins: Margins | None = None,
) -> Solution:
    """Describe the legs that a search found, which cost so much without the unserved requests."""
    ids = problem.request_ids
    visits = legs[(legs["request"] != NONE) & (legs["stop"] != BREAK)]
    routes: list[list[Any]] = [[] for _ in range(len(problem.fleet))]
    for vehicle, request, stop, distance in visits[
        ["vehicle", "request", "stop", "distance"]
    ].tolist():
        if stop != RELOAD or routes[vehicle] or distance > 0:
            routes[vehicle].append(None if stop == RELOAD else ids[request])
    left_out = np.setdiff1d(np.arange(len(ids)), visits["request"])
    driven = np.isin(legs["vehicle"], visits["vehicle"]) | (legs["distance"] > 0)
    driven &= (legs["stop"] != RETURN) | (problem.fleet["returns"][legs["vehicle"]] != NEVER)
    values = problem.requests["value"][left_out]
    cost += values[values < np.inf].sum()
    if margins:  # The search's own cost is that of rows with margins.
        cost = sum(costs(problem, legs_frame(legs[driven], ids)).values())
    cost = round(float(cost), 9)
    unserved, seconds = [ids[request] for request in left_out], time.perf_counter() - began
    return Solution(cost, routes, unserved, iterations, seconds, legs[driven], problem, margins)
