from pathlib import Path

from ..text import read_text
from .problem import Day
from .time_windows import parse_time_windows


def read_day(path: str | Path) -> Day:
    return parse_time_windows(read_text(path, lenient=True), path)
