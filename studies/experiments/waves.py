"""The published cases of the EURO Meets NeurIPS 2022 competition, beside their published costs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import polars as pl

from ...instances.checks import positive_number, whole_number
from ...instances.routing import read_problem
from ...instances.waves import WaveDay, competition_day
from ...online import waves
from ...online.names import HINDSIGHT
from ...online.waves.policies import as_policy
from ..cells import Cell, Row
from ..summary import summarize
from .designs import Panel, public_folder, run_seeds

_PUBLISHED = ("winner", "icd", "greedy")


def _play(
    day: WaveDay, policy: waves.WavePolicy | str, budget: tuple[float, int], seed: int
) -> Row:
    seconds, threads = budget
    run = waves.simulate(day, policy, seconds=seconds, threads=threads, seed=seed)
    if run.faults:
        raise RuntimeError(f"the audit failed: {run.faults[0]}")
    return {"cost": run.cost, "seconds": run.seconds, "longest_decision": run.longest_decision}


@dataclass(frozen=True)
class WaveCases:
    data: str | Path | None = None  # holds the problems and published.csv
    days: int | None = None  # the first so many cases; all by default
    seconds: Sequence[float] = (5, 20)  # for each epoch
    threads: int = 1  # for each run
    strategies: Sequence[str | waves.WavePolicy] = ("best", "c", "all")
    repeats: int = 1

    QUICK: ClassVar[dict[str, Any]] = {"days": 4, "seconds": (0.5,)}

    def cells(self, seed: int) -> Iterator[Cell]:
        threads = whole_number("threads", self.threads, 1, 1024)
        policies = [name if name == HINDSIGHT else as_policy(name) for name in self.strategies]
        for name, day_seed in self._cases()["instance", "day_seed"].iter_rows():
            day = competition_day(read_problem(public_folder(self.data, "waves") / name), day_seed)
            for seconds in (positive_number("seconds", value) for value in self.seconds):
                for run_seed in run_seeds(seed, name, self.repeats):
                    for policy in policies:
                        labels = {"instance": name, "strategy": getattr(policy, "name", policy)}
                        labels |= {"budget": seconds, "seed": run_seed}
                        yield Cell(labels, _play, day, policy, (seconds, threads), run_seed)

    def tables(self, runs: pl.DataFrame) -> dict[str, pl.DataFrame]:
        cases = self._cases()
        published = cases.unpivot(_PUBLISHED, index="instance", value_name="cost").select(
            "instance", "cost", strategy="published_" + pl.col("variable")
        )
        beside_each = published.join(runs.select("budget").unique(maintain_order=True), how="cross")
        gaps = (
            pl.concat([runs, beside_each], how="diagonal_relaxed")
            .join(cases["instance", "hindsight"], on="instance", maintain_order="left")
            .with_columns(gap=100 * (pl.col("cost") / pl.col("hindsight") - 1))
        )
        return {"summary": summarize(gaps, "published_winner", by=["budget"], metrics=["gap"])}

    def panels(self, summary: pl.DataFrame) -> list[list[Panel]]:
        rows = summary.with_columns(pl.col("budget").cast(str))
        label = "our seconds an epoch (the published runs had 120, on other hardware)"
        return [[Panel(rows, "budget", label, "gap to the published hindsight, %")]]

    def _cases(self) -> pl.DataFrame:
        path = public_folder(self.data, "waves") / "published.csv"
        costs = pl.col("hindsight", *_PUBLISHED).cast(float)
        try:
            table = pl.read_csv(path, infer_schema=False)
            cases = table.select(
                pl.col("file").alias("instance"), pl.col("day_seed").cast(int), costs
            )
        except (pl.exceptions.PolarsError, OSError):
            columns = ", ".join(("file", "day_seed", "hindsight", *_PUBLISHED))
            raise ValueError(f"{path} must be a table of {columns}; see --data") from None
        return cases if self.days is None else cases.head(whole_number("days", self.days, 1))
