"""Saving and restoring a state.

The file is a NumPy `.npz` archive without pickles. `header` is JSON and holds the format's version.
An array of records is stored field by field, as `name.field`, so that fields can be added later.
Version 1 has only the fields of plain problems, and the others take their defaults.
"""

import io
import json
import zipfile
from dataclasses import MISSING, asdict, fields
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ...instances.checks import real_number, whole_number
from ...instances.files.atomic import atomic_write
from ...instances.files.text import read_bytes
from ...instances.routing.problem import check_ids, check_requests_fit
from ...instances.routing.row_checks import check_requests, upgraded
from ...instances.routing.streets.graph import ARRAYS, Streets
from ...instances.routing.timing import Timing
from ...instances.routing.traffic import in_periods, periods_of
from ...instances.routing.travel import check_locations, check_travel, profile_count
from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.routing.records import (
    DEFAULT_REQUEST,
    DEFAULT_VEHICLE,
    DELIVERY,
    LEG,
    NONE,
    RELOCATION,
    REQUEST,
    RETURN,
    STREETS,
    VEHICLE,
    VISIT,
    Travel,
)
from ...strategies.routing.records import CARRIED, Pool, Scenario, State, Tracking
from .state import changed, check_state, frozen_state
from .tracking.timeline import PROGRESS

FORMAT, VERSION = "anticipo-state", 2

_STATE_ARRAYS = {
    "fleet": VEHICLE,
    "requests": REQUEST,
    "status": np.dtype("i1"),
    "plan": VISIT,
    "wait_until": np.dtype("f8"),
    "moves": LEG,
    "legs": LEG,
    "aboard": CARRIED,
}
_POOL_TYPES = {"plans": VISIT, "served": np.dtype("i8"), "first": LEG, "first_accepted": LEG}
_POOL_TYPES |= {"usual_plan": VISIT, "options": LEG}
_POOL_ARRAYS = {
    field.name: _POOL_TYPES.get(field.name, np.dtype("f8"))
    for field in fields(Pool)
    if field.name != "scenarios"
}
_TRACKING_ARRAYS = {
    "fleet": VEHICLE,
    "shifts": np.dtype("f8"),
    "leave_by": np.dtype("f8"),
    "tried": np.dtype("f8"),
    "progress": PROGRESS,
}
_TRACKING_NUMBERS = "speed", "service_pace", "margin", "credit"


def save_state(state: State, path: str | Path) -> None:
    """Write the state, its pool and its travel included. The file is whole or unchanged."""
    check_state(state)
    scenarios = state.pool.scenarios
    header = {"format": FORMAT, "version": VERSION, "now": state.now, "ids": state.ids}
    header |= {"opened": state.opened, "seed": state.seed, "draws": state.draws}
    header |= {"kind": state.travel.kind, "speed": state.travel.speed}
    if state.travel.traffic is not None:
        header["traffic"] = periods_of(state.travel)
    header |= {"sampled": [len(scenario.future) for scenario in scenarios]}
    if tracking := state.tracking:
        header["tracking"] = {name: getattr(tracking, name) for name in _TRACKING_NUMBERS}
        header["tracking"] |= {"timing": asdict(tracking.timing), "awaits": tracking.awaits_reports}
    arrays = {
        "header": np.frombuffer(json.dumps(header).encode(), np.uint8),
        "travel.distance": state.travel.distance,
        "travel.duration": state.travel.duration,
        **{name: getattr(state, name) for name in _STATE_ARRAYS},
        **{f"pool.{name}": getattr(state.pool, name) for name in _POOL_ARRAYS},
        "pool.futures": np.concatenate([np.zeros(0, REQUEST), *(s.future for s in scenarios)]),
        "pool.visits": np.concatenate([np.zeros(0, VISIT), *(s.visits for s in scenarios)]),
    }
    if tracking:
        arrays |= {f"tracking.{name}": getattr(tracking, name) for name in _TRACKING_ARRAYS}
    if streets := state.travel.streets:
        arrays |= {f"streets.{name}": getattr(streets, name) for name in ARRAYS}
    with atomic_write(path) as file:
        np.savez(file, **_by_field(arrays))


def load_state(path: str | Path) -> State:
    """Read a state that `save_state` wrote. It goes on exactly as the saved one would have."""
    content = read_bytes(path)
    try:
        if zipfile.ZipFile(io.BytesIO(content)).testzip() is not None:
            raise ValueError("a checksum does not match")
        archive = np.load(io.BytesIO(content), allow_pickle=False)
        header = json.loads(archive["header"].tobytes())
        if header["format"] != FORMAT:
            raise ValueError(f"its format is {header['format']!r}")
        if whole_number("version", header["version"], 1) <= VERSION:
            archive = _from_version_1(dict(archive)) if header["version"] == 1 else archive
            return _checked(_assemble(archive, header))
    except Exception as error:  # Broken archives fail in many ways, and each means the same.
        raise ValueError(f"{path} is damaged, or is not a saved state: {error}") from None
    raise ValueError(
        f"{path} has format version {header['version']}, but this release reads up to "
        f"{VERSION}; upgrade anticipo"
    )


