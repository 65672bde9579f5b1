"""One cell of a grid: a strategy on an instance with a budget and a seed, and how it is run."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from ..instances.checks import whole_number
from ..instances.packets import PacketProblem
from ..instances.routing import Day, Problem, Timing
from ..kernels.jit import Array
from ..offline.loading import load
from ..online import packets, routing
from ..online.names import HINDSIGHT
from ..online.packets.names import full_name
from ..online.routing import Budget, Policy
from ..online.routing.policies import as_policy, check_budget
from ..strategies.packets import greedy
from .day_measures import has_costs, mean_wait
from .features import warm_up

Instance = Day | tuple[PacketProblem, Array]
AnyStrategy = str | Policy | Callable[..., Any]
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Cell:
    """Calling it makes the run, and returns its measurements."""

    labels: Mapping[str, Any]  # the first columns of its row
    run: Callable[[Any, Any, Any, int], Row]  # takes the four fields below
    instance: Any
    strategy: Any
    budget: Any
    seed: int

    def __call__(self) -> Row:
        return self.run(self.instance, self.strategy, self.budget, self.seed)

    @property
    def size(self) -> Row:
        """The measurement that the instance alone decides."""
        if isinstance(self.instance, Day):
            return {"requests": len(self.instance.problem.requests)}
        return {"steps": len(self.instance[1])} if _is_packet_instance(self.instance) else {}


def runs_frame(rows: list[Row]) -> pl.DataFrame:
    runs = pl.DataFrame([{"error": None} | row for row in rows], infer_schema_length=None)
    return runs.select(pl.exclude("error"), pl.col("error").cast(pl.String))


def make_cell(
    name: str,
    instance: Instance,
    strategy: AnyStrategy,
    budget: Budget | int | None,
    seed: int,
    **labels: Any,
) -> Cell:
    """Check the parts of a run, so that a mistake is refused before any run starts."""
    if isinstance(instance, Day) and isinstance(instance.problem, Problem):
        strategy, budget = _routing_strategy(strategy), Budget() if budget is None else budget
        check_budget(budget)  # pyright: ignore[reportArgumentType]
    elif _is_packet_instance(instance):
        strategy = _packet_strategy(strategy)
        budget = whole_number("a packet budget", 100 if budget is None else budget, 1)
    else:
        raise ValueError(f"instance {name!r} must be a Day or a pair (PacketProblem, trace)")
    seed = whole_number("a seed", seed)
    names = {"strategy": strategy_name(strategy), "budget": budget_label(budget), "seed": seed}
    run = _route if isinstance(instance, Day) else _schedule
    return Cell({"instance": name, **labels, **names}, run, instance, strategy, budget, seed)


def strategy_name(strategy: AnyStrategy) -> str:
    if isinstance(strategy, Policy):
        return strategy.name
    if isinstance(strategy, str):
        return strategy
    return getattr(strategy, "__name__", type(strategy).__name__)


def _is_packet_instance(instance: object) -> bool:
    is_pair = isinstance(instance, tuple) and len(instance) == 2
    return is_pair and isinstance(instance[0], PacketProblem)  # pyright: ignore[reportIndexIssue]


def _routing_strategy(strategy: AnyStrategy) -> Policy | str:
    if callable(strategy):
        return Policy(strategy_name(strategy), strategy)
    if isinstance(strategy, str) and strategy.lower() == HINDSIGHT:
        return HINDSIGHT
    return as_policy(strategy)


def _packet_strategy(strategy: AnyStrategy) -> AnyStrategy:
    if isinstance(strategy, str):
        return full_name(strategy)
    if not callable(strategy):
        raise ValueError(f"a packet strategy must be a name or a function, not {strategy!r:.60}")
    return strategy


def budget_label(budget: Budget | int) -> str | int:
    """Name a budget as "8x150", followed by its other fields that are not at their defaults."""
    if not isinstance(budget, Budget):
        return budget
    usual = vars(Budget(budget.scenarios, budget.iterations))
    others = [f"{name}={value}" for name, value in vars(budget).items() if value != usual[name]]
    return " ".join([f"{budget.scenarios}x{budget.iterations}", *others])


def _route(day: Day, policy: Policy | str, budget: Budget, seed: int) -> Row:
    return play_day(day, policy, budget, seed)[1]


def play_day(
    day: Day, policy: Policy | str, budget: Budget, seed: int, timing: Timing | None = None
) -> tuple[routing.Run, Row]:
    """Return an audited run on one thread, and its usual measurements."""
    load([warm_up(day.problem, policy)])
    began = time.thread_time()
    run = routing.simulate(day, policy, budget, seed=seed, threads=1, timing=timing)
    if run.faults:
        raise RuntimeError(f"the audit failed: {run.faults[0]}")
    return run, {
        "requests": run.requests.height,
        "rejected": len(run.rejected),
        "distance": run.distance,
        "mean_wait": mean_wait(run),
        **({"cost": run.cost} if has_costs(day.problem) else {}),
        "seconds": run.seconds,
        "cpu_seconds": time.thread_time() - began,
    }


def _schedule(instance: tuple[PacketProblem, Array], strategy: Any, budget: int, seed: int) -> Row:
    problem, trace = instance
    stand_in = strategy if isinstance(strategy, str) else _heaviest_waiting
    packets.simulate(problem, np.ones((2, len(problem.weights)), int), stand_in, optimizations=1)
    began = time.thread_time()
    result = packets.simulate(problem, trace, strategy, optimizations=budget, seed=seed)
    return {
        "steps": len(trace),
        "loss": result.loss,
        "scenarios": int(result.scenarios),
        "seconds": result.seconds,
        "cpu_seconds": time.thread_time() - began,
    }


def _heaviest_waiting(state: Any, pool: Any) -> int:
    """Decide as greedy does, but by the step functions that a user's strategy goes through."""
    return greedy(state, pool)
