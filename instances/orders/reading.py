"""From a table of orders to a log of working days."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ..files.joining import join_tables, require_in_all
from ..files.tables import Table, TableSource
from ..routing.row_checks import MAX_REQUESTS
from ..routing.streets.folders import NetworkSource
from .columns.fields import Fields, describe_fields, read_ids, refuse_repeats, single
from .columns.orders import find_order_fields, open_orders
from .columns.rows import read_usable, refuse_error_cells
from .description import (
    describe_costs,
    describe_model,
    describe_orders,
    describe_rules,
    describe_times,
)
from .fleet.reading import read_roster
from .fleet.roster import Roster
from .fleet.shifts import read_shifts
from .fleet.table import open_fleet
from .history import History
from .log import OrderLog, make_workday
from .matrices.sources import MatrixSource
from .options import Dialect, Limits, Prices, Setup, Units
from .places.directory import read_directory
from .places.reading import read_places
from .places.roads import read_roads
from .review import refuse_swapped_depot, review
from .rules.dimensions import match_loads
from .rules.skills import name_skills
from .rules.splitting import part_ids, split_orders
from .terms import Terms, is_paired
from .times.cells import NUMBER, STAMP, read_minutes, time_unit
from .times.clock import Clock
from .times.columns import read_order_times
from .times.dates import day_of
from .times.schedule import Schedule, schedule
from .times.zones import find_zone
from .traffic.reading import TrafficSource, read_traffic
from .workday import UserTime

MAX_DAYS = 10_000


class _Orders(NamedTuple):
    """The usable rows of a table, read."""

    fields: Fields  # those that were used
    requests: Array
    ids: Array
    placed: Array  # in the minutes of each one's day; its request is revealed at 0 or later
    days: Schedule
    terms: Terms
    roster: Roster


def read_orders(
    orders: TableSource | Sequence[TableSource],
    fleet: TableSource | None = None,
    *,
    vehicles: int | None = None,
    depot: Any = None,
    capacity: float | str | Mapping[str, float | str] | None = None,
    shift: str | tuple[UserTime, UserTime] | None = None,
    speed: float | None = None,
    service: float | str | timedelta | None = None,
    durations: MatrixSource | None = None,
    distances: MatrixSource | None = None,
    units: Units | None = None,
    dialect: Dialect | None = None,
    due_within: float | str | timedelta | None = None,
    strict: bool = False,
    places: TableSource | None = None,
    profiles: Mapping[str, MatrixSource] | None = None,
    goods: str = "on-board",
    reload: float | str | timedelta | None = None,
    split: bool = False,
    limits: Limits | None = None,
    prices: Prices | None = None,
    network: NetworkSource | None = None,
    traffic: TrafficSource | None = None,
) -> OrderLog:
    """Read a log of orders from CSV, a workbook, Parquet, or a Polars or pandas frame.

    Args:
        orders: A row for each order: the time placed and the place, and optionally an id, a
            window, a service time, loads, a pickup and more. Or a list of such tables.
        fleet: A row for each vehicle, or for each of its days, in place of `vehicles`. The
            next three arguments stand in for columns that it lacks.
        vehicles: How many there are.
        depot: A label, (latitude, longitude) or (x, y), or those as text.
        capacity: Of each vehicle; by default unlimited. Without demands, each order takes 1.
            Several loads go by name, as in {"weight": 900, "volume": 8} or "900 kg, 8 m3".
        shift: Such as "08:00-17:00", "22:00-06:00" or (0, 480); by default the whole day.
        speed: In km/h, or in mph where distances are in miles; by default 40 km/h.
        service: The service time of stops that state none; by default 0.
        durations, distances: Travel matrices, as tables, arrays or a reply of OSRM's table
            service. Without them, travel is along great circles or straight lines.
        units: Of plain numbers.
        dialect: How the files are written, where they do not show it.
        due_within: How long after it is placed an order without a deadline is due: minutes, or
            text such as "4 h".
        strict: Whether to refuse a row that cannot be used, rather than leave it out with a
            warning. A table with more than a fifth of such rows is always refused.
        places: A table with the coordinates of places, to which the others refer by id.
        profiles: Further matrices of durations, by the names in the fleet's column `profile`.
        goods: Those of single stops are "on-board", "from-depot" or "to-depot".
        reload: How long a stop at the depot takes, in minutes.
        split: Whether an order that is too large for every vehicle is split into full loads.
        limits, prices: What holds where no column says otherwise.
        network: Streets to drive on, in place of matrices: a folder, or from `street_travel`.
        traffic: A table of speed factors: `from`, `to`, `factor` and perhaps `weekday`.

    >>> orders = pl.DataFrame({"id": ["a"], "placed": ["09:30"], "x": [3], "y": [4]})
    >>> log = read_orders(orders, vehicles=2, depot=(0, 0), shift="08:00-17:00")
    >>> log.days[0].problem.requests["reveal"]
    array([90.])
    """
    units, dialect = units or Units(), dialect or Dialect()
    setup = Setup(
        *(vehicles, depot, capacity, shift, service, goods, reload, split),
        *(limits or Limits(), prices or Prices(), units.time or "min"),
    )
    due = float(read_minutes(single("--due-within", due_within), "min", np.inf)[0])
    tables = open_orders(orders, dialect)
    matrices = {"duration": durations, "distance": distances}
    if network is not None and (durations is not None or distances is not None or profiles):
        raise ValueError("give --network or matrices (--durations, --distances), not both")
    roads = read_roads(matrices, profiles or {}, speed, units, dialect)
    directory = None if places is None else read_directory(places, dialect)
    labels = roads.labels if roads else directory.labels if directory else []
    table = join_tables(tables)
    fields = find_order_fields(table, labels, goods, dialect)
    located = read_places(table, fields, roads, directory, network, speed, units)
    staff = open_fleet(fleet, setup, located, dialect)
    dimensions = match_loads((table, fields), (staff.table, staff.fields), capacity, dialect)
    skills = name_skills(fields, staff.fields, dialect)
    require_in_all(tables, fields.values())
    overruns = is_paired(fields) or goods != "on-board"

    def read_rows(fields: Fields, rows: Array) -> _Orders:
        for column in fields.values():
            refuse_error_cells(column)
        ids = np.array(read_ids(fields["id"]), object) if "id" in fields else rows
        read = read_order_times(table, fields, units, dialect)
        unit = time_unit(fields["placed"], setup.unit)
        shifts = read_shifts(staff.fields, shift, read, unit)
        form = read.form or (NUMBER if shifts.form == NUMBER else STAMP)
        zone = find_zone(dialect.timezone, read.times.values()) if form == STAMP else None
        seen = day_of(read.near[0]) if read.near else 0.0
        hours = shifts.starts.min(), shifts.ends.max()
        clock = Clock(form, unit, zone, read.dates, *hours, due, seen)
        terms = Terms(clock, located.knowing(fields), dimensions, skills, setup, overruns)
        roster = read_roster(staff, shifts, read, terms)
        days = schedule(read, clock, roster.closing_times)
        requests = terms.requests(fields, read.times, midnights := days.midnights[days.day])
        with warnings.catch_warnings(action="ignore"):  # The line above has given them.
            placed = clock.minutes(read.times["placed"], midnights)
        return _Orders(fields, requests, ids, placed, days, terms, roster)

    usable, skipped = read_usable(table, fields, read_rows, strict)
    if traffic is not None:
        clock = usable.terms.clock
        by_clock = clock.form != NUMBER
        speeds = read_traffic(traffic, "min" if by_clock else clock.unit, by_clock)
        usable = usable._replace(terms=replace(usable.terms, traffic=speeds))
    log = _log(table, usable, staff.fields, skipped)
    review(table, usable.fields, staff.fields, log, units, dialect)
    return log


def _log(table: Table, orders: _Orders, fleet: Fields, skipped: pl.DataFrame) -> OrderLog:
    fields, requests, ids, placed, days, terms, roster = orders
    _check_sizes(table, days)
    _refuse_repeated_ids(fields, days)
    refuse_swapped_depot(roster.vehicles, terms.places, requests)
    members = np.split(np.argsort(days.day, kind="stable"), np.bincount(days.day).cumsum())[:-1]
    by_day, ids_by_day = [requests.take(r) for r in members], [ids[r].tolist() for r in members]
    for index in range(len(by_day) if terms.setup.split else 0):
        working = roster.vehicles[roster.rows_on(days.names[index], days.dates[index])]
        by_day[index], origin = split_orders(by_day[index], working)
        ids_by_day[index] = part_ids(ids_by_day[index], origin)
        members[index] = members[index][origin]
    history = History(by_day, days.dates)
    workdays = tuple(
        make_workday(
            name,
            on,
            midnight,
            by_day[index],
            ids_by_day[index],
            placed[members[index]],
            history.sampler(index, on),
            terms,
            roster,
        )
        for index, (name, on, midnight) in enumerate(
            zip(days.names, days.dates, days.midnights.tolist(), strict=True)
        )
    )
    parts = sum(map(len, by_day))
    lines = {
        "Orders": describe_orders(fields, requests, days, terms, len(skipped), parts),
        "Columns": describe_fields(table, fields),
        "Times": describe_times(fields, requests, terms),
        "Travel": terms.places.description,
        "Traffic": terms.traffic and terms.traffic.description,
        "Fleet": roster.description,
        "Model": describe_model(requests, terms, roster),
        "Rules": describe_rules(fields, fleet, terms),
        "Costs": describe_costs(table, fields, fleet, requests, terms, roster),
    }
    description = "\n".join(f"{topic}: {text}" for topic, text in lines.items() if text)
    unit = terms.places.distance_unit
    return OrderLog(workdays, unit, description, terms, roster, history.sampler, skipped)


def _check_sizes(table: Table, days: Schedule) -> None:
    if len(days.names) > MAX_DAYS:
        raise ValueError(
            f"{table.name}: {len(days.names):,} days are past the limit of {MAX_DAYS:,}"
        )
    counts = np.bincount(days.day, minlength=1)
    if counts.max() > MAX_REQUESTS:
        raise ValueError(
            f"{table.name}: day {days.names[counts.argmax()]} has {counts.max():,} orders, past "
            f"the limit of {MAX_REQUESTS:,}; if there are several days, give --column day=NAME"
        )


def _refuse_repeated_ids(fields: Fields, days: Schedule) -> None:
    """Ids may start again each day if the log has a column or a file for each day."""
    if "id" in fields:
        keys = fields["id"].labels()
        if "day" in fields or "date" in fields or fields["id"].files:
            keys = pl.Series(days.day).cast(pl.String) + " " + keys
        refuse_repeats(fields["id"], keys, "; --column id= numbers the orders instead")
