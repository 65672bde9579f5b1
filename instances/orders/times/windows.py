"""On which date a window falls, where it is given as clock times."""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.records import WINDOWS
from .cells import CLOCK, EMPTY, Times
from .dates import DAY

# A window runs past midnight if it is no longer than this, as 20:00-08:00, or if it ends in the
# small hours, as 10:00-02:00. Any other that closes before it opens has its ends swapped.
_LONGEST_NIGHT = 12 * 3600.0
_SMALL_HOURS = 4 * 3600.0


SUFFIXES = ("", *(f"_{number}" for number in range(2, WINDOWS + 1)))  # of a stop's windows


class Hours(NamedTuple):
    """A log's working day, in seconds since its midnight."""

    start: float
    end: float
    turn: float  # earlier clock times are on the next date


def place_window(
    placed: Array, opens: Times, first: Array, closes: Times, hours: Hours
) -> tuple[Array, Array]:
    """Return when each window opens and closes, in seconds since its working day's midnight.

    A clock time comes round every day, so this picks the occurrence that is meant. `placed` and
    `first`, the opening, count from the same midnight, and have been read each for itself. The
    results hold only for ends that are clock times.
    """
    last = closes.seconds + DAY * (closes.seconds < hours.turn)
    daily = (opens.form == CLOCK) & (closes.form == CLOCK)
    length = closes.seconds - opens.seconds
    wrapped = length + DAY
    overnight = (wrapped <= _LONGEST_NIGHT) | (closes.seconds <= _SMALL_HOURS) | (last >= first)
    last = np.where(daily, first + np.where((length < 0) & overnight, wrapped, length), last)

    # Opening hours may have begun before the working day.
    from_morning = (closes.form == EMPTY) & (first > DAY + _SMALL_HOURS) & (opens.seconds < DAY)
    still_open = daily & (last - DAY > np.fmax(placed, hours.start))
    unusable = (opens.form == CLOCK) & (first >= hours.end)
    back = (unusable & from_morning) | (still_open & (unusable | (placed > hours.start)))
    # A window that has passed is tomorrow's if that is near, and a deadline always is.
    soon = daily & (first + DAY - placed <= _LONGEST_NIGHT)
    onward = (last < placed) & (soon | (opens.form == EMPTY))
    shift = DAY * onward - DAY * back
    after_stamp = opens.dated & (last < first) & (last + DAY - first <= _LONGEST_NIGHT)
    return first + shift, last + shift + DAY * after_stamp
