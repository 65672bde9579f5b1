"""Times for events that have windows, and least or greatest spans between them.

Every rule is of the form "not before", so the earliest times that keep them all are unique, and
raising times until no rule objects finds them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from .model import SLACK, Window

_ROUNDING = SLACK / 10  # so that the replay passes whatever passes here
_NUDGE = 10 * SLACK  # takes an event past the close of its window
_PASSES_IN_TRAFFIC = 100  # more, as holding an event back may then close only part of a gap

# The second event is at least so long after the first. In traffic, that depends on the times.
Link = tuple[int, int, float | Callable[[list[float]], float]]


class Events(NamedTuple):
    """What must happen, and when."""

    windows: list[list[Window]]  # for each event, in order
    links: list[Link]  # in the order of travel
    limits: list[Link]  # on spans: each leads back to an earlier event, by a negative length
    in_traffic: bool = False


def length_of(link: Link, times: list[float]) -> float:
    return link[2](times) if callable(link[2]) else link[2]


def earliest(events: Events, floors: list[float] | None = None) -> list[float] | None:
    """Return each event's earliest time, not before its floor, or None if there are no times."""
    windows, links = events.windows, events.links + events.limits
    times = [*map(_first_chance, windows, floors or [-math.inf] * len(windows))]
    # A pass settles one more limit, or moves an event on to a later window.
    # Times that still rise after that chase each other for ever.
    passes = (len(events.limits) + 2) * (sum(map(len, windows)) - len(windows) + 1)
    for _ in range(passes + _PASSES_IN_TRAFFIC * events.in_traffic):
        is_settled = True
        for link in links:
            before, after, _ = link
            if (time := times[before] + length_of(link, times)) > times[after] + _ROUNDING:
                times[after], is_settled = _first_chance(windows[after], time), False
        if math.inf in times:
            break
        if is_settled:
            return times
    return None


def tightest(events: Events, times: list[float], first: int, last: int) -> list[float]:
    """Put off the `first` event as far as shortens the span to the `last`."""
    if events.in_traffic:
        return _put_off(events, times, first, last)
    mirrored = Events(
        [[(-closes, -opens) for opens, closes in windows[::-1]] for windows in events.windows],
        [(after, before, length) for before, after, length in events.links[::-1]],
        [(after, before, length) for before, after, length in events.limits],
    )

    def leaving_at(time: float) -> list[float] | None:
        return earliest(events, [time if n == first else -math.inf for n in range(len(times))])

    best = times
    while latest := earliest(mirrored, [-times[last]] * len(times)):
        times = leaving_at(-latest[first]) or times
        if times[last] - times[first] < best[last] - best[first] - _ROUNDING:
            best = times
        later = leaving_at(times[first] + _NUDGE)  # Later windows may lie closer together.
        if later is None or later[last] < times[last] + 2 * _NUDGE:
            break
        times = later
    return best


def _put_off(events: Events, times: list[float], first: int, last: int) -> list[float]:
    """Find by bisection how late the `first` event can be, with the `last` no later than it is."""
    end = high = times[last]
    while high - times[first] > _ROUNDING + 1e-15 * end:
        middle = (times[first] + high) / 2
        later = earliest(events, [middle if n == first else -math.inf for n in range(len(times))])
        times, high = (later, high) if later and later[last] <= end + _ROUNDING else (times, middle)
    return times


def _first_chance(windows: list[Window], time: float) -> float:
    for opens, closes in windows:
        if max(time, opens) <= closes + _ROUNDING:
            return max(time, opens)
    return math.inf
