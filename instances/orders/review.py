"""Telling the user what in a log looks wrong."""

import warnings
from datetime import UTC

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.fields import loads
from ...kernels.routing.records import NEVER, PAIR
from ..checks import counted
from ..files.tables import Table
from .columns.fields import Fields, is_filled, mostly
from .columns.names import DROPOFF_PLACE, DROPOFF_ROLES, PICKUP_PLACE, PICKUP_ROLES
from .columns.titles import split_unit, title_words
from .log import OrderLog
from .options import Dialect, Setup, Units
from .places.locating import GEOGRAPHIC, Places
from .rules.loads import load_unit
from .terms import is_paired
from .times.cells import read_minutes, time_unit
from .times.clock import Clock
from .times.dates import DAY
from .times.zones import may_have_changed
from .workday import Workday

# A depot this many degrees from the orders, and ten times nearer when swapped, was swapped.
_FAR = 2.0
# Reach is tried on a sample, spread over the log: this many days, and pairs of order and vehicle.
_DAYS, _TRIALS = 20, 200_000
_SLOW_LOADING = 60.0  # minutes; few usual stops take as long, but many take as many seconds


def review(
    table: Table, fields: Fields, fleet: Fields, log: OrderLog, units: Units, dialect: Dialect
) -> None:
    """Warn of all that looks wrong in a log that could be read."""
    terms, midnights = log._terms, np.array([day._midnight for day in log.days])
    _warn_of_second_place(table, fields, terms.places, dialect)
    _warn_of_fixed_offset(table.name, terms.clock, midnights)
    _warn_of_missing_demands(table, fields, fleet, terms.setup)
    _warn_of_idle_options(fields, fleet, log)
    if units.time is None:
        _warn_of_seconds(fields)
    if log._roster.duty:
        _warn_of_days_off(log.days)
    _warn_if_out_of_reach(table.name, log.days, terms.places)


def refuse_swapped_depot(vehicles: Array, places: Places, orders: Array) -> None:
    """Catch a depot given as longitude,latitude, which would put every order out of reach."""
    if places.has_matrix or places.axes != GEOGRAPHIC or not (len(orders) and len(vehicles)):
        return
    middle = np.array([np.median(orders["x"]), np.median(orders["y"])])
    depot = np.array([vehicles["x"][0], vehicles["y"][0]])
    away, swapped = np.abs(depot - middle).max(), np.abs(depot[::-1] - middle).max()
    if away > max(_FAR, 10 * swapped):
        raise ValueError(
            f"the depot at latitude {depot[1]:g}, longitude {depot[0]:g} is far from the orders, "
            "and near them if the two are swapped; --depot is latitude,longitude"
        )


def _warn_of_second_place(table: Table, fields: Fields, places: Places, dialect: Dialect) -> None:
    """Warn where a row seems to name a place that is not taken for a pickup."""
    if is_paired(fields) or any(field.startswith("pickup_") for field in dialect.columns):
        return
    names = {"pickup", "origin", "lat2", "latitude2", "x2"}
    for role in (PICKUP_PLACE, DROPOFF_PLACE):
        for field, own in role.items():
            # Beside coordinates, a delivery address is the same place again.
            if field != "place" or role is PICKUP_PLACE or places.labels:
                names |= {name for name in own.split() if name[-2:] != "id" or places.labels}
    names -= {*PICKUP_ROLES.split(), *DROPOFF_ROLES.split(), "doy"} - {"pickup", "origin"}
    names |= {"destination", "dropoff"} if places.labels else set()
    unused = [c for c in table.columns if c.title not in {own.title for own in fields.values()}]
    titles = [c.title for c in unused if split_unit(c.title)[0] in names and is_filled(c)]
    if titles:
        needed = places.needs(fields)
        visited = ", ".join(repr(fields[field].title) for field in needed)
        options = " and ".join(f"--column pickup_{field}=NAME" for field in needed)
        warnings.warn(
            f"{table.name}: the orders have a second place in {', '.join(map(repr, titles))}, "
            f"which no vehicle visits: each order is one stop, at {visited}; for pairs, name the "
            f"pickup with {options}",
            stacklevel=3,
        )


