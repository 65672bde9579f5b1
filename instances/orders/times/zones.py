"""Between the wall clock of a time zone and UTC, both in seconds since 1970."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from ....kernels.jit import Array
from .cells import Times
from .dates import DAY

_FEW = 50  # up to this many, grouping by date costs more than it saves
_LAST = 7e9  # a moment in 2191; offsets outside 1970 to then are those of the nearer end
# A zone for each offset and rule under which many people change their clocks.
_CHANGING_ZONES = (
    *("Europe/London", "Europe/Berlin", "Europe/Athens", "America/Halifax", "America/New_York"),
    *("America/Chicago", "America/Denver", "America/Los_Angeles", "America/Anchorage"),
    *("America/Santiago", "Australia/Adelaide", "Australia/Sydney", "Pacific/Auckland"),
)


def find_zone(name: str | None, columns: Iterable[Times]) -> tzinfo | None:
    """Return the named zone, or else the one that the times carry, if any."""
    if name is not None:
        return ZoneInfo(name)
    first = None
    for times in columns:
        dtype = times.column.cells.dtype
        if first is None and isinstance(dtype, pl.Datetime) and dtype.time_zone:
            return ZoneInfo(dtype.time_zone)
        given = ~np.isnan(times.offset)
        if given.any():
            first = float(times.offset[given][0]) if first is None else first
            cause = "has another UTC offset than earlier times; name the shift's with --timezone"
            times.column.question(given & (times.offset != first), cause)
    return None if first is None else timezone(timedelta(seconds=first)) if first else UTC


def may_have_changed(zone: tzinfo | None, seen: float, moments: Array) -> Array:
    """Tell at which moments clocks may have left a fixed offset, which they showed at `seen`."""
    changed = np.zeros(len(moments), bool)
    if isinstance(zone, timezone):
        utc, offset = np.append(seen, moments), zone.utcoffset(None).total_seconds()
        for name in _CHANGING_ZONES:
            same = np.isclose(to_wall(utc, ZoneInfo(name)) - utc, offset)
            changed |= same[0] & ~same[1:]
    return changed


def to_utc(wall: Array, zone: tzinfo | None, fold: int = 0) -> Array:
    """Where a clock change repeats a time, `fold` 0 takes the first and 1 the second."""

    def naive(seconds: float) -> datetime:
        return datetime.fromtimestamp(seconds, UTC).replace(tzinfo=zone, fold=fold)

    return wall if zone is None else wall - _offsets(wall, naive)


def to_wall(utc: Array, zone: tzinfo | None) -> Array:
    """Return what the zone's clocks show."""
    return utc if zone is None else utc + _offsets(utc, lambda s: datetime.fromtimestamp(s, zone))


def _offsets(seconds: Array, moment_at: Callable[[float], datetime]) -> Array:
    """Ask the zone about the two ends of each date, and about each time where they differ."""

    def ask(moments: Array) -> Array:
        offsets = (moment_at(moment).utcoffset() or timedelta() for moment in moments.tolist())
        return np.array([offset.total_seconds() for offset in offsets])

    seconds = np.fmin(np.fmax(seconds, 0.0), _LAST)
    if len(seconds) <= _FEW:
        return ask(seconds)
    dates, index = np.unique(np.floor(seconds / DAY) * DAY, return_inverse=True)
    offsets = ask(dates)[index]
    changing = offsets != ask(dates + DAY)[index]
    offsets[changing] = ask(seconds[changing])
    return offsets
