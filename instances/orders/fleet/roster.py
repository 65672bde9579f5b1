"""Which vehicles work on which day."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from ...files.columns import Column
from ..columns.fields import refuse_repeats
from ..times.clock import Clock
from ..times.dates import date_of, day_of
from ..times.labels import weekdays_in


class Duty(NamedTuple):
    """The days on which each row of a fleet's table holds."""

    first: Array  # (rows,), the midnight of its first date, or -inf
    last: Array  # (rows,), that of its last date, or inf
    weekdays: Array  # (rows, 7), from Monday
    labels: Array  # (rows,), the lower-case name of its day in a log without dates, or ""

    @classmethod
    def daily(cls, rows: int) -> "Duty":
        """Every row holds on every day."""
        always = np.full(rows, np.inf)
        return cls(-always, always, np.ones((rows, 7), bool), np.full(rows, "", object))

    @property
    def varies(self) -> bool:
        """Whether some row does not hold on every day."""
        return bool(np.isfinite(self.first).any() or not self.weekdays.all() or self.labels.any())

    def on(self, name: str, day: date | None, weekday: int | None) -> Array:
        """Return which rows hold on a day."""
        holds = (self.labels == "") | (self.labels == name.lower())
        holds &= self.weekdays.all(axis=1) if weekday is None else self.weekdays[:, weekday]
        if day is None:
            return holds & np.isinf(self.first)
        return holds & (self.first <= day_of(day)) & (day_of(day) <= self.last)


@dataclass(frozen=True, eq=False)
class Roster:
    """A row for each vehicle, or for each shift of a vehicle."""

    ids: Array  # (rows,), of Python integers or strings
    vehicles: Array  # (rows,), without their times
    starts: Array  # (rows,), in seconds since midnight, or as the log's numbers in seconds
    ends: Array
    overruns: Array  # (rows,), seconds past its end in which a vehicle may finish its orders
    breaks: Array  # (rows, BREAKS, 3), minutes, and a window in the seconds of `starts`
    duty: Duty | None  # None if every day has the same vehicles
    id_column: Column | None  # to point at a vehicle that is twice on one day
    description: str

    def rows_on(self, name: str, day: date | None) -> Array:
        """Return the rows of the vehicles that work on a day."""
        if self.duty is None:
            return np.arange(len(self.ids))
        named = weekdays_in(name) or ()
        weekday = day.weekday() if day else min(named) if len(named) == 1 else None
        rows = self.duty.on(name, day, weekday).nonzero()[0]
        if self.id_column and len(set(self.ids[rows])) < len(rows):
            column = self.id_column.take(rows)
            refuse_repeats(column, column.labels(), f", on {day or name}")
        return rows

    def fleet(self, rows: Array, clock: Clock, midnight: float) -> Array:
        """Return the fleet of one working day, whose shifts a clock change may lengthen."""
        fleet, breaks = self.vehicles.take(rows), self.breaks[rows]
        times = np.append(self.starts[rows], self.ends[rows] + self.overruns[rows])
        ready, closes = clock.minutes_at(times, midnight).reshape(2, -1)
        fleet["ready"] = np.maximum(ready, 0.0)
        fleet["closes"] = np.maximum(closes, fleet["ready"])
        if (due := breaks[:, :, 0] > 0).any():
            windows = clock.minutes_at(breaks[due, 1:].ravel(), midnight).reshape(-1, 2)
            breaks[due, 1:] = np.maximum(windows, 0.0)
            fleet["breaks"] = breaks
        return fleet

    def closing_times(self, midnights: Array, latest: float) -> Array:
        """Return when the last shift of each date ends, in seconds since its midnight."""
        if self.duty is None:
            return np.full(len(midnights), latest)
        working = (self.rows_on("", date_of(midnight)) for midnight in midnights)
        return np.array([max(self.ends[rows], default=latest) for rows in working])
