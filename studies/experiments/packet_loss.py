"""The paper's Figure 2: packet loss against the optimizations allowed for each decision."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import polars as pl

from ...instances.packets import packet_suite
from ...online.packets.names import HINDSIGHT, STRATEGIES
from ..cells import AnyStrategy, Cell, make_cell
from ..summary import summarize
from .designs import Panel, run_seeds


@dataclass(frozen=True)
class PacketLoss:
    problems: int = 10
    steps: int = 200_000
    optimizations: Sequence[int] = (1, 3, 10, 15, 30, 100)
    repeats: int = 1
    strategies: Sequence[AnyStrategy] = (*STRATEGIES, HINDSIGHT)

    QUICK: ClassVar[dict[str, Any]] = {"problems": 4, "steps": 5_000}

    def cells(self, seed: int) -> Iterator[Cell]:
        for name, instance in packet_suite(self.problems, self.steps, seed=seed).items():
            for run_seed in run_seeds(seed, name, self.repeats):
                for budget in self.optimizations:
                    for strategy in self.strategies:
                        yield make_cell(name, instance, strategy, budget, run_seed)

    def tables(self, runs: pl.DataFrame) -> dict[str, pl.DataFrame]:
        return {"summary": summarize(runs, by=["budget"])}

    def panels(self, summary: pl.DataFrame) -> list[list[Panel]]:
        loss, axis = summary.filter(metric="loss"), ("budget", "optimizations for each decision")
        label = f"loss minus that of {summary['baseline'][0]}"
        # Problems differ far more than strategies do, so only the paired chart has intervals.
        means = loss.with_columns(margin=None)
        return [
            [
                Panel(means, *axis, "weighted loss a step", log_x=True),
                Panel(loss, *axis, label, y="difference", log_x=True),
            ]
        ]
