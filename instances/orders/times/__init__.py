"""Times as people write them, and the working days that they fall on."""

from .cells import (
    CLOCK,
    DATE,
    DAY,
    EMPTY,
    NUMBER,
    STAMP,
    Times,
    read_minutes,
    read_times,
    time_unit,
)
from .clock import Clock
from .columns import OrderTimes, read_order_times
from .dates import date_of, day_of
from .labels import weekdays_in
from .ranges import split_range
from .schedule import Schedule, schedule
from .zones import find_zone, may_have_changed

__all__ = [
    "CLOCK",
    "DATE",
    "DAY",
    "EMPTY",
    "NUMBER",
    "STAMP",
    "Clock",
    "OrderTimes",
    "Schedule",
    "Times",
    "date_of",
    "day_of",
    "find_zone",
    "may_have_changed",
    "read_minutes",
    "read_order_times",
    "read_times",
    "schedule",
    "split_range",
    "time_unit",
    "weekdays_in",
]
