"""Futures drawn from past orders, with no model to fit."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.routing.records import REQUEST
from ..routing.problem import Sampler


@dataclass(frozen=True, eq=False)
class HistorySampler:
    """Draws as many orders as one past day brought, each from the orders of all past days.

    Pooling gives far more distinct futures than replaying whole days would.
    """

    orders: Array  # (past orders,), checked requests that came during their shift
    counts: Array  # (past days,), how many of them each day brought

    def __call__(self, seed: int, now: float, revealed: Array) -> Array:
        """Return the orders of one future that come after `now`, in the order that they come."""
        count = self.counts[int(_uniform(seed, 1)[0] * len(self.counts))]
        drawn = (_uniform(seed, count + 1)[1:] * len(self.orders)).astype(np.intp)
        reveal = self.orders["reveal"][drawn]
        by_time = reveal.argsort()
        return self.orders.take(drawn[by_time[reveal[by_time].searchsorted(now, "right") :]])


class History:
    """The requests of a log's days, in order, and each day's date if it has one."""

    def __init__(self, days: Sequence[Array], dates: Sequence[date | None]) -> None:
        dynamic = [requests[requests["reveal"] > 0] for requests in days]
        counts = np.array([len(requests) for requests in dynamic], np.intp)
        orders = np.zeros(counts.sum(), REQUEST)  # concatenating would drop the records' alignment
        for requests, end in zip(dynamic, counts.cumsum(), strict=True):
            orders[end - len(requests) : end] = requests
        self.dates = tuple(dates)
        self._orders, self._counts = frozen(orders), frozen(counts)

    def sampler(self, before: int, on: date | None) -> Sampler | None:
        """Return a sampler for the date `on` over the first `before` days, if there are any."""
        counts = self._counts[:before]
        return HistorySampler(self._orders[: counts.sum()], counts) if len(counts) else None


def _uniform(seed: int, count: int) -> Array:
    """Return the first draws from [0, 1) of a seed's stream.

    Seeding a NumPy generator would take longer than all the rest of a sample.
    """
    return np.frombuffer(hashlib.shake_128(b"%d" % seed).digest(4 * count), "<u4") / 2**32
