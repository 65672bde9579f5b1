"""Reading the Rnd8 courier days of Mitrović-Minić, Krishnamurti and Laporte."""

import re
from pathlib import Path

import numpy as np

from ....files.documents import at
from ...generators.pairs import on_pair_fleet
from ...problem import Day
from ...row_checks import MAX_REQUESTS
from ...rows import make_requests
from .lines import Line, expect_line, next_line, numbers_of, split_lines

_SIZE = re.compile(r"number of requests is (\d{1,12})", re.ASCII)
_STOP = ("service", "x", "y", "opens", "closes")
_FIELDS = ("reveal", *(f"pickup_{name}" for name in _STOP), *_STOP)
_COLUMNS = ("the number", "the time in", *_FIELDS[1:6], *(f"delivery_{name}" for name in _STOP))
_SIGNED = [name for name in _COLUMNS if name.endswith(("_x", "_y"))]
_HEAD = 1000  # characters that hold the first two lines


def is_rnd8(text: str) -> bool:
    """Whether the text states its size as these days do, after the line with its first name."""
    return any(_SIZE.match(line.text) for line in split_lines(text[:_HEAD], ""))


def parse_rnd8(text: str, path: str | Path) -> Day:
    """Parse a day. Its sampler gets the number of requests and nothing else."""
    lines = split_lines(text, path)
    first = next_line(lines, path, "the first line")
    size = _SIZE.fullmatch(first.text) or expect_line(lines, path, _SIZE.pattern, "the size")[1]
    if (count := int(size[1])) > MAX_REQUESTS // 2:
        raise ValueError(f"{path}: {count:,} pairs are past the limit of {MAX_REQUESTS // 2:,}")
    expect_line(lines, path, r"req no\. time-in .*", "the titles of the columns")
    expect_line(lines, path, r"ser\.t\. .*", "the second line of titles")
    rows = [_request(next_line(lines, path, f"request {row}"), row) for row in range(count)]
    if extra := next(lines, None):
        raise ValueError(f"{extra.where}: there is more than the {count} requests announced")
    with at(path):
        columns = dict(zip(_FIELDS, np.reshape(rows, (count, len(_FIELDS))).T, strict=True))
        return on_pair_fleet(make_requests(**columns), Path(path).name)


def _request(line: Line, row: int) -> list[float]:
    number, *values = numbers_of(line, _COLUMNS, _SIGNED)
    if number != row:
        raise ValueError(f"{line.where}: expected request {row}, not {number:g}")
    given = dict(zip(_FIELDS, values, strict=True))
    if given["pickup_closes"] < given["pickup_opens"] or given["closes"] < given["opens"]:
        raise ValueError(f"{line.where}: a window closes before it opens")
    return values
