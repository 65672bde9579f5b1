"""The paper's Figure 7: the same days, played with samplers that are wrong."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, cast

import polars as pl

from ...instances.checks import real_number
from ...instances.routing import CourierModel, Day
from ..cells import AnyStrategy, Cell, make_cell
from ..summary import summarize
from .designs import QUICK_BUDGET, Panel, RoutingOptions, courier_days, run_seeds


@dataclass(frozen=True)
class Robustness(RoutingOptions):
    levels: Sequence[float] = (0.2, 0.5)
    days: int = 15
    strategies: Sequence[AnyStrategy] = ("c-lc", "best")
    factors: Sequence[float] = (0.25, 0.5, 1.5, 2, 3)  # times the true rate of requests

    QUICK: ClassVar[dict[str, Any]] = {
        "days": 3,
        "repeats": 1,
        "budget": QUICK_BUDGET,
        "factors": (0.5, 2),
    }

    def cells(self, seed: int) -> Iterator[Cell]:
        for name, (problem, sampler) in courier_days(self.levels, self.days, seed):
            truth = cast(CourierModel, sampler)
            for label, model in self._samplers(truth).items():
                day, expected = Day(problem, model), round(model.customers * model.dynamism, 6)
                labels = {"dynamism": truth.dynamism, "sampler": label, "expected": expected}
                for run_seed in run_seeds(seed, name, self.repeats):
                    for strategy in self.strategies:
                        yield make_cell(name, day, strategy, self.budget, run_seed, **labels)

    def _samplers(self, truth: CourierModel) -> dict[str, CourierModel]:
        factors = [real_number("a factor", factor, 0, 20) for factor in self.factors]
        scaled = {f"x{f:g}": replace(truth, customers=truth.customers * f) for f in factors}
        mirrored = tuple((x, truth.side - y) for x, y in truth.centres)
        return {"x1": truth, **scaled, "misplaced": replace(truth, centres=mirrored)}

    def tables(self, runs: pl.DataFrame) -> dict[str, pl.DataFrame]:
        summary = summarize(runs, "x1", compare="sampler", by=["dynamism", "strategy"])
        return {"summary": summary}

    def panels(self, summary: pl.DataFrame) -> list[list[Panel]]:
        factor = pl.col("sampler").str.strip_prefix("x").cast(float, strict=False)
        summary = summary.sort(factor, nulls_last=True, maintain_order=True)
        labels = {"rejected": "more customers missed", "distance": "more distance, km"}
        return [
            [
                Panel(
                    summary.filter(metric=metric, dynamism=level),
                    "sampler",
                    "requests that the sampler expects, against the true rate",
                    label,
                    f"{level:.0%} dynamism, against the true sampler",
                    y="difference",
                )
                for metric, label in labels.items()
            ]
            for level in summary["dynamism"].unique().sort()
        ]
