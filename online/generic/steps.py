"""One step of the paper's Figures 1, 3 and 4: `arrive`, `decide`, and `precompute` in between."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...instances.checks import whole_number
from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...strategies.generic import rules
from ...strategies.generic.records import ARRIVAL, IDLE, WEIGHT, State
from .options import Option, open_options
from .plans import (
    Plan,
    advance,
    draw_future,
    forget_overdue,
    make_room,
    serves_all,
    solve,
    solve_known,
    with_request,
)
from .pool import OBLIVIOUS, SPLIT_BUDGET, build_pool
from .problem import Problem, check_requests, refuse_rows

MAX_OPTIMIZATIONS = 10_000
KEPT_BATCHES = 4  # Precomputed plans are kept up to this many times O, newest first.


class Run(NamedTuple):
    """A run between two calls. Only `state` and `ids` are meant to be read."""

    problem: Problem
    state: State
    ids: Array  # (N,) the number of each waiting request, counting all in order of arrival
    arrived: int
    plans: tuple[Plan, ...]  # precomputed
    promise: Plan | None  # under a service guarantee, a plan that serves all who wait


def start(problem: Problem, columns: int = 3) -> Run:
    """Begin at step 0, for requests of `columns` numbers."""
    if not isinstance(problem, Problem):
        raise ValueError(f"problem must be a Problem, not {type(problem).__name__}")
    nobody = frozen(np.zeros((0, whole_number("columns", columns, 3))))
    never = frozen(np.zeros(0, np.int64))
    return Run(problem, State(0, nobody, nobody, never, never), never, 0, (), None)


def precompute(run: Run, *, optimizations: int = 20, seed: int = 0) -> Run:
    """GenerateSolutions: add plans for the coming step, before its arrivals are known."""
    check_budget(optimizations, seed)
    # Seen from the previous step, the sample also covers the arrivals of this one.
    before = run.state._replace(now=run.state.now - 1)
    futures = (draw_future(run.problem, before, seed, index) for index in range(optimizations))
    fresh = _keeping_promises(run, [solve(run.problem, run.state, future) for future in futures])
    return run._replace(plans=(*fresh, *run.plans)[: KEPT_BATCHES * optimizations])


def arrive(run: Run, requests: ArrayLike) -> tuple[Run, Array]:
    """Take requests (N, F) of this step, heaviest first. Also return which (N,) were accepted."""
    table, now = check_requests("requests", requests, run.state.waiting.shape[1]), run.state.now
    refuse_rows("requests", table[:, ARRIVAL] != now, f"its arrival is not the present step, {now}")
    accepted = np.zeros(len(table), bool)
    for row in np.argsort(-table[:, WEIGHT], kind="stable"):
        if (larger := _admit(run, table[row], run.arrived + row)) is not None:
            run, accepted[row] = larger, True
    return run._replace(arrived=run.arrived + len(table)), accepted


def decide(
    run: Run, strategy: rules.Strategy, *, optimizations: int = 20, seed: int = 0
) -> tuple[Run, Array]:
    """Choose, serve and end the step. Also return the id that each resource serves, or IDLE.

    It uses the precomputed plans if there are any, and solves new scenarios if not.
    """
    check_budget(optimizations, seed)
    if not callable(strategy):
        raise ValueError(f"strategy must be a function (state, pool), not {strategy!r}")
    run = run._replace(plans=tuple(forget_overdue(run.state, plan) for plan in run.plans))
    option = _choose(run, strategy, optimizations, seed)
    agreeing = [plan for plan in run.plans if np.array_equal(plan.schedule[0], option.decision)]
    after = run._replace(
        state=option.after,
        ids=frozen(run.ids[option.remains]),
        plans=tuple(advance(plan, option.remains) for plan in agreeing),
        promise=option.promise,
    )
    return after, np.append(run.ids, IDLE)[option.decision]


def check_budget(optimizations: int, seed: int) -> None:
    """Refuse a bad budget or seed."""
    whole_number("optimizations", optimizations, 1, MAX_OPTIMIZATIONS)
    whole_number("seed", seed)


def _admit(run: Run, request: Array, number: int) -> Run | None:
    """AcceptRequests and RemoveInfeasibleSolutions, for one request."""
    state = with_request(run.state, request)
    larger = run._replace(state=state, ids=frozen(np.append(run.ids, number)))
    plans = _keeping_promises(larger, [make_room(run.state, plan, request) for plan in run.plans])
    if not run.problem.service_guarantee:
        return larger._replace(plans=tuple(plans))
    promise = plans[0] if plans else solve_known(run.problem, state)
    if not serves_all(state, promise):
        return None
    return larger._replace(plans=tuple(plans), promise=promise)


def _keeping_promises(run: Run, plans: list[Plan]) -> list[Plan]:
    promised = run.problem.service_guarantee
    return [plan for plan in plans if not promised or serves_all(run.state, plan)]


def _choose(run: Run, strategy: rules.Strategy, optimizations: int, seed: int) -> Option:
    problem, state, plans = run.problem, run.state, list(run.plans)
    local = solve_known(problem, state)
    known = [local] if run.promise is None else [local, forget_overdue(state, run.promise)]
    options = open_options(problem, state, known + plans)
    if not plans and strategy not in OBLIVIOUS and (len(options) > 1 or _may_couple(run)):
        count = max(optimizations // len(options), 1) if strategy in SPLIT_BUDGET else optimizations
        futures = (draw_future(problem, state, seed, index) for index in range(count))
        plans = _keeping_promises(run, [solve(problem, state, future) for future in futures])
        if _may_couple(run):
            options = open_options(problem, state, known + plans)
    if len(options) == 1:
        return options[0]
    pool = build_pool(problem, state, strategy, options, local, plans or known[-1:], optimizations)
    decision = strategy(state, pool)
    for option in options:
        if np.array_equal(option.decision, np.atleast_1d(decision)):
            return option
    raise ValueError(f"the strategy, at step {state.now}, chose {decision!r}, which is not open")


def _may_couple(run: Run) -> bool:
    """Tell whether new plans could start with decisions that are not yet among the options."""
    return run.problem.resources > 1 and len(run.state.waiting) > 0
