"""Cells that hold times: numbers, clock times, dates or timestamps, all read as seconds."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ...files.columns import Column
from ...routing.row_checks import MAX_VALUE
from ..columns.titles import split_unit
from ..options import SECONDS_IN
from .dates import DAY, date_of, read_dates

EMPTY, NUMBER, CLOCK, DATE, STAMP = range(5)

_NUMBER = r"^'?[-+−]?([\d.,]*\d[.,]?(e[-+]?\d+)?|\d{1,3}([\s'’]\d{3})+([.,]\d+)?|inf(inity)?)$"
_NUMERIC_DATE = r"^\d{1,2}\.\d{1,2}\.(\d\d|\d{4})$|^\d{4}\.\d{1,2}\.\d{1,2}$"
_FROM_CLOCK_ON = r"[0-9]{1,2}:[0-9].*"
_CLOCK = (
    r"^(?<hours>[0-9]{1,2}):(?<minutes>[0-5][0-9])(?::(?<seconds>[0-5][0-9](?:[.,][0-9]+)?))?"
    r"\s*(?:(?<half>[ap])(?:\.?\s?m\.?)?|uhr|h)?"
    r"\s*(?<utc>z|utc|gmt)?(?:(?<sign>[-+])(?<east>[01]?[0-9]):?(?<rest>[0-5][0-9])?)?$"
)
_USUAL_STAMP = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}[ t]([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}$"
# Rarer spellings of a clock time, and how each becomes one that `_CLOCK` reads.
_RESPELLINGS = (
    (r"^(\d{8})t(\d\d)(\d\d)(\d\d)", "${1}t$2:$3:$4"),
    (r"(^|\s)(12\s*)?(noon|midday)$", "${1}12:00"),
    (r"(^|\s)(12\s*)?midnight$", "${1}24:00"),
    (r"(^|\s)(\d{1,2})\s*uhr$", "$1$2:00"),
    (r"(^|\s)(\d{1,2})h(\d\d)$", "$1$2:$3"),
    (r"(\d,?\s+\d{1,2})\.(\d\d)\.(\d\d)$", "$1:$2:$3"),
    (r"(\d,?\s+\d{1,2})\.(\d\d)$", "$1:$2"),
    (r"(^|\s)(\d{1,2})\.(\d\d\s*([ap]\.?m\.?|uhr))$", "$1$2:$3"),
    (r"(^|\s)(\d{1,2})\s*([ap]\.?m\.?)$", "$1$2:00$3"),
)
_LONG_WITH_ONE_COLON = r"^(0?[3-9]|[1-9]\d):\d\d$"  # few stops take three hours or more
_WITH_UNIT = r"^(.*\d)\s*(?:(s)(?:ec|econd)?|(min)(?:ute)?|(h)(?:r|our)?|(d)(?:ay)?)s?\.?$"


class Times(NamedTuple):
    """A column of times, as written."""

    column: Column
    form: Array  # (cells,), EMPTY, NUMBER, CLOCK, DATE or STAMP
    seconds: Array  # the number, the time since midnight, or since 1970 on the wall clock
    offset: Array  # seconds east of UTC, NaN where not given

    @property
    def dated(self) -> Array:
        return self.form >= DATE


def time_unit(column: Column, default: str) -> str:
    """Return the unit of a column's plain numbers."""
    unit = split_unit(column.title)[1]
    return "min" if unit == "m" else unit if unit in SECONDS_IN else default


def read_times(
    columns: dict[str, Column], unit: str, style: str | None, near: Collection[date] = ()
) -> tuple[dict[str, Times], str | None]:
    """Read columns of times together, and return the style of their dates too.

    Dates without a year are taken to lie around `near`.
    """
    times, dates = {}, {}
    for field, column in columns.items():
        if column.cells.dtype.is_temporal() or column.cells.dtype.is_numeric():
            times[field] = _typed(column, unit)
        else:
            times[field], texts = _spelled(column, unit)
            dates[field] = column.holding(texts)
    for each in times.values():
        if each.column.cells.dtype.is_temporal() and dates and each.dated.any():
            near = [*near, date_of(float(np.median(each.seconds[each.dated])))]
    days, style = read_dates(list(dates.values()), style, near)
    for field, day in zip(dates, days, strict=True):
        times[field].seconds[:] += np.nan_to_num(day)
    for each in times.values():
        if split_unit(each.column.title)[1] == "utc":
            each.offset[(each.form == STAMP) & np.isnan(each.offset)] = 0.0
    return times, style


def read_minutes(column: Column, unit: str, default: float) -> Array:
    """Read lengths of time, written as 5, 5 min or 0:05:00."""
    named = np.full(len(column.cells), np.nan)
    plain = column
    if column.cells.dtype == pl.String and column.cells.str.contains(r"[^0-9.,]").any():
        amount, *units = column.values().str.extract_groups(_WITH_UNIT).struct.unnest()
        for given, seconds in zip(units, [*SECONDS_IN.values(), DAY], strict=True):
            named[given.is_not_null().to_numpy()] = seconds
        cause = "may be hours and minutes or minutes and seconds; write it as h:mm:ss"
        column.question(column.cells.str.contains(_LONG_WITH_ONE_COLON), cause)
        plain = column.holding(amount.zip_with(amount.is_not_null(), column.cells))
    times = _typed(plain, unit) if plain.cells.dtype != pl.String else _spelled(plain, unit)[0]
    column.refuse(times.dated, "is not a length of time, such as 5, 5 min or 0:05:00")
    seconds = times.seconds * np.nan_to_num(named / SECONDS_IN[time_unit(column, unit)], nan=1.0)
    column.refuse((seconds < 0) | (seconds > MAX_VALUE), f"must be from 0 to {MAX_VALUE:g} s")
    return np.where(times.form == EMPTY, default, seconds / 60)


