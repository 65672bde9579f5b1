"""Replaying a user's own days, each with futures drawn only from the days before it."""

import itertools
import warnings
from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from ...instances.checks import whole_number
from ...instances.orders import OrderLog, Workday, convert_legs
from ...instances.routing.problem import Day
from ...instances.routing.timing import Timing
from ...kernels.jit import Array
from ...online.names import HINDSIGHT
from ...online.routing import Budget, Policy, Run, simulate
from ...online.routing.policies import as_policy
from ..day_measures import lateness_measures
from .audit import audit_days
from .ledger import Ledger, open_ledger
from .measures import COST_COLUMNS, MEASURES, vehicle_hours, with_pooled
from .results import WAITING, Backtest, joined

USUAL = ("nn", "lo", "best", HINDSIGHT)
Unserved = dict[int, str]  # the reason for each order's number
_ORDER_COLUMNS = ("order_day", "placed_in_shift", "wait")  # after those of `convert_legs`


def backtest(
    log: OrderLog,
    policies: Sequence[Policy | str] = USUAL,
    budget: Budget = Budget(),
    *,
    last: int | None = None,
    carry_over: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    timing: Timing | None = None,
) -> Backtest:
    """Play every day of the log, or only the `last` so many, under each policy.

    By default those are nn, lo, best and hindsight, and then selective if best rejects orders.

    With `carry_over`, an order that was not served is offered again at the start of the log's
    next day, for as long as it is not due. Each policy then lives with its own backlog.
    With a `timing`, each day has real durations of its own, which are the same for every policy.
    """
    workdays, named = last_days(log, last), checked_policies(policies)
    results: list[Backtest] = []

    def report(share: float) -> None:
        if progress:
            progress((len(results) + share) / len(named))

    while len(results) < len(named):
        policy = named[len(results)]
        results.append(replay(workdays, policy, budget, carry_over, seed, threads, report, timing))
        named += further_policies(policies, results[-1:])
    return joined(results, workdays)


def last_days(log: OrderLog, last: int | None) -> Sequence[Workday]:
    if not log.days:
        raise ValueError("the log has no orders")
    return log.days if last is None else log.days[-whole_number("last", last, 1) :]


def caveats(log: OrderLog, last: int | None) -> list[str]:
    """Say what is special about the first and the last of the replayed days."""
    notes = []
    if last is None or last >= len(log.days):
        notes.append(
            f"Day {log.days[0].name} has no history before it, so it runs without scenarios."
        )
    if [day.problem.requests["reveal"].any() for day in log.days[-2:]] == [True, False]:
        notes.append(
            f"Day {log.days[-1].name} may be incomplete: the log ends before its shift starts."
        )
    return notes


def checked_policies(policies: Sequence[Policy | str]) -> list[Policy | str]:
    if isinstance(policies, str) or not policies:
        raise ValueError(f"policies must be a list of names or policies, not {policies!r}")
    return [HINDSIGHT if str(p).lower() == HINDSIGHT else as_policy(p) for p in policies]


def further_policies(
    policies: Sequence[Policy | str], results: Sequence[Backtest]
) -> list[Policy | str]:
    """Where the caller named none and `best` cannot serve all, choosing among orders may pay."""
    is_overloaded = any(each.days.filter(strategy="best")["rejected"].sum() for each in results)
    return [as_policy("selective")] if policies is USUAL and is_overloaded else []


def replay(
    workdays: Sequence[Workday],
    policy: Policy | str,
    budget: Budget,
    carry_over: bool,
    seed: int,
    threads: int | None,
    progress: Callable[[float], None] | None,
    timing: Timing | None,
) -> Backtest:
    """Play days one after another under one policy."""
    ledger, begun = open_ledger(workdays), itertools.count()

    def play(day: Day) -> Run:
        done = next(begun)

        def report(share: float) -> None:
            if progress:
                progress((done + share) / len(workdays))

        return simulate(
            day, policy, budget, seed=seed, threads=threads, progress=report, timing=timing
        )

    result = _tally(ledger, *_replay(ledger, play, carry_over))
    return result if carry_over else result._replace(days=result.days.drop("waiting"))


