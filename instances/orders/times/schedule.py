"""On which working day each order is due."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from ...files.columns import Column
from .cells import CLOCK, EMPTY, STAMP, Times
from .clock import Clock
from .columns import OrderTimes
from .dates import DAY, date_of
from .labels import order_labels
from .windows import SUFFIXES

_FARTHEST = 8e9  # seconds from 1970, which reach past the year 2200


class Schedule(NamedTuple):
    """The working days in order, and the one that each order belongs to."""

    names: list[str]  # (days,)
    midnights: Array  # (days,), see `Clock`
    day: Array  # (orders,), an index of the above
    dates: list[date | None]  # (days,)
    carried: int = 0  # orders that came after the shift, and wait for the next


def schedule(
    read: OrderTimes, clock: Clock, closing_times: Callable[[Array, float], Array]
) -> Schedule:
    """Give each order its working day. `closing_times` tells when work ends on given dates."""
    count = len(read.times["placed"].form)
    if clock.form != STAMP:
        if read.labels is not None:
            return _by_label(
                read.labels, read.times.get("day") or read.times.get("date"), read.dates
            )
        names = ["1"] if count else []
        return Schedule(names, np.zeros(len(names)), np.zeros(count, int), [None] * len(names))
    if "day" in read.times:
        given = read.times["day"]
        given.column.refuse(~given.dated, "must hold the date of the working day")
        midnight, carried = clock.wall(given) // DAY * DAY, 0
    else:
        midnight, carried = _by_time(read.times, clock, closing_times)
    midnights, day = np.unique(midnight, return_inverse=True)
    dates = [date_of(each) for each in midnights]
    return Schedule([str(each) for each in dates], midnights, day, [*dates], carried)


def _by_time(
    times: dict[str, Times], clock: Clock, closing_times: Callable[[Array, float], Array]
) -> tuple[Array, int]:
    times = _first_window(times)
    placed, opens, closes = times["placed"], times["opens"], clock.deadlines(times["closes"])
    placed.column.refuse(~placed.dated, "must hold a date and time, as the other orders do")
    earliest = np.fmax(clock.wall(placed), np.where(opens.dated, clock.wall(opens), np.nan))
    placed.column.refuse(~(np.abs(earliest) < _FARTHEST), "is too far from today")
    deadline = np.where(closes.dated, clock.wall(closes), np.inf)
    deadline = np.where(closes.form == EMPTY, clock.wall(placed) + 60 * clock.due_within, deadline)
    own = (earliest - clock.turn) // DAY * DAY
    opening = clock.window(times | {"closes": closes}, own)[0]
    if opening is not None:  # placed during one shift, for a window in the next
        tomorrow = (
            (opens.form == CLOCK) & (opening >= DAY + clock.turn) & (earliest < own + clock.end)
        )
        own = own + DAY * tomorrow
    # An order that comes after the shift waits for the log's next day, so a weekend without
    # orders does not become two working days. If its window does not last, it stays.
    dates, index = np.unique(own, return_inverse=True)
    following = np.append(dates[1:], dates[-1:] + DAY)[index]
    following = np.where(deadline < following + clock.start, own + DAY, following)
    waits = (earliest >= own + closing_times(dates, clock.end)[index]) & (
        deadline >= following + clock.start
    )
    return np.where(waits, following, own), int(waits.sum())


def _first_window(times: dict[str, Times]) -> dict[str, Times]:
    """A pair belongs to the day of its pickup, and a stop is due when its last window closes."""

    def either(where: Array, one: Times, other: Times) -> Times:
        return Times(
            other.column, *(np.where(where, a, b) for a, b in zip(one[1:], other[1:], strict=True))
        )

    ends = {name: times[name] for name in ("opens", "closes")}
    for later in filter(None, (times.get("closes" + suffix) for suffix in SUFFIXES[1:])):
        ends["closes"] = either(later.seconds > ends["closes"].seconds, later, ends["closes"])
    for name in ends:
        if pickup := times.get("pickup_" + name):
            ends[name] = either(pickup.form != EMPTY, pickup, ends[name])
    return times | ends


def _by_label(column: Column, dates: Times | None, style: str | None) -> Schedule:
    texts = column.texts()
    column.refuse(texts.is_null(), "must name the order's day")
    if dates is not None:
        column.refuse(~dates.dated, "must hold a date")
        midnights, day = np.unique(dates.seconds // DAY * DAY, return_inverse=True)
        days = [date_of(each) for each in midnights]
        return Schedule([str(each) for each in days], np.zeros(len(days)), day, [*days])
    names = order_labels(column, style)
    index = {name: day for day, name in enumerate(names)}
    day = np.array([index[text] for text in texts], int)
    return Schedule(names, np.zeros(len(names)), day, [None] * len(names))
