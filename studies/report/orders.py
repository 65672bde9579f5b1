"""A log's orders as one frame, and its times as the minutes of a day."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import polars as pl

from ...instances.orders import Workday
from ..backtests.ledger import open_ledger

DAY = 1440.0  # minutes
_FIELDS = ("x", "y", "pickup_x", "pickup_y", "opens", "closes", "service", "pickup_service")


def orders_frame(workdays: Sequence[Workday]) -> pl.DataFrame:
    """Return a row for each order, with times in the minutes of its own day.

    Its columns are order_day, request (as text), began (the minutes from the first day's start to
    that of its own), placed, moment (of its placing, in the user's form) and `_FIELDS`.
    """
    ledger, placed = open_ledger(workdays), [_placed(each) for each in workdays]
    return pl.DataFrame(
        {
            "order_day": ledger.day_names(np.arange(len(ledger.day))),
            "request": ledger.ids.cast(pl.String),
            "began": ledger.starts[ledger.day],
            "placed": np.concatenate(placed),
            "moment": pl.concat(map(user_times, workdays, placed)),
            **{name: pl.Series(ledger.requests[name], nan_to_null=True) for name in _FIELDS},
        }
    )


def _placed(workday: Workday) -> np.ndarray:
    given, reveal = workday._placed, workday.problem.requests["reveal"]
    return reveal if given is None or len(given) != len(reveal) else given


def user_times(workday: Workday, minutes: np.ndarray) -> pl.Series:
    """Return what the local clock shows, or else the log's plain numbers."""
    times = workday._terms.clock.user_times(minutes, workday._midnight)
    return times.dt.replace_time_zone(None) if times.dtype == pl.Datetime else times


def minutes_of(column: str, workday: Workday) -> pl.Expr:
    """Undo `convert_legs` for a time. Clock times without a date come out within 24 hours."""
    zero, times = workday.from_minutes(0), pl.col(column)
    if isinstance(zero, dt.datetime):
        epoch = zero.replace(tzinfo=zero.tzinfo or dt.UTC).timestamp()
        return (times.dt.epoch("ms") / 1000 - epoch) / 60
    if isinstance(zero, dt.time):
        return (times.cast(pl.Int64) - pl.lit(zero).cast(pl.Int64)) / 60e9 % DAY
    return (times - zero) / (workday.from_minutes(1) - zero)  # pyright: ignore[reportOperatorIssue]


def hour_placed(orders: pl.DataFrame) -> pl.Expr:
    """The hour of the day, or in a log of plain numbers the hours since the day's start."""
    if orders["moment"].dtype.is_numeric():
        return (pl.col("placed").clip(0) // 60).cast(pl.Int64).alias("hour")
    return pl.col("moment").dt.hour().cast(pl.Int64).alias("hour")


def with_rejections(orders: pl.DataFrame, rejected: pl.DataFrame) -> pl.DataFrame:
    """Return the orders that were not served, once for each strategy, with the reason."""
    keys = rejected.rename({"day": "order_day"}).cast({"request": pl.String})
    return keys.join(orders, ["order_day", "request"], maintain_order="left")
