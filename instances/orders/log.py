"""A log of orders, read into working days."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ...kernels.routing.records import REQUEST
from ..files.tables import Table, TableSource
from ..routing.problem import Problem, Sampler
from ..routing.rows import MAX_REQUESTS, make_requests
from .clock import Clock
from .fields import (
    ORDER_NAMES,
    Fields,
    describe_fields,
    read_fields,
    read_ids,
    refuse_repeats,
    single,
)
from .fleet import FleetOptions, Roster, read_roster, refuse_swapped_depot
from .history import History
from .matrices import MatrixSource
from .options import Dialect, Units
from .places import read_places
from .schedule import Schedule, date_of, form_of, read_order_times, schedule
from .times import DAY, NUMBER, STAMP, read_minutes, read_times, time_unit
from .workday import Terms, UserTime, Workday, read_demands
from .zones import find_zone

MAX_DAYS = 10_000


@dataclass(frozen=True, eq=False)
class OrderLog:
    """Past orders, ready to be replayed day by day or to inform a new day."""

    days: tuple[Workday, ...] = field(repr=False)  # in order; each order is in exactly one
    distance_unit: str  # of every distance in results
    description: str  # a few lines on how the input was read, to show to the user
    _terms: Terms = field(repr=False)
    _roster: Roster = field(repr=False)
    _sampler: Callable[[int, date | None], Sampler | None] = field(repr=False)  # see `History`
    # The rows left out: `row`, `cause`, and then their own cells.
    skipped: pl.DataFrame = field(repr=False, default_factory=pl.DataFrame)

    def new_day(self, day: date | str | None = None) -> Workday:
        """Return a day with the log's fleet and travel, no orders, and earlier days as history.

        `day` is the date on which the shift starts. A log without dates needs none.
        """
        clock, midnight = self._terms.clock, 0.0
        on, before = None, len(self.days)
        name = "new" if day is None else str(day)
        if clock.form == STAMP:
            times = read_times({"day": single("the day", day)}, clock.unit, clock.dates)[0]["day"]
            if not times.dated[0]:
                raise ValueError(f"a new day needs a date such as '2026-03-02', not {day!r}")
            turn = clock.turn if times.form[0] == STAMP else 0.0
            midnight = float((clock.wall(times)[0] - turn) // DAY * DAY)
            on = date_of(midnight)
            name, before = str(on), sum(each._midnight < midnight for each in self.days)
        fleet, travel = self._roster.on(clock, midnight), self._terms.places.travel
        problem = Problem(np.zeros(0, REQUEST), fleet, travel, (), name)
        sampler = self._sampler(before, on)
        return Workday(name, problem, sampler, self._roster.ids, self._terms, midnight, on)


def read_orders(
    orders: TableSource,
    fleet: TableSource | None = None,
    *,
    vehicles: int | None = None,
    depot: Any = None,
    capacity: float | None = None,
    shift: str | tuple[UserTime, UserTime] | None = None,
    speed: float | None = None,
    service: float | str | timedelta | None = None,
    durations: MatrixSource | None = None,
    distances: MatrixSource | None = None,
    units: Units | None = None,
    dialect: Dialect | None = None,
    due_within: float | str | timedelta | None = None,
    strict: bool = False,
) -> OrderLog:
    """Read a log of orders from CSV, a workbook, Parquet or a Polars frame.

    Args:
        orders: A row for each order: the time placed and the place, and optionally an id, a
            window, a service time and a demand.
        fleet: A row for each vehicle, in place of `vehicles`. The next three arguments stand
            in for columns that it lacks.
        vehicles: How many there are.
        depot: A matrix label, (latitude, longitude) or (x, y), or those as text.
        capacity: Of each vehicle; by default unlimited. Without demands, each order takes 1.
        shift: Such as "08:00-17:00", "22:00-06:00" or (0, 480); by default the whole day.
        speed: In km/h, or in mph where distances are in miles; by default 40 km/h.
        service: The service time of orders that state none; by default 0.
        durations, distances: Travel matrices, as tables, arrays or a reply of OSRM's table
            service. Without them, travel is along great circles or straight lines.
        units: Of plain numbers.
        dialect: How the files are written, where they do not show it.
        due_within: How long after it is placed an order without a deadline is due.
        strict: Whether to refuse a row that cannot be used, rather than leave it out.

    >>> orders = pl.DataFrame({"id": ["a"], "placed": ["09:30"], "x": [3], "y": [4]})
    >>> log = read_orders(orders, vehicles=2, depot=(0, 0), shift="08:00-17:00")
    >>> log.days[0].problem.requests["reveal"]
    array([90.])
    """
    units, dialect = units or Units(), dialect or Dialect()
    table, fields = read_fields(orders, ORDER_NAMES, dialect)
    matrices = {"duration": durations, "distance": distances}
    places = read_places(table, fields, matrices, speed, units, dialect)
    read = read_order_times(table, fields, units, dialect)

    plain_unit, form = units.time or "min", form_of(read)
    unit = time_unit(fields["placed"], plain_unit)
    options = FleetOptions(vehicles, capacity, depot, shift)
    roster = read_roster(fleet, options, places, form, unit, replace(dialect, dates=read.dates))
    form = form or (NUMBER if roster.form == NUMBER else STAMP)
    zone = find_zone(dialect.timezone, read.times.values()) if form == STAMP else None
    due = float(read_minutes(single("--due-within", due_within), "min", np.inf)[0])
    clock = Clock(form, unit, zone, read.dates, roster.starts.min(), roster.ends.max(), due)
    usual_service = float(read_minutes(single("--service", service), plain_unit, 0.0)[0])
    terms = Terms(clock, places, plain_unit, usual_service)

    days = schedule(read, clock)
    _check_sizes(table, days)
    requests = make_requests(
        **places.locate(fields),
        **clock.request_times(read.times, days.midnights[days.day]),
        service=read_minutes(fields["service"], plain_unit, usual_service)
        if "service" in fields
        else usual_service,
        demand=read_demands(fields["demand"], 1.0) if "demand" in fields else 1.0,
    )
    refuse_swapped_depot(roster, places, requests)
    workdays, history = _workdays(requests, _ids(fields, days), days, terms, roster)
    description = _describe(table, fields, requests, days, terms, roster)
    skipped = pl.DataFrame(schema={"row": pl.Int64, "cause": pl.String})
    return OrderLog(
        workdays, places.distance_unit, description, terms, roster, history.sampler, skipped
    )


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


def _ids(fields: Fields, days: Schedule) -> Array:
    """Return ids, which may start again each day if the log has a column for the day."""
    if "id" not in fields:
        return np.arange(len(days.day))
    column = fields["id"]
    ids, keys = read_ids(column), column.labels()
    if "day" in fields or "date" in fields:
        keys = pl.Series(days.day).cast(pl.String) + " " + keys
    refuse_repeats(column, keys, "; --column id= numbers the orders instead")
    return np.array(ids, object)


def _workdays(
    requests: Array, ids: Array, days: Schedule, terms: Terms, roster: Roster
) -> tuple[tuple[Workday, ...], History]:
    """Return the days, with their orders as in the table, and their history."""
    by_day = np.argsort(days.day, kind="stable")
    members = np.split(by_day, np.bincount(days.day).cumsum())[:-1]
    orders = [requests.take(rows) for rows in members]
    history = History(orders, days.dates)
    workdays = []
    for index, (name, midnight) in enumerate(zip(days.names, days.midnights.tolist(), strict=True)):
        fleet, own_ids = roster.on(terms.clock, midnight), ids[members[index]].tolist()
        problem = Problem(orders[index], fleet, terms.places.travel, own_ids, name)
        on = days.dates[index]
        sampler = history.sampler(index, on)
        workdays.append(Workday(name, problem, sampler, roster.ids, terms, midnight, on))
    return tuple(workdays), history


def _describe(
    table: Table, fields: Fields, requests: Array, days: Schedule, terms: Terms, roster: Roster
) -> str:
    shift_end = terms.clock.minutes_at(np.array([terms.clock.end]), days.midnights[days.day])
    earliest = np.maximum(requests["reveal"], requests["opens"])
    counts = {
        "known at the start of their day": (requests["reveal"] == 0).sum(),
        "carried over to the next shift": days.carried,
        "impossible within their window and the shift": (
            earliest > np.minimum(requests["closes"], shift_end)
        ).sum(),
    }
    orders = f"{len(requests):,} on {len(days.names):,} day{'' if len(days.names) == 1 else 's'}"
    orders += "".join(f", {count:,} {state}" for state, count in counts.items() if count)
    service = f"{requests['service'].mean() if len(requests) else terms.service:.3g} min on average"
    if "service" in fields:
        service += f", from numbers in {time_unit(fields['service'], terms.unit)}"
    lines = {
        "Orders": orders + ("" if "demand" in fields else "; each takes a capacity of 1"),
        "Columns": describe_fields(table, fields),
        "Times": f"{terms.clock.describe()}; service takes {service}",
        "Travel": terms.places.description,
        "Fleet": roster.description,
    }
    return "\n".join(f"{topic}: {text}" for topic, text in lines.items())
