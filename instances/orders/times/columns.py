"""Which of an order's columns hold times, and what kind of times they are."""

import warnings
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ....kernels.routing.records import WINDOWS
from ...files.columns import Column
from ...files.joining import file_labels
from ...files.tables import Table
from ..columns.fields import Fields, missing_field
from ..columns.titles import split_unit
from ..options import SECONDS_IN, Dialect, Units
from .cells import CLOCK, DATE, EMPTY, NUMBER, STAMP, Times, read_times, time_unit
from .dates import DAY, date_of, readings
from .ranges import split_list, split_range
from .windows import SUFFIXES

# Numbers that are moments in disguise, as (first, last), from the year 2000 or 2001 to about 2100.
_UNIX_SECONDS = (1e9, 4e9)
_EXCEL_DAYS = (36_526, 73_050)
_EXCEL_1970 = 25_569
# Exports write the first day of their calendar, at the latest in 1970, for an unknown date.
_PLACEHOLDERS_END = 2 * DAY
_GLANCE = 50  # spellings that tell what kind of cells a column holds


class OrderTimes(NamedTuple):
    """The times of all orders, as written."""

    times: dict[str, Times]  # "placed", those of `window_columns`, and "day" if days are dates
    labels: Column | None  # the working days, if they are not dates
    dates: str | None  # the order of day and month, if known
    form: int | None  # NUMBER, CLOCK or STAMP, as most orders have it; None without orders

    @property
    def near(self) -> list[date]:
        """A date in the middle of the log, if it has dates."""
        placed = self.times["placed"]
        return [date_of(np.median(placed.seconds[placed.dated]))] if placed.dated.any() else []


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
        raise missing_field(table, "placed", "the time at which each order was placed", fields)
    columns = {"placed": fields["placed"]} | window_columns(fields)
    unit = units.time or "min"
    for field in ("date", "day"):
        if field in fields and (dates := _as_dates(fields[field], fields["placed"], dialect)):
            columns[field] = dates
    times, style = read_times(columns, unit, dialect.dates)
    times = _check_dates(_unmask_moments(times, units, dialect))
    placed = times["placed"]
    form = _commonest_form(placed)
    if form in (NUMBER, CLOCK) and placed.column.files and not {"date", "day"} & set(fields):
        fields["day"] = file_labels(placed.column)
        return read_order_times(table, fields, units, dialect)
    if form == NUMBER or not (form == STAMP or {"date", "day"} & set(times)):
        if "day" in fields:
            fields.pop("date", None)
        return OrderTimes(times, fields.get("day") or fields.get("date"), style, form)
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
    return OrderTimes(times, None, style, form and STAMP)


def window_columns(fields: Fields) -> Fields:
    """Return the ends of each window, as "opens", "closes", "opens_2", "pickup_opens" and so on.

    The first two are always there. A range that its ends make needless leaves `fields`.
    """
    placed, columns = fields["placed"], {}
    blank = placed.holding(pl.Series([], dtype=pl.Float64).clear(len(placed.cells)))
    for prefix in ("", "pickup_"):
        windows: list[tuple[Column, Column]] = []
        for suffix in SUFFIXES:
            opens, closes, both = (prefix + name + suffix for name in ("opens", "closes", "window"))
            if opens in fields or closes in fields:
                fields.pop(both, None)
                windows.append((fields.get(opens, blank), fields.get(closes, blank)))
            elif both in fields:
                clocks = placed.cells.dtype.is_temporal() or bool(
                    placed.texts().str.contains(":", literal=True).any()
                )
                ranges = split_list(fields[both], WINDOWS - len(windows), "windows")
                windows += [split_range(each, "09:00-11:00", clocks) for each in ranges]
        if len(windows) > WINDOWS:
            raise ValueError(f"{placed.source}: a stop has at most {WINDOWS} windows")
        for suffix, (first, last) in zip(SUFFIXES, windows, strict=False):
            columns |= {f"{prefix}opens{suffix}": first, f"{prefix}closes{suffix}": last}
    return {"opens": blank, "closes": blank} | columns


def _commonest_form(placed: Times) -> int | None:
    counts = np.bincount(np.where(placed.form == DATE, STAMP, placed.form), minlength=STAMP + 1)
    counts[EMPTY] = 0
    first = next((STAMP if form == DATE else int(form) for form in placed.form if form), EMPTY)
    return None if not first else first if counts[first] == counts.max() else int(counts.argmax())


