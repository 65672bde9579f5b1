"""Calendar dates in their usual spellings."""

import re
import warnings
from collections.abc import Collection
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ...files.columns import Column
from .words import month_number, weekday_numbers

DAY = 86_400.0
EPOCH = date(1970, 1, 1)

_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_FILLER = re.compile(_WEEKDAY.pattern + r"|(?<=\d)(st|nd|rd|th)\b|\b(of|at|de)\b")
_WITHOUT_YEAR = re.compile(r"\d/\d|\d\.\d\d?\.|\d\d-\d\d|[^\W\d_]")  # not 9-11, which are hours
_CENTURY_PIVOT = 69  # two-digit years from here on are in the 1900s, as in POSIX
_LEAP_YEAR = 2000  # has every day and month
_CALENDAR_CYCLE = 28  # years after which dates fall on the same weekdays
_MOST_DAYS_AROUND = 300  # dates that span more do not tell the year of one without


class Reading(NamedTuple):
    """What a spelling may mean."""

    day: date  # in `_LEAP_YEAR` if it has no year
    has_year: bool


def date_of(seconds: float) -> date:
    """Return the date of a moment in seconds since 1970."""
    return EPOCH + timedelta(seconds=seconds)


def day_of(day: date) -> float:
    """Return a date's midnight in seconds since 1970."""
    return (day - EPOCH).days * DAY


def read_dates(
    columns: list[Column], style: str | None, near: Collection[date] = ()
) -> tuple[list[Array], str | None]:
    """Return each column's midnights, NaN where empty, and the style that they share.

    A date without a year takes the one that puts it closest to `near` and to the other dates.
    """
    readings, style = settle_readings(columns, style)
    days = {text: each.day for text, each in readings.items() if each.has_year}
    if yearless := {text: each.day for text, each in readings.items() if not each.has_year}:
        column = next(each for each in columns if each.cells.is_in(list(yearless)).any())
        days |= _add_years(column, yearless, sorted([*near, *days.values()]))
    known = {text: day_of(day) for text, day in days.items()}
    return [
        column.cells.replace_strict(known, return_dtype=pl.Float64).to_numpy()
        if column.cells.count()
        else np.full(len(column.cells), np.nan)
        for column in columns
    ], style


def settle_readings(
    columns: list[Column], style: str | None
) -> tuple[dict[str, Reading], str | None]:
    """Return the meaning of each spelling, and the style that they share if only one fits.

    One date such as 13/04/2026 settles the order of day and month in all the columns.
    """
    styles = [style] if style in _ORDERS else list(_ORDERS)
    options: dict[str, dict[str, Reading]] = {}
    for column in columns:
        texts = column.cells.drop_nulls().unique(maintain_order=True).to_list()
        options |= {text: readings(text, style) for text in texts if text not in options}
        if unreadable := [text for text in texts if not options[text]]:
            column.refuse(column.cells.is_in(unreadable), "is not a date or time")
        for text in texts:
            if not (fitting := [each for each in styles if each in options[text]]):
                cause = f"is not a date that is {' or '.join(styles)} (see --dates)"
                column.question(column.cells == text, cause)
            styles = fitting
    if unclear := [text for text, by in options.items() if len({by[s] for s in styles}) > 1]:
        choices = " or ".join(f"--dates {each}" for each in styles)
        for column in columns:
            column.question(column.cells.is_in(unclear), f"is an ambiguous date; give {choices}")
    settled = {text: by_style[styles[0]] for text, by_style in options.items()}
    return settled, styles[0] if len(styles) == 1 else None


def readings(text: str, style: str | None = None) -> dict[str, Reading]:
    """Return what a lower-case date means in each style in which it is valid."""
    plain = _FILLER.sub(" ", text)
    parts = re.findall(r"\d+|[^\W\d_年月日]+", plain)
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    has_year = len(parts) == 3
    if not (has_year or (len(parts) == 2 and _WITHOUT_YEAR.search(plain))):
        return {}
    year = [] if has_year else [str(_LEAP_YEAR)]
    if word := next((part for part in parts if not part.isdecimal()), None):
        parts.remove(word)
        day, own_year = parts[::-1] if has_year and len(parts[0]) == 4 else parts + year
        candidates = dict.fromkeys(_ORDERS, (own_year, str(month_number(word)), day))
    elif len(parts[0]) == 4 and has_year:
        candidates = dict.fromkeys(_ORDERS, tuple(parts))
    else:
        styles = list(_ORDERS) if style in _ORDERS else _styles_in_use(text)
        padded = {each: year + parts if each == "year-first" else parts + year for each in styles}
        candidates = {each: tuple(padded[each][i] for i in _ORDERS[each]) for each in styles}
    days = {each: _date(*fields) for each, fields in candidates.items()}
    return {each: Reading(day, has_year) for each, day in days.items() if day}


def first_of_season(days: Collection[date]) -> date:
    """Return the first of some dates without a year: the one after the longest gap."""
    ordered = sorted(days)
    gaps = [(day - ordered[index - 1]).days % 366 for index, day in enumerate(ordered)]
    return ordered[gaps.index(max(gaps))]


def _add_years(column: Column, days: dict[str, date], around: list[date]) -> dict[str, date]:
    first_cell = int(column.cells.is_in(list(days)).arg_true()[0])
    if not around:
        dated = _latest_season(days)
        warnings.warn(
            f"{column.where(first_cell)}: the dates have no year, and are read as "
            f"{min(dated.values())} to {max(dated.values())}",
            stacklevel=2,
        )
        return dated
    if (around[-1] - around[0]).days > _MOST_DAYS_AROUND:
        raise column.fault(first_cell, "has no year, and the other dates leave it open")
    middle = around[0] + (around[-1] - around[0]) / 2
    years = range(middle.year - 4, middle.year + 5)  # wide enough to hold a 29 February
    return {
        text: min(filter(None, (_in(year, day) for year in years)), key=lambda d: abs(d - middle))
        for text, day in days.items()
    }


def _latest_season(days: dict[str, date]) -> dict[str, date]:
    """Return the dates in the last year in which they have begun, exist and fit their weekdays."""
    first, today = first_of_season(days.values()), date.today()
    seasons = []
    for year in range(today.year, today.year - _CALENDAR_CYCLE - 1, -1):
        season = {text: at for text, day in days.items() if (at := _in(year + (day < first), day))}
        if len(season) == len(days) and min(season.values()) <= today:
            seasons.append(season)
    named = {text: weekday_numbers([name[1]]) for text in days if (name := _WEEKDAY.search(text))}
    fitting = (s for s in seasons if all([s[text].weekday()] == on for text, on in named.items()))
    return next(fitting, seasons[0])


def _in(year: int, day: date) -> date | None:
    return _date(f"{year:04d}", str(day.month), str(day.day))


def _styles_in_use(text: str) -> list[str]:
    """Return the orders in which people write a date with this separator."""
    if "." in text:
        return ["day-first"]
    return ["day-first", "month-first"] if "/" in text else list(_ORDERS)


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_PIVOT else 1900
        return date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
