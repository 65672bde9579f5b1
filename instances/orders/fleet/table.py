"""Finding the fields of the fleet's table, and the rows of vehicles that work."""

from typing import NamedTuple

from ...checks import whole_number
from ...files.columns import Column, name_key
from ...files.tables import Table, TableSource
from ...routing.row_checks import MAX_VEHICLES
from ..columns.fields import (
    Fields,
    find_fields,
    is_filled,
    leave_out,
    missing_field,
    mostly,
    open_table,
    read_ids,
)
from ..columns.names import FLEET_NAMES, FLEET_RULES
from ..columns.rows import find_totals, refuse_error_cells
from ..options import KM_IN, Dialect, Setup
from ..places.locating import Places
from ..places.reading import keep_place_fields
from ..rules.amounts import AMOUNT_FORM, CHOICE_FORM
from .shifts import days_off

_ANY_TEXT = ("skills", "profile", "depot_place")
_FORMS = {"returns": CHOICE_FORM, "open_route": CHOICE_FORM}


class FleetTable(NamedTuple):
    """The fleet as it was written. Without a table, options say everything."""

    table: Table | None
    fields: Fields
    ids: list[int] | list[str]


def open_fleet(
    source: TableSource | None, setup: Setup, places: Places, dialect: Dialect
) -> FleetTable:
    """Read the fleet's table, if there is one, and find its fields but for its capacities."""
    if source is None:
        if setup.vehicles is None or setup.depot is None:
            raise ValueError("the fleet needs --vehicles and --depot, or a table as --fleet")
        count = whole_number("--vehicles", setup.vehicles, 0, MAX_VEHICLES)
        return FleetTable(None, {}, list(range(count)))
    if setup.vehicles is not None:
        raise ValueError("give either --vehicles or --fleet, which has a row for each vehicle")

    def fits(field: str, column: Column) -> bool:
        if field == "profile" and not places.profiles:
            return "type" not in (key := name_key(column.title)) and key != "mode"
        return field not in FLEET_RULES or is_filled(column)

    table = open_table(source, FLEET_NAMES, dialect, "fleet.")
    fields = find_fields(table, FLEET_NAMES, dialect, "fleet.", fits)
    idle = find_totals(table, None) | days_off(fields, len(table), setup.shift is not None)
    working = (~idle).nonzero()[0]
    if not 0 < len(working) <= MAX_VEHICLES:
        cause = f"a fleet has 1 to {MAX_VEHICLES:,} rows, not {len(working):,}"
        raise ValueError(f"{table.name}: {cause}")
    taken = {column: column.take(working) for column in table.columns}
    table = Table(table.name, tuple(taken.values()))
    fields = {field: taken[column] for field, column in fields.items()}
    for column in fields.values():
        refuse_error_cells(column)
    if count := fields.pop("count", None):
        count.refuse(count.numbers(1) != 1, "must be 1; give each vehicle its own row")
    _settle_places(table, fields, places, setup.depot is not None)
    _leave_out_misfits(fields, places, dialect)
    ids = read_ids(fields["id"]) if "id" in fields else list(range(len(working)))
    return FleetTable(table, fields, ids)


def _settle_places(table: Table, fields: Fields, places: Places, has_depot: bool) -> None:
    if places.labels:  # "start" and "end" may hold places as well as times
        for time, place in (("ready", "place"), ("closes", "end_place")):
            cells = set(fields[time].texts().drop_nulls()) if time in fields else set()
            plain = time in fields and fields[time].title.lower() in ("start", "end")
            if plain and place not in fields and cells and cells <= set(places.labels):
                fields[place] = fields.pop(time)
        if "depot_place" in fields and not set(fields["depot_place"].labels()) & set(places.labels):
            del fields["depot_place"]
    for prefix in ("", "end_", "depot_"):
        keep_place_fields(table, fields, places, prefix, "fleet.")
    start = places.needs(fields)[0]
    if start not in fields and not has_depot:
        error = missing_field(table, f"fleet.{start}", f"each vehicle's {start}", fields)
        raise ValueError(f"{error}, or give all one start with --depot")


def _leave_out_misfits(fields: Fields, places: Places, dialect: Dialect) -> None:
    """A usual title may stand over something else, or over a rule that this travel cannot have."""
    causes = {}
    for field in fields.keys() & FLEET_RULES.keys() - {*_ANY_TEXT}:
        form = _FORMS.get(field, r"\d" if field.startswith("break") else AMOUNT_FORM)
        is_guess = f"fleet.{field}" not in dialect.columns and not field.startswith("depot_")
        if is_guess and not mostly(fields[field], form):
            causes[field] = f"most of its cells cannot be read as a vehicle's {field}"
    if places.speed is None:
        causes["speed"] = (
            "a matrix or network gives the durations; a column 'speed factor' scales them"
        )
    if places.distance_unit not in KM_IN:
        causes |= dict.fromkeys(("longest_distance", "distance_cost"), "there are no --distances")
    if not places.profiles:
        causes["profile"] = "no --profile NAME=FILE gives a matrix for it"
    for field in sorted(causes):
        leave_out(fields, field, dialect, causes[field], "fleet.")
