"""A finished day as Polars frames."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from ...instances.routing.problem import Problem, RequestId
from ...kernels.jit import Array
from ...kernels.routing.records import NONE
from ...strategies.routing.records import DISPATCHED, State
from .audit import audit
from .offers import REASONS
from .policies import HINDSIGHT
from .solve import Solution


@dataclass(frozen=True, eq=False)
class Run:
    """One strategy's day."""

    problem: Problem
    strategy: str
    # vehicle, request (null for a relocation or the return), x, y, place, depart, arrive, start,
    # distance; in order for each vehicle
    legs: pl.DataFrame
    # request, x, y, reveal, opens, closes, accepted, reason, vehicle, start; in the problem's order
    requests: pl.DataFrame
    seconds: float
    faults: list[str]  # what `audit` found; empty for a sound run

    @property
    def rejected(self) -> list[RequestId]:
        """The ids of the requests that were not served."""
        answers = zip(self.problem.request_ids, self.requests["accepted"], strict=True)
        return [id_ for id_, accepted in answers if not accepted]

    @property
    def distance(self) -> float:
        return float(self.legs["distance"].sum())

    @property
    def summary(self) -> pl.DataFrame:
        """One row: strategy, requests, rejected, distance, seconds, faults."""
        return pl.DataFrame(
            {
                "strategy": self.strategy,
                "requests": self.requests.height,
                "rejected": len(self.rejected),
                "distance": self.distance,
                "seconds": self.seconds,
                "faults": len(self.faults),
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
    legs = legs_frame(solution._legs, problem.request_ids)
    return _run(problem, HINDSIGHT, legs, reasons, solution.seconds)


def legs_frame(legs: Array, ids: Sequence[RequestId]) -> pl.DataFrame:
    """Turn LEG rows into a frame in the user's ids, in order for each vehicle."""
    legs = legs[np.argsort(legs["vehicle"], kind="stable")]
    times = ("depart", "arrive", "start", "distance")
    return pl.DataFrame(
        {
            "vehicle": legs["vehicle"].astype(np.int64),
            "request": _id_column(ids, legs["request"].tolist()),
            **{name: pl.Series(legs[name].copy(), nan_to_null=True) for name in ("x", "y")},
            "place": pl.Series(legs["place"].astype(np.int64)).replace(NONE, None),
            **{name: legs[name].copy() for name in times},
        }
    )


def _id_column(ids: Sequence[RequestId], numbers: Sequence[int]) -> pl.Series:
    """Whole numbers if all ids are, and otherwise text."""
    if all(isinstance(id_, int) and abs(id_) < 2**63 for id_ in ids):
        return pl.Series([None if n == NONE else ids[n] for n in numbers], dtype=pl.Int64)
    return pl.Series([None if n == NONE else str(ids[n]) for n in numbers], dtype=pl.String)


def _run(
    problem: Problem, strategy: str, legs: pl.DataFrame, reasons: list[str | None], seconds: float
) -> Run:
    ids, fields = problem.request_ids, ("x", "y", "reveal", "opens", "closes")
    requests = pl.DataFrame(
        {
            "request": _id_column(ids, range(len(ids))),
            **{name: pl.Series(problem.requests[name].copy(), nan_to_null=True) for name in fields},
            "accepted": pl.Series([reason is None for reason in reasons], dtype=pl.Boolean),
            "reason": pl.Series(reasons, dtype=pl.String),
        }
    ).join(legs["request", "vehicle", "start"], on="request", how="left", maintain_order="left")
    accepted = [id_ for id_, reason in zip(ids, reasons, strict=True) if reason is None]
    return Run(problem, strategy, legs, requests, seconds, audit(problem, legs, accepted))
