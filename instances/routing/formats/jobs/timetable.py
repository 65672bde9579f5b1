"""When VROOM would have a vehicle make its steps: it ends soonest, and leaves latest for that.

VROOM counts in hundredths of a second, and drops them only when it answers.
"""

from collections.abc import Iterator
from typing import NamedTuple

from .....kernels.routing.records import Travel
from ...traffic import NEVER_REPEATS, arrival, driven, in_periods, periods_of
from .parts import TICKS, Step


class Times(NamedTuple):
    arrival: float
    start: float  # of service


def timetable(steps: list[Step], drives: list[float], travel: Travel) -> list[Times]:
    """Return the times of a route's steps, in ticks.

    `drives` holds the ticks of the leg that leads to each step, or on which a break is taken.
    """
    soonest = list(_drive(steps, drives, TICKS * steps[0].windows[0][0], travel))
    if travel.traffic is not None:  # Leaving later could then mean driving for longer.
        return soonest
    leaves = _latest_departure(steps, drives, soonest[-1].arrival)
    return list(_drive(steps, drives, leaves, travel))


def _drive(steps: list[Step], drives: list[float], clock: float, travel: Travel) -> Iterator[Times]:
    travel = _in_ticks(travel)
    done = 0.0  # of the present leg
    for step, drive in zip(steps, drives, strict=True):
        if _is_break(step):  # A driver goes on until it is time for the break.
            way = min(drive - done, max(driven(travel, clock, TICKS * step.windows[0][0]), 0))
            done += way
        else:
            way, done = drive - done, 0.0
        there = arrival(travel, clock, way)
        # The margin is for a file with fractions, whose sums round otherwise in the search.
        still_open = (opens for opens, closes in step.windows if there <= TICKS * closes + 1e-3)
        start = max(there, TICKS * next(still_open, 0))
        yield Times(there, start)
        clock = start + TICKS * step.service


def _latest_departure(steps: list[Step], drives: list[float], clock: float) -> float:
    ahead = drives[-1]  # what is left of the present leg, going backwards
    for step, drive in zip(steps[-2::-1], drives[-2::-1], strict=True):
        latest = clock - TICKS * step.service - (0 if _is_break(step) else ahead)
        begun = [closes for opens, closes in step.windows if TICKS * opens <= latest + 1e-3]
        clock = min(latest, TICKS * max(begun, default=step.windows[0][1]))
        ahead = max(ahead - (latest - clock), 0) if _is_break(step) else drive
    return clock


def _in_ticks(travel: Travel) -> Travel:
    if travel.traffic is None:
        return travel
    periods = periods_of(travel)
    times = [min(TICKS * time, NEVER_REPEATS) for time in periods["times"]]
    return in_periods(travel, times, periods["factors"])


def _is_break(step: Step) -> bool:
    return step.labels["type"] == "break"