def _replay(
    ledger: Ledger, play: Callable[[Day], Run], carry_over: bool
) -> tuple[list[Run], Unserved]:
    """Return one policy's run of each day, and the orders that it never served."""
    runs, unserved, carried = [], {}, np.zeros(0, int)
    for day, workday in enumerate(ledger.workdays):
        run = play(Day(ledger.problem(day, carried), workday.sampler))
        missed = run.requests.filter(~pl.col("accepted"))
        if carry_over:
            carried = ledger.not_yet_due(missed["request"].to_numpy(), day + 1)
        final = missed.filter(~np.isin(missed["request"], carried))
        for number, reason in final["request", "reason"].rows():
            unserved[number] = workday.explain(reason, ledger.requests[number])
        runs.append(run)
    return runs, unserved | dict.fromkeys(carried.tolist(), WAITING)


def _tally(ledger: Ledger, runs: list[Run], unserved: Unserved) -> Backtest:
    """Audit and measure one policy's days, and put them in the user's terms."""
    strategy, workdays = runs[0].strategy, ledger.workdays
    numbers = np.array(sorted(unserved), int)
    reasons = pl.Series([unserved[number] for number in numbers.tolist()], dtype=pl.String)
    rejected = pl.DataFrame(
        {"day": ledger.day_names(numbers), "request": ledger.ids.gather(numbers), "reason": reasons}
    ).insert_column(1, pl.Series("strategy", [strategy] * len(numbers), pl.String))

    faults = np.array([len(run.faults) for run in runs])
    for day, fault in audit_days(ledger, [run.legs for run in runs], numbers):
        warnings.warn(f"audit of {strategy} on {workdays[day].name}: {fault}", stacklevel=2)
        faults[day] += 1

    legs = pl.concat(
        (
            convert_legs(ledger.with_waits(run.legs, day), workday).select(
                pl.lit(workday.name).alias("day"),
                pl.lit(strategy).alias("strategy"),
                pl.exclude(_ORDER_COLUMNS),
                *_ORDER_COLUMNS,
            )
            for day, (workday, run) in enumerate(zip(workdays, runs, strict=True))
        ),
        how="vertical_relaxed",
    )
    is_waiting = (reasons == WAITING).to_numpy()
    requests, lost, waiting = (
        np.bincount(days, minlength=len(runs))
        for days in (ledger.day, ledger.day[numbers[~is_waiting]], ledger.day[numbers[is_waiting]])
    )
    days = pl.DataFrame(
        {
            "day": [workday.name for workday in workdays],
            "scenarios": [workday.sampler is not None for workday in workdays],
            "strategy": strategy,
            "requests": requests,
            "rejected": lost,
            "distance": [run.distance for run in runs],
            "seconds": [run.seconds for run in runs],
            "faults": faults,
            "served": requests - lost - waiting,
            "waiting": waiting,
            "vehicle_hours": [vehicle_hours(run) for run in runs],
        }
    )
    days = days.hstack(pl.DataFrame([lateness_measures(run) for run in runs]))
    by_order_day = legs.with_columns(day="order_day")
    days = with_pooled(days, by_order_day, "day", list(MEASURES))
    return Backtest(days.hstack(_costs(ledger, runs, numbers[~is_waiting])), legs, rejected)


def _costs(ledger: Ledger, runs: list[Run], lost: Array) -> pl.DataFrame:
    """The fleet's costs count on the day when they arise, and an order's on its own day."""
    of_orders = ledger.order_costs([run.legs for run in runs], lost)
    parts = pl.DataFrame([run.costs for run in runs]).with_columns(**of_orders)
    return parts.rename(COST_COLUMNS).select(pl.sum_horizontal(pl.all()).alias("cost"), pl.all())
