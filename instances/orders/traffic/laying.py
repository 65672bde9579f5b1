"""Laying a table of speed factors over a day's own times."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.records import Travel
from ...routing.formats.jobs.reading import VroomFile
from ...routing.problem import Day, Problem
from ...routing.traffic import NEVER_REPEATS, in_periods
from ...routing.travel import check_travel
from ..columns.fields import single
from ..options import SECONDS_IN
from ..times.cells import CLOCK, read_times
from ..times.clock import Clock
from ..times.dates import DAY
from ..times.labels import weekdays_in
from .reading import WEEK, Traffic, TrafficSource, read_traffic

Subject = TypeVar("Subject", Travel, Problem, Day, VroomFile)


def with_traffic(
    subject: Subject, table: TrafficSource, *, start: str | None = None, unit: str | None = None
) -> Subject:
    """Return a travel, problem, day or VROOM file whose speeds change with the time.

    Args:
        table: A file, a frame or a dict of columns: `from`, `to`, `factor` and perhaps `weekday`.
            It replaces any traffic that was there.
        start: What the clock shows at time 0, such as "08:00" or "Fri 08:00"; by default midnight.
        unit: Of the subject's times: "s", "min" or "h". By default minutes, but VROOM's seconds.

    >>> from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
    >>> from anticipo.online.routing import solve
    >>> rush = {"from": ["07:00"], "to": ["09:00"], "factor": [0.5]}
    >>> travel = with_traffic(plane_travel(), rush, start="08:40")
    >>> problem = Problem(make_requests([30], [0]), make_fleet(1, 0, 0), travel)
    >>> solve(problem, iterations=10).legs["arrive"].to_list()
    [40.0, 70.0]
    """
    if isinstance(subject, VroomFile):
        problem = with_traffic(subject.problem, table, start=start, unit=unit or "s")
        return replace(subject, problem=problem)
    if isinstance(subject, Day):
        problem = with_traffic(subject.problem, table, start=start, unit=unit)
        return subject._replace(problem=problem)
    if isinstance(subject, Problem):
        return replace(subject, travel=with_traffic(subject.travel, table, start=start, unit=unit))
    check_travel(subject)
    if (unit := unit or "min") not in SECONDS_IN:
        raise ValueError(f"unit must be one of {', '.join(SECONDS_IN)}, not {unit!r}")
    traffic, (weekday, origin) = read_traffic(table, unit), _read_start(start)
    if traffic.lap == WEEK and weekday is None:
        raise ValueError(
            f"{traffic.name}: the traffic goes by weekday, so name the day's: "
            "--traffic-start 'Mon 08:00'"
        )
    origin += DAY * (weekday or 0) * (traffic.lap == WEEK)
    return _laid(subject, traffic, origin, 1, lambda ends: (ends - origin) / SECONDS_IN[unit])


def on_workday(
    travel: Travel, traffic: Traffic, clock: Clock, midnight: float, name: str, on: dt.date | None
) -> Travel:
    """Return the travel of a log's day, in minutes since its first shift starts."""
    since_monday = 0.0
    if traffic.lap == WEEK:
        weekdays = {on.weekday()} if on else weekdays_in(re.sub(r"(?i)\bw\w*\s*\d+|\d+", "", name))
        if not weekdays or len(weekdays) > 1:
            raise ValueError(
                f"{traffic.name}: the traffic goes by weekday, but the day {name!r} has no date, "
                "and no name such as Mon"
            )
        since_monday = DAY * weekdays.pop()
    # Clocks may change, and then the next lap is not like this one.
    laps = 3 if clock.zone and traffic.lap == DAY else 1
    origin = since_monday + clock.start
    return _laid(
        travel, traffic, origin, laps, lambda ends: clock.minutes_at(ends - since_monday, midnight)
    )


def _laid(
    travel: Travel, traffic: Traffic, origin: float, laps: int, own_time: Callable[[Array], Array]
) -> Travel:
    """Cut laps out of the table from `origin` on. `own_time` turns its seconds into the day's."""
    edges = np.column_stack([traffic.begins, traffic.ends]).ravel()
    factors = np.column_stack([traffic.factors, np.ones(len(traffic.factors))]).ravel()
    end = origin + laps * traffic.lap
    if traffic.lap < np.inf:
        shifts = traffic.lap * (origin // traffic.lap + np.arange(laps + 1))
        edges, factors = np.add.outer(shifts, edges).ravel(), np.tile(factors, laps + 1)
    first, last = np.searchsorted(edges, origin, "right"), np.searchsorted(edges, end)
    times = np.minimum(np.append(0.0, own_time(np.append(edges[first:last], end))), NEVER_REPEATS)
    times = np.minimum.accumulate(times[::-1])[::-1].clip(0)  # A clock change may skip an edge.
    lasts = np.diff(times) > 0
    factors = np.append(1.0, factors)[first : last + 1]
    return in_periods(travel, times[np.append(True, lasts)], factors[lasts])


def _read_start(start: Any) -> tuple[int | None, float]:
    """Return the weekday, if one is named, and the seconds since midnight."""
    word, rest = re.findall(r"(?s)^\s*([^\W\d]*)[\s,.]*(.*)", str(start or ""))[0]
    weekdays = weekdays_in(word) or set()
    clock = read_times({"start": single("--traffic-start", rest or "0:00")}, "h", None)[0]["start"]
    if len(weekdays) != bool(word) or clock.form[0] > CLOCK or not 0 <= clock.seconds[0] < DAY:
        raise ValueError(f"--traffic-start must be such as 08:00 or 'Mon 08:00', not {start!r}")
    return min(weekdays, default=None), float(clock.seconds[0])
