"""Telling the user how a log was read, and what in it looks wrong."""

import re
import warnings
from datetime import UTC

import numpy as np

from ...kernels.jit import Array
from ..checks import counted
from ..files.tables import Table
from .fields import Fields, split_unit
from .loads import LoadUnit
from .places import GEOGRAPHIC, Places
from .times import DAY, Clock, may_have_changed
from .workday import Workday

MODEL = "any vehicle can serve an order without going back for its goods, and makes one trip"

# A depot this many degrees from the orders, and ten times nearer when swapped, was swapped.
_FAR = 2.0
# Reach is tried on a sample, spread over the log: this many days, and pairs of order and vehicle.
_DAYS, _TRIALS = 20, 200_000
_PICKUP = "pickup|pick|pu|origin|orig|source|src|from|start|collection|collect|sender|loading"
_DROPOFF = "dropoff|drop|do|delivery|destination|dest|dst|to|end|recipient|unloading"
_AXIS = "lat|latitude|lon|lng|long|longitude|x|y"
_PLACE = "place|location|address|node|site|id|zone|label|placeid|locationid|siteid"


def refuse_swapped_depot(vehicles: Array, places: Places, orders: Array) -> None:
    """Catch a depot given as longitude,latitude, which would put every order out of reach."""
    if places.labels or places.axes != GEOGRAPHIC or not (len(orders) and len(vehicles)):
        return
    middle = np.array([np.median(orders["x"]), np.median(orders["y"])])
    depot = np.array([vehicles["x"][0], vehicles["y"][0]])
    away, swapped = np.abs(depot - middle).max(), np.abs(depot[::-1] - middle).max()
    if away > max(_FAR, 10 * swapped):
        raise ValueError(
            f"the depot at latitude {depot[1]:g}, longitude {depot[0]:g} is far from the orders, "
            "and near them if the two are swapped; --depot is latitude,longitude"
        )


def warn_of_second_place(table: Table, fields: Fields, places: Places) -> None:
    """Warn where a row names a place besides the one that is visited."""
    role = f"({_PICKUP}|{_DROPOFF})"
    # Beside coordinates, a delivery address is the same place again.
    named = role if places.labels else f"({_PICKUP})"
    second = (
        rf"{role}({_AXIS})|({_AXIS})({role}|2)|{named}({_PLACE})|({_PLACE}){named}"
        r"|pickup|origin" + ("|destination|dropoff" if places.labels else "")
    )
    used = {column.title for column in fields.values()}
    unused = [column for column in table.columns if column.title not in used]
    titles = [
        c.title for c in unused if re.fullmatch(second, split_unit(c.title)[0]) and c.cells.count()
    ]
    if titles:
        visited = ", ".join(repr(fields[field].title) for field in places.needs())
        warnings.warn(
            f"{table.name}: the orders have a second place in {', '.join(map(repr, titles))}, "
            f"which no vehicle visits: each order is one stop, at {visited}, with no pickup",
            stacklevel=3,
        )


def warn_of_fixed_offset(name: str, clock: Clock, midnights: Array) -> None:
    """Warn where a log keeps one UTC offset across a date on which clocks change."""
    if (
        clock.zone is not UTC
        and may_have_changed(clock.zone, clock.seen, midnights + DAY / 2).any()
    ):
        warnings.warn(
            f"{name}: every time is in {clock.zone}, across a date on which many clocks change; "
            "if the shift follows such a clock, give --timezone",
            stacklevel=3,
        )


def warn_of_missing_demands(fields: Fields, capacity: LoadUnit | None) -> None:
    """Warn where capacities are weights or volumes, but each order counts as 1."""
    if capacity and capacity.kind in ("weight", "volume") and "demand" not in fields:
        warnings.warn(
            f"capacities are in {capacity.name}, but the orders have no demands, so each takes 1; "
            "name their column with --column demand=NAME",
            stacklevel=3,
        )


def warn_of_days_off(days: tuple[Workday, ...]) -> None:
    """Warn where a roster leaves a day of orders without vehicles."""
    if idle := [day.name for day in days if not day.vehicle_ids]:
        warnings.warn(
            f"the fleet's roster has no vehicle on {counted(len(idle), 'day')} with orders, first "
            f"on {idle[0]}, so those orders will be rejected",
            stacklevel=3,
        )


def warn_if_out_of_reach(name: str, days: tuple[Workday, ...], places: Places) -> None:
    """Warn if most orders could not be served even by a vehicle with nothing else to do."""
    staffed = [day.problem for day in days if day.vehicle_ids]
    tried = staffed[:: max(1, len(staffed) // _DAYS)]
    step = max(1, sum(len(each.requests) * len(each.fleet) for each in tried) // _TRIALS)
    found = [_obstacles(each.requests[::step], each.fleet, places) for each in tried]
    obstacles = np.concatenate(found) if found else np.zeros(0, int)
    if 2 * np.count_nonzero(obstacles) <= len(obstacles):
        return
    causes = (
        "their demands exceed every capacity; are both in the same unit (see --capacity)?",
        "their service takes longer than the shift; if it is in seconds, give --time-unit s",
        f"they are too far from the depot; {_distance_hint(places)}",
        "their times do not fit the shift; check --shift, --timezone, --due-within and --speed",
    )
    cause = causes[np.bincount(obstacles)[1:].argmax()]
    share = np.count_nonzero(obstacles) / len(obstacles)
    warnings.warn(
        f"{name}: most orders ({share:.0%}) cannot be reached and served by any vehicle: {cause}",
        stacklevel=3,
    )


def _obstacles(orders: Array, fleet: Array, places: Places) -> Array:
    """Return 0 for an order that some vehicle can serve alone, or its first obstacle from 1."""
    fleet = fleet[:, None]
    stops = (orders["x"], orders["y"], orders["place"])
    there = places.minutes((fleet["x"], fleet["y"], fleet["place"]), stops)
    back = places.minutes(stops, (fleet["end_x"], fleet["end_y"], fleet["end_place"]))
    start = np.maximum(np.maximum(fleet["ready"], orders["reveal"]) + there, orders["opens"])
    shift = fleet["closes"] - fleet["ready"]
    allowed = np.minimum(shift, np.maximum(orders["closes"] - fleet["ready"], DAY / 60))
    passes = np.logical_and.accumulate(
        [
            orders["demand"] <= fleet["capacity"],
            orders["service"] <= shift,
            (there + back <= shift) & (there <= allowed) & np.isfinite(there + back),
            (start <= orders["closes"]) & (start + orders["service"] + back <= fleet["closes"]),
        ]
    ).any(axis=1)
    return np.where(passes.all(axis=0), 0, passes.argmin(axis=0) + 1)


def _distance_hint(places: Places) -> str:
    if places.labels:
        roads = (
            "some have no road there and back, and "
            if np.isinf(places.travel.duration).any()
            else ""
        )
        options = "--matrix-time-unit s or --distance-unit m"
        return f"{roads}if the matrix is in seconds or metres, give {options}"
    if places.axes == GEOGRAPHIC:
        return "check --speed, and the signs and order of --depot, which is latitude,longitude"
    if places.distance_unit == "m":
        return "check --depot and --speed"
    return "if x and y are in metres, give --distance-unit m, or else check --depot and --speed"