def _warn_of_idle_options(fields: Fields, fleet: Fields, log: OrderLog) -> None:
    """Warn of options that bear on nothing, and of values with nothing to be weighed against."""
    setup, places = log._terms.setup, log._terms.places
    used = set(log._roster.vehicles["profile"].tolist())
    for number, name in enumerate(places.profiles, 1):
        if number not in used:
            raise ValueError(
                f"--profile {name}: no vehicle has it; name the fleet's column that says so with "
                "--column fleet.profile=NAME"
            )
    doubts = {
        "--reload has no effect without --goods from-depot or to-depot": (
            setup.reload is not None and setup.goods == "on-board" and "goods" not in fields
        ),
        "--longest-ride has no effect, because no order has a pickup": (
            setup.limits.longest_ride is not None and not is_paired(fields)
        ),
        f"each order's value is weighed against a cost of 1 for each {places.distance_unit} "
        "driven; give --distance-cost, or leave the values out with --column value=": (
            "value" in fields and "distance_cost" not in fleet and setup.prices.distance is None
        ),
    }
    for doubt in filter(doubts.get, doubts):
        warnings.warn(doubt, stacklevel=3)


def _warn_of_seconds(fields: Fields) -> None:
    """Warn where the stops of pairs take hours, unless their plain numbers are seconds."""
    for column in filter(None, map(fields.get, ("pickup_service", "service"))):
        if is_paired(fields) and not time_unit(column, "") and mostly(column, r"^[\d.,]+$"):
            usual = np.nanmedian(read_minutes(column, "min", np.nan))
            if usual >= _SLOW_LOADING:
                warnings.warn(
                    f"{column.source}: the column {column.title!r} states no unit, and as minutes "
                    f"a usual stop takes {usual:g}; give --time-unit s if they are seconds, or "
                    "--time-unit min",
                    stacklevel=3,
                )


def _warn_of_fixed_offset(name: str, clock: Clock, midnights: Array) -> None:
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


def _warn_of_missing_demands(table: Table, fields: Fields, fleet: Fields, setup: Setup) -> None:
    """Warn of demands without a capacity, and of weights or volumes against orders that count 1."""
    used = {column.title for column in fields.values()}
    idle = [c.title for c in table.columns if title_words(c.title)[:1] == ["demand"]]
    limited = setup.capacity is not None or any(field.startswith("capacity") for field in fleet)
    if limited and (idle := [title for title in idle if title not in used]):
        warnings.warn(
            f"{table.name}: {', '.join(map(repr, idle))} is not used, because no capacity has its "
            "name; a capacity for demand_frozen is a column capacity_frozen or --capacity frozen=N",
            stacklevel=3,
        )
    capacity = load_unit(fleet["capacity"]) if "capacity" in fleet else None
    if capacity and capacity.kind in ("weight", "volume") and "demand" not in fields:
        warnings.warn(
            f"capacities are in {capacity.name}, but the orders have no demands, so each takes 1; "
            "name their column with --column demand=NAME",
            stacklevel=3,
        )


def _warn_of_days_off(days: tuple[Workday, ...]) -> None:
    """Warn where a roster leaves a day of orders without vehicles."""
    if idle := [day.name for day in days if not day.vehicle_ids]:
        warnings.warn(
            f"the fleet's roster has no vehicle on {counted(len(idle), 'day')} with orders, first "
            f"on {idle[0]}, so those orders will be rejected",
            stacklevel=3,
        )


def _warn_if_out_of_reach(name: str, days: tuple[Workday, ...], places: Places) -> None:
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
    paired = orders["goods"] == PAIR
    names = ("x", "y", "place")
    firsts = tuple(np.where(paired, orders[f"pickup_{name}"], orders[name]) for name in names)
    there = places.minutes((fleet["x"], fleet["y"], fleet["place"]), firsts) * fleet["pace"]
    ride = places.minutes(firsts, stops) * fleet["pace"]
    back = places.minutes(stops, (fleet["end_x"], fleet["end_y"], fleet["end_place"]))
    back = np.where(fleet["returns"] == NEVER, 0.0, back * fleet["pace"])
    start = np.maximum(np.maximum(fleet["ready"], orders["reveal"]) + there, orders["pickup_opens"])
    start = np.maximum(start + orders["pickup_service"] + ride, orders["opens"])
    there, closes = there + ride, orders["closes"] + orders["most_late"]
    shift = fleet["closes"] - fleet["ready"]
    allowed = np.minimum(shift, np.maximum(closes - fleet["ready"], DAY / 60))
    passes = np.logical_and.accumulate(
        [
            (loads(orders, "demand") <= loads(fleet, "capacity")).all(axis=2),
            orders["service"] + orders["pickup_service"] <= shift,
            (there + back <= shift) & (there <= allowed) & np.isfinite(there + back),
            (start <= closes) & (start + orders["service"] + back <= fleet["closes"]),
        ]
    ).any(axis=1)
    return np.where(passes.all(axis=0), 0, passes.argmin(axis=0) + 1)


def _distance_hint(places: Places) -> str:
    if places.has_matrix:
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
