"""The lines that tell the user how a log was read, and what was assumed."""

import re
import shlex
from collections import Counter

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.records import FROM_DEPOT, ON_BOARD, PAIR, TO_DEPOT
from ..checks import counted
from ..files.tables import Table
from ..routing.rows import GOODS
from .columns.fields import Fields
from .columns.names import FLEET_RULES, ORDER_RULES, PICKUP_NAMES
from .columns.titles import split_unit
from .fleet.reading import OVERRUN
from .fleet.roster import Roster
from .options import Limits, Prices
from .terms import Terms
from .times.cells import time_unit
from .times.dates import DAY
from .times.schedule import Schedule

_GOODS = {
    ON_BOARD: "any vehicle can serve an order without going back for its goods, and makes one trip",
    FROM_DEPOT: "goods are loaded at the depot after their order is placed, on any number of trips",
    TO_DEPOT: "goods are collected, and free their room when they are unloaded at the depot",
    PAIR: "one vehicle picks the goods up and delivers them",
}
_FLEET_PRICES = ("fixed_cost", "distance_cost", "time_cost")
_ORDER_PRICES = ("value", "wait_cost", "late_cost")
_MAYBE_VALUES = ("ordervalue", "price", "revenue", "fee", "profit", "margin", "cost", "amount")
_MEANINGS = {
    "priority": " (the greater first)",
    "value": " (what leaving it unserved costs)",
}


def describe_orders(
    fields: Fields, requests: Array, days: Schedule, terms: Terms, skipped: int, parts: int
) -> str:
    """Count the orders, and those among them that are special."""
    shift_end = terms.clock.minutes_at(np.array([terms.clock.end]), days.midnights[days.day])
    shift_end = shift_end + OVERRUN / 60 * (
        terms.overruns and terms.clock.end - terms.clock.start == DAY
    )
    earliest = np.maximum(requests["reveal"], requests["opens"])
    counts = {
        "known at the start of their day": (requests["reveal"] == 0).sum(),
        "carried over to the next shift": days.carried,
        "impossible within their window and the shift": (
            earliest > np.minimum(requests["closes"] + requests["most_late"], shift_end)
        ).sum(),
    }
    orders = f"{len(requests):,} on {counted(len(days.names), 'day')}"
    orders += "".join(f", {count:,} {state}" for state, count in counts.items() if count)
    orders += f"; {counted(skipped, 'row')} left out" if skipped else ""
    if parts > len(requests):
        orders += f"; splitting the largest into full loads makes {parts:,}, which each count"
    for each in (each for each in terms.loads if not each.measured):
        orders += "; each takes a capacity of 1" + (f" ({each.name})" if each.suffix else "")
    return orders


def describe_times(fields: Fields, requests: Array, terms: Terms) -> str:
    """Say how times were read, and how long stops take."""
    text, pairs = terms.clock.describe(), requests["goods"] == PAIR
    for field, noun, minutes in (
        ("service", "service", requests["service"]),
        ("pickup_service", "a pickup", requests["pickup_service"][pairs]),
    ):
        if len(minutes):
            text += f"; {noun} takes {minutes.mean():.3g} min on average"
            if field in fields:
                text += f", from numbers in {time_unit(fields[field], terms.setup.unit)}"
    if (due := terms.clock.due_within) < np.inf:
        text += f"; without a deadline, an order is due {due:g} min after it is placed"
    return text


def describe_model(requests: Array, terms: Terms, roster: Roster) -> str:
    """Say where goods come from, and when a day ends."""
    counts = Counter(requests["goods"].tolist()) or {GOODS.index(terms.setup.goods): 0}
    parts = [
        f"for {counted(count, 'order')}, " * (len(counts) > 1) + _GOODS[goods]
        for goods, count in counts.items()
    ]
    if counts.keys() & {FROM_DEPOT, TO_DEPOT}:
        parts.append(f"a stop at the depot takes {_span(roster.vehicles['reload'])} min")
    if roster.overruns.any():
        parts.append(
            f"a whole day's shift runs on for {OVERRUN / 3600:g} hours to finish its orders, and "
            "the next day still has all its vehicles from the start (see --shift)"
        )
    return "; ".join(parts)


def describe_rules(fields: Fields, fleet: Fields, terms: Terms) -> str:
    """Name each column that adds a rule, and each limit that an option sets."""
    further = [name for name in fields if re.search(r"^demand_|_\d$", name)]
    ruling = {f: c for f, c in fields.items() if f in (*ORDER_RULES, *PICKUP_NAMES, *further)}
    ruling |= {f"fleet.{f}": c for f, c in fleet.items() if f in FLEET_RULES or "capacity_" in f}
    parts = []
    if ruling:
        named = (f"{f} from {c.title!r}{_MEANINGS.get(f, '')}" for f, c in ruling.items())
        parts.append(f"{', '.join(named)}; --column FIELD= leaves one out")
    limits, unset = vars(terms.setup.limits), vars(Limits())
    parts += [f"{name} {value}" for name, value in limits.items() if value != unset[name]]
    return "; ".join(parts)


def describe_costs(
    table: Table, fields: Fields, fleet: Fields, requests: Array, terms: Terms, roster: Roster
) -> str:
    """Give the prices in force, if any are stated."""
    in_columns = fields.keys() & _ORDER_PRICES or fleet.keys() & _FLEET_PRICES
    if not in_columns and terms.setup.prices == Prices():
        return ""
    vehicles = roster.vehicles
    prices = {
        f"for each {terms.places.distance_unit} driven": vehicles["distance_cost"],
        "for a vehicle's day": vehicles["fixed_cost"],
        "for an hour's work": 60 * vehicles["time_cost"],
        "for a minute's wait": requests["wait_cost"],
        "for a minute late": requests["late_cost"],
        "for an order not served": requests["value"][np.isfinite(requests["value"])],
    }
    text = ", ".join(f"{_span(values)} {what}" for what, values in prices.items() if values.any())
    if "distance_cost" not in fleet and terms.setup.prices.distance is None:
        text += "; the price of distance is assumed (see --distance-cost)"
    maybe = [c.title for c in table.columns if split_unit(c.title)[0] in _MAYBE_VALUES]
    if maybe and "value" not in fields:
        option = shlex.quote(f"value={maybe[0]}")
        text += f"; if {maybe[0]!r} is lost with an order, give --column {option}"
    return text or "none"


def _span(values: Array) -> str:
    ends = (min(values, default=0), max(values, default=0))
    return " to ".join(dict.fromkeys(f"{end:g}" for end in ends))
