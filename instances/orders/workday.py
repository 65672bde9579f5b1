"""One working day of a log, and the way between the user's terms and the kernels'."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.records import NONE
from ..checks import real_number
from ..routing.problem import Day, Problem, Sampler, check_ids
from .columns.fields import Fields, single, singles
from .columns.names import FLEET_RULES, ORDER_RULES
from .fleet.reading import read_joining
from .rules.dimensions import load_fields
from .rules.skills import skill_names
from .rules.splitting import split_orders
from .terms import Terms
from .times.columns import window_columns

UserTime = float | str | dt.time | dt.date | dt.datetime

_ORDER_ARGUMENTS = (
    "window",
    *(f"pickup_{name}" for name in ("opens", "closes", "window", "service")),
    "longest_ride",
    *ORDER_RULES,
)
_VEHICLE_ARGUMENTS = (
    *("shift", "ready", "closes", "break"),
    *(name for name in FLEET_RULES if not name.startswith(("depot_", "break"))),
)
_LONGEST = 1e9  # minutes; later moments have no place in the calendar


@dataclass(frozen=True, eq=False)
class Workday:
    """A day's problem, in minutes since its earliest shift began, and what came before it."""

    name: str  # the date as 2026-03-02, or the log's own label
    problem: Problem
    sampler: Sampler | None  # draws from earlier days only; None if there are none
    vehicle_ids: tuple[int | str, ...]  # the user's id of each vehicle number
    _terms: Terms = field(repr=False)
    _midnight: float = field(repr=False)
    date: dt.date | None = None  # on which the shift starts, if the log has dates
    # (orders,), the minute of each one's placing, which is negative before the day starts
    _placed: Array | None = field(default=None, repr=False)

    @property
    def day(self) -> Day:
        """The problem and its sampler."""
        return Day(self.problem, self.sampler)

    def to_minutes(self, moment: UserTime) -> float:
        """Return the minutes since the start of the day, which are negative before it."""
        times = self._terms.read({"the time": single("the time", moment)}, self.date)["the time"]
        minutes = self._terms.clock.minutes(times, self._midnight)
        times.column.refuse(~np.isfinite(minutes), "is not a time")
        return float(minutes[0])

    def from_minutes(self, minutes: float) -> float | dt.time | dt.datetime:
        """Return a number, clock time or timestamp, whichever the log's times are."""
        minutes = real_number("minutes", minutes, -_LONGEST, _LONGEST)
        return self._terms.clock.user_time(minutes, self._midnight)

    def vehicle_number(self, vehicle_id: int | str) -> int:
        """Return the number in the fleet of the user's vehicle."""
        for number, known in enumerate(self.vehicle_ids):
            if str(known) == str(vehicle_id):
                return number
        raise ValueError(f"the fleet has no vehicle {vehicle_id!r}")

    def locate(self, place: Any) -> Array:
        """Return a label, (latitude, longitude) or (x, y) as a record for `report_position`."""
        places = self._terms.places
        found = places.locate(places.fields_of("place", place))
        kinds = [(name, values.dtype) for name, values in found.items()]
        return np.array([tuple(values[0] for values in found.values())], kinds)

    def request(
        self,
        place: Any,
        placed: UserTime,
        *,
        opens: UserTime | None = None,
        closes: UserTime | None = None,
        service: float | str | dt.timedelta | None = None,
        demand: Any = None,
        vehicle: int | str | None = None,
        pickup: Any = None,
        **more: Any,
    ) -> Array:
        """Return one new order as an array of requests. Its values are read as the log's are.

        The array has one row, or one for each part if the log splits orders.

        Args:
            place: A label, (latitude, longitude) or (x, y). That of the delivery, for a pair.
            placed: When the order came.
            opens, closes: The window in which service starts. By default it closes as
                the log's `due_within` says.
            service: How long service takes.
            demand: The capacity that it uses; by default 1. Several loads go by name, as in
                {"weight": 40, "volume": 0.2}.
            vehicle: The id of the only vehicle that may serve it.
            pickup: The place where a pair's goods are picked up.
            more: Other fields of an order: `window`, `pickup_opens`, `pickup_closes`,
                `pickup_window`, `pickup_service`, `longest_ride`, `goods`, `skills`, `priority`,
                `value`, `wait_cost`, `late_cost` and `most_late`. A window is text such as
                "09:00-11:00", and there may be a list of them, as of skills.
        """
        terms = self._terms
        fields = _arguments(more, _ORDER_ARGUMENTS) | {"placed": single("placed", placed)}
        fields |= singles(opens=opens, closes=closes, service=service)
        for prefix in ("", "pickup_"):
            if prefix + "window" in fields and fields.keys() & {
                prefix + "opens",
                prefix + "closes",
            }:
                raise ValueError(f"give either {prefix}window or {prefix}opens and {prefix}closes")
        fields |= terms.places.fields_of("place", place)
        if pickup is not None:
            fields |= terms.places.fields_of("pickup", pickup, "pickup_")
        measured = {
            "demand" + each.suffix: single("demand", None) for each in terms.loads if each.measured
        }
        fields |= measured | load_fields("demand", demand, terms.loads)
        times = terms.read({"placed": fields["placed"]} | window_columns(fields), self.date)
        pinned = NONE if vehicle is None else self.vehicle_number(vehicle)
        request = terms.requests(fields, times, self._midnight, pinned)
        fleet = self.problem.fleet[slice(None) if vehicle is None else [pinned]]
        return split_orders(request, fleet)[0] if terms.setup.split else request

    def add_vehicle(
        self, vehicle_id: int | str, start: Any = None, **more: Any
    ) -> tuple["Workday", Array]:
        """Return this day with one more vehicle, and that vehicle's row for `add_vehicles`.

        The log's options hold for what it does not state, and it works the fleet's hours.

        Args:
            vehicle_id: Your own, which the new day knows.
            start: A label, (latitude, longitude) or (x, y); by default the log's `depot`.
            more: The places `end` and `depot`, and other fields of a vehicle, such as `shift`,
                `ready`, `closes`, `capacity`, `skills`, `speed`, `breaks` or `fixed_cost`.
        """
        terms = self._terms
        if str(check_ids([vehicle_id], 1)[0]) in map(str, self.vehicle_ids):
            raise ValueError(f"the fleet already has a vehicle {vehicle_id!r}")
        if start is None and terms.setup.depot is None:
            raise ValueError("the vehicle needs a start, because the log has no depot for all")
        fields = load_fields("capacity", more.pop("capacity", None), terms.loads)
        places = {"": start, "end_": more.pop("end", None), "depot_": more.pop("depot", None)}
        for prefix, place in places.items():
            if place is not None:
                fields |= terms.places.fields_of(prefix[:-1] or "start", place, prefix)
        fields |= _arguments({"break": more.pop("breaks", None)} | more, _VEHICLE_ARGUMENTS)
        if (profile := more.get("profile")) and profile not in terms.places.profiles:
            raise ValueError(f"the log has no profile {profile!r}")
        row = read_joining(fields, terms, self._midnight)
        if not fields.keys() & {"shift", "closes"}:  # The others may work on past midnight.
            row["closes"] = self.problem.fleet["closes"].max(initial=row["closes"][0])
        fleet = np.concatenate([self.problem.fleet, row], dtype=row.dtype)
        problem = replace(self.problem, fleet=fleet)
        day = replace(self, problem=problem, vehicle_ids=(*self.vehicle_ids, vehicle_id))
        return day, problem.fleet[-1:]

    def explain(self, reason: str, request: Array) -> str:
        """Return why a request was rejected with your own names, as in "too_large:volume"."""
        rule, _, dimension = reason.partition(":")
        if rule == "too_large" and dimension.isdigit() and int(dimension) < len(self._terms.loads):
            return f"{rule}:{self._terms.loads[int(dimension)].name}"
        if reason == "skill":
            needed = int(np.ravel(request["skills"])[0])
            lacking = needed & ~int(np.bitwise_or.reduce(self.problem.fleet["skills"]))
            return f"{rule}:{'+'.join(skill_names(lacking or needed, self._terms.skills))}"
        return reason


def _arguments(given: dict[str, Any], known: Sequence[str]) -> Fields:
    """Read keyword arguments as cells. A list is a cell that lists its items."""
    for name in given.keys() - set(known):
        raise TypeError(f"unexpected argument {name!r}; the others are {', '.join(known)}")

    def as_cell(value: Any) -> Any:
        if not isinstance(value, list | tuple | set | frozenset):
            return value
        return "; ".join(
            " - ".join(map(str, v)) if isinstance(v, list | tuple) else str(v) for v in value
        )

    return singles(**{name: as_cell(value) for name, value in given.items()})
