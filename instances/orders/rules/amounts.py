"""Cells that hold limits, prices and choices, and the options that stand in for them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ....kernels.routing.records import FROM_DEPOT, ON_BOARD, TO_DEPOT
from ...files.columns import Column
from ...routing.row_checks import MAX_PRIORITY, MAX_VALUE
from ...routing.rows import GOODS
from ..columns.fields import single
from ..columns.titles import title_words
from ..options import KM_IN, SECONDS_IN
from ..times.cells import read_minutes, time_unit

Reader = Callable[[Column, float], Array]  # of a column, with the value of its empty cells

_UNLIMITED = r"(?i)^(unlimited|no limit|inf|∞)$"
_CURRENCY = r"(?i)\p{Sc}|\b(eur|usd|gbp|chf)\b"
_PRIORITIES = {"low": 0, "normal": 1, "standard": 1, "medium": 1, "high": 2, "urgent": 3}
_GOODS = {
    ON_BOARD: "on.?board|service|visit",
    FROM_DEPOT: "from.?depot|delivery|deliver|drop.?off|outbound",
    TO_DEPOT: "to.?depot|collection|collect|pick.?up|return|inbound",
}
_YES, _NO = "yes|y|true|1|x|ja|always", "no|n|false|0|nein|never"
_DISTANCES = {"m": "m metres meters", "km": "km kilometre kilometer", "mi": "mi mile miles"}

# What most cells of such a column look like, in lower case
AMOUNT_FORM = r"^(\D{0,4}\d[^/-]*|unlimited|no limit|inf|∞)$"
PRIORITY_FORM = rf"^(-?\d+([.,]\d+)?|{'|'.join(_PRIORITIES)})$"
GOODS_FORM = f"^({'|'.join(_GOODS.values())})$"
CHOICE_FORM = f"^({_YES}|{_NO})$"


def column_or_option(
    column: Column | None, option: str, value: Any, read: Reader, default: float
) -> Any:
    """Read a column. The option stands in for it and its empty cells, and `default` for both.

    Without a column, the result is one number.
    """
    usual = default if value is None else float(read(single(option, value), default)[0])
    return read(column, usual) if column else usual


def without_words(column: Column) -> Column:
    """Return a column with "inf" for words such as "unlimited"."""
    if column.cells.dtype != pl.String:
        return column
    return column.holding(column.cells.str.replace(_UNLIMITED, "inf"))


def read_limits(column: Column, default: float) -> Array:
    """Read numbers of at least 0, which may be unlimited."""
    limits = without_words(column).numbers(default)
    column.refuse(limits < 0, "must be at least 0")
    return limits


def read_counts(column: Column, default: float) -> Array:
    """Read whole numbers, which may be unlimited."""
    counts = read_limits(column, default)
    column.refuse(counts != np.floor(counts), "must be a whole number")
    return counts


def read_lengths(column: Column, default: float, unit: str) -> Array:
    """Read lengths of time as minutes. Plain numbers are in `unit`, but an option's in minutes."""
    endless = np.zeros(len(column.cells), bool)
    if column.cells.dtype != pl.Duration:
        texts = column.values().str.replace(r"^(\d+:\d\d)$", "$1:00")
        unlimited = texts.str.contains(_UNLIMITED).fill_null(False)
        column, endless = column.holding(texts.set(unlimited, None)), unlimited.to_numpy()
    unit = "min" if column.source.startswith("--") else stated_time_unit(column) or unit
    return np.where(endless, np.inf, read_minutes(column, unit, default))


def stated_time_unit(column: Column) -> str | None:
    """Return the unit of time that a title names, at its end or as in "max hours per day"."""
    return "h" if "hours" in title_words(column.title) else time_unit(column, "") or None


def read_distances(column: Column, default: float, unit: str) -> Array:
    """Read distances, and return them in the log's `unit`."""
    limits = read_limits(column, np.nan) * _units_in(column, unit)
    return np.where(np.isnan(limits), default, limits)


def read_prices(column: Column, default: float, per: float = 1.0) -> Array:
    """Read amounts of money, each for `per` of the log's units, with or without a currency."""
    plain = column
    if column.cells.dtype == pl.String:
        plain = column.holding(column.cells.str.replace_all(_CURRENCY, "").str.strip_chars())
    prices = plain.numbers(np.nan)
    column.refuse((prices < 0) | (prices > MAX_VALUE), f"must be from 0 to {MAX_VALUE:g}")
    return np.where(np.isnan(prices), default, prices / per)


def read_distance_prices(column: Column, default: float, unit: str) -> Array:
    """Return the price of one of the log's `unit`s of distance."""
    return read_prices(column, default, _units_in(column, unit))


def read_time_prices(column: Column, default: float, per: str) -> Array:
    """Return the price of a minute. Cells are `per` hour or minute, unless the title says."""
    return read_prices(column, default, SECONDS_IN[time_unit(column, per)] / 60)


def read_priorities(column: Column) -> Array:
    """Read numbers or words. The greater is served first, and an empty cell is the least."""
    words = {word: str(number) for word, number in _PRIORITIES.items()}
    priorities = column.holding(column.values().replace(words)).numbers(0.0)
    faulty = ~np.isin(priorities, np.arange(MAX_PRIORITY + 1))
    column.refuse(
        faulty, f"must be a whole number from 0 to {MAX_PRIORITY}; --column priority= leaves it out"
    )
    return priorities


def read_goods(column: Column | None, default: str) -> Array:
    """Return where the goods of each single stop come from, by name."""
    if column is None:
        return np.array([default])
    cells, goods = column.values(), np.full(len(column.cells), default, object)
    column.refuse(~cells.str.contains(GOODS_FORM), f"must be one of {', '.join(GOODS)}")
    for number, form in _GOODS.items():
        goods[cells.str.contains(f"^({form})$").fill_null(False).to_numpy()] = GOODS[number]
    return goods


def read_choices(column: Column, default: bool) -> Array:
    """Read yes or no."""
    cells = column.values()
    column.refuse(~cells.str.contains(CHOICE_FORM), "must be yes or no")
    return cells.str.contains(f"^({_YES})$").fill_null(default).to_numpy()


def _units_in(column: Column, unit: str) -> float:
    """Return how many of the log's units make the column's, by default a kilometre or a mile."""
    if unit not in KM_IN:
        raise ValueError(f"{column.source} needs distances, but there are only durations")
    words = set(title_words(column.title))
    stated = (name for name, spellings in _DISTANCES.items() if words & set(spellings.split()))
    return KM_IN[next(stated, "mi" if unit == "mi" else "km")] / KM_IN[unit]
