"""Reading the fleet, from options or from a table."""

from typing import Any, NamedTuple

import numpy as np

from ....kernels.jit import Array
from ...checks import counted, whole_number
from ...files.tables import TableSource
from ...routing.row_checks import MAX_VEHICLES
from ...routing.rows import make_fleet
from ..fields import (
    Fields,
    describe_fields,
    missing_field,
    read_fields,
    read_ids,
    refuse_repeats,
    single,
)
from ..loads import LoadUnit, load_unit, read_capacities
from ..names import FLEET_NAMES
from ..options import Dialect
from ..places import Places
from ..rows import find_totals, refuse_error_cells
from ..times import OrderTimes
from .roster import Roster
from .shifts import days_off, read_duty, read_shifts


class FleetOptions(NamedTuple):
    """What holds for every vehicle, unless the fleet's table has its own column."""

    vehicles: int | None
    capacity: float | None
    depot: Any
    shift: Any


def read_roster(
    source: TableSource | None,
    options: FleetOptions,
    places: Places,
    orders: OrderTimes,
    unit: str,
    load: LoadUnit | None,
    dialect: Dialect,
) -> Roster:
    """Read the fleet of `orders`, whose plain times are in `unit` and demands in `load`."""
    if source is not None:
        fields, ids, note = _from_table(source, options, places, dialect)
    elif options.vehicles is None or options.depot is None:
        raise ValueError("the fleet needs --vehicles and --depot, or a table as --fleet")
    else:
        fields, note = {}, ""
        ids = list(range(whole_number("--vehicles", options.vehicles, 0, MAX_VEHICLES)))
    if options.depot is not None:
        fields = places.fields_of("--depot", options.depot) | fields
    capacity = _capacities(fields, options.capacity, load)
    shifts = read_shifts(fields, options.shift, orders, unit)
    duty = read_duty(fields, shifts, len(ids), orders)
    start = places.locate(fields)
    end = _ends(fields, places, start)

    def each(values: Array) -> Array:
        return np.broadcast_to(values, len(ids))

    if "id" in fields and not duty.varies:
        refuse_repeats(fields["id"], fields["id"].labels())
    vehicles = make_fleet(
        len(ids),
        **{name: each(values) for name, values in start.items()},
        **{f"end_{name}": each(values) for name, values in end.items()},
        capacity=each(capacity),
    )
    limits = (f"{size:g}".replace("inf", "unlimited") for size in (capacity.min(), capacity.max()))
    sizes = " to ".join(dict.fromkeys(limits))
    sizes += f" {load.name}" if load and np.isfinite(capacity.min()) else ""
    count = counted(len(set(ids)), "vehicle") + (" on a roster" if duty.varies else "")
    return Roster(
        np.array(ids, object),
        vehicles,
        each(shifts.starts),
        each(shifts.ends),
        (shifts.starts.min(), shifts.ends.max()),
        duty if duty.varies else None,
        fields.get("id"),
        load_unit(fields["capacity"]) if "capacity" in fields else None,
        shifts.form,
        f"{count}, capacity {sizes}, shift {shifts.describe(unit)}{note}",
    )


def _capacities(fields: Fields, option: float | None, load: LoadUnit | None) -> Array:
    usual = read_capacities(single("--capacity", option), None, load)
    if "capacity" not in fields:
        return usual
    return read_capacities(fields["capacity"], None if option is None else usual[0], load)


def _from_table(
    source: TableSource, options: FleetOptions, places: Places, dialect: Dialect
) -> tuple[Fields, list[int] | list[str], str]:
    if options.vehicles is not None:
        raise ValueError("give either --vehicles or --fleet, which has a row for each vehicle")
    table, fields = read_fields(source, FLEET_NAMES, dialect, "fleet.")
    idle = find_totals(table, None) | days_off(fields, len(table), options.shift is not None)
    working = (~idle).nonzero()[0]
    if not 0 < len(working) <= MAX_VEHICLES:
        cause = f"a fleet has 1 to {MAX_VEHICLES:,} rows, not {len(working):,}"
        raise ValueError(f"{table.name}: {cause}")
    fields = {field: column.take(working) for field, column in fields.items()}
    for column in fields.values():
        refuse_error_cells(column)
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
            raise missing_field(table, f"fleet.{absent[0]}", f"each vehicle's {absent[0]}", fields)
    ids = read_ids(fields["id"]) if "id" in fields else list(range(len(working)))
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
