"""Static routes under a timing: padded, or with margins until every stop is likely enough."""

import time
from collections.abc import Callable

import numpy as np
import polars as pl

from ...instances.routing.problem import Problem
from ...instances.routing.timing import Timing
from ...kernels.jit import Array
from ...kernels.routing.network import Network
from ...kernels.routing.records import BREAK, DELIVERY, NONE, PAIR, PICKUP, RETURN
from ...kernels.routing.search import Search
from ...kernels.routing.timetable import all_legs
from ..repair import repair
from .course import ROUNDING, Course, Times, chances, course_of, quantile, sample_times
from .factors import planned_paces, prior_factors
from .forecasts import sample_count, with_forecast
from .limits import DRIVING_TIME, VEHICLE_LIMITS, margin_table, shift_requests

_PATCHES, _PATCH_ITERATIONS = 12, 100  # tries to move unsafe stops, before they are left out
_KEPT = 0.7  # of a margin that the last plan did not need. Without it, risky plans would recur.

Rows = tuple[Array, Array]  # requests and fleet
Opener = Callable[[Rows, Array, Array], tuple[Network, Search]]  # from a plan and a random state


class Margins:
    """A problem as a static search must see it, by the margins that its plans have called for."""

    def __init__(self, problem: Problem, timing: Timing) -> None:
        self.problem, self.timing, self.factors = problem, timing, prior_factors(timing)
        self.paces = planned_paces(timing, self.factors)
        self.travel = problem.travel._replace(speed=problem.travel.speed / self.paces.drive)
        self.shifts = np.zeros((len(problem.fleet) + len(problem.requests), 3))

    def rows(self) -> Rows:
        requests, fleet = self.problem.requests.copy(), self.problem.fleet.copy()
        shift_requests(requests, self.shifts[len(fleet) :], self.paces.service)
        for column, name in enumerate(VEHICLE_LIMITS[:DRIVING_TIME]):
            fleet[name] = np.maximum(fleet[name] + self.shifts[: len(fleet), column], 0.0)
        fleet["reload"] *= self.paces.service
        return requests, fleet

    def legs(self, network: Network, search: Search) -> Array:
        """Return the best plan's legs. A margin may have planned a start before its opening."""
        legs = all_legs(network, search)
        stops = np.flatnonzero((legs["stop"] == PICKUP) | (legs["stop"] == DELIVERY))
        rows = self.problem.requests.take(legs["request"][stops])
        is_pair, is_pickup = rows["goods"] == PAIR, legs["stop"][stops] == PICKUP
        opens = np.where(is_pair & is_pickup, rows["pickup_opens"], rows["opens"])
        legs["start"][stops] = np.maximum(legs["start"][stops], opens)
        loaded = np.where(is_pair & ~is_pickup, rows["pickup_opens"], NONE)
        legs["loaded"][stops] = np.maximum(legs["loaded"][stops], loaded)
        return legs

    def sampled(self, legs: Array) -> tuple[Course, Times]:
        problem, legs = self.problem, legs[legs["stop"] != BREAK]
        course = course_of(legs, problem.requests, problem.fleet, self.travel, self.paces)
        return course, sample_times(course, self.factors, sample_count(len(problem.requests)))

    def forecast(self, frame: pl.DataFrame, legs: Array) -> pl.DataFrame:
        return with_forecast(frame, *self.sampled(legs))

    def review(self, network: Network, search: Search) -> tuple[Array, Array, Array]:
        """Return the shifts that the best plan calls for, the rows that need them, and culprits.

        The last are the requests to leave out, if nothing else helps.
        """
        course, times = self.sampled(self.legs(network, search))
        share, numbers = self.timing.reliability or 0.0, course.stops.request
        margins = np.maximum(quantile(times.arrive, share) - times.arrive[:, 0], 0.0) + ROUNDING
        vehicles, ends = len(self.problem.fleet), course.legs["stop"] == RETURN
        blamed = np.where(ends & (course.previous != NONE), numbers[course.previous], numbers)
        unsafe = (chances(course, times, with_grace=True) < share) & (blamed != NONE)
        rows = np.where(ends, course.legs["vehicle"], vehicles + numbers)[unsafe]
        wanted = margin_table(course, margins, vehicles, len(self.problem.requests))
        return wanted, rows, blamed[unsafe]

    def follow(self, network: Network, search: Search) -> None:
        """Take on the margins of the best plan."""
        wanted = self.review(network, search)[0]
        self.shifts = np.minimum(wanted, _KEPT * self.shifts + (1 - _KEPT) * wanted)

    def secure(
        self, network: Network, search: Search, reopen: Opener, deadline: float
    ) -> tuple[Network, Search]:
        """Return a search whose best plan gives every stop and return the reliability."""
        for patch in range(_PATCHES + len(search.best) + 1):
            wanted, rows, culprits = self.review(network, search)
            if len(rows) == 0:
                break
            self.shifts[rows] = np.minimum(self.shifts[rows], wanted[rows])
            plan = search.best.copy()
            if patch >= _PATCHES:
                plan["vehicle"][culprits] = NONE
            network, search = reopen(self.rows(), plan, search.rng)
            if patch < _PATCHES:
                repair(network, search, _PATCH_ITERATIONS * (time.perf_counter() < deadline))
        return network, search
