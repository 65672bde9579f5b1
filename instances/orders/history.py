"""Futures drawn from past orders, weighted by the calendar and scaled by today's volume."""

import functools
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.routing.records import REQUEST
from ..routing.problem import Sampler
from ..routing.row_checks import MAX_REQUESTS
from .volumes import Noise, draw_count, remaining, weigh_days

_MEMORY = 182  # days of a log; older ones would have next to no weight
_BUSIEST = 3  # times the busiest day; an erratic log's long tail would only slow the search


@dataclass(frozen=True, eq=False)
class HistorySampler:
    """Draws how many orders are still to come, and then each from the orders of all past days.

    Pooling gives far more distinct futures than replaying whole days would.
    """

    orders: Array  # (past orders,), checked requests that came during their shift, day by day
    counts: Array  # (past days,), how many of them each day brought
    days: Array  # (past days,), the ordinals of their dates, or else their places in the log
    weekday: int | None  # of the day to come, Monday being 0; None without dates

    def __call__(self, seed: int, now: float, revealed: Array) -> Array:
        """Return the orders of one future that come after `now`, in the order that they come."""
        by_time, reveal, expected, noise, busiest = _profile(self)
        passed = reveal.searchsorted(now, "right")
        so_far, whole_day = expected.item(passed), expected.item(-1)
        # Orders known at the start, such as those carried over, say nothing of today's pace.
        seen = revealed["reveal"]
        today = int(np.count_nonzero(seen[seen <= now]))
        stream = hashlib.shake_128(b"%d" % seed)  # Seeding NumPy would take longer than the rest.
        chance = (int.from_bytes(stream.digest(4)) + 0.5) / 2**32
        count = draw_count(*remaining(so_far, whole_day, noise, today), chance)
        count = min(count, _BUSIEST * max(busiest, today), MAX_REQUESTS)
        points = np.frombuffer(stream.digest(4 * count + 4), "<u4", offset=4).astype(float)
        points.sort()
        drawn = expected[1:-1].searchsorted(
            points * ((whole_day - so_far) / 2**32) + so_far, "right"
        )
        return self.orders.take(by_time.take(drawn))


class History:
    """The requests of a log's days, in order, and each day's date if it has one."""

    def __init__(self, days: Sequence[Array], dates: Sequence[date | None]) -> None:
        dynamic = [requests[requests["reveal"] > 0] for requests in days]
        self._counts = frozen(np.array([len(requests) for requests in dynamic], np.intp))
        self._firsts = np.append(0, self._counts.cumsum())
        self._orders = frozen(np.concatenate([np.zeros(0, REQUEST), *dynamic], dtype=REQUEST))
        ordinals = [each.toordinal() if each else index for index, each in enumerate(dates)]
        self._days = frozen(np.array(ordinals, np.intp))

    def sampler(self, before: int, on: date | None) -> Sampler | None:
        """Return a sampler for the date `on` over the first `before` days, if there are any."""
        # A log's last day may only hold what came in the evening before, and is then no quiet day.
        if before == len(self._counts) > 1 and self._counts[-1] == 0:
            before -= 1
        if before == 0:
            return None
        past = slice(max(before - _MEMORY, 0), before)
        orders = self._orders[self._firsts[past.start] : self._firsts[before]]
        return HistorySampler(orders, self._counts[past], self._days[past], on and on.weekday())


class _Profile(NamedTuple):
    """How orders are expected to come in through one day."""

    by_time: Array  # (past orders,), their rows in the order of the time of day
    reveal: Array  # (past orders,), those times
    expected: Array  # (past orders + 1,), how many orders today brings before each, and in all
    noise: Noise
    busiest: int  # the most orders of any past day


# Kept apart from the sampler, so that a long log costs neither time nor memory for each day.
@functools.lru_cache(maxsize=8)
def _profile(sampler: HistorySampler) -> _Profile:
    by_time = sampler.orders["reveal"].argsort(kind="stable")
    counts, reveal = sampler.counts, sampler.orders["reveal"][by_time]
    day = np.arange(len(counts)).repeat(counts)[by_time]
    early = np.bincount(day[: len(day) // 2], minlength=len(counts))
    weights, noise = weigh_days(np.c_[early, counts - early], sampler.days, sampler.weekday)
    expected = np.append(0.0, weights[day].cumsum())
    return _Profile(by_time, reveal, expected, noise, int(counts.max()))
