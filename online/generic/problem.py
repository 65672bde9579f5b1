"""A user's problem, and the checks on everything that its functions return."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...instances.checks import whole_number
from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...strategies.generic.records import ARRIVAL, DEADLINE, IDLE, WEIGHT, State

MAX_RESOURCES = 1000
MAX_TIME = 10_000_000


@dataclass(frozen=True)
class Problem:
    """The paper's black boxes, as plain or jitted functions. The arrays they get are read-only.

    Args:
        sample: `(rng, state) -> requests` (N, F) that might arrive after `state.now`.
        solve: `(state, requests) -> schedule` (steps, resources) of the most weight. Row i has
            the row of `requests` that each resource serves at `state.now + i`, or IDLE. A
            schedule must stay feasible when requests are taken out of it.
        regret: `(state, requests, schedule, decision) -> float`, at least the weight lost by
            starting with `decision` (resources,). By default, the exact loss from another solve.
        resources: Requests that can be served in one step.
        least_commitment: Whether to consider waiting while a request could be served.
        service_guarantee: Whether to accept or reject each request as it arrives, and serve every
            accepted one.
    """

    sample: Callable[[np.random.Generator, State], ArrayLike]
    solve: Callable[[State, Array], ArrayLike]
    regret: Callable[[State, Array, Array, Array], float] | None = None
    resources: int = 1
    least_commitment: bool = False
    service_guarantee: bool = False

    def __post_init__(self) -> None:
        whole_number("resources", self.resources, 1, MAX_RESOURCES)
        for name in ("sample", "solve") if self.regret is None else ("sample", "solve", "regret"):
            if not callable(getattr(self, name)):
                raise ValueError(f"{name} must be a function, not {getattr(self, name)!r}")


def check_requests(name: str, requests: ArrayLike, columns: int | None = None) -> Array:
    """Return a copy of `requests` as a float array (N, F)."""
    try:
        table = np.array(requests, float, order="C")
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be rows of numbers, all of one length") from None
    if table.shape == (0,):
        table = table.reshape(0, columns or 3)
    if table.ndim != 2 or table.shape[1] < 3 or columns not in (None, table.shape[1]):
        raise ValueError(
            f"{name} must have rows of {columns or 'at least 3'} numbers, starting with arrival, "
            f"deadline and weight, not shape {table.shape}"
        )
    refuse_rows(name, np.sum(~np.isfinite(table), axis=1) > 0, "every number must be finite")
    times = table[:, :WEIGHT]
    wrong = ((times % 1 != 0) | (times < 0) | (times > MAX_TIME)).any(axis=1)
    refuse_rows(name, wrong, f"arrival and deadline must be whole steps from 0 to {MAX_TIME:,}")
    refuse_rows(name, table[:, DEADLINE] < table[:, ARRIVAL], "the deadline is before the arrival")
    refuse_rows(name, table[:, WEIGHT] < 0, "the weight is negative")
    return frozen(table)


def check_schedule(schedule: ArrayLike, requests: Array, now: int, resources: int) -> Array:
    """Return a copy of a solver's schedule with at least one step, if it keeps to the windows."""
    table = np.array(schedule)
    if table.size == 0:
        return frozen(np.full((1, resources), IDLE))
    if table.ndim == 1 and resources == 1:
        table = table.reshape(-1, 1)
    if table.dtype.kind != "i" or table.shape[1:] != (resources,):
        raise ValueError(
            f"solve must return integers of shape (steps, {resources}), "
            f"not {table.dtype} of shape {table.shape}"
        )
    steps, _ = np.nonzero(table != IDLE)
    rows = table[table != IDLE]
    if ((rows < 0) | (rows >= len(requests))).any():
        raise ValueError(f"solve, at step {now}, names a row outside its {len(requests)} requests")
    if len(set(rows.tolist())) < len(rows):
        raise ValueError(f"solve, at step {now}, serves row {np.bincount(rows).argmax()} twice")
    outside = (now + steps < requests[rows, ARRIVAL]) | (now + steps > requests[rows, DEADLINE])
    if outside.any():
        raise ValueError(
            f"solve, at step {now}, serves row {rows[outside][0]} at step "
            f"{now + steps[outside][0]}, outside its window"
        )
    return frozen(table.astype(np.int64, order="C"))


def refuse_rows(name: str, wrong: Array, cause: str) -> None:
    """Raise an error for the first `wrong` row, if any."""
    if wrong.any():
        raise ValueError(f"{name}, row {wrong.argmax()}: {cause}")
