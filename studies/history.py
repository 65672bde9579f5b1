"""Replaying a user's own days, each with futures drawn only from the days before it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import polars as pl

from ..instances.checks import whole_number
from ..instances.orders import OrderLog, convert_legs
from ..online.routing import Budget, Policy, simulate


class Backtest(NamedTuple):
    """What each strategy would have made of a log, in the user's ids and times."""

    # For each day and strategy: day, scenarios (whether there was history to draw from),
    # strategy, requests, rejected, distance, seconds, faults
    days: pl.DataFrame
    legs: pl.DataFrame  # day, strategy, and the columns of `convert_legs`
    rejected: pl.DataFrame  # day, strategy, request, reason

    @property
    def totals(self) -> pl.DataFrame:
        """One row for each strategy, summed over the days."""
        sums = pl.col("requests", "rejected", "distance", "seconds", "faults").sum()
        return self.days.group_by("strategy", maintain_order=True).agg(pl.len().alias("days"), sums)


def backtest(
    log: OrderLog,
    policies: Sequence[Policy | str] = ("nn", "lo", "best", "hindsight"),
    budget: Budget = Budget(),
    *,
    last: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Backtest:
    """Play every day of the log, or only the `last` so many, under each policy."""
    if not log.days:
        raise ValueError("the log has no orders")
    if isinstance(policies, str) or not policies:
        raise ValueError(f"policies must be a list of names or policies, not {policies!r}")
    workdays = log.days if last is None else log.days[-whole_number("last", last, 1) :]
    jobs = [(workday, policy) for workday in workdays for policy in policies]
    days, legs, rejected = [], [], []
    for done, (workday, policy) in enumerate(jobs):

        def report(share: float, done: int = done) -> None:
            if progress:
                progress((done + share) / len(jobs))

        run = simulate(workday.day, policy, budget, seed=seed, threads=threads, progress=report)
        day, strategy = pl.lit(workday.name).alias("day"), pl.lit(run.strategy).alias("strategy")
        history = pl.lit(workday.sampler is not None).alias("scenarios")
        days.append(run.summary.select(day, history, pl.all()))
        legs.append(convert_legs(run.legs, workday).with_columns(day, strategy))
        missed = run.requests.filter(~pl.col("accepted")).with_columns(day, strategy)
        rejected.append(missed["day", "strategy", "request", "reason"])
    labels = ("day", "strategy")
    all_legs = pl.concat(legs, how="vertical_relaxed").select(*labels, pl.exclude(labels))
    return Backtest(pl.concat(days), all_legs, pl.concat(rejected, how="vertical_relaxed"))
