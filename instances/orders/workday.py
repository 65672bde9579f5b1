"""One working day of a log, and the way between the user's terms and the kernels'."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.records import NONE
from ..checks import real_number
from ..routing.problem import Day, Problem, Sampler
from ..routing.rows import make_requests
from .fields import single
from .loads import LoadUnit, read_demands
from .places import Places
from .times import Clock, Times, read_minutes, read_times

UserTime = float | str | dt.time | dt.date | dt.datetime

_LONGEST = 1e9  # minutes; later moments have no place in the calendar


@dataclass(frozen=True, eq=False)
class Terms:
    """What all the days of a log share."""

    clock: Clock
    places: Places
    unit: str  # of a length of time given as a plain number
    service: float  # minutes, for an order that states none
    load: LoadUnit | None  # of demands and capacities

    def read(self, moments: dict[str, Any], near: dt.date | None) -> dict[str, Times]:
        """Read arguments that are times, as the log's cells were, on or around a date."""
        columns = {name: single(name, value) for name, value in moments.items()}
        return read_times(columns, self.clock.unit, self.clock.dates, [near] if near else [])[0]


@dataclass(frozen=True, eq=False)
class Workday:
    """A day's problem, in minutes since its earliest shift began, and what came before it."""

    name: str  # the date as 2026-03-02, or the log's own label
    problem: Problem
    sampler: Sampler | None  # draws from earlier days only; None if there are none
    vehicle_ids: tuple[int | str, ...]  # the user's id of each vehicle number
    _terms: Terms = field(repr=False)
    _midnight: float = field(repr=False)
    date: dt.date | None = None  # on which the shift starts, if the log has dates

    @property
    def day(self) -> Day:
        """The problem and its sampler."""
        return Day(self.problem, self.sampler)

    def to_minutes(self, moment: UserTime) -> float:
        """Return the minutes since the start of the day, which are negative before it."""
        times = self._terms.read({"the time": moment}, self.date)["the time"]
        minutes = self._terms.clock.minutes(times, self._midnight)
        times.column.refuse(~np.isfinite(minutes), "is not a time")
        return float(minutes[0])

    def from_minutes(self, minutes: float) -> float | dt.time | dt.datetime:
        """Return a number, clock time or timestamp, whichever the log's times are."""
        minutes = real_number("minutes", minutes, -_LONGEST, _LONGEST)
        return self._terms.clock.user_time(minutes, self._midnight)

    def vehicle_number(self, vehicle_id: int | str) -> int:
        """Return the number in the fleet of the user's vehicle."""
        for number, known in enumerate(self.vehicle_ids):
            if str(known) == str(vehicle_id):
                return number
        raise ValueError(f"the fleet has no vehicle {vehicle_id!r}")

    def request(
        self,
        place: Any,
        placed: UserTime,
        *,
        opens: UserTime | None = None,
        closes: UserTime | None = None,
        service: float | str | dt.timedelta | None = None,
        demand: float | None = None,
        vehicle: int | str | None = None,
    ) -> Array:
        """Return one new order as an array of one request. Its values are read as the log's are.

        Args:
            place: A matrix label, (latitude, longitude) or (x, y).
            placed: When the order came.
            opens, closes: The window in which service starts. By default it closes as
                the log's `due_within` says.
            service: How long service takes.
            demand: The capacity that it uses; by default 1.
            vehicle: The id of the only vehicle that may serve it.
        """
        terms = self._terms
        times = terms.read({"placed": placed, "opens": opens, "closes": closes}, self.date)
        return make_requests(
            **terms.places.locate(terms.places.fields_of("place", place)),
            **terms.clock.request_times(times, self._midnight),
            service=read_minutes(single("service", service), terms.unit, terms.service),
            demand=read_demands(single("demand", demand), terms.load),
            pinned=NONE if vehicle is None else self.vehicle_number(vehicle),
        )