def _check_dates(times: dict[str, Times]) -> dict[str, Times]:
    """Refuse what stands in for a date, and read deadlines that are all at midnight as dates."""
    placed, closes = times["placed"], times["closes"]
    if not placed.dated.any():
        return times
    if placed.seconds[placed.dated].max() > _UNIX_SECONDS[0] / 2:
        for each in (placed, closes):
            unknown = each.dated & (each.seconds < _PLACEHOLDERS_END)
            each.column.refuse(unknown, "stands for an unknown date")
    if (placed.form == DATE).all():
        cause = "has no time of day; name the column that has with --column placed=NAME"
        placed.column.question(placed.dated, cause)
    if len(placed.form) > 1 and not (placed.seconds % DAY).any():
        warnings.warn(
            f"{placed.column.where(0)}: every order is placed at midnight, and so is known at the "
            "start of its day; name the column with the time of day with --column placed=NAME",
            stacklevel=2,
        )
    stamps = closes.form == STAMP
    same_day = stamps & (closes.seconds == placed.seconds // DAY * DAY)
    if same_day.any() and not (closes.seconds[stamps] % DAY).any():
        return times | {"closes": closes._replace(form=np.where(stamps, DATE, closes.form))}
    return times


def _as_dates(column: Column, placed: Column, dialect: Dialect) -> Column | None:
    """Return a column of days ready for `read_times`, unless they are labels such as 1 or Mon.

    Days without a year are labels too, unless the times placed have dates.
    """
    if column.cells.dtype.is_temporal() or dialect.dates == "excel":
        return column
    years = _years(column, dialect)
    if not (any(years) or (years and _years(placed, dialect))):
        return None
    return column.holding(column.values().str.replace(r"^(\d{4})(\d\d)(\d\d)$", "$1-$2-$3"))


def _years(column: Column, dialect: Dialect) -> list[bool]:
    """Tell for each date among a column's first spellings whether it has a year."""
    texts = column.values().drop_nulls().unique(maintain_order=True).head(_GLANCE)
    dates = texts.str.replace(r"t?\d{1,2}:\d.*|\s\d{1,2}(\.\d\d)+$", "")
    return [each.has_year for text in dates for each in readings(text, dialect.dates).values()]


def _unmask_moments(times: dict[str, Times], units: Units, dialect: Dialect) -> dict[str, Times]:
    """Read Unix times and a spreadsheet's serial numbers as the timestamps that they are."""

    def written(each: Times) -> Array:
        return each.seconds / SECONDS_IN[time_unit(each.column, units.time or "min")]

    placed = times["placed"]
    numbers = written(placed)[placed.form == NUMBER]

    def mostly_within(first: float, last: float) -> bool:
        return bool(2 * np.count_nonzero((first <= numbers) & (numbers <= last)) > len(numbers))

    if dialect.dates == "excel":
        scale, zero, offset = DAY, _EXCEL_1970, np.nan
    elif mostly_within(*_UNIX_SECONDS):
        scale, zero, offset = 1.0, 0, 0.0
    elif mostly_within(*(1000 * each for each in _UNIX_SECONDS)):
        scale, zero, offset = 0.001, 0, 0.0
    else:
        if mostly_within(*_EXCEL_DAYS) and not (units.time or split_unit(placed.column.title)[1]):
            cause = "may be a spreadsheet's date; give --dates excel, or else a --time-unit"
            placed.column.question(placed.form == NUMBER, cause)
        return times
    moments = {}
    for field, each in times.items():
        number = written(each)
        # Serial numbers below 1 are times of day, and huge numbers stand for no deadline.
        clock = (each.form == NUMBER) & (number <= 1) & (scale == DAY)
        seconds = np.round((number - np.where(clock, 0, zero)) * scale, 0 if scale == DAY else 3)
        stamp = (each.form == NUMBER) & (number != 2**31 - 1) & (seconds > _UNIX_SECONDS[0] / 2)
        stamp &= seconds < 2 * _UNIX_SECONDS[1]
        is_date = field in ("date", "day") or ("closes" in field and scale == DAY) & (
            number % 1 == 0
        )
        moments[field] = Times(
            each.column,
            np.select([clock, stamp], [CLOCK, np.where(is_date, DATE, STAMP)], each.form),
            np.where(clock | stamp, seconds, each.seconds),
            np.where(stamp, offset, each.offset),
        )
    return moments
