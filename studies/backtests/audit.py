"""Checking what no single day's audit can see: the orders' way from one day to the next."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from ...kernels.jit import Array
from .ledger import Ledger

_SLACK = 1e-6  # minutes


def audit_days(
    ledger: Ledger, legs: Sequence[pl.DataFrame], unserved: Array
) -> Iterator[tuple[int, str]]:
    """Yield a day's index and a fault, for each order that is lost, doubled or out of its time.

    It goes by the orders as the log gave them, and not by the problems that were played.

    Args:
        legs: Of each day, in its minutes, with the ledger's numbers as `request`.
        unserved: The numbers of the orders reported as rejected or still waiting.
    """
    outcomes = np.bincount(unserved, minlength=len(ledger.requests))
    for day, driven in enumerate(legs):
        overrun = np.inf if "drive_factor" in driven else 0.0  # Real durations may make one late.
        visits = driven.drop_nulls("request").group_by("request")
        starts = pl.col("start")
        times = visits.agg(pl.col("depart").min(), first=starts.min(), last=starts.max())
        for number, *moments in times.sort("request").iter_rows():
            order, began = ledger.requests[number], ledger.starts[ledger.day[number]]
            depart, first, last = (ledger.starts[day] + minutes - began for minutes in moments)
            outcomes[number] += 1
            if depart < order["reveal"] - _SLACK:
                yield day, f"a vehicle leaves for order {ledger.ids[number]} before it is placed"
            if not _is_open(order, "", last, order["most_late"] + overrun):
                yield day, f"order {ledger.ids[number]} is served outside its window"
            if not _is_open(order, "pickup_", first, overrun):
                yield day, f"order {ledger.ids[number]} is picked up outside its window"
    for number in np.flatnonzero(outcomes != 1).tolist():
        fault = f"order {ledger.ids[number]} is counted {outcomes[number]} times"
        yield int(ledger.day[number]), fault


def _is_open(order: Array, prefix: str, start: float, grace: Array | float) -> bool:
    opens, closes, gaps = (order[prefix + name] for name in ("opens", "closes", "gaps"))
    between = any(first + _SLACK < start < last - _SLACK for first, last in gaps)
    return bool(opens - _SLACK <= start <= closes + grace + _SLACK) and not between
