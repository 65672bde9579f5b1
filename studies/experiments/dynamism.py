"""The paper's Figures 5 and 6: customers missed and distance against the degree of dynamism."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import polars as pl

from ...instances.checks import whole_number
from ...instances.routing.generators.suites import LEVELS
from ...online.routing import Budget
from ...online.routing.policies import as_policy, check_budget
from ..cells import AnyStrategy, Cell, make_cell
from ..summary import summarize
from .designs import QUICK_BUDGET, Panel, RoutingOptions, courier_days, run_seeds

# C(NN) with as many more scenarios as it takes to cost about as much time as C.
_MANY = "consensus_nearest_neighbor_many"
_MANY_NAMES = ("c-nn-many", _MANY)


@dataclass(frozen=True)
class Dynamism(RoutingOptions):
    levels: Sequence[float] = LEVELS
    days: int = 15
    strategies: Sequence[AnyStrategy] = (
        "nn",
        "lo",
        "c",
        "c-lc",
        "c-nn",
        _MANY,
        "best",
        "hindsight",
    )
    many: int = 8  # times the budget's scenarios, for c-nn-many

    QUICK: ClassVar[dict[str, Any]] = {
        "levels": (0.2, 0.5, 0.8),
        "days": 3,
        "repeats": 1,
        "budget": QUICK_BUDGET,
        "many": 2,
    }

    def cells(self, seed: int) -> Iterator[Cell]:
        entrants = [self._entrant(strategy) for strategy in self.strategies]
        for name, day in courier_days(self.levels, self.days, seed):
            level = vars(day.sampler)["dynamism"]
            for run_seed in run_seeds(seed, name, self.repeats):
                for strategy, budget in entrants:
                    yield make_cell(name, day, strategy, budget, run_seed, dynamism=level)

    def _entrant(self, strategy: AnyStrategy) -> tuple[AnyStrategy, Budget]:
        check_budget(self.budget)
        if strategy not in _MANY_NAMES:
            return strategy, self.budget
        factor, counts = whole_number("many", self.many, 1), ("scenarios", "renewed")
        more = {name: factor * getattr(self.budget, name) for name in (*counts, "start_scenarios")}
        return replace(as_policy("c-nn"), name=_MANY), replace(self.budget, **more)

    def tables(self, runs: pl.DataFrame) -> dict[str, pl.DataFrame]:
        return {"summary": summarize(runs, by=["dynamism"])}

    def panels(self, summary: pl.DataFrame) -> list[list[Panel]]:
        summary = summary.with_columns(pl.col("dynamism") * 100)
        labels = {"rejected": "customers missed", "distance": "distance, km"}
        return [
            [
                Panel(summary.filter(metric=metric), "dynamism", "degree of dynamism, %", label)
                for metric, label in labels.items()
            ]
        ]
