"""Day files: our own JSON format, and telling it from the public formats."""

from contextlib import suppress
from pathlib import Path
from types import NoneType
from typing import Any

import numpy as np

from .....kernels.jit import Array
from .....kernels.routing.records import MATRIX, PLANE, SPHERE, STREETS, Travel
from ....checks import whole_number
from ....files.documents import at, listed, members, parse_document, write_document
from ....files.text import read_text
from ...generators.fleet_size import with_vehicles
from ...problem import Day, Problem, check_day
from ...row_checks import MAX_VEHICLES
from ...streets.folders import NetworkSource
from ...streets.graph import ARRAYS, Streets, on_streets
from ...traffic import in_periods, periods_of
from ...travel import matrix_travel, plane_travel, profile_count, sphere_travel
from .distributions import FIRST_KINDS, describe_sampler, parse_sampler
from .rnd8 import is_rnd8, parse_rnd8
from .tables import REQUESTS, VEHICLES, from_json, to_json
from .time_windows import parse_time_windows
from .vienna import is_vienna, parse_vienna

_FORMAT = "anticipo-day"
_VERSIONS = [
    ("name", travel, "distribution", "vehicles", "requests") for travel in ("speed", "travel")
]
_TRAVELS = {PLANE: "plane", SPHERE: "sphere", MATRIX: "matrix", STREETS: "streets"}


def read_day(
    path: str | Path,
    *,
    vehicles: int | None = None,
    network: NetworkSource | None = None,
    arrivals: str | None = None,
) -> Day:
    """Read a file from `write_day`, or a time-window, Rnd8 or Vienna day, as its content shows.

    Args:
        vehicles: Replaces the size of a fleet whose vehicles are all alike. A Vienna day needs it.
        network: Of a Vienna day: a folder, by default the file's own, or from `read_network`.
        arrivals: Of a Vienna day whose name does not say: its rate and kind, such as "0.4-UTI".
    """
    if vehicles is not None:
        whole_number("vehicles", vehicles, 0, MAX_VEHICLES)
    text = read_text(path, lenient=True)
    is_json = text.lstrip().startswith(("{", "["))
    if not is_json and is_vienna(text, path):
        return parse_vienna(text, path, vehicles, network, arrivals)
    if network is not None or arrivals is not None:
        raise ValueError(f"{path}: --network and --arrivals are for Vienna days, and this is none")
    if is_json:
        with at(path):
            day = _parse_day(parse_document(text, _FORMAT, *_VERSIONS))
    else:
        day = parse_rnd8(text, path) if is_rnd8(text) else parse_time_windows(text, path)
    with at(path):
        return day if vehicles is None else with_vehicles(day, vehicles)


def write_day(day: Day, path: str | Path) -> None:
    """Write a day, with its distribution, as JSON that `read_day` restores exactly.

    The file has the lowest version that holds the day, so that older releases open what they can.
    """
    check_day(day)
    problem, distribution = day.problem, describe_sampler(day.sampler, day.problem.travel)
    brief = not (
        problem.travel.kind == PLANE
        and problem.travel.traffic is None
        and (distribution is None or distribution["kind"] in FIRST_KINDS)
        and REQUESTS.holds(problem.requests)
        and VEHICLES.holds(problem.fleet)
    )
    requests = zip(problem.request_ids, REQUESTS.write(problem.requests, brief), strict=True)
    content = {
        "name": problem.name,
        **({"travel": _describe(problem.travel)} if brief else {"speed": problem.travel.speed}),
        "distribution": distribution,
        "vehicles": VEHICLES.write(problem.fleet, brief),
        "requests": [{"id": id_, **row} for id_, row in requests],
    }
    write_document(path, _FORMAT, content, version=2 if brief else 1)


def _describe(travel: Travel) -> dict[str, Any]:
    if travel.traffic is not None:
        return _describe(travel._replace(traffic=None)) | {"traffic": periods_of(travel)}
    if travel.kind == STREETS:
        arrays = {name: getattr(travel.streets, name) for name in ARRAYS}
        arrays |= {name: np.where(np.isnan(arrays[name]), None, arrays[name]) for name in "xy"}
        lists = {name: values.tolist() for name, values in arrays.items()}
        return {"kind": _TRAVELS[STREETS], "speed": travel.speed, **lists}
    if travel.kind != MATRIX:
        return {"kind": _TRAVELS[travel.kind], "speed": travel.speed}
    return {
        "kind": _TRAVELS[MATRIX],
        "profiles": profile_count(travel),
        "duration": to_json(travel.duration),
        "distance": to_json(travel.distance),
    }


def _parse_day(document: dict[str, Any]) -> Day:
    if not isinstance(document["name"], str):
        raise ValueError(f"name must be a string, not {document['name']!r:.40}")
    brief = "travel" in document
    requests = REQUESTS.read(document["requests"], brief, "id")
    fleet = VEHICLES.read(document["vehicles"], brief)
    travel = _parse_in_traffic(document["travel"]) if brief else plane_travel(document["speed"])
    ids = [row["id"] for row in document["requests"]]
    problem = Problem(requests, fleet, travel, ids, document["name"])
    with at("distribution"):
        return Day(problem, parse_sampler(document["distribution"], travel))


@at("travel")
def _parse_in_traffic(given: Any) -> Travel:
    if not (isinstance(given, dict) and "traffic" in given):
        return _parse_travel(given)
    periods = members(given.pop("traffic"), ("times", "factors"))
    for name, values in periods.items():
        if not all(type(v) in (int, float) and abs(v) < 1e300 for v in listed(name, values)):
            raise ValueError(f"the {name} of traffic must be a list of numbers")
    return in_periods(_parse_travel(given), **periods)


def _parse_travel(given: Any) -> Travel:
    kind = given.pop("kind", None) if isinstance(given, dict) else None
    if kind not in _TRAVELS.values():
        raise ValueError(f"kind must be one of {', '.join(_TRAVELS.values())}, not {kind!r:.40}")
    if kind == _TRAVELS[STREETS]:
        members(given, ("speed", *ARRAYS))
        arrays = (_street_array(name, given[name]) for name in ARRAYS)
        return on_streets(Streets(*arrays), given["speed"])
    if kind != _TRAVELS[MATRIX]:
        make = plane_travel if kind == _TRAVELS[PLANE] else sphere_travel
        return make(members(given, ["speed"])["speed"])
    members(given, ("profiles", "duration", "distance"))
    profiles, stacks = whole_number("profiles", given["profiles"], 1), []
    for name in ("duration", "distance"):
        rows = np.array(from_json(name, given[name], np.inf, depth=2), object)
        if rows.ndim != 2 or len(rows) != profiles * rows.shape[1]:
            raise ValueError(f"{name} must hold the rows of a square matrix for each profile")
        stacks.append(rows.astype(float).reshape(profiles, -1, rows.shape[1]))
    return matrix_travel(*(stack if profiles > 1 else stack[0] for stack in stacks))


def _street_array(name: str, given: Any) -> Array:
    is_whole = np.dtype(ARRAYS[name]).kind == "i"
    with suppress(OverflowError):
        if set(map(type, listed(name, given))) <= ({int} if is_whole else {int, float, NoneType}):
            return np.array(given, ARRAYS[name])
    raise ValueError(f"{name} must be a list of {'whole ' * is_whole}numbers")
