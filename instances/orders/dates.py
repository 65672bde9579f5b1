"""Calendar dates in their usual spellings."""

import re
from datetime import date

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ..files.columns import Column

EPOCH = date(1970, 1, 1)

_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_FILLER = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\b(of|at)\b")
_CENTURY_PIVOT = 69  # two-digit years from here on are in the 1900s, as in POSIX


def read_dates(columns: list[Column], style: str | None) -> tuple[list[Array], str | None]:
    """Return each column's days since 1970, NaN where empty, and the style that they share.

    One date such as 13/04/2026 settles the order of day and month in all the columns.
    """
    styles = [style] if style in _ORDERS else list(_ORDERS)
    spellings = []
    for column in columns:
        readings = {}
        for text in column.cells.drop_nulls().unique(maintain_order=True):
            readings[text] = _readings(text, explicit=style in _ORDERS)
            if not (fitting := [each for each in styles if each in readings[text]]):
                order = f" that is {' or '.join(styles)} (see --dates)" if readings[text] else ""
                column.refuse(column.cells == text, f"is not a date or time{order}")
            styles = fitting
        spellings.append(readings)
    days = []
    for column, readings in zip(columns, spellings, strict=True):
        for text, options in readings.items():
            if len({options[each] for each in styles}) > 1:
                choices = " or ".join(f"--dates {each}" for each in styles)
                column.refuse(column.cells == text, f"is an ambiguous date; give {choices}")
        known = {text: float(options[styles[0]]) for text, options in readings.items()}
        if known:
            days.append(column.cells.replace_strict(known, return_dtype=pl.Float64).to_numpy())
        else:
            days.append(np.full(len(column.cells), np.nan))
    return days, styles[0] if len(styles) == 1 else None


def _readings(text: str, explicit: bool) -> dict[str, int]:
    """Return the day that a lower-case date means in each style in which it is valid."""
    parts = re.findall(r"\d+|[^\W\d_年月日]+", _FILLER.sub(" ", text))
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) != 3:
        return {}
    if word := next((part for part in parts if not part.isdecimal()), None):
        months = [str(n) for n, name in enumerate(_MONTHS, 1) if name.startswith(word)]
        parts.remove(word)
        day, year = parts[::-1] if len(parts[0]) == 4 else parts
        fixed = (year, months[0], day) if months and len(word) >= 3 else ("", "", "")
        candidates = dict.fromkeys(_ORDERS, fixed)
    elif len(parts[0]) == 4:
        candidates = dict.fromkeys(_ORDERS, tuple(parts))
    else:
        styles = list(_ORDERS) if explicit else _styles_in_use(text)
        candidates = {style: tuple(parts[i] for i in _ORDERS[style]) for style in styles}
    days = {style: _day_number(*fields) for style, fields in candidates.items()}
    return {style: day for style, day in days.items() if day is not None}


def _styles_in_use(text: str) -> list[str]:
    """Return the orders in which people write a date with this separator."""
    if "." in text:
        return ["day-first"]
    return ["day-first", "month-first"] if "/" in text else list(_ORDERS)


def _day_number(year: str, month: str, day: str) -> int | None:
    if len(year) not in (2, 4):
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_PIVOT else 1900
        return (date(century + int(year), int(month), int(day)) - EPOCH).days
    except (ValueError, OverflowError):
        return None