def _typed(column: Column, unit: str) -> Times:
    cells, offset = column.cells, np.nan
    if isinstance(cells.dtype, pl.Datetime):
        form, seconds = STAMP, cells.dt.epoch("us").to_numpy() / 1e6
        offset = 0.0 if cells.dtype.time_zone else np.nan
    elif cells.dtype == pl.Date:
        form, seconds = DATE, cells.to_physical().to_numpy() * DAY
    elif cells.dtype == pl.Time:
        form, seconds = CLOCK, cells.to_physical().to_numpy() / 1e9
    elif cells.dtype == pl.Duration:
        form, seconds = CLOCK, cells.dt.total_microseconds().to_numpy() / 1e6
    else:
        form, seconds = NUMBER, _in_seconds(column, unit)
    empty = np.isnan(seconds)
    return Times(column, np.where(empty, EMPTY, form), seconds, np.where(empty, np.nan, offset))


def _in_seconds(column: Column, unit: str) -> Array:
    with np.errstate(over="ignore"):
        return column.numbers(np.nan) * SECONDS_IN[time_unit(column, unit)]


def _spelled(column: Column, unit: str) -> tuple[Times, pl.Series]:
    """Read text. The dates in it are returned apart, and are not yet part of the seconds."""
    texts = column.values()
    numeric = (texts.str.contains(_NUMBER) & ~texts.str.contains(_NUMERIC_DATE)).fill_null(False)
    numbers = np.full(len(texts), np.nan)
    if numeric.any():
        column.refuse(texts.str.contains(r"^0\d{3}$"), "looks like a clock time without its colon")
        numbers = _in_seconds(column.holding(texts.set(~numeric, None)), unit)
    parts = _clock_parts(texts.set(numeric, None))
    column.refuse(parts["impossible"], "is not a time of day")
    timed, dated = (parts[name].is_not_null().to_numpy() for name in ("seconds", "date"))
    form = np.select(
        [numeric.to_numpy(), timed & dated, timed, dated], [NUMBER, STAMP, CLOCK, DATE]
    )
    offset = parts["offset"].to_numpy().copy()
    column.refuse((form == CLOCK) & ~np.isnan(offset), "has a UTC offset, so it needs a date")
    seconds = np.select([timed, dated], [parts["seconds"].to_numpy(), 0.0], numbers)
    return Times(column, form, seconds, offset), parts["date"]


def _usual_parts(texts: pl.Series) -> pl.DataFrame:
    """The quick way, for timestamps such as 2026-03-02 09:30:00 whose parts have fixed places."""
    hours, minutes, seconds = (
        texts.str.slice(first, 2).cast(pl.Float64, strict=False) for first in (11, 14, 17)
    )
    seconds = 3600 * hours + 60 * minutes + seconds.fill_null(0)
    parts = pl.DataFrame({"date": texts.str.slice(0, 10), "seconds": seconds})
    return parts.with_columns(offset=pl.lit(None, pl.Float64), impossible=pl.lit(False))


def _clock_parts(texts: pl.Series) -> pl.DataFrame:
    """Split text into its date, its seconds since midnight and its UTC offset."""
    if texts.str.contains(_USUAL_STAMP).all():
        return _usual_parts(texts)
    rare = (~texts.str.contains(":", literal=True) | texts.str.contains(r"^\d{8}t")).arg_true()
    if len(rare):
        respelled = texts.gather(rare)
        for spelling, usual in _RESPELLINGS:
            respelled = respelled.str.replace(spelling, usual)
        texts = texts.clone().scatter(rare, respelled)

    def number(name: str) -> pl.Expr:
        return pl.col(name).str.replace(",", ".", literal=True).cast(pl.Float64)

    half, hours = pl.col("half"), number("hours")
    on_24 = pl.when(half.is_null()).then(hours).otherwise(hours % 12 + 12 * (half == "p"))
    seconds = 3600 * on_24 + 60 * number("minutes") + number("seconds").fill_null(0)
    east = 3600 * number("east") + 60 * number("rest").fill_null(0)
    # One pattern for both date and clock would need backtracking, which is several times slower.
    clocks = texts.str.extract(_FROM_CLOCK_ON, 0)
    dates = texts.str.strip_suffix(clocks).str.strip_suffix("t")
    parts = clocks.str.extract_groups(_CLOCK).struct.unnest()
    parts = parts.with_columns(text=texts, date=dates.set((dates == "").fill_null(False), None))
    return parts.select(
        date=pl.when(hours.is_null()).then("text").otherwise("date"),
        seconds=seconds,
        offset=pl.when(pl.col("sign") == "-")
        .then(-east)
        .otherwise(east)
        .fill_null(pl.when(pl.col("utc").is_not_null()).then(0.0)),
        # Timetables count on past 24:00 for the night after a working day.
        impossible=(half.is_not_null() & (hours > 12))
        | (seconds > pl.when(pl.col("date").is_null()).then(2 * DAY).otherwise(DAY)),
    )
