"""The orders of all replayed days under one numbering, and how one passes to a later day."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np
import polars as pl

from ...instances.files.documents import at
from ...instances.orders import Workday
from ...instances.routing.problem import Problem
from ...kernels.jit import Array
from ...kernels.routing.records import REQUEST
from ...online.routing.views import id_column

_DAY = 1440.0  # minutes
_DEADLINES = [name for name in REQUEST.names or () if name.endswith("closes")]
_MOMENTS = ["reveal", *(name for name in REQUEST.names or () if name.endswith("opens"))]


@dataclass(frozen=True, eq=False)
class Ledger:
    """An order's number is its row here, because the user's ids may start again each day."""

    workdays: Sequence[Workday]
    requests: Array  # (orders,), each in the minutes of its own day
    day: Array  # (orders,), the index of that day
    ids: pl.Series  # (orders,), the user's
    starts: Array  # (days + 1,), in minutes since the first; the last is the day after the log
    shift_starts: Array  # (days,), when the first vehicle is ready, in the day's own minutes

    def own(self, day: int) -> Array:
        """Return the numbers of the orders that are first offered on a day."""
        return np.arange(*self.day.searchsorted([day, day + 1]))

    def age(self, numbers: Array, day: int) -> Array:
        """Return the minutes from the start of each order's own day to that of `day`."""
        return self.starts[day] - self.starts[self.day[numbers]]

    def not_yet_due(self, numbers: Array, day: int) -> Array:
        """Return those of the orders whose deadlines last until a day starts."""
        requests = self.requests.take(numbers)
        requests["closes"] += requests["most_late"]
        deadline = np.min([requests[name] for name in _DEADLINES], axis=0)
        return numbers[deadline >= self.age(numbers, day)]

    def problem(self, day: int, carried: Array) -> Problem:
        """Return a day's problem with the `carried` orders added. Its ids are the numbers."""
        numbers, workday = np.append(carried, self.own(day)), self.workdays[day]
        requests, age = self.requests.take(numbers), self.age(numbers, day)
        overdue = np.maximum(age - requests["closes"], 0.0)
        requests["most_late"] = np.maximum(requests["most_late"] - overdue, 0.0)
        for prefix in ("", "pickup_"):
            _pass_gaps(requests, prefix, age)
        for name in (*_MOMENTS, *_DEADLINES):
            requests[name] = np.maximum(requests[name] - age, 0.0)
        with at(f"day {workday.name}, with the orders carried over to it"):
            return replace(workday.problem, requests=requests, ids=numbers.tolist())

    def with_waits(self, legs: pl.DataFrame, day: int) -> pl.DataFrame:
        """Give a day's legs the user's ids, each order's own day, and on its last leg its wait."""
        numbers = legs["request"].drop_nulls().unique().to_numpy()
        requests, shift_start = self.requests.take(numbers), self.shift_starts[self.day[numbers]]
        since = np.max([requests["reveal"], requests["opens"], shift_start], axis=0)
        orders = pl.DataFrame(
            {
                "request": numbers,
                "order_day": self.day_names(numbers),
                "placed_in_shift": requests["reveal"] > shift_start,
                "wait": self.age(numbers, day) - since,
            }
        )
        request = pl.col("request")
        return legs.join(orders, "request", "left", maintain_order="left").with_columns(
            request=self.ids.gather(legs["request"]),
            wait=pl.when(request.is_last_distinct()).then(pl.col("start") + pl.col("wait")),
        )

    def order_costs(self, legs: Sequence[pl.DataFrame], lost: Array) -> dict[str, Array]:
        """Return each day's costs of waiting, lateness and the `lost` orders.

        A day's run cannot tell them: a carried order has waited since its own day, and one that
        is served in the end is not lost.
        """
        start = np.full(len(self.requests), -np.inf)  # of each last stop, in its own day's minutes
        for day, driven in enumerate(legs):
            visits = driven.drop_nulls("request")
            numbers = visits["request"].to_numpy()
            np.maximum.at(start, numbers, visits["start"].to_numpy() + self.age(numbers, day))
        rows, unserved = self.requests, np.zeros(len(start))
        unserved[lost] = np.nan_to_num(rows["value"][lost], posinf=0.0)
        waited = np.maximum(start - np.maximum(rows["reveal"], rows["opens"]), 0.0)
        parts = {
            "waiting": rows["wait_cost"] * waited,
            "lateness": rows["late_cost"] * np.maximum(start - rows["closes"], 0.0),
            "unserved": unserved,
        }
        return {part: np.bincount(self.day, each, len(legs)) for part, each in parts.items()}

    def day_names(self, numbers: Array) -> pl.Series:
        """Return the name of each order's own day."""
        return pl.Series([workday.name for workday in self.workdays]).gather(self.day[numbers])


def open_ledger(workdays: Sequence[Workday]) -> Ledger:
    """Number the orders of one or more days."""
    problems = [workday.problem for workday in workdays]
    day = np.repeat(np.arange(len(problems)), [len(problem.requests) for problem in problems])
    requests = np.concatenate([problem.requests for problem in problems], dtype=REQUEST)
    ids = [id_ for problem in problems for id_ in problem.request_ids]
    starts = np.array([_start(workday, index) for index, workday in enumerate(workdays)])
    starts = np.append(starts, starts[-1] + _DAY) - starts[0]
    shift_starts = np.array([min(problem.fleet["ready"], default=0.0) for problem in problems])
    return Ledger(workdays, requests, day, id_column(ids, range(len(ids))), starts, shift_starts)


def _pass_gaps(requests: Array, prefix: str, age: Array) -> None:
    """Move the gaps between windows. Where one has begun, the stop opens at its end."""
    gaps = requests[prefix + "gaps"]
    ahead = (gaps[:, :, 0] >= age[:, None]) & (gaps[:, :, 1] > 0)
    reopens = np.where(ahead, 0.0, gaps[:, :, 1]).max(axis=1)
    requests[prefix + "opens"] = np.maximum(requests[prefix + "opens"], reopens)
    moved = np.where(ahead[:, :, None], gaps - age[:, None, None], 0.0)
    gaps[:] = np.take_along_axis(moved, np.argsort(~ahead, kind="stable")[:, :, None], axis=1)


def _start(workday: Workday, index: int) -> float:
    """Return when a day starts, in minutes. Days without dates are taken to follow each other."""
    moment = workday.from_minutes(0)
    if isinstance(moment, datetime):
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / 60
    return _DAY * (workday.date.toordinal() if workday.date else index)
