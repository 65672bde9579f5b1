"""The fleet, from options or from a table."""

from typing import Any, NamedTuple

import numpy as np

from ...kernels.jit import Array
from ..checks import whole_number
from ..files.columns import Column
from ..files.tables import TableSource
from ..routing.rows import MAX_VEHICLES, make_fleet
from .clock import Clock
from .fields import (
    FLEET_NAMES,
    Fields,
    describe_fields,
    missing_field,
    read_fields,
    read_ids,
    refuse_repeats,
    single,
    split_range,
)
from .options import SECONDS_IN, Dialect
from .places import GEOGRAPHIC, Places
from .times import CLOCK, DAY, EMPTY, NUMBER, STAMP, Times, read_times

# A depot this many degrees from the orders, and ten times nearer when swapped, was swapped.
_FAR = 2.0


class FleetOptions(NamedTuple):
    """What holds for every vehicle, unless the fleet's table has its own column."""

    vehicles: int | None
    capacity: float | None
    depot: Any
    shift: Any


class Roster(NamedTuple):
    """The vehicles, which are the same on each working day."""

    ids: tuple[int | str, ...]
    vehicles: Array  # (vehicles,), without their times
    starts: Array  # (vehicles,), in seconds since midnight, or as the log's numbers in seconds
    ends: Array
    form: int  # of the shifts: NUMBER, or else CLOCK
    description: str

    def on(self, clock: Clock, midnight: float) -> Array:
        """Return the fleet of one working day, whose shift a clock change may lengthen."""
        fleet = self.vehicles.copy()
        ready, closes = clock.minutes_at(np.append(self.starts, self.ends), midnight).reshape(2, -1)
        fleet["ready"] = np.maximum(ready, 0.0)
        fleet["closes"] = np.maximum(closes, fleet["ready"])
        return fleet


def read_roster(
    source: TableSource | None,
    options: FleetOptions,
    places: Places,
    form: int | None,
    unit: str,
    dialect: Dialect,
) -> Roster:
    """Read the fleet for a log whose times have this `form` and, if they are numbers, `unit`."""
    fields, ids, note = _from_table(source, options, places, dialect)
    if source is None:
        if options.vehicles is None or options.depot is None:
            raise ValueError("the fleet needs --vehicles and --depot, or a table as --fleet")
        ids = list(range(whole_number("--vehicles", options.vehicles, 0, MAX_VEHICLES)))
    if options.depot is not None:
        fields = places.fields_of("--depot", options.depot) | fields
    if options.capacity is not None:
        fields.setdefault("capacity", single("--capacity", options.capacity))

    capacity = np.array([np.inf])
    if "capacity" in fields:
        capacity = fields["capacity"].numbers(np.inf)
        fields["capacity"].refuse(capacity < 0, "must be at least 0")
    starts, ends, form = _shifts(fields, options.shift, form, unit, dialect)
    start = places.locate(fields)
    end = _ends(fields, places, start)

    def each(values: Array) -> Array:
        return np.broadcast_to(values, len(ids))

    vehicles = make_fleet(
        len(ids),
        **{name: each(values) for name, values in start.items()},
        **{f"end_{name}": each(values) for name, values in end.items()},
        capacity=each(capacity),
    )
    shift = "-".join(_show(time, form, unit) for time in (starts.min(), ends.max()))
    sizes = " to ".join(dict.fromkeys(f"{size:g}" for size in (capacity.min(), capacity.max())))
    description = f"{len(ids):,} vehicles, capacity {sizes}, shift {shift}{note}"
    if ids:
        starts, ends = each(starts), each(ends)
    return Roster(
        tuple(ids), vehicles, starts, ends, form, description.replace(" inf,", " unlimited,")
    )


def refuse_swapped_depot(roster: Roster, places: Places, orders: Array) -> None:
    """Catch a depot given as longitude,latitude, which would put every order out of reach."""
    if places.labels or places.axes != GEOGRAPHIC or not (len(orders) and len(roster.ids)):
        return
    middle = np.array([np.median(orders["x"]), np.median(orders["y"])])
    depot = np.array([roster.vehicles["x"][0], roster.vehicles["y"][0]])
    away, swapped = np.abs(depot - middle).max(), np.abs(depot[::-1] - middle).max()
    if away > max(_FAR, 10 * swapped):
        raise ValueError(
            f"the depot at latitude {depot[1]:g}, longitude {depot[0]:g} is far from the orders, "
            "and near them if the two are swapped; --depot is latitude,longitude"
        )


