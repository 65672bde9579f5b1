"""Each vehicle's breaks: a length, and the times between which it starts."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ....kernels.jit import Array
from ....kernels.routing.records import BREAKS
from ...files.columns import Column
from ..columns.fields import Fields, single
from ..options import Setup
from ..rules.amounts import read_lengths
from ..times.cells import CLOCK, EMPTY, NUMBER, STAMP, Times, read_times
from ..times.columns import OrderTimes
from ..times.dates import DAY
from ..times.ranges import split_range
from ..times.windows import SUFFIXES
from .shifts import Shifts

_EARLY = 4 * 3600.0  # seconds by which a window may open before the shift, and not on the next date
_EXAMPLE = "30 min 11:30-13:30, or 12:00-12:30"
_PARTS = (
    r"^(?:(?<length>[\d.,]+\s*(?:s|sec|mins?|minutes?|h|hours?)?)"
    r"(?:$|\s*(?:@|,|\sat\s|\sin\s|\swithin\s)\s*|\s+\(?)(?:$|(?<after>[\w].*?))\)?|(?<alone>.*))$"
)


def read_breaks(
    fields: Fields, setup: Setup, shifts: Shifts, count: int, orders: OrderTimes, unit: str
) -> Array:
    """Return (vehicles, BREAKS, 3): minutes, and the window in the seconds that `shifts` count.

    The option holds for the vehicles that state no break.
    """
    if not isinstance(setup.limits.breaks, str | None):
        raise ValueError(f"--break must be text such as {_EXAMPLE}, not {setup.limits.breaks!r}")
    option = {"break": single("--break", setup.limits.breaks)} if setup.limits.breaks else {}
    breaks = np.zeros((count, BREAKS, 3))
    starts, ends = (np.broadcast_to(each, count) for each in (shifts.starts, shifts.ends))
    for source in (fields, option):
        free, written = ~breaks[:, :, 0].any(axis=1), list(_written(source))
        if len(written) > BREAKS:
            raise ValueError(f"{written[0][0].source}: a vehicle has at most {BREAKS} breaks")
        for index, (shown, length, opens, closes) in enumerate(written):
            times = read_times({"opens": opens, "closes": closes}, unit, orders.dates, orders.near)[
                0
            ]
            first, last = (_seconds(times[end], starts, shifts.form) for end in ("opens", "closes"))
            minutes = read_lengths(length, np.nan, setup.unit)
            _question(shown, free & (last < first), "ends before it starts, or outside the shift")
            # A range with no other length is the break itself, and so is a lone start.
            span = (last - first) / 60
            _question(
                shown,
                free & np.isnan(minutes) & (np.isnan(first) != np.isnan(last)),
                "has no length",
            )
            last = np.where(np.isnan(minutes) | np.isnan(last) | (span == minutes), first, last)
            minutes = np.nan_to_num(np.where(np.isnan(minutes), span, minutes), posinf=np.inf)
            first, last = np.fmax(first, starts), np.fmin(last, ends - 60 * minutes)
            due = free & (minutes > 0)
            _question(shown, due & ~(first <= last), "does not fit within the vehicle's shift")
            breaks[due, index] = np.column_stack([minutes, first, last])[due]
        if written:
            breaks = _in_order(breaks, written[0][0])
    return breaks


def _written(fields: Fields) -> Iterator[tuple[Column, Column, Column, Column]]:
    """Yield each break's column for messages, and those of its length and its window's ends."""
    for suffix in SUFFIXES:
        names = ("break", "break_window", "break_opens", "break_closes")
        cell, window, opens, closes = given = [fields.get(name + suffix) for name in names]
        if not (shown := opens or window or cell or closes):
            continue
        blank = shown.holding(pl.repeat(None, len(shown.cells), dtype=pl.String, eager=True))
        if any(given[1:]):
            ends = split_range(window, _EXAMPLE) if window else (opens or blank, closes or blank)
            yield shown, cell or blank, *ends
        elif shown.cells.dtype != pl.String:
            yield shown, shown, blank, blank
        else:
            lists = shown.values().str.replace_all(r"(:\d\d|[ap]m)\s*,\s*", "$1;").str.split(";")
            for index in range(max(lists.list.len().fill_null(0))):
                texts = lists.list.get(index, null_on_oob=True).str.strip_chars().replace("", None)
                length, after, alone = texts.str.extract_groups(_PARTS).struct.unnest()
                ranges = shown.holding(after.fill_null(alone))
                yield shown, shown.holding(length), *split_range(ranges, _EXAMPLE)


def _seconds(times: Times, starts: Array, form: int) -> Array:
    """Return times (vehicles,) as their shifts count them, with NaN where empty."""
    column, stated = times.column, times.form != EMPTY
    if form == NUMBER:
        column.refuse(stated & (times.form != NUMBER), "must be a plain number, as the shift is")
        return np.broadcast_to(times.seconds, starts.shape)
    column.refuse(stated & ~np.isin(times.form, [CLOCK, STAMP]), "must be a clock time")
    earliest = np.maximum(starts - _EARLY, 0.0)
    return earliest + (times.seconds - earliest) % DAY


def _in_order(breaks: Array, column: Column) -> Array:
    order = np.argsort(np.where(breaks[:, :, 0] > 0, breaks[:, :, 1], np.inf), kind="stable")
    breaks, free_at = np.take_along_axis(breaks, order[:, :, None], axis=1), -np.inf
    for minutes, first, last in breaks.transpose(1, 2, 0):
        _question(column, (minutes > 0) & (free_at > last), "has breaks that overlap")
        free_at = np.maximum(free_at, first) + 60 * minutes
    return breaks


def _question(column: Column, faulty: Array, cause: str) -> None:
    """An option has one cell for all vehicles."""
    column.question(faulty if len(column.cells) > 1 else np.array([faulty.any()]), cause)
