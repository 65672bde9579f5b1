"""When each order was placed, and on which working day it is due."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ..files.columns import Column
from ..files.tables import Table
from .clock import Clock
from .dates import EPOCH
from .fields import Fields, missing_field, split_range, split_unit
from .options import SECONDS_IN, Dialect, Units
from .times import CLOCK, DATE, DAY, EMPTY, NUMBER, STAMP, Times, read_times, time_unit

# Numbers that are moments in disguise, as (first, last), from the year 2000 or 2001 to about 2100.
_UNIX_SECONDS = (1e9, 4e9)
_EXCEL_DAYS = (36_526, 73_050)
_EXCEL_1970 = 25_569
_DATE_LIKE = r"\d\D+\d.*\d|\d.*[a-z]{3}.*\d|[a-z]{3}.*\d\D+\d|^(19|20)\d{6}$"


class OrderTimes(NamedTuple):
    """The times of all orders, as written."""

    times: dict[str, Times]  # "placed", "opens" and "closes", and "day" if days are dates
    labels: Column | None  # the working days, if they are not dates
    dates: str | None  # the order of day and month, if known


class Schedule(NamedTuple):
    """The working days in order, and the one that each order belongs to."""

    names: list[str]  # (days,)
    midnights: Array  # (days,), see `Clock`
    day: Array  # (orders,), an index of the above
    dates: list[date | None]  # (days,)
    carried: int = 0  # orders that came after the shift, and wait for the next


def read_order_times(table: Table, fields: Fields, units: Units, dialect: Dialect) -> OrderTimes:
    """Read the time columns. Those that turn out not to be needed leave `fields`."""
    if "placed" not in fields and "date" in fields:
        fields["placed"] = fields.pop("date")
        has_clock = (
            fields["placed"].values().str.contains(r":|\d\s\d+\.\d|\dt\d|^[\d.,]{9,}$").any()
        )
        if len(table) and not has_clock:
            del fields["placed"]
    if "placed" not in fields:
        raise missing_field(table, "placed", "the time at which each order was placed")
    if "opens" in fields or "closes" in fields:
        fields.pop("window", None)
    blank = fields["placed"].holding(pl.Series([None] * len(table), dtype=pl.Float64))
    columns = {"placed": fields["placed"], "opens": blank, "closes": blank}
    columns |= {field: fields[field] for field in ("opens", "closes") if field in fields}
    if "window" in fields:
        columns["opens"], columns["closes"] = split_range(fields["window"], "09:00-11:00")
    unit = units.time or "min"
    for field in ("date", "day"):
        if field in fields and (dates := _as_dates(fields[field], dialect)):
            columns[field] = dates
    times, style = read_times(columns, unit, dialect.dates)
    times = _unmask_moments(times, units, dialect)
    placed = times["placed"]
    if (placed.form == DATE).all():
        cause = "has no time of day; name the column that has with --column placed=NAME"
        placed.column.refuse(placed.dated, cause)

    if (placed.form == NUMBER).any() or not (placed.dated.any() or {"date", "day"} & set(times)):
        if "day" in fields:
            fields.pop("date", None)
        return OrderTimes(times, fields.get("day") or fields.get("date"), style)
    if "day" not in times:
        fields.pop("day", None)
    if "date" in times and (placed.form == CLOCK).any():
        date = times["date"]
        date.column.refuse((placed.form == CLOCK) & ~date.dated, "must hold a date")
        clocks = placed.form == CLOCK
        times["placed"] = placed._replace(
            form=np.where(clocks, STAMP, placed.form),
            seconds=placed.seconds + np.where(clocks, date.seconds // DAY * DAY, 0.0),
        )
    else:
        fields.pop("date", None)
    times.pop("date", None)
    return OrderTimes(times, None, style)


def form_of(read: OrderTimes) -> int | None:
    """Return the form of the log's times, which its first order decides, if it has one."""
    forms = read.times["placed"].form
    forms = forms[forms != EMPTY]
    if not len(forms):
        return None
    if forms[0] == NUMBER:
        return NUMBER
    return STAMP if forms[0] != CLOCK or "day" in read.times else CLOCK


def schedule(read: OrderTimes, clock: Clock) -> Schedule:
    """Give each order its working day."""
    count = len(read.times["placed"].form)
    if clock.form != STAMP:
        if read.labels is not None:
            return _by_label(read.labels, read.times.get("day") or read.times.get("date"))
        names = ["1"] if count else []
        return Schedule(names, np.zeros(len(names)), np.zeros(count, int), [None] * len(names))
    if "day" in read.times:
        given = read.times["day"]
        given.column.refuse(~given.dated, "must hold the date of the working day")
        midnight, carried = clock.wall(given) // DAY * DAY, 0
    else:
        midnight, carried = _by_time(read.times, clock)
    midnights, day = np.unique(midnight, return_inverse=True)
    dates = [date_of(each) for each in midnights]
    return Schedule([str(each) for each in dates], midnights, day, [*dates], carried)


