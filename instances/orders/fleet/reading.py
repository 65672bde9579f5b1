"""Reading the fleet, from options or from a table."""

from collections.abc import Sequence

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import loads
from ...checks import counted
from ..columns.fields import Fields, describe_fields, refuse_repeats, single
from ..options import SECONDS_IN
from ..rules.dimensions import Dimension
from ..terms import Terms
from ..times.cells import CLOCK, NUMBER
from ..times.columns import OrderTimes
from ..times.dates import DAY
from .breaks import read_breaks
from .roster import Roster
from .rules import read_vehicles
from .shifts import Shifts, read_duty, read_shifts, show_time
from .table import FleetTable

# Seconds. Goods that come late in a whole day's work are still delivered: time enough to fetch
# them, meet a deadline some hours off and drive home. It is fixed, so no later order bears on it.
OVERRUN = 8 * 3600.0


def read_roster(fleet: FleetTable, shifts: Shifts, orders: OrderTimes, terms: Terms) -> Roster:
    """Read the fleet of `orders`, whose `shifts` are known."""
    table, fields, ids = fleet
    duty = read_duty(fields, shifts, len(ids), orders)
    if "id" in fields and not duty.varies:
        refuse_repeats(fields["id"], fields["id"].labels())
    vehicles = read_vehicles(fields, len(ids), terms)
    starts, ends = (np.broadcast_to(each, len(ids)) for each in (shifts.starts, shifts.ends))
    count = counted(len(set(ids)), "vehicle") + (" on a roster" if duty.varies else "")
    note = f" ({describe_fields(table, fields)})" if table else ""
    return Roster(
        np.array(ids, object),
        vehicles,
        starts,
        ends,
        OVERRUN * (terms.overruns & (shifts.form == CLOCK) & (ends - starts == DAY)),
        read_breaks(fields, terms.setup, shifts, len(ids), orders, terms.clock.unit),
        duty if duty.varies else None,
        fields.get("id"),
        f"{count}, capacity {_capacities(vehicles, terms.loads)}, "
        f"shift {shifts.describe(terms.clock.unit)}{note}",
    )


def read_joining(fields: Fields, terms: Terms, midnight: float) -> Array:
    """Return the row of one more vehicle on a day. It works the log's hours unless it says."""
    clock = terms.clock
    if clock.form == NUMBER:
        usual = [each / SECONDS_IN[clock.unit] for each in (clock.start, clock.end)]
    else:
        usual = [show_time(each, CLOCK, clock.unit) for each in (clock.start, clock.end)]
    orders = OrderTimes(
        terms.read({"placed": single("", None)}, None), None, clock.dates, clock.form
    )
    shifts = read_shifts(fields, usual, orders, clock.unit)
    moved = DAY * (shifts.starts < clock.turn)  # into the small hours of a night's work
    shifts = shifts._replace(starts=shifts.starts + moved, ends=shifts.ends + moved)
    roster = read_roster(FleetTable(None, fields, [0]), shifts, orders, terms)
    return roster.fleet(np.arange(1), clock, midnight)


def _capacities(vehicles: Array, dimensions: Sequence[Dimension]) -> str:
    parts = []
    for each, sizes in zip(dimensions, loads(vehicles, "capacity").T, strict=False):
        least, most = sizes.min(initial=np.inf), sizes.max(initial=-np.inf)
        ends = dict.fromkeys(f"{abs(size):g}".replace("inf", "unlimited") for size in (least, most))
        unit = f" {each.unit.name}" if each.unit and np.isfinite(least) else ""
        parts.append(" to ".join(ends) + unit + (f" ({each.name})" if each.suffix else ""))
    return " and ".join(parts)
