"""A frame of legs with their chances."""

import numpy as np
import polars as pl

from ..frames import with_nulls
from .course import Course, Times, chances, quantile

RANGE = 0.9  # the share of the arrivals that lies between `arrive_low` and `arrive_high`
_MOST_CELLS, _SAMPLES = 2_000_000, (200, 4_000)


def sample_count(legs: int) -> int:
    """Return how many samples a forecast of so many legs can afford."""
    return int(np.clip(_MOST_CELLS / max(legs, 1), *_SAMPLES))


def with_forecast(frame: pl.DataFrame, course: Course, times: Times) -> pl.DataFrame:
    """Add on_time, arrive_low and arrive_high to the frame of a course's legs and breaks."""
    columns = {
        "on_time": chances(course, times),
        "arrive_low": quantile(times.arrive, (1 - RANGE) / 2),
        "arrive_high": quantile(times.arrive, (1 + RANGE) / 2),
    }
    moves = np.array([pause != "break" for pause in frame["pause"].to_list()], bool)
    for name, values in columns.items():
        column = np.full(frame.height, np.nan)
        column[moves] = values
        frame = frame.hstack([with_nulls(column).alias(name)])
    return frame