def date_of(midnight: float) -> date:
    """Return the date that starts at `midnight`."""
    return EPOCH + timedelta(seconds=midnight)


def _by_time(times: dict[str, Times], clock: Clock) -> tuple[Array, int]:
    placed, opens, closes = times["placed"], times["opens"], clock.deadlines(times["closes"])
    placed.column.refuse(~placed.dated, "must hold a date and time, as in the first order")
    earliest = np.fmax(clock.wall(placed), np.where(opens.dated, clock.wall(opens), np.nan))
    placed.column.refuse(~(np.abs(earliest) < _UNIX_SECONDS[1] * 2), "is too far from today")
    deadline = np.where(closes.dated, clock.wall(closes), np.inf)
    deadline = np.where(closes.form == EMPTY, clock.wall(placed) + 60 * clock.due_within, deadline)
    own = (earliest - clock.turn) // DAY * DAY
    # An order that comes after the shift waits for the log's next day, so a weekend without
    # orders does not become two working days. If its window does not last, it stays.
    dates = np.unique(own)
    following = np.append(dates[1:], dates[-1:] + DAY)[np.searchsorted(dates, own)]
    following = np.where(deadline < following + clock.start, own + DAY, following)
    waits = (earliest >= own + clock.end) & (deadline >= following + clock.start)
    return np.where(waits, following, own), int(waits.sum())


def _by_label(column: Column, dates: Times | None) -> Schedule:
    """Order days by date or number where they have one, or else as they first appear."""
    texts = column.texts()
    column.refuse(texts.is_null(), "must name the order's day")
    numbers = texts.str.extract(r"^\D*(\d+(?:\.\d+)?)$").cast(pl.Float64, strict=False)
    if dates is not None:
        column.refuse(~dates.dated, "must hold a date")
        midnights, day = np.unique(dates.seconds // DAY * DAY, return_inverse=True)
        days = [date_of(each) for each in midnights]
        return Schedule([str(each) for each in days], np.zeros(len(days)), day, [*days])
    if numbers.null_count() == 0 and numbers.n_unique() == texts.n_unique():
        names = texts.gather(numbers.arg_sort()).unique(maintain_order=True).to_list()
    else:
        names = texts.unique(maintain_order=True).to_list()
    index = {name: day for day, name in enumerate(names)}
    day = np.array([index[text] for text in texts], int)
    return Schedule(names, np.zeros(len(names)), day, [None] * len(names))


def _as_dates(column: Column, dialect: Dialect) -> Column | None:
    """Return a column of days ready for `read_times`, unless they are labels such as 1 or Mon."""
    if column.cells.dtype.is_temporal() or dialect.dates == "excel":
        return column
    texts = column.values()
    if not texts.str.contains(_DATE_LIKE).any():
        return None
    return column.holding(texts.str.replace(r"^(\d{4})(\d\d)(\d\d)$", "$1-$2-$3"))


def _unmask_moments(times: dict[str, Times], units: Units, dialect: Dialect) -> dict[str, Times]:
    """Read Unix times and a spreadsheet's serial numbers as the timestamps that they are."""

    def written(each: Times) -> Array:
        return each.seconds / SECONDS_IN[time_unit(each.column, units.time or "min")]

    placed = times["placed"]
    numbers = written(placed)[placed.form == NUMBER]

    def all_within(first: float, last: float) -> bool:
        return len(numbers) > 0 and bool(((first <= numbers) & (numbers <= last)).all())

    if dialect.dates == "excel":
        scale, zero, offset = DAY, _EXCEL_1970, np.nan
    elif all_within(*_UNIX_SECONDS):
        scale, zero, offset = 1.0, 0, 0.0
    elif all_within(*(1000 * each for each in _UNIX_SECONDS)):
        scale, zero, offset = 0.001, 0, 0.0
    else:
        if all_within(*_EXCEL_DAYS) and not (units.time or split_unit(placed.column.title)[1]):
            cause = "may be a spreadsheet's date; give --dates excel, or else a --time-unit"
            placed.column.refuse(placed.form == NUMBER, cause)
        return times
    moments = {}
    for field, each in times.items():
        number = written(each)
        # Serial numbers below 1 are times of day, and huge numbers stand for no deadline.
        clock = (each.form == NUMBER) & (number <= 1) & (scale == DAY)
        seconds = np.round((number - np.where(clock, 0, zero)) * scale, 0 if scale == DAY else 3)
        stamp = (each.form == NUMBER) & (number != 2**31 - 1) & (seconds > _UNIX_SECONDS[0] / 2)
        stamp &= seconds < 2 * _UNIX_SECONDS[1]
        moments[field] = Times(
            each.column,
            np.select(
                [clock, stamp], [CLOCK, DATE if field in ("date", "day") else STAMP], each.form
            ),
            np.where(clock | stamp, seconds, each.seconds),
            np.where(stamp, offset, each.offset),
        )
    return moments