def _from_table(
    source: TableSource | None, options: FleetOptions, places: Places, dialect: Dialect
) -> tuple[Fields, list[int] | list[str], str]:
    if source is None:
        return {}, [], ""
    if options.vehicles is not None:
        raise ValueError("give either --vehicles or --fleet, which has a row for each vehicle")
    table, fields = read_fields(source, FLEET_NAMES, dialect, "fleet.")
    if not 0 < len(table) <= MAX_VEHICLES:
        raise ValueError(
            f"{table.name}: a fleet has 1 to {MAX_VEHICLES:,} rows, not {len(table):,}"
        )
    if count := fields.pop("count", None):
        count.refuse(count.numbers(1) != 1, "must be 1; give each vehicle its own row")
    if places.labels:  # "start" and "end" may hold places as well as times
        for time, place in (("ready", "place"), ("closes", "end_place")):
            cells = set(fields[time].texts().drop_nulls()) if time in fields else set()
            plain = time in fields and fields[time].title.lower() in ("start", "end")
            if plain and place not in fields and cells and cells <= set(places.labels):
                fields[place] = fields.pop(time)
    for prefix in ("", "end_"):
        absent = [field for field in places.needs(prefix) if field not in fields]
        optional = prefix or options.depot is not None
        if absent and not (optional and absent == places.needs(prefix)):
            raise missing_field(table, f"fleet.{absent[0]}", f"each vehicle's {absent[0]}")
    ids = list(range(len(table)))
    if "id" in fields:
        ids = read_ids(fields["id"])
        refuse_repeats(fields["id"], fields["id"].labels())
    return fields, ids, f" ({describe_fields(table, fields)})"


def _ends(fields: Fields, places: Places, start: dict[str, Array]) -> dict[str, Array]:
    """Return where each vehicle ends, which is its start if its cells are empty."""
    needed = places.needs("end_")
    if needed[0] not in fields:
        return start
    filled = dict(fields)
    returns = np.all([fields[field].texts().is_null().to_numpy() for field in needed], axis=0)
    for field, same in zip(needed, places.needs(), strict=True):
        column, home = fields[field], fields[same].texts()
        home = home if len(home) == len(returns) else home.new_from_index(0, len(returns))
        filled[field] = column.holding(
            column.texts().scatter(returns.nonzero()[0], home.filter(returns))
        )
    end = places.locate(filled, "end_")
    if places.labels:
        cut_off = np.isinf(places.travel.duration[start["place"], end["place"]])
        fields["end_place"].refuse(cut_off, "has no road from the vehicle's start")
    return end


def _shifts(
    fields: Fields, shift: Any, form: int | None, unit: str, dialect: Dialect
) -> tuple[Array, Array, int]:
    """Return each vehicle's start and end in seconds, and the form that they share."""
    columns: Fields = dict(zip(("ready", "closes"), _shift_option(shift), strict=True))
    if "shift" in fields:
        columns["ready"], columns["closes"] = split_range(fields["shift"], "08:00-17:00")
    columns |= {field: fields[field] for field in columns if field in fields}
    times = read_times(columns, unit, dialect.dates)[0]
    ready, closes = times["ready"], times["closes"]
    numeric = any((each.form == NUMBER).any() for each in (ready, closes))
    if form == NUMBER or (form is None and numeric):
        for each in (ready, closes):
            each.column.refuse(
                each.form > NUMBER, "must be a plain number, as the orders' times are"
            )
        ready.column.refuse(np.isinf(ready.seconds), "must be finite")
        starts, ends = np.broadcast_arrays(_filled(ready, 0.0), _filled(closes, np.inf))
        closes.column.refuse((ends < starts)[: len(closes.form)], "ends the shift before it starts")
        return starts, np.maximum(starts, ends), NUMBER
    for each in (ready, closes):
        timed = np.isin(each.form, [EMPTY, CLOCK, STAMP]) & np.isnan(each.offset)
        each.column.refuse(~timed, "must be a local clock time, as in 08:00-17:00")
    starts, ends = np.broadcast_arrays(_filled(ready, 0.0) % DAY, _filled(closes, DAY) % DAY)
    lengths = np.where(ends == starts, DAY, (ends - starts) % DAY)
    if (starts + lengths).max() - starts.min() > DAY:
        # Shifts that start in the small hours continue the working day of the evening before.
        options = (np.where(starts < first, starts + DAY, starts) for first in np.unique(starts))
        starts = min(options, key=lambda moved: (moved + lengths).max() - moved.min())
    return starts, starts + lengths, CLOCK


def _shift_option(shift: Any) -> tuple[Column, Column]:
    if isinstance(shift, tuple | list) and len(shift) == 2:
        return single("--shift", shift[0]), single("--shift", shift[1])
    return split_range(single("--shift", shift), "08:00-17:00 or 0-480")


def _filled(times: Times, default: float) -> Array:
    return np.where(times.form == EMPTY, default, times.seconds)


def _show(seconds: float, form: int, unit: str) -> str:
    if form == NUMBER:
        return f"{seconds / SECONDS_IN[unit]:g}"
    hours, minutes = divmod(round((seconds if seconds <= DAY else seconds % DAY) / 60), 60)
    return f"{hours:02d}:{minutes:02d}"
