"""When VROOM would have a vehicle make its steps: it ends soonest, and leaves latest for that.

VROOM counts in hundredths of a second, and drops them only when it answers.
"""

from collections.abc import Iterator
from typing import NamedTuple

from .parts import TICKS, Step


class Times(NamedTuple):
    arrival: float
    start: float  # of service


def timetable(steps: list[Step], drives: list[float]) -> list[Times]:
    """Return the times of a route's steps, in ticks.

    `drives` holds the ticks of the leg that leads to each step, or on which a break is taken.
    """
    *_, soonest = _drive(steps, drives, TICKS * steps[0].windows[0][0])
    return list(_drive(steps, drives, _latest_departure(steps, drives, soonest.arrival)))


def _drive(steps: list[Step], drives: list[float], clock: float) -> Iterator[Times]:
    driven = 0.0  # of the present leg
    for step, drive in zip(steps, drives, strict=True):
        if _is_break(step):  # A driver goes on until it is time for the break.
            way = min(drive - driven, max(TICKS * step.windows[0][0] - clock, 0))
            driven += way
        else:
            way, driven = drive - driven, 0.0
        arrival = clock + way
        # The margin is for a file with fractions, whose sums round otherwise in the search.
        still_open = (opens for opens, closes in step.windows if arrival <= TICKS * closes + 1e-3)
        start = max(arrival, TICKS * next(still_open, 0))
        yield Times(arrival, start)
        clock = start + TICKS * step.service


def _latest_departure(steps: list[Step], drives: list[float], clock: float) -> float:
    ahead = drives[-1]  # what is left of the present leg, going backwards
    for step, drive in zip(steps[-2::-1], drives[-2::-1], strict=True):
        latest = clock - TICKS * step.service - (0 if _is_break(step) else ahead)
        begun = [closes for opens, closes in step.windows if TICKS * opens <= latest + 1e-3]
        clock = min(latest, TICKS * max(begun, default=step.windows[0][1]))
        ahead = max(ahead - (latest - clock), 0) if _is_break(step) else drive
    return clock


def _is_break(step: Step) -> bool:
    return step.labels["type"] == "break"
