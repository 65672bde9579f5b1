"""From a table of orders to a log of working days."""

from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ..checks import counted
from ..files.tables import Table, TableSource
from ..routing.row_checks import MAX_REQUESTS
from ..routing.rows import make_requests
from .fields import Fields, describe_fields, read_fields, read_ids, refuse_repeats, single
from .fleet import FleetOptions, Roster, read_roster
from .history import History
from .loads import load_unit, read_demands
from .log import OrderLog, make_workday
from .matrices import MatrixSource
from .names import ORDER_NAMES
from .options import Dialect, Units
from .places import read_places
from .review import (
    MODEL,
    refuse_swapped_depot,
    warn_if_out_of_reach,
    warn_of_days_off,
    warn_of_fixed_offset,
    warn_of_missing_demands,
    warn_of_second_place,
)
from .rows import read_usable, refuse_error_cells
from .times import (
    NUMBER,
    STAMP,
    Clock,
    Schedule,
    day_of,
    find_zone,
    read_minutes,
    read_order_times,
    schedule,
    time_unit,
)
from .workday import Terms, UserTime

MAX_DAYS = 10_000


class _Orders(NamedTuple):
    """The usable rows of a table, read."""

    fields: Fields  # those that were used
    requests: Array
    ids: Array
    days: Schedule
    terms: Terms
    roster: Roster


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
        fleet: A row for each vehicle, or for each of its days, in place of `vehicles`. The
            next three arguments stand in for columns that it lacks.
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
        due_within: How long after it is placed an order without a deadline is due: minutes, or
            text such as "4 h".
        strict: Whether to refuse a row that cannot be used, rather than leave it out with a
            warning. A table with more than a fifth of such rows is always refused.

    >>> orders = pl.DataFrame({"id": ["a"], "placed": ["09:30"], "x": [3], "y": [4]})
    >>> log = read_orders(orders, vehicles=2, depot=(0, 0), shift="08:00-17:00")
    >>> log.days[0].problem.requests["reveal"]
    array([90.])
    """
    units, dialect = units or Units(), dialect or Dialect()
    table, fields = read_fields(orders, ORDER_NAMES, dialect)
    matrices = {"duration": durations, "distance": distances}
    places = read_places(table, fields, matrices, speed, units, dialect)
    options, plain_unit = FleetOptions(vehicles, capacity, depot, shift), units.time or "min"
    usual_service = float(read_minutes(single("--service", service), plain_unit, 0.0)[0])
    due = float(read_minutes(single("--due-within", due_within), "min", np.inf)[0])

    def read_rows(fields: Fields, rows: Array) -> _Orders:
        for column in fields.values():
            refuse_error_cells(column)
        known = places.knowing(fields)
        location = known.locate(fields)
        known.refuse_failed_geocoding(fields, location)
        load = load_unit(fields["demand"]) if "demand" in fields else None
        amounts = {
            "demand": read_demands(fields.get("demand", single("demand", None)), load),
            "service": read_minutes(
                fields.get("service", single("service", None)), plain_unit, usual_service
            ),
        }
        ids = np.array(read_ids(fields["id"]), object) if "id" in fields else rows

        read = read_order_times(table, fields, units, dialect)
        unit = time_unit(fields["placed"], plain_unit)
        roster = read_roster(fleet, options, known, read, unit, load, dialect)
        form = read.form or (NUMBER if roster.form == NUMBER else STAMP)
        zone = find_zone(dialect.timezone, read.times.values()) if form == STAMP else None
        seen = day_of(read.near[0]) if read.near else 0.0
        clock = Clock(form, unit, zone, read.dates, *roster.hours, due, seen)
        days = schedule(read, clock, roster.closing_times)
        times = clock.request_times(read.times, days.midnights[days.day])
        each = {name: np.broadcast_to(values, len(rows)) for name, values in amounts.items()}
        requests = make_requests(**location, **times, **each)
        terms = Terms(clock, known, plain_unit, usual_service, load)
        return _Orders(fields, requests, ids, days, terms, roster)

    usable, skipped = read_usable(table, fields, read_rows, strict)
    return _log(table, usable, skipped)


def _log(table: Table, orders: _Orders, skipped: pl.DataFrame) -> OrderLog:
    fields, requests, ids, days, terms, roster = orders
    _check_sizes(table, days)
    _refuse_repeated_ids(fields, days)
    refuse_swapped_depot(roster.vehicles, terms.places, requests)
    members = np.split(np.argsort(days.day, kind="stable"), np.bincount(days.day).cumsum())[:-1]
    by_day = [requests.take(rows) for rows in members]
    history = History(by_day, days.dates)
    workdays = tuple(
        make_workday(
            name,
            on,
            midnight,
            by_day[index],
            ids[members[index]].tolist(),
            history.sampler(index, on),
            terms,
            roster,
        )
        for index, (name, on, midnight) in enumerate(
            zip(days.names, days.dates, days.midnights.tolist(), strict=True)
        )
    )
    warn_of_second_place(table, fields, terms.places)
    warn_of_fixed_offset(table.name, terms.clock, days.midnights)
    warn_of_missing_demands(fields, roster.load)
    if roster.duty:
        warn_of_days_off(workdays)
    warn_if_out_of_reach(table.name, workdays, terms.places)
    description = _describe(table, orders, len(skipped))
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
    """Ids may start again each day if the log has a column for the day."""
    if "id" in fields:
        keys = fields["id"].labels()
        if "day" in fields or "date" in fields:
            keys = pl.Series(days.day).cast(pl.String) + " " + keys
        refuse_repeats(fields["id"], keys, "; --column id= numbers the orders instead")


def _describe(table: Table, read: _Orders, skipped: int) -> str:
    fields, requests, _, days, terms, roster = read
    shift_end = terms.clock.minutes_at(np.array([terms.clock.end]), days.midnights[days.day])
    earliest = np.maximum(requests["reveal"], requests["opens"])
    counts = {
        "known at the start of their day": (requests["reveal"] == 0).sum(),
        "carried over to the next shift": days.carried,
        "impossible within their window and the shift": (
            earliest > np.minimum(requests["closes"], shift_end)
        ).sum(),
    }
    orders = f"{len(requests):,} on {counted(len(days.names), 'day')}"
    orders += "".join(f", {count:,} {state}" for state, count in counts.items() if count)
    orders += f"; {counted(skipped, 'row')} left out" if skipped else ""
    due = terms.clock.due_within
    deadline = f"; without a deadline, an order is due {due:g} min after it is placed"
    service = f"{requests['service'].mean() if len(requests) else terms.service:.3g} min on average"
    if "service" in fields:
        service += f", from numbers in {time_unit(fields['service'], terms.unit)}"
    lines = {
        "Orders": orders + ("" if "demand" in fields else "; each takes a capacity of 1"),
        "Columns": describe_fields(table, fields),
        "Times": f"{terms.clock.describe()}; service takes {service}"
        + (deadline if due < np.inf else ""),
        "Travel": terms.places.description,
        "Fleet": roster.description,
        "Model": MODEL,
    }
    return "\n".join(f"{topic}: {text}" for topic, text in lines.items())
