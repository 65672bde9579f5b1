"""When an order becomes known, and the windows of its stops, in minutes of its working day."""

from typing import Any

import numpy as np

from ....kernels.jit import Array
from ...routing.row_checks import MAX_VALUE
from .cells import CLOCK, Times
from .clock import Clock
from .dates import DAY
from .windows import SUFFIXES

_READY_OVERNIGHT = 12 * 60  # A clock time this many minutes before the placing is the next day's.


def request_times(clock: Clock, times: dict[str, Times], midnight: Array | float) -> dict[str, Any]:
    """Return the arguments of `make_requests` that are times. The pickup's are there if stated."""
    placed = times["placed"]
    reveal = clock.minutes(placed, midnight)
    placed.column.refuse(np.isnan(reveal), "must hold the time at which the order was placed")
    placed.column.refuse(reveal > MAX_VALUE, "is too far in the future")
    stops = {"": _windows(clock, times, "", midnight)}
    ready = np.full(len(reveal), np.nan)
    if "pickup_opens" in times:
        opens, closes = stops["pickup_"] = _windows(clock, times, "pickup_", midnight)
        alone = (times["pickup_opens"].form == CLOCK) & np.isnan(closes[0])
        opens[0] += DAY / 60 * (alone & (opens[0] < reveal - _READY_OVERNIGHT))
        ready = np.fmin.reduce(opens)
    result: dict[str, Any] = {}
    for prefix, (opens, closes) in stops.items():
        stated = ~(np.isnan(opens) & np.isnan(closes))
        stated[0] |= ~stated.any(axis=0)
        due = np.inf
        if not prefix:
            first = np.fmax(opens, ready)
            due = np.where(first > reveal + clock.due_within, first, reveal) + clock.due_within
        opens, closes = np.fmax(opens, 0.0), np.where(np.isnan(closes), due, closes)
        last = np.where(stated, closes, -np.inf).max(axis=0)
        # A window that closed before the shift cannot be shown in minutes from 0. A reveal just
        # after its closing keeps it impossible, even at the depot.
        result["reveal"] = np.maximum(result.get("reveal", reveal), np.where(last < 0, 1 / 60, 0.0))
        result[prefix + "opens"] = np.where(stated, opens, np.inf).min(axis=0)
        result[prefix + "closes"] = np.maximum(last, 0.0)
        if len(opens) > 1:
            ends, usable = np.stack([opens.T, closes.T], axis=2), (stated & (closes >= 0)).T
            result[prefix + "windows"] = [own[kept] for own, kept in zip(ends, usable, strict=True)]
    return result


def _windows(
    clock: Clock, times: dict[str, Times], prefix: str, midnight: Array | float
) -> tuple[Array, Array]:
    """Return the openings and closings (windows, orders) of one stop, with NaN where empty."""
    firsts, lasts = [], []
    for suffix in (suffix for suffix in SUFFIXES if f"{prefix}opens{suffix}" in times):
        opens = times[f"{prefix}opens{suffix}"]
        closes = clock.deadlines(times[f"{prefix}closes{suffix}"])
        opening, closing = clock.window(times | {"opens": opens, "closes": closes}, midnight)
        firsts.append(clock.minutes(opens, midnight, opening))
        lasts.append(clock.minutes(closes, midnight, closing))
        opens.column.refuse(firsts[-1] > MAX_VALUE, "is too far in the future")
        closes.column.refuse(lasts[-1] < firsts[-1], "closes the window before it opens")
    return np.array(firsts), np.array(lasts)
