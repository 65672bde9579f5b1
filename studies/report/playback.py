"""One day as the page plays it: its orders, its clock, and each strategy's legs."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

import numpy as np
import polars as pl

from ...instances.orders import Workday
from ...instances.orders.export import is_geographic
from ..backtests.ledger import open_ledger
from ..backtests.results import Backtest
from .maps import Canvas
from .orders import DAY, minutes_of, user_times
from .words import explain

_KEYS = ["order_day", "request"]
_ROUTE = ["strategy", "vehicle"]
_IS_BREAK = pl.col("pause").eq_missing("break")
_AXES = {"longitude": "x", "latitude": "y", "from_longitude": "from_x", "from_latitude": "from_y"}
_CLOCK_STEP = 15  # minutes; clocks change at no other time
_LONGEST_ID = 80  # characters in a tooltip

Columns = dict[str, list[Any]]


def played_days(
    result: Backtest, workdays: Sequence[Workday], orders: pl.DataFrame, canvas: Canvas
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each day's name and data, from the last day back.

    Times are whole minutes since the day's start, and text is escaped for Plotly's own markup.
    """
    legs = result.legs.cast({"request": pl.String})
    legs = legs.rename(_AXES) if is_geographic(workdays[0]) else legs
    legs = canvas.place(canvas.place(legs), "from_")
    orders = canvas.place(canvas.place(orders), "pickup_")
    strategies = result.days["strategy"].unique(maintain_order=True).to_list()
    elsewhen = legs.filter(pl.col("day") != pl.col("order_day"))
    fates = pl.concat(
        [
            result.rejected.select(
                "strategy",
                pl.col("day").alias("order_day"),
                pl.col("request").cast(pl.String),
                fate=pl.col("reason").map_elements(explain, pl.String),
            ),
            elsewhen.select("strategy", *_KEYS, fate="Served on " + pl.col("day")),
        ]
    )
    carried = elsewhen.select("day", *_KEYS).unique(maintain_order=True).join(orders, _KEYS)
    offered = pl.concat([orders.with_columns(day="order_day"), carried], how="diagonal")
    parts = [(each, each.partition_by("day", as_dict=True)) for each in (legs, offered)]
    starts = open_ledger(workdays).starts
    for index, workday in reversed(list(enumerate(workdays))):
        driven, own = (days.get((workday.name,), whole.clear()) for whole, days in parts)
        times = pl.col("placed", "opens", "closes") + pl.col("began") - starts[index]
        own = own.with_columns(times).with_row_index("order")
        missed = fates.join(own.select("order", *_KEYS), _KEYS)
        yield workday.name, _day(workday, own, _timed(driven, own, workday), missed, strategies)


def _day(
    workday: Workday,
    orders: pl.DataFrame,
    legs: pl.DataFrame,
    missed: pl.DataFrame,
    strategies: list[str],
) -> dict[str, Any]:
    used = legs["number"].unique().sort()
    legs = legs.with_columns(lane=pl.col("number").rank("dense").cast(int) - 1)
    end = int(np.ceil(max([1, *legs["finish"], *orders["placed"]])))
    runs = [
        {
            "legs": _legs(legs.filter(strategy=name)),
            "missed": {order: escape(fate) for order, fate in own["order", "fate"].rows()},
        }
        for name in strategies
        for own in [missed.filter(strategy=name)]
    ]
    times = pl.col("placed", "opens", "closes")
    columns = orders.select(
        "x", "y", "pickup_x", "pickup_y", pl.when(times.is_finite()).then(times).round().cast(int)
    )
    return {
        "end": end,
        "clock": _clock(workday, int(min([0, *orders["placed"]])), end),
        "vehicles": [_label(workday.vehicle_ids[number]) for number in used],
        "orders": columns.to_dict(as_series=False) | {"id": [*map(_label, orders["request"])]},
        "runs": runs,
    }


