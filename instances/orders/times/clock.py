"""Between the user's times and minutes since the start of a working day."""

import warnings
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ..options import SECONDS_IN
from .cells import CLOCK, DATE, EMPTY, NUMBER, STAMP, Times, time_unit
from .dates import DAY
from .windows import Hours, place_window
from .zones import may_have_changed, to_utc, to_wall

_NO_DEADLINE = 2**31 - 1  # what tools that lack infinity write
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
    seen: float = 0.0  # a moment of the log, in seconds since 1970, at which `zone` held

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
        moments, index = np.unique(midnight + seconds, return_inverse=True)
        return (to_utc(moments, self.zone)[index] - self._origin(midnight)) / 60

    def minutes(self, times: Times, midnight: Array | float, clocks: Array | None = None) -> Array:
        """Return the minutes into their working days of `times`, NaN where empty.

        `clocks` gives the seconds since `midnight` of those that are clock times, if known.
        """
        readable = [EMPTY, self.form, *([CLOCK, DATE] if self.form == STAMP else [])]
        cause = f"does not go with the orders' times, which are {_FORMS[self.form]}"
        times.column.refuse(~np.isin(times.form, readable), cause)
        given = ~np.isnan(times.offset)
        self._check_offsets(times, given)
        since = self._since(times, midnight)
        if clocks is not None:
            since = np.where(times.form == CLOCK, clocks, since)
        wall = np.where(times.dated, times.seconds, midnight + since)
        utc = np.where(given, times.seconds - times.offset, self._utc(times, wall, given))
        return (utc - self._origin(midnight)) / 60

    def window(
        self, times: dict[str, Times], midnight: Array | float
    ) -> tuple[Array | None, Array | None]:
        """Return the seconds since `midnight` of those ends of windows that are clock times."""
        opens, closes = times["opens"], times["closes"]
        if not ((opens.form == CLOCK) | (closes.form == CLOCK)).any():
            return None, None
        placed, first = self._since(times["placed"], midnight), self._since(opens, midnight)
        return place_window(placed, opens, first, closes, Hours(self.start, self.end, self.turn))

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

    def _since(self, times: Times, midnight: Array | float) -> Array:
        """Return the seconds on the wall clock since the midnight of each one's working day."""
        next_date = (times.form == CLOCK) & (times.seconds < self.turn)
        return np.where(times.dated, self.wall(times) - midnight, times.seconds + DAY * next_date)

    def _check_offsets(self, times: Times, given: Array) -> None:
        if self.zone is None:
            times.column.question(given, "has a UTC offset, but the orders have no --timezone")
        elif (fixed := self.zone.utcoffset(None)) is not None:
            other = given & (times.offset != fixed.total_seconds())
            if other.any():
                changed = may_have_changed(self.zone, self.seen, times.seconds - times.offset)
                cause = f"may lie past a clock change from the orders' {self.zone}; give --timezone"
                times.column.question(other & changed, cause)

    def _utc(self, times: Times, wall: Array, has_offset: Array) -> Array:
        if self.zone is None or (has_offset | (times.form == EMPTY)).all():
            return wall
        first, second = (to_utc(wall, self.zone, fold) for fold in (0, 1))
        skipped = (first > second) & (times.form == STAMP) & ~has_offset
        times.column.question(skipped, f"is skipped by a clock change in --timezone {self.zone}")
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
