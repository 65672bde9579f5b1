"""The hours and the days on which each vehicle works."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ...files.columns import Column
from ..columns.fields import Fields, single
from ..options import SECONDS_IN
from ..times.cells import CLOCK, EMPTY, NUMBER, STAMP, Times, read_times
from ..times.columns import OrderTimes
from ..times.dates import DAY, date_of
from ..times.labels import weekdays_in
from ..times.ranges import split_range
from .roster import Duty

_OFF = ["off", "day off", "rest", "holiday", "leave", "sick", "closed", "frei"]


class Shifts(NamedTuple):
    """When the rows of a fleet work. Each array has one entry for all, or one for each."""

    starts: Array  # in seconds since midnight, or as the log's numbers in seconds
    ends: Array
    form: int  # NUMBER, or else CLOCK
    stamps: tuple[Times, Times]  # the starts and ends as written

    def describe(self, unit: str) -> str:
        """Name the earliest start and the latest end."""
        return "-".join(
            show_time(each, self.form, unit) for each in (self.starts.min(), self.ends.max())
        )


def days_off(fields: Fields, rows: int, has_default: bool) -> Array:
    """Return which rows of a roster say that their vehicle does not work."""
    hours = [fields[field].values() for field in ("shift", "ready", "closes") if field in fields]
    off = np.zeros(rows, bool)
    for cells in hours:
        off |= cells.is_in(_OFF).fill_null(False).to_numpy()
    if hours and "day" in fields and not has_default:
        blank = np.all([cells.is_null().to_numpy() for cells in hours], axis=0)
        off |= blank & ~blank.all()
    return off


def read_shifts(fields: Fields, shift: Any, orders: OrderTimes, unit: str) -> Shifts:
    """Read each vehicle's hours. The option `shift` stands in for empty cells."""
    usual: Fields = dict(zip(("ready", "closes"), _shift_option(shift), strict=True))
    own: Fields = {}
    if "shift" in fields:
        own["ready"], own["closes"] = split_range(fields["shift"], "08:00-17:00")
    own |= {field: fields[field] for field in usual if field in fields}
    columns = usual | {field: _or_else(column, usual[field]) for field, column in own.items()}
    times, form = read_times(columns, unit, orders.dates, orders.near)[0], orders.form
    ready, closes = times["ready"], times["closes"]
    numeric = any((each.form == NUMBER).any() for each in (ready, closes))
    if form == NUMBER or (form is None and numeric):
        for each in (ready, closes):
            each.column.refuse(
                each.form > NUMBER, "must be a plain number, as the orders' times are"
            )
        ready.column.refuse(np.isinf(ready.seconds), "must be finite")
        starts, ends = np.broadcast_arrays(_filled(ready, 0.0), _filled(closes, np.inf))
        closes.column.refuse((ends < starts)[: len(closes.form)], "ends the shift before it starts")
        return Shifts(starts, np.maximum(starts, ends), NUMBER, (ready, closes))
    for each in (ready, closes):
        timed = np.isin(each.form, [EMPTY, CLOCK, STAMP]) & np.isnan(each.offset)
        each.column.refuse(~timed, "must be a local clock time, as in 08:00-17:00")
    starts, ends = np.broadcast_arrays(_filled(ready, 0.0) % DAY, _filled(closes, DAY) % DAY)
    lengths = np.where(ends == starts, DAY, (ends - starts) % DAY)
    if (starts + lengths).max() - starts.min() > DAY:
        # Shifts that start in the small hours continue the working day of the evening before.
        options = (np.where(starts < first, starts + DAY, starts) for first in np.unique(starts))
        starts = min(options, key=lambda moved: (moved + lengths).max() - moved.min())
    return Shifts(starts, starts + lengths, CLOCK, (ready, closes))


def read_duty(fields: Fields, shifts: Shifts, rows: int, orders: OrderTimes) -> Duty:
    """Read each row's days: from a column of dates, weekdays or labels, or from its timestamps."""
    duty = Duty.daily(rows)
    ready, closes = shifts.stamps
    if "day" in fields:
        _read_days(fields["day"], duty, orders)
    elif ready.column.rows is not None and ready.dated.any():
        first = ready.seconds - shifts.starts  # a start in the small hours has moved past DAY
        last = np.where(closes.dated, np.fmax(closes.seconds - shifts.ends, first), first)
        if ready.dated.all() and first.min() == last.max():
            warnings.warn(
                f"{ready.column.source}: every shift has the date {date_of(first[0])}, and is "
                "taken to hold on every day; a column 'date' keeps a row to its date",
                stacklevel=2,
            )
        else:
            duty.first[ready.dated], duty.last[ready.dated] = first[ready.dated], last[ready.dated]
    if orders.form not in (STAMP, None) and not {"date", "day"} & set(orders.times):
        column = fields.get("day", ready.column)
        column.question(np.isfinite(duty.first), "has a date, but the orders have no dates")
    return duty


def _read_days(column: Column, duty: Duty, orders: OrderTimes) -> None:
    """Fill `duty` from a column whose empty cells mean every day."""
    texts = column.values()
    labels = set(orders.labels.values()) if orders.labels else set()
    left = texts.is_not_null().to_numpy().copy()
    for text in texts.drop_nulls().unique():
        rows = (texts == text).fill_null(False).to_numpy()
        if weekdays := weekdays_in(text):
            duty.weekdays[rows] = [day in weekdays for day in range(7)]
        elif labels and not {"date", "day"} & set(orders.times):
            duty.labels[rows] = text
        else:
            continue
        left &= ~rows
    if left.any():
        dates = texts.str.replace(r"^(\d{4})(\d\d)(\d\d)$", "$1-$2-$3").set(pl.Series(~left), None)
        days = read_times({"day": column.holding(dates)}, "min", orders.dates, orders.near)[0][
            "day"
        ]
        column.refuse(
            left & ~days.dated, "must be a date or weekdays, such as 2026-03-02 or Mon-Fri"
        )
        duty.first[left] = duty.last[left] = days.seconds[left] // DAY * DAY


def _or_else(column: Column, default: Column) -> Column:
    if default.cells[0] is None or not column.values().has_nulls():
        return column
    return column.holding(column.values().fill_null(default.values()[0]))


def _shift_option(shift: Any) -> tuple[Column, Column]:
    if isinstance(shift, tuple | list) and len(shift) == 2:
        return single("--shift", shift[0]), single("--shift", shift[1])
    return split_range(single("--shift", shift), "08:00-17:00 or 0-480")


def _filled(times: Times, default: float) -> Array:
    return np.where(times.form == EMPTY, default, times.seconds)


def show_time(seconds: float, form: int, unit: str) -> str:
    """Write a time of a shift as the user would."""
    if form == NUMBER:
        return f"{seconds / SECONDS_IN[unit]:g}"
    hours, minutes = divmod(round((seconds if seconds <= DAY else seconds % DAY) / 60), 60)
    return f"{hours:02d}:{minutes:02d}"
