"""Reading the dynamic Solomon days of Bent and Van Hentenryck (Operations Research, 2004)."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from ..problem import Day, Problem
from ..row_checks import MAX_REQUESTS
from ..rows import make_fleet, make_requests
from ..sites import SiteModel
from ..travel import plane_travel

_HEADER = re.compile(
    r"customers:? (\d+) capacity:? (\S+) time bins:? (\d+) vehicles:? (\d+)", re.ASCII
)
_SITE_COLUMNS = ("Cust", "X", "Y", "Demand", "Start", "End", "Service")
_REQUEST_COLUMNS = ("Cust", "Arrival", "Start", "Deadline", "Demand", "Service")


class _Line(NamedTuple):
    where: str  # file and line number
    text: str  # lower case, with single spaces


def parse_time_windows(text: str, path: str | Path) -> Day:
    """Parse a day. Its sampler gets the table of sites and nothing else.

    The horizon is split evenly into the periods, whatever their column titles say.
    """
    lines = _lines(text, path)
    first = _next(lines, path, "the first line")
    if not (header := _HEADER.fullmatch(first.text)):
        raise ValueError(f"{first.where}: expected Customers, Capacity, Time Bins and Vehicles")
    count, bins, vehicles = (int(header[group]) for group in (1, 3, 4))
    if count > MAX_REQUESTS or not 2 <= bins <= 100:
        raise ValueError(
            f"{first.where}: at most {MAX_REQUESTS:,} customers and 2 to 100 time bins"
        )
    _expect(
        lines, path, r"cust x y demand start end service .*", "the titles of the sites' columns"
    )
    columns = (*_SITE_COLUMNS, *(f"chance {k}" for k in range(bins)))
    depot = _expect(lines, path, r"d (.*)", "the depot's row, marked D")
    x, y, _, opens, horizon, *_ = _numbers(_Line(depot[0].where, depot[1][1]), columns[1:])
    sites = np.array([_site(lines, path, columns, row) for row in range(count)])
    sites = sites.reshape(count, len(columns))
    rows = [*_requests(lines, path, "known", count), *_requests(lines, path, "unknown", count)]
    for line in lines:
        if line.text[0] in "-0123456789":
            raise ValueError(f"{line.where}: there are more requests than their title announces")
    if rows:
        _check_last_value(text, sites[int(rows[-1][0]), _SITE_COLUMNS.index("Service")], path)
    try:
        fleet = make_fleet(vehicles, x, y, ready=opens, closes=horizon, capacity=float(header[2]))
        problem = Problem(
            _at_sites(sites, np.array(rows)), fleet, plane_travel(), name=Path(path).name
        )
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if horizon <= 0:
        raise ValueError(f"{depot[0].where}: the depot's End must be above 0")
    offered = np.column_stack([sites[:, 0], np.zeros(count), sites[:, [4, 5, 3, 6]]])
    return Day(problem, SiteModel(_at_sites(sites, offered), sites[:, 7:] / 100, (x, y), horizon))


def _check_last_value(text: str, service: float, path: str | Path) -> None:
    """Catch a cut inside the last number. Whole files may lack a final line end too."""
    *_, last_line = text.split("\n")
    words, whole = last_line.split(), f"{service:g}"
    is_request = len(words) == len(_REQUEST_COLUMNS) and words[0].isdigit()
    if is_request and words[-1] != whole and whole.startswith(words[-1]):
        raise ValueError(
            f"{path}: the file seems cut short, as its last Service is {words[-1]} and the "
            f"site's is {whole}; if that is meant, end the line"
        )


def _at_sites(sites: Array, rows: Array) -> Array:
    site, arrival, opens, closes, demand, service = rows.reshape(-1, len(_REQUEST_COLUMNS)).T
    x, y = sites[site.astype(int), 1:3].T
    times = {"reveal": np.maximum(arrival, 0), "opens": opens, "closes": closes}
    return make_requests(x, y, place=site, demand=demand, service=service, **times)


def _site(
    lines: Iterator[_Line], path: str | Path, columns: tuple[str, ...], row: int
) -> list[float]:
    line = _next(lines, path, f"site {row}")
    values = _numbers(line, columns)
    if values[0] != row:
        raise ValueError(f"{line.where}: expected site {row}, not {values[0]:g}")
    if max(values[7:]) > 100 or values[5] < values[4]:
        raise ValueError(f"{line.where}: a chance is above 100, or End is before Start")
    return values


def _requests(
    lines: Iterator[_Line], path: str | Path, kind: str, sites: int
) -> Iterator[list[float]]:
    _, title = _expect(lines, path, kind + r" requests:? (\d+)", f"'{kind.title()} Requests N'")
    _expect(lines, path, "cust arrival start deadline demand service", "the column titles")
    for row in range(int(title[1])):
        line = _next(lines, path, f"{kind} request {row + 1} of {title[1]}")
        site, arrival, opens, closes, *_ = values = _numbers(line, _REQUEST_COLUMNS)
        if site != int(site) or site >= sites:
            raise ValueError(f"{line.where}: there is no site {site:g}")
        if (arrival > 0) if kind == "known" else (arrival < 0):
            raise ValueError(f"{line.where}: Arrival is {arrival:g} in the {kind} requests")
        if closes < opens:
            raise ValueError(f"{line.where}: Deadline is before Start")
        yield values


def _lines(text: str, path: str | Path) -> Iterator[_Line]:
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.lower().split():
            yield _Line(f"{path}, line {number}", " ".join(words))


def _next(lines: Iterator[_Line], path: str | Path, wanted: str) -> _Line:
    if (line := next(lines, None)) is None:
        raise ValueError(f"{path}: the file ends before {wanted}")
    return line


def _expect(
    lines: Iterator[_Line], path: str | Path, pattern: str, wanted: str
) -> tuple[_Line, re.Match[str]]:
    line = _next(lines, path, wanted)
    if not (match := re.fullmatch(pattern, line.text, re.ASCII)):
        raise ValueError(f"{line.where}: expected {wanted}")
    return line, match


def _numbers(line: _Line, columns: tuple[str, ...]) -> list[float]:
    words = line.text.split()
    if len(words) != len(columns):
        raise ValueError(f"{line.where}: expected {len(columns)} values, but found {len(words)}")
    for column, word in zip(columns, words, strict=True):
        signed = column in ("X", "Y", "Arrival")
        if not re.fullmatch("-?" * signed + r"\d{1,12}(\.\d*)?", word, re.ASCII):
            kind = "a number" if signed else "a number of at least 0"
            raise ValueError(f"{line.where}: {column} is {word!r}, but must be {kind}")
    return [float(word) for word in words]
