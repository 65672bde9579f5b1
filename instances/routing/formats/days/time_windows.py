"""Reading the dynamic Solomon days of Bent and Van Hentenryck (Operations Research, 2004)."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .....kernels.jit import Array
from ...generators.sites import SiteModel
from ...problem import Day, Problem
from ...row_checks import MAX_REQUESTS
from ...rows import make_fleet, make_requests
from ...travel import plane_travel
from .lines import Line, expect_line, next_line, numbers_of, split_lines

_HEADER = re.compile(
    r"customers:? (\d+) capacity:? (\S+) time bins:? (\d+) vehicles:? (\d+)", re.ASCII
)
_SITE_COLUMNS = ("Cust", "X", "Y", "Demand", "Start", "End", "Service")
_REQUEST_COLUMNS = ("Cust", "Arrival", "Start", "Deadline", "Demand", "Service")
_SIGNED = ("X", "Y", "Arrival")


def parse_time_windows(text: str, path: str | Path) -> Day:
    """Parse a day. Its sampler gets the table of sites and nothing else.

    The horizon is split evenly into the periods, whatever their column titles say.
    """
    lines = split_lines(text, path)
    first = next_line(lines, path, "the first line")
    if not (header := _HEADER.fullmatch(first.text)):
        raise ValueError(f"{first.where}: expected Customers, Capacity, Time Bins and Vehicles")
    count, bins, vehicles = (int(header[group]) for group in (1, 3, 4))
    if count > MAX_REQUESTS or not 2 <= bins <= 100:
        raise ValueError(
            f"{first.where}: at most {MAX_REQUESTS:,} customers and 2 to 100 time bins"
        )
    expect_line(
        lines, path, r"cust x y demand start end service .*", "the titles of the sites' columns"
    )
    columns = (*_SITE_COLUMNS, *(f"chance {k}" for k in range(bins)))
    depot = expect_line(lines, path, r"d (.*)", "the depot's row, marked D")
    x, y, _, opens, horizon, *_ = numbers_of(
        Line(depot[0].where, depot[1][1]), columns[1:], _SIGNED
    )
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
    lines: Iterator[Line], path: str | Path, columns: tuple[str, ...], row: int
) -> list[float]:
    line = next_line(lines, path, f"site {row}")
    values = numbers_of(line, columns, _SIGNED)
    if values[0] != row:
        raise ValueError(f"{line.where}: expected site {row}, not {values[0]:g}")
    if max(values[7:]) > 100 or values[5] < values[4]:
        raise ValueError(f"{line.where}: a chance is above 100, or End is before Start")
    return values


def _requests(
    lines: Iterator[Line], path: str | Path, kind: str, sites: int
) -> Iterator[list[float]]:
    _, title = expect_line(lines, path, kind + r" requests:? (\d+)", f"'{kind.title()} Requests N'")
    expect_line(lines, path, "cust arrival start deadline demand service", "the column titles")
    for row in range(int(title[1])):
        line = next_line(lines, path, f"{kind} request {row + 1} of {title[1]}")
        site, arrival, opens, closes, *_ = values = numbers_of(line, _REQUEST_COLUMNS, _SIGNED)
        if site != int(site) or site >= sites:
            raise ValueError(f"{line.where}: there is no site {site:g}")
        if (arrival > 0) if kind == "known" else (arrival < 0):
            raise ValueError(f"{line.where}: Arrival is {arrival:g} in the {kind} requests")
        if closes < opens:
            raise ValueError(f"{line.where}: Deadline is before Start")
        yield values
