"""Reading a table of speed factors, as people write one."""

import re
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ...files.columns import Column, name_key
from ...files.tables import Table, TableSource, is_text, parse_table, read_table
from ...files.text import decode, read_bytes
from ...routing.row_checks import MAX_VALUE
from ...routing.traffic import FACTORS
from ..options import SECONDS_IN
from ..times.cells import CLOCK, EMPTY, NUMBER, read_times, time_unit
from ..times.dates import DAY
from ..times.labels import weekdays_in
from ..times.ranges import split_range

TrafficSource = TableSource | Mapping[str, Any]
WEEK = 7 * DAY
_HOUR = 3600

_FROM = ("from", "start", "begin", "begins", "starts", "since", "von", "beginn")
_TO = ("to", "end", "until", "till", "ends", "bis", "ende")
_FORMS = ("{}", "{} time", "time {}", "{} hour", "{} min", "{} minute", "{} minutes", "{} sec")
_FROM, _TO = (tuple(f.format(name) for f in _FORMS for name in names) for names in (_FROM, _TO))
_SPAN = ("time", "time of day", "period", "hours", "hour", "hour of day", "window", "uhrzeit")
_FACTOR = ("speed factor", "factor", "speed multiplier", "multiplier", "relative speed", "faktor")
_FACTOR += ("traffic factor", "speed ratio", "speed")
_WEEKDAY = ("weekday", "weekdays", "day of week", "day", "days", "dow", "wochentag", "tag")
_NAMES = (*_FROM, *_TO, *_SPAN, *_FACTOR, *_WEEKDAY)
_EVERY_DAY = ("all", "any", "every day", "everyday", "all days", "*")
_LIKE_A_SPEED = 5.0  # a column called speed whose values reach this holds km/h or mph


class Traffic(NamedTuple):
    """Spans that do not overlap, in order. Outside them the factor is 1."""

    name: str
    begins: Array  # in seconds since the lap's start: midnight, that of Monday, or time 0
    ends: Array
    factors: Array
    lap: float  # after which they repeat: DAY, WEEK or inf
    description: str


def read_traffic(source: TrafficSource, unit: str = "min", by_clock: bool = False) -> Traffic:
    """Read a table.

    Args:
        unit: Of its plain numbers, if they are too large to be hours of the day.
        by_clock: Whether those count from midnight, and so repeat each day.
    """
    table = _open(source)
    if dated := table.find("date"):
        raise ValueError(f"{table.name}: traffic goes by weekday, not by a column {dated.title!r}")
    column, weekdays = table.require("factor", *_FACTOR), table.find(*_WEEKDAY)
    factors, days = _read_factors(column), _read_weekdays(weekdays, len(table))
    by_week = not days.all()
    begins, ends, lap, form = _read_spans(table, days, unit, by_clock or by_week)
    rows = np.arange(len(table))
    if by_week:
        (rows, day), lap = np.nonzero(days), WEEK
        begins, ends = begins[rows] + day * DAY, ends[rows] + day * DAY
    if lap < np.inf:  # A span over the lap's end goes on at its start.
        begins, ends = begins % lap, begins % lap + (ends - begins)
        over = ends > lap
        rows, begins = np.append(rows, rows[over]), np.append(begins, np.zeros(over.sum()))
        ends = np.append(np.minimum(ends, lap), ends[over] - lap)
    order = np.argsort(begins, kind="stable")
    rows, begins, ends = rows[order], begins[order], ends[order]
    for clash in np.flatnonzero(begins[1:] < ends[:-1]):
        assert column.rows is not None
        one, other = sorted(column.rows[rows[clash : clash + 2]])
        raise ValueError(f"{table.name}, row {other}: its time overlaps that of row {one}")
    description = f"speed factors of {factors.min():g} to {factors.max():g}, by {form}"
    description += " and weekday" * by_week
    return Traffic(table.name, begins, ends, factors[rows], lap, description)


def _open(source: TrafficSource) -> Table:
    if isinstance(source, Mapping):
        try:
            source = pl.DataFrame(dict(source), strict=False)
        except (pl.exceptions.PolarsError, TypeError) as error:
            raise ValueError(f"the traffic is no table: {str(error).splitlines()[0]}") from None
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        if is_text(content := read_bytes(str(source))):  # Remarks are not read, so any code does.
            content = decode(content, str(source), lenient=True).encode()
        table = parse_table(content, str(source), _NAMES)
    else:
        table = read_table(source, _NAMES)
    if len(table) == 0:
        raise ValueError(f"{table.name}: the table of traffic has no rows")
    return table


def _read_factors(column: Column) -> Array:
    texts = column.texts()
    in_percent = texts.str.ends_with("%").fill_null(False).to_numpy() | ("%" in column.title)
    factors = column.holding(texts.str.strip_chars_end("% \xa0")).numbers()
    factors = factors / np.where(in_percent, 100, 1)
    if name_key(column.title) == "speed":
        column.question(factors >= _LIKE_A_SPEED, "must be a factor on the speed, such as 0.6")
    low, high = FACTORS
    usable = (factors >= low) & (factors <= high)
    column.question(~usable, f"must be a speed factor from {low:g} to {high:g}, such as 0.6")
    return factors


