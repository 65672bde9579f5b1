"""A finished day as Polars frames."""

import math
from dataclasses import dataclass

import polars as pl

from ...instances.routing.problem import Problem, RequestId
from ...offline.audit import audit, costs
from ...offline.frames import id_column, legs_frame, with_nulls
from ...offline.solve import Solution
from ...strategies.routing.records import State
from ..names import HINDSIGHT
from .obstacles import REASONS


@dataclass(frozen=True, eq=False)
class Run:
    """One strategy's day."""

    problem: Problem
    strategy: str
    # vehicle, request (null unless it serves one), x, y, place, depart, arrive, start,
    # distance, stop, pause, loaded; in order for each vehicle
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


def online_run(problem: Problem, strategy: str, state: State, seconds: float) -> Run:
    """Describe the day that ended in `state`."""
    statuses = dict(zip(state.ids, state.status.tolist(), strict=True))
    reasons = [REASONS.get(statuses[id_]) for id_ in problem.request_ids]
    return _run(problem, strategy, legs_frame(state.legs, state.ids), reasons, seconds)


def hindsight_run(problem: Problem, solution: Solution) -> Run:
    """Describe a static solution as if it were a day."""
    unserved = set(solution.unserved)
    reasons = ["unserved" if id_ in unserved else None for id_ in problem.request_ids]
    legs = solution.legs
    return _run(problem, HINDSIGHT, legs, reasons, solution.seconds)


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
