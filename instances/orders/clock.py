"""Between the user's times and minutes since the start of a working day."""

import warnings
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ..routing.rows import MAX_VALUE
from .options import SECONDS_IN
from .times import CLOCK, DATE, DAY, EMPTY, NUMBER, STAMP, Times, time_unit
from .zones import to_utc, to_wall

_NO_DEADLINE = 2**31 - 1  # what tools that lack infinity write
# A window such as 23:00-01:00 runs past midnight. A longer one has its ends swapped.
_LONGEST_WRAP = 6 * 3600.0
_FORMS = {NUMBER: "plain numbers", CLOCK: "clock times without a date", STAMP: "timestamps"}


@dataclass(frozen=True)
class Clock:
    """How a log tells the time. A working day is named by its `midnight` on the wall clock,
    in seconds since 1970, which is 0 where times have no date.
    """

    form: int  # NUMBER, CLOCK or STAMP
    unit: str  # of the times, if they are numbers
    zone: tzinfo | None
    dates: str | None  # the order of day and month, if known
    start: float  # of the earliest shift, in seconds since midnight
    end: float  # of the latest shift; past DAY if it ends on the next date
    due_within: float = np.inf  # minutes from its placing, for an order without a deadline

    @property
    def turn(self) -> float:
        """When one working day gives way to the next: at midnight, or halfway between shifts."""
        if self.form == NUMBER or self.end <= DAY:
            return 0.0
        return min(self.start, (self.start + self.end - DAY) / 2)

    def wall(self, times: Times) -> Array:
        """Return what the local clock shows at dated times."""
        given = ~np.isnan(times.offset)
        if not given.any():
            return times.seconds
        return np.where(given, to_wall(times.seconds - times.offset, self.zone), times.seconds)

    def minutes_at(self, seconds: Array, midnight: Array | float) -> Array:
        """Return the minutes into a working day at which its clock shows `seconds`."""
        return (to_utc(midnight + seconds, self.zone) - self._origin(midnight)) / 60

    def minutes(self, times: Times, midnight: Array | float) -> Array:
        """Return the minutes into their working days of `times`, NaN where empty."""
        readable = [EMPTY, self.form, *([CLOCK, DATE] if self.form == STAMP else [])]
        cause = f"does not go with the orders' times, which are {_FORMS[self.form]}"
        times.column.refuse(~np.isin(times.form, readable), cause)
        given = ~np.isnan(times.offset)
        if self.zone is None:
            times.column.refuse(given, "has a UTC offset, but the orders have no --timezone")
        next_date = (times.form == CLOCK) & (times.seconds < self.turn)
        wall = np.where(times.dated, times.seconds, midnight + times.seconds + DAY * next_date)
        utc = np.where(given, times.seconds - times.offset, self._utc(times, wall, given))
        return (utc - self._origin(midnight)) / 60

    def request_times(self, times: dict[str, Times], midnight: Array | float) -> dict[str, Array]:
        """Return `reveal`, `opens` and `closes` for orders with the times placed and a window."""
        placed, opens, closes = times["placed"], times["opens"], self.deadlines(times["closes"])
        reveal, first = self.minutes(placed, midnight), self.minutes(opens, midnight)
        placed.column.refuse(np.isnan(reveal), "must hold the time at which the order was placed")
        for each, minutes in ((placed, reveal), (opens, first)):
            each.column.refuse(minutes > MAX_VALUE, "is too far in the future")
        last = self.minutes(closes, midnight)
        wraps = (closes.form == CLOCK) & (last < first)
        if wraps.any():
            later = self.minutes(closes, midnight + DAY) + self._gap(midnight)
            last = np.where(wraps & (later - first <= _LONGEST_WRAP / 60), later, last)
        closes.column.refuse(last < first, "closes the window before it opens")
        last = np.where(np.isnan(last), np.fmax(reveal + self.due_within, first), last)
        # A window that closed before the shift cannot be shown in minutes from 0. A reveal just
        # after its closing keeps it impossible, even at the depot.
        reveal = np.maximum(reveal, np.where(last < 0, 1 / 60, 0.0))
        last = np.maximum(last, 0.0)
        return {"reveal": reveal, "opens": np.fmax(first, 0.0), "closes": last}

    def deadlines(self, closes: Times) -> Times:
        """Read a date as the end of that day, and a huge number as no deadline."""
        largest = _NO_DEADLINE * SECONDS_IN[time_unit(closes.column, self.unit)]
        endless = (closes.form == NUMBER) & (closes.seconds >= min(largest, _NO_DEADLINE * 60))
        seconds = np.where(endless, np.nan, closes.seconds + DAY * (closes.form == DATE))
        return closes._replace(form=np.where(endless, EMPTY, closes.form), seconds=seconds)

    def user_time(self, minutes: float, midnight: float) -> float | time | datetime:
        """Return a finite time of a working day in the form of the log's own times."""
        seconds = float(self._origin(midnight)[0]) + 60 * minutes
        if self.form == NUMBER:
            return seconds / SECONDS_IN[self.unit]
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=round(seconds, 3))
        if self.form == CLOCK:
            return moment.time()
        return moment.astimezone(self.zone) if self.zone else moment.replace(tzinfo=None)

    def user_times(self, minutes: Array, midnight: float) -> pl.Series:
        """Return `user_time` for many, with null where they are not finite."""
        seconds = self._origin(midnight) + 60 * np.where(np.isfinite(minutes), minutes, np.nan)
        if self.form == NUMBER:
            return pl.Series(seconds / SECONDS_IN[self.unit], nan_to_null=True)
        ticks = pl.Series(np.round(seconds * 1000), nan_to_null=True).cast(pl.Int64)
        moments = ticks.cast(pl.Datetime("ms"))
        if self.form == CLOCK:
            return moments.dt.time()
        if self.zone is None:
            return moments
        return moments.dt.replace_time_zone("UTC").dt.convert_time_zone(_zone_name(self.zone))

    def describe(self) -> str:
        """Say how times were read."""
        if self.form == NUMBER:
            return f"plain numbers in {self.unit}"
        zone = f" in {self.zone}" if self.zone else " without a time zone"
        return _FORMS[self.form] + (zone if self.form == STAMP else "")

    def _origin(self, midnight: Array | float) -> Array:
        return to_utc(np.atleast_1d(midnight + self.start), self.zone)

    def _gap(self, midnight: Array | float) -> Array:
        """Return the minutes from the start of one working day to that of the next."""
        return (self._origin(midnight + DAY) - self._origin(midnight)) / 60

    def _utc(self, times: Times, wall: Array, has_offset: Array) -> Array:
        if self.zone is None or (has_offset | (times.form == EMPTY)).all():
            return wall
        first, second = (to_utc(wall, self.zone, fold) for fold in (0, 1))
        skipped = (first > second) & (times.form == STAMP) & ~has_offset
        times.column.refuse(skipped, f"is skipped by a clock change in --timezone {self.zone}")
        if (twice := (first < second) & ~has_offset).any():
            warnings.warn(
                f"{times.column.where(int(twice.argmax()))}: a clock change repeats this time, and "
                "the first is taken; a UTC offset in the cell settles it",
                stacklevel=2,
            )
        return first


def _zone_name(zone: tzinfo) -> str:
    """Polars knows zones by name, and has names only for offsets of whole hours."""
    if isinstance(zone, ZoneInfo):
        return zone.key
    hours = (zone.utcoffset(None) or timedelta()) / timedelta(hours=1)
    return f"Etc/GMT{-int(hours):+d}" if hours in range(-12, 15) and hours else "UTC"