def _from_version_1(archive: dict[str, Array]) -> dict[str, Array]:
    def fields_of(name: str) -> dict[str, Array]:
        own = (key for key in archive if key.rpartition(".")[0] == name)
        return {key.rpartition(".")[2]: archive[key] for key in own}

    added = {"aboard": np.zeros(0, CARRIED), "fleet": upgraded(fields_of("fleet"), DEFAULT_VEHICLE)}
    for field in fields(Pool):
        if field.default_factory is not MISSING:
            added[f"pool.{field.name}"] = field.default_factory()
    for name in ("requests", "pool.futures"):
        added[name] = upgraded(fields_of(name), DEFAULT_REQUEST)
    for name in ("plan", "pool.plans", "pool.visits"):
        archive[f"{name}.pickup"] = np.zeros_like(archive[f"{name}.position"])
    for name in ("moves", "legs", "pool.first", "pool.first_accepted"):
        legs = fields_of(name)
        ends_day = np.ones(legs["request"].shape, bool)
        if name == "legs":  # Only the last leg of a vehicle that is out of service can be a return.
            last = {vehicle: index for index, vehicle in enumerate(legs["vehicle"].tolist())}
            ends_day = np.isin(np.arange(len(ends_day)), list(last.values()))
            ends_day &= ~archive["fleet.in_service"][legs["vehicle"]]
        drive = np.where(ends_day, RETURN, RELOCATION)
        archive[f"{name}.stop"] = np.where(legs["request"] == NONE, drive, DELIVERY)
        with np.errstate(invalid="ignore"):
            archive[f"{name}.driving"] = np.nan_to_num(legs["arrive"] - legs["depart"])
        archive[f"{name}.jam"] = np.zeros(drive.shape)
        archive[f"{name}.loaded"] = np.full(drive.shape, NONE)
        archive[f"{name}.breaks"] = np.zeros(drive.shape, int)
    return archive | _by_field(added)


def _by_field(arrays: dict[str, Array]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, array in arrays.items():
        by_field = {f"{name}.{field}": array[field] for field in array.dtype.names or ()}
        columns |= by_field or {name: array}
    return columns


def _read_travel(archive: Any, header: dict[str, Any]) -> Travel:
    distance, duration = (
        frozen(_read(archive, f"travel.{name}", np.dtype("f8")))
        for name in ("distance", "duration")
    )
    travel = Travel(int(header["kind"]), float(header["speed"]), distance, duration)
    if "traffic" in header:
        travel = in_periods(travel, **header["traffic"])
    if travel.kind != STREETS:
        return travel
    return travel._replace(streets=Streets(*(archive[f"streets.{name}"] for name in ARRAYS)))


def _read_tracking(archive: Any, header: dict[str, Any]) -> Tracking:
    numbers: Any = {name: real_number(name, header[name]) for name in _TRACKING_NUMBERS}
    arrays: Any = {n: _read(archive, f"tracking.{n}", kind) for n, kind in _TRACKING_ARRAYS.items()}
    return Tracking(Timing(**header["timing"]), bool(header["awaits"]), **numbers, **arrays)


def _assemble(archive: Any, header: dict[str, Any]) -> State:
    ends = np.cumsum([0, *header["sampled"]])
    futures, visits = _read(archive, "pool.futures", REQUEST), _read(archive, "pool.visits", VISIT)
    if not len(futures) == len(visits) == ends[-1]:
        raise ValueError("its scenarios have the wrong lengths")
    scenarios = tuple(Scenario(futures[a:b], visits[a:b]) for a, b in pairwise(ends))
    pool = {name: _read(archive, f"pool.{name}", dtype) for name, dtype in _POOL_ARRAYS.items()}
    return State(
        now=real_number("now", header["now"]),
        opened=real_number("opened", header["opened"]),
        travel=_read_travel(archive, header),
        ids=check_ids(header["ids"], len(archive["status"])),
        pool=Pool(scenarios, **pool),
        seed=whole_number("seed", header["seed"]),
        draws=whole_number("draws", header["draws"]),
        tracking=_read_tracking(archive, header["tracking"]) if "tracking" in header else None,
        **{name: _read(archive, name, dtype) for name, dtype in _STATE_ARRAYS.items()},
    )


def _read(archive: Any, name: str, dtype: np.dtype) -> Array:
    if dtype.names is None:
        return np.array(archive[name], dtype, order="C")
    rows = np.zeros(archive[f"{name}.{dtype.names[0]}"].shape, dtype)
    for field in dtype.names:
        rows[field] = archive[f"{name}.{field}"]
    return rows


def _checked(state: State) -> State:
    """Check everything that a kernel will use as an index, and that the promises hold."""
    travel, pool, vehicles = state.travel, state.pool, len(state.fleet)
    check_travel(travel)
    for prefix in ("", "end_", "depot_"):
        check_locations(travel, state.fleet, "vehicle", prefix)
    check_locations(travel, check_requests(state.requests), "request")
    for rows in (state.requests.take(state.open), *(s.future for s in pool.scenarios)):
        check_requests_fit(rows, state.fleet, travel)
    count = len(state.ids)
    shapes_agree = (
        state.requests.shape == state.plan.shape == state.status.shape == (count,)
        and state.moves.shape == state.wait_until.shape == (vehicles,)
        and pool.plans.shape == (len(pool.scenarios), count)
    )
    if tracking := state.tracking:
        shapes_agree &= (
            tracking.fleet.shape == tracking.leave_by.shape == (vehicles,)
            and tracking.progress.shape == state.legs.shape
            and tracking.shifts.shape == (*tracking.tried.shape, 3)
            and vehicles <= len(tracking.tried) <= vehicles + count
        )
    indices = (
        (state.aboard["request"], count),
        (state.aboard["vehicle"], vehicles),
        (state.fleet["profile"], profile_count(travel)),
    )
    shapes_agree &= all(((values >= 0) & (values < bound)).all() for values, bound in indices)
    labels = (state.plan, pool.plans, state.legs, *(s.visits for s in pool.scenarios))
    if not shapes_agree or any(
        ((rows["vehicle"] < NONE) | (rows["vehicle"] >= vehicles)).any() for rows in labels
    ):
        raise ValueError("its arrays do not fit together")
    changed(state)
    return frozen_state(state)
