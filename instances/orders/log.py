"""A log of orders, as working days."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ...kernels.routing.records import REQUEST
from ..notebooks import facts_html
from ..routing.problem import Problem, Sampler
from .columns.fields import single
from .fleet.roster import Roster
from .terms import Terms
from .times.cells import STAMP
from .times.dates import DAY, date_of
from .traffic.laying import on_workday
from .workday import Workday


@dataclass(frozen=True, eq=False)
class OrderLog:
    """Past orders, ready to be replayed day by day or to inform a new day."""

    days: tuple[Workday, ...] = field(repr=False)  # in order; each order is in exactly one
    distance_unit: str  # of every distance in results
    description: str  # a few lines on how the input was read, to show to the user
    _terms: Terms = field(repr=False)
    _roster: Roster = field(repr=False)
    _sampler: Callable[[int, date | None], Sampler | None] = field(repr=False)  # see `History`
    # The rows left out: `row`, `cause`, `file` if there are several, and then their own cells.
    skipped: pl.DataFrame = field(repr=False, default_factory=pl.DataFrame)

    def new_day(self, day: date | str | None = None) -> Workday:
        """Return a day with the log's fleet and travel, no orders, and earlier days as history.

        `day` is the date on which the shift starts. A log without dates needs none.
        """
        clock, midnight, on = self._terms.clock, 0.0, None
        name, before = "new" if day is None else str(day), len(self.days)
        if clock.form == STAMP:
            latest = self.days[-1].date if self.days else None
            times = self._terms.read({"the day": single("the day", day)}, latest)["the day"]
            if not times.dated[0]:
                raise ValueError(f"a new day needs a date such as '2026-03-02', not {day!r}")
            turn = clock.turn if times.form[0] == STAMP else 0.0
            midnight = float((clock.wall(times)[0] - turn) // DAY * DAY)
            on = date_of(midnight)
            name, before = str(on), sum(each._midnight < midnight for each in self.days)
        if self._roster.duty and not len(self._roster.rows_on(name, on)):
            raise ValueError(f"the fleet's roster has no vehicle on the day {name!r}")
        none, sampler = np.zeros(0, REQUEST), self._sampler(before, on)
        return make_workday(
            name, on, midnight, none, (), np.zeros(0), sampler, self._terms, self._roster
        )

    def _repr_html_(self) -> str:
        names = dict.fromkeys(each.name for each in self.days[:1] + self.days[-1:])
        return facts_html("Order log", {"Days": " to ".join(names)} | topics_of(self))


def topics_of(log: OrderLog) -> dict[str, str]:
    """Return the lines of the description by their topics."""
    lines = (line.partition(": ") for line in log.description.split("\n"))
    return {topic: text for topic, _, text in lines}


def make_workday(
    name: str,
    on: date | None,
    midnight: float,
    requests: Array,
    ids: Sequence[int | str],
    placed: Array,
    sampler: Sampler | None,
    terms: Terms,
    roster: Roster,
) -> Workday:
    """Return a day with its orders and the vehicles that work on it."""
    rows = roster.rows_on(name, on)
    fleet = roster.fleet(rows, terms.clock, midnight)
    travel = terms.places.travel
    if terms.traffic:
        travel = on_workday(travel, terms.traffic, terms.clock, midnight, name, on)
    problem = Problem(requests, fleet, travel, ids, name)
    return Workday(name, problem, sampler, tuple(roster.ids[rows]), terms, midnight, on, placed)
