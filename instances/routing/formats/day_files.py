"""Day files: our own JSON format, and telling it from the public time-window format."""

import math
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.records import NONE, PLANE
from ...checks import positive_number, real_number, whole_number
from ...files.documents import at, listed, members, parse_document, write_document
from ...files.text import read_text
from ..generators.courier import CourierModel
from ..generators.fleet_size import with_vehicles
from ..generators.sites import SiteModel
from ..problem import Day, Problem, Sampler, check_day
from ..row_checks import MAX_VALUE, MAX_VEHICLES, refuse
from ..rows import make_fleet, make_requests
from ..travel import plane_travel
from .rnd8 import is_rnd8, parse_rnd8
from .time_windows import parse_time_windows

_FORMAT = "anticipo-day"
_MEMBERS = ("name", "speed", "distribution", "vehicles", "requests")
_SITE = ("x", "y", "opens", "closes", "service", "demand")
_REQUEST = ("reveal", *_SITE, "place")
_VEHICLE = ("x", "y", "end_x", "end_y", "ready", "closes", "capacity")
_NULL_MEANS = {"closes": math.inf, "capacity": math.inf, "place": NONE}
_PLAIN_REQUEST = {
    "required": True,
    "pinned": NONE,
    "dispatch_opens": 0,
    "dispatch_closes": math.inf,
}


def read_day(path: str | Path, *, vehicles: int | None = None) -> Day:
    """Read a file from `write_day`, a time-window day or an Rnd8 day, as its content shows.

    `vehicles` replaces the size of a fleet whose vehicles are all alike.
    """
    if vehicles is not None:
        whole_number("vehicles", vehicles, 0, MAX_VEHICLES)
    text = read_text(path, lenient=True)
    if text.lstrip().startswith(("{", "[")):
        with at(path):
            day = _parse_day(parse_document(text, _FORMAT, _MEMBERS))
    else:
        day = parse_rnd8(text, path) if is_rnd8(text) else parse_time_windows(text, path)
    with at(path):
        return day if vehicles is None else with_vehicles(day, vehicles)


def write_day(day: Day, path: str | Path) -> None:
    """Write a day in the plane, with its distribution, as JSON that `read_day` restores exactly."""
    problem = plain_problem(day)
    requests = zip(problem.request_ids, _to_rows(problem.requests, _REQUEST), strict=True)
    content = {
        "name": problem.name,
        "speed": problem.travel.speed,
        "distribution": _describe(day.sampler),
        "vehicles": _to_rows(problem.fleet, _VEHICLE),
        "requests": [{"id": id_, **row} for id_, row in requests],
    }
    write_document(path, _FORMAT, content)


def plain_problem(day: Day) -> Problem:
    """Return the day's problem, unless it has something that a file would lose."""
    check_day(day)
    if day.problem.travel.kind != PLANE:
        raise ValueError("only a day with plane_travel can be written to a file")
    requests, in_service = day.problem.requests, day.problem.fleet["in_service"]
    for name, plain in _PLAIN_REQUEST.items():
        refuse(requests[name] != plain, "request", name, requests[name], "a file cannot say so")
    refuse(~in_service, "vehicle", "in_service", in_service, "a file cannot say so")
    return day.problem


def _describe(sampler: object) -> dict[str, Any] | None:
    if sampler is None:
        return None
    if type(sampler) is CourierModel:
        values = {name: np.asarray(value).tolist() for name, value in asdict(sampler).items()}
        return {"kind": "courier", **values}
    if type(sampler) is SiteModel:
        sites = zip(_to_rows(sampler.sites, _SITE), sampler.chances.tolist(), strict=True)
        return {
            "kind": "sites",
            "depot": [float(value) for value in sampler.depot],
            "horizon": float(sampler.horizon),
            "sites": [site | {"chances": chances} for site, chances in sites],
        }
    raise ValueError(f"a file cannot hold the sampler {sampler!r:.60}; write Day(problem, None)")


def _to_rows(array: Array, names: tuple[str, ...]) -> list[dict[str, Any]]:
    return [
        {
            name: None if value == _NULL_MEANS.get(name) else value
            for name, value in zip(names, row, strict=True)
        }
        for row in array[list(names)].tolist()
    ]


def _parse_day(document: dict[str, Any]) -> Day:
    if not isinstance(document["name"], str):
        raise ValueError(f"name must be a string, not {document['name']!r:.40}")
    requests = make_requests(**_columns("request", document["requests"], _REQUEST, "id"))
    vehicles = _columns("vehicle", document["vehicles"], _VEHICLE)
    fleet = make_fleet(len(document["vehicles"]), **vehicles)
    ids = [row["id"] for row in document["requests"]]
    problem = Problem(requests, fleet, plane_travel(document["speed"]), ids, document["name"])
    with at("distribution"):
        return Day(problem, _parse_distribution(document["distribution"]))


def _parse_distribution(given: Any) -> Sampler | None:
    if given is None:
        return None
    kind = given.pop("kind", None) if isinstance(given, dict) else None
    if kind == "sites":
        return _parse_sites(members(given, ("depot", "horizon", "sites")))
    if kind != "courier":
        raise ValueError(f"kind must be 'courier' or 'sites', not {kind!r:.40}")
    values = members(given, [field.name for field in fields(CourierModel)])
    values["depot"] = _point("depot", values["depot"])
    values["centres"] = tuple(_point("a centre", c) for c in listed("centres", values["centres"]))
    return CourierModel(**values)


def _parse_sites(given: dict[str, Any]) -> SiteModel:
    columns = _columns("site", given["sites"], _SITE, "chances")
    chances: list[list[float]] = []
    for index, site in enumerate(given["sites"]):
        with at(f"site {index}"):
            row = [real_number("a chance", c, 0, 1) for c in listed("chances", site["chances"])]
            if len(row) < 2 or (chances and len(row) != len(chances[0])):
                raise ValueError("every site needs the same number of chances, at least 2")
            chances.append(row)
    return SiteModel(
        make_requests(**columns, place=np.arange(len(chances))),
        np.array(chances) if chances else np.zeros((0, 2)),
        _point("depot", given["depot"]),
        positive_number("horizon", given["horizon"]),
    )


def _columns(noun: str, rows: object, names: tuple[str, ...], *others: str) -> dict[str, Any]:
    """Turn a list of objects into a list of numbers for each of `names`."""
    columns: dict[str, list[float]] = {name: [] for name in names}
    for index, row in enumerate(listed(f"{noun}s", rows)):
        with at(f"{noun} {index}"):
            members(row, (*others, *names))
            for name, column in columns.items():
                value: Any = _NULL_MEANS.get(name) if row[name] is None else row[name]
                if isinstance(value, bool) or not isinstance(value, int | float):
                    raise ValueError(f"{name} must be a number, not {value!r:.40}")
                column.append(float(value))
    return columns


def _point(name: str, value: object) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(f"{name} must be a pair [x, y], not {value!r:.40}")
    x, y = (real_number(f"a coordinate of {name}", v, -MAX_VALUE, MAX_VALUE) for v in value)
    return x, y
