"""A finished day as Polars frames."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from ...instances.notebooks import facts_html, some
from ...instances.routing.problem import Problem, RequestId
from ...kernels.jit import Array
from ...offline.audit import audit, costs
from ...offline.audit.lateness import Lateness, lateness
from ...offline.frames import id_column, legs_frame, with_nulls
from ...offline.risk.factors import planned_paces
from ...offline.solve import Solution
from ...strategies.routing.records import State
from ..names import HINDSIGHT
from .obstacles import REASONS
from .tracking.truth import Drivers, driven_through


@dataclass(frozen=True, eq=False)
class Run:
    """One strategy's day."""

    problem: Problem
    strategy: str
    # vehicle, request (null unless it serves one), x, y, place, depart, arrive, start,
    # distance, stop, pause, loaded; in order for each vehicle. Where durations differ from the
    # stated ones, drive_factor and service_factor say by how much.
    legs: pl.DataFrame
    # request, x, y, reveal, opens, closes, accepted, reason, vehicle, start; in the problem's
    # order. A pair's place, window and start are those of its delivery.
    requests: pl.DataFrame
    seconds: float
    faults: list[str]  # what `audit` found; empty for a sound run

    @property
    def rejected(self) -> list[RequestId]:
        """The ids of the requests that were not served."""
        answers = zip(self.problem.request_ids, self.requests["accepted"].to_list(), strict=True)
        return [id_ for id_, accepted in answers if not accepted]

    @property
    def distance(self) -> float:
        return math.fsum(self.legs["distance"].to_list())

    @property
    def costs(self) -> dict[str, float]:
        """The cost in its parts: vehicles, distance, time, waiting, lateness and unserved."""
        return costs(self.problem, self.legs)

    @property
    def cost(self) -> float:
        """The whole cost. With no costs given, it is the distance."""
        return math.fsum(self.costs.values())

    @cached_property
    def lateness(self) -> Lateness:
        """The ids of the requests that were served late, the time by which, and the overtime."""
        return lateness(self.problem, self.legs)

    @property
    def summary(self) -> pl.DataFrame:
        """One row: strategy, requests, rejected, distance, seconds, faults, cost."""
        return pl.DataFrame(
            {
                "strategy": self.strategy,
                "requests": self.requests.height,
                "rejected": len(self.rejected),
                "distance": self.distance,
                "seconds": self.seconds,
                "faults": len(self.faults),
                "cost": self.cost,
            }
        )

    def _repr_html_(self) -> str:
        facts = {
            "Served": f"{self.requests.height - len(self.rejected):,} of {self.requests.height:,}",
            "Rejected": some(self.rejected),
            "Distance": f"{self.distance:,.1f}",
            "Cost": f"{self.cost:,.1f}",
            "Seconds": f"{self.seconds:,.2f}",
            "Faults": some(self.faults, 2),
        }
        return facts_html(f"Run of {self.strategy}", facts)


def online_run(
    problem: Problem, strategy: str, state: State, seconds: float, drivers: Drivers | None = None
) -> Run:
    """Describe the day that ended in `state`."""
    statuses = dict(zip(state.ids, state.status.tolist(), strict=True))
    reasons = [REASONS.get(statuses[id_]) for id_ in problem.request_ids]
    legs = legs_frame(state.legs, state.ids)
    if drivers:
        legs = _with_factors(legs, state.legs, drivers, state.requests)
    return _run(problem, strategy, legs, reasons, seconds)


def hindsight_run(problem: Problem, solution: Solution, drivers: Drivers | None = None) -> Run:
    """Describe a static solution as if it were a day."""
    unserved = set(solution.unserved)
    reasons = ["unserved" if id_ in unserved else None for id_ in problem.request_ids]
    if drivers:
        paces = planned_paces(drivers.truth.timing, drivers.truth.factors)
        factors = drivers.factors_of(solution._legs, problem.requests)
        real = driven_through(problem, solution._legs, paces, factors)
        legs = _with_factors(legs_frame(real, problem.request_ids), real, drivers, problem.requests)
    else:
        legs = solution.legs
    return _run(problem, HINDSIGHT, legs, reasons, solution.seconds)


def _with_factors(
    frame: pl.DataFrame, legs: Array, drivers: Drivers, requests: Array
) -> pl.DataFrame:
    """Add the real durations, from their source and not from the times, for the audit to check."""
    factors = drivers.factors_of(legs, requests)[np.argsort(legs["vehicle"], kind="stable")]
    names = "drive_factor", "service_factor"
    return frame.hstack(
        [pl.Series(*column) for column in zip(names, factors.T.copy(), strict=True)]
    )


def _run(
    problem: Problem, strategy: str, legs: pl.DataFrame, reasons: list[str | None], seconds: float
) -> Run:
    ids, fields = problem.request_ids, ("x", "y", "reveal", "opens", "closes")
    request_ids = id_column(ids, range(len(ids)))
    leg_of = {id_: index for index, id_ in enumerate(legs["request"].to_list())}

    def of_visits(column: pl.Series) -> pl.Series:
        values = column.to_list()
        visits = [values[leg_of[id_]] if id_ in leg_of else None for id_ in request_ids.to_list()]
        return pl.Series(visits, dtype=column.dtype)

    requests = pl.DataFrame(
        {
            "request": request_ids,
            **{name: with_nulls(problem.requests[name]) for name in fields},
            "accepted": pl.Series([reason is None for reason in reasons], dtype=pl.Boolean),
            "reason": pl.Series(reasons, dtype=pl.String),
            **{name: of_visits(legs[name]) for name in ("vehicle", "start")},
        }
    )
    accepted = [id_ for id_, reason in zip(ids, reasons, strict=True) if reason is None]
    return Run(problem, strategy, legs, requests, seconds, audit(problem, legs, accepted))