def _timed(legs: pl.DataFrame, orders: pl.DataFrame, workday: Workday) -> pl.DataFrame:
    """Give legs their order's row, their vehicle's number, and minutes in place of times."""
    fleet, by_clock = workday.problem.fleet, legs["depart"].dtype == pl.Time
    numbers = {str(id_): number for number, id_ in enumerate(workday.vehicle_ids)}
    stays = orders.select("order", *_KEYS, "service", "pickup_service")
    legs = legs.join(stays, _KEYS, "left", maintain_order="left").with_columns(
        *(minutes_of(name, workday).alias(name) for name in ("depart", "arrive", "start")),
        number=pl.col("vehicle").cast(pl.String).replace_strict(numbers, return_dtype=pl.Int64),
        kind=pl.coalesce("pause", "stop"),
        nth_break=(_IS_BREAK.cast(int).cum_sum().over(_ROUTE) - 1).clip(0),
    )
    number = legs["number"].to_numpy()
    pauses = {
        "break": fleet["breaks"][number, legs["nth_break"].to_numpy(), 0],
        "reload": fleet["reload"][number],
    }
    stay = pl.coalesce(
        *(pl.when(pause=kind).then(pl.Series(lengths)) for kind, lengths in pauses.items()),
        pl.when(stop="pickup").then("pickup_service").otherwise("service"),
        0.0,
    )
    factor = pl.col("service_factor").fill_null(1.0) if "service_factor" in legs else 1.0
    legs = _past_24_hours(legs) if by_clock else legs
    return legs.with_columns(finish=pl.col("start") + stay * factor)


def _past_24_hours(legs: pl.DataFrame) -> pl.DataFrame:
    """A clock that runs backwards has gone round, but a break may lie within the leg after it."""
    depart = pl.when(~_IS_BREAK).then("depart").forward_fill()
    rounds = (depart.diff() < -1).fill_null(False).cum_sum().over(_ROUTE)
    legs = legs.with_columns(pl.col("depart") + DAY * rounds)
    for later, earlier in (("arrive", "depart"), ("start", "arrive")):
        step = (pl.col(later) - pl.col(earlier) + 1) % DAY - 1
        legs = legs.with_columns((pl.col(earlier) + step).alias(later))
    return legs


def _legs(legs: pl.DataFrame) -> Columns:
    """Times go as the steps between them, and a stop's place by its order. Both pack smaller."""
    depart, arrive, start, finish = (
        pl.col(name).round().cast(int) for name in ("depart", "arrive", "start", "finish")
    )
    is_first = pl.col("lane").is_first_distinct()
    return legs.select(
        "lane",
        "order",
        "kind",
        pl.when(pl.col("order").is_null()).then(pl.col("x", "y")),
        pl.when(is_first).then(pl.col("from_x", "from_y")),
        pause=depart - finish.shift(fill_value=0),
        drive=arrive - depart,
        wait=start - arrive,
        stay=finish - start,
    ).to_dict(as_series=False)


def _clock(workday: Workday, first: int, last: int) -> dict[str, Any]:
    """Say how minutes are shown: as a number, or by what is added to them from some minute on."""
    zero = workday.from_minutes(0)
    if isinstance(zero, int | float):
        return {"zero": zero, "pace": workday.from_minutes(1) - zero}  # pyright: ignore
    minutes = np.arange(max(first, -7 * DAY) // _CLOCK_STEP, (last + 2 * DAY) // _CLOCK_STEP)
    minutes *= _CLOCK_STEP
    times = user_times(workday, minutes)
    shown = (times.dt.hour().cast(int) * 60 + times.dt.minute().cast(int)).to_numpy()
    at_start = 60 * zero.hour + zero.minute
    offsets = at_start + (shown - minutes - at_start + DAY / 2) % DAY - DAY / 2
    changes = np.append(0, np.flatnonzero(np.diff(offsets)) + 1)
    return {"offsets": np.column_stack([minutes[changes], offsets[changes]]).tolist()}


def _label(id_: object) -> str:
    text = str(id_)
    return escape(text if len(text) <= _LONGEST_ID else text[:_LONGEST_ID] + "…", quote=False)