def _read_weekdays(column: Column | None, rows: int) -> Array:
    """Return the days (rows, 7) on which each row holds, from Monday."""
    days = np.ones((rows, 7), bool)
    if column is None:
        return days
    texts = column.values().str.replace_all(r"\.0\b", "").to_list()
    numbers = {int(found) for text in texts for found in re.findall(r"\d{1,9}", text or "")}
    monday = 0 if 0 in numbers else 1
    names = dict(enumerate(("mon", "tue", "wed", "thu", "fri", "sat", "sun"), monday))
    for index, text in enumerate(texts):
        if text is not None and text not in _EVERY_DAY:
            named = weekdays_in(re.sub(r"\d{1,9}", lambda n: names.get(int(n[0]), "x"), text))
            if not named:
                rule = f"must be weekdays, such as Sat, Mon-Fri or {monday} to {monday + 6}"
                raise column.fault(index, rule)
            days[index] = [day in named for day in range(7)]
    if numbers and 7 not in numbers:
        warnings.warn(
            f"{column.source}, column {column.title!r}: {monday} is taken to be Monday; "
            "names such as Mon leave no doubt",
            stacklevel=2,
        )
    return days


def _read_spans(
    table: Table, days: Array, unit: str, by_clock: bool
) -> tuple[Array, Array, float, str]:
    """Return each row's beginning and end in seconds, their lap, and how they were read."""
    first, last = _time_columns(table)
    if first is None:
        return np.zeros(len(table)), np.full(len(table), float(DAY)), DAY, "whole day"
    columns = {"from": first} | ({"to": last} if last else {})
    times = read_times(columns, "s", None)[0].values()
    for each in times:
        timed = np.isin(each.form, (EMPTY, NUMBER, CLOCK)) & ~(each.seconds < 0)
        each.column.question(~timed, "must be a time of day, such as 07:00 or 7")
        each.column.question(each.form == EMPTY, "must be a time, such as 07:00")
    bare = [(each.form == NUMBER) & (time_unit(each.column, "") == "") for each in times]
    numbers = np.concatenate([each.seconds[own] for each, own in zip(times, bare, strict=True)])
    in_hours = any((each.form == CLOCK).any() for each in times) or (
        numbers.max() <= 24
        if len(numbers)
        else all(time_unit(each.column, "") == "h" and each.seconds.max() <= DAY for each in times)
    )
    by_clock |= in_hours
    for each, own in zip(times, bare, strict=True):
        with np.errstate(invalid="ignore"):  # 7.30 and 700 may both be clock times.
            unclear = each.seconds % 0.25 > 0 if in_hours else by_clock & (numbers % 100 == 0).all()
        each.column.question(own & unclear & (each.seconds > 0), "is unclear; write it as 07:30")
        each.seconds[own] *= _HOUR if in_hours else SECONDS_IN[unit]
        late = (
            each.seconds > 2 * DAY
            if by_clock
            else np.isfinite(each.seconds) & (each.seconds > MAX_VALUE)
        )
        each.column.question(late, "is no time of day" if by_clock else "is too large")
    begins, *given = (each.seconds for each in times)
    lap = DAY if by_clock else np.inf
    ends = given[0] if given else _implied_ends(first, begins, days, lap)
    if by_clock:
        ends = np.where((ends < begins) | (ends + begins == 0), ends + DAY, ends)
        (last or first).question(ends - begins > DAY, "ends a span of more than a day")
    (last or first).question(ends <= begins, "must be later than the row's beginning")
    form = "time of day" if in_hours else f"time in {time_unit(first, unit)}"
    return begins, ends, lap, form


def _time_columns(table: Table) -> tuple[Column | None, Column | None]:
    first, last, span = table.find(*_FROM), table.find(*_TO), table.find(*_SPAN)
    if first is None and span is not None:
        if last is None and span.texts().str.contains(r"\w\s*(?:[-–—]| to | bis )\s*\w").any():
            return split_range(span, "07:00-09:00")
        first = span
    if first is None and (last or len(table.columns) > 2 or not table.find(*_WEEKDAY)):
        table.require(*_FROM)
    if first and last is None and len(table.columns) > 2 + bool(table.find(*_WEEKDAY)):
        table.require(*_TO)  # One of the others may hold the ends.
    return first, last


def _implied_ends(column: Column, begins: Array, days: Array, lap: float) -> Array:
    """A row for an hour lasts that long. Another lasts until the next, or the day's end."""
    if name_key(column.title) in ("hour", "hourofday"):
        return begins + _HOUR
    ends = np.full(len(begins), lap, float)
    for index, (begin, own) in enumerate(zip(begins, days, strict=True)):
        ends[index] = begins[(begins > begin) & days[:, own].any(axis=1)].min(initial=lap)
    return ends
