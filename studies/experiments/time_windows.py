"""The public time-window days, beside the results that were published for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import polars as pl

from ...instances.checks import whole_number
from ...instances.routing import read_day
from ...instances.routing.generators.recipes import CLASSES
from ..cells import AnyStrategy, Cell, make_cell
from ..summary import summarize
from .designs import QUICK_BUDGET, Panel, RoutingOptions, public_folder, run_seeds

_BASELINE = "published_msa_consensus"  # the best of the published algorithms


@dataclass(frozen=True)
class TimeWindows(RoutingOptions):
    data: str | Path | None = None  # holds class1/ to class6/, and perhaps published.csv
    classes: Sequence[int] = CLASSES
    days: int | None = None  # files of each class, evenly spread; all by default
    strategies: Sequence[AnyStrategy] = ("lo", "c", "best", "hindsight")

    QUICK: ClassVar[dict[str, Any]] = {
        "classes": (1, 2, 3, 4),
        "days": 3,
        "repeats": 1,
        "budget": QUICK_BUDGET,
    }

    def cells(self, seed: int) -> Iterator[Cell]:
        self._published()  # A damaged table is refused before the runs, not after them.
        for day_class in self.classes:
            for path in self._files(day_class):
                name, day = f"{path.parent.name}/{path.name}", read_day(path)
                labels = {"class": path.parent.name.removeprefix("class")}
                for run_seed in run_seeds(seed, name, self.repeats):
                    for strategy in self.strategies:
                        yield make_cell(name, day, strategy, self.budget, run_seed, **labels)

    def tables(self, runs: pl.DataFrame) -> dict[str, pl.DataFrame]:
        published = self._published().join(
            runs.select("instance", "class").unique(), on="instance", maintain_order="left"
        )
        both = pl.concat([runs, published], how="diagonal_relaxed")
        baseline = _BASELINE if _BASELINE in both["strategy"] else None
        together = both.join(published, on="instance", how="semi", maintain_order="left")
        groups = pl.concat([both, together.with_columns(pl.lit("published").alias("class"))])
        return {
            "summary": summarize(groups, baseline, by=["class"]),
            "files": both.pivot(
                "strategy", index="instance", values="rejected", aggregate_function="mean"
            ),
        }

    def panels(self, summary: pl.DataFrame) -> list[list[Panel]]:
        is_shown = ~pl.col("strategy").str.starts_with("published_") | (
            pl.col("strategy") == _BASELINE
        )
        rows = summary.filter(is_shown, metric="rejected")
        label = "class ('published' is every file with a published result)"
        return [[Panel(rows, "class", label, "requests rejected in a day")]]

    @property
    def _folder(self) -> Path:
        return public_folder(self.data, "time-windows")

    def _files(self, day_class: int) -> list[Path]:
        folder = self._folder / f"class{whole_number('a class', day_class, 1, max(CLASSES))}"
        files = sorted(path for path in folder.glob("[!.]*") if path.is_file())
        if not files:
            raise ValueError(
                f"there are no days in {folder}; "
                "give the folder that holds class1 to class6 with --data, or choose --class"
            )
        count = len(files) if self.days is None else whole_number("days", self.days, 1)
        return (
            files if count >= len(files) else [files[k * len(files) // count] for k in range(count)]
        )

    def _published(self) -> pl.DataFrame:
        """Return instance, strategy and rejected. Without a table, there are no rows."""
        path = self._folder / "published.csv"
        if not path.is_file():
            return pl.DataFrame(schema={"instance": str, "strategy": str, "rejected": float})
        try:
            table = pl.read_csv(path, infer_schema=False).unpivot(index="file")
            return table.select(
                instance="file",
                strategy="published_" + pl.col("variable"),
                rejected=pl.col("value").cast(float),
            )
        except pl.exceptions.PolarsError:
            raise ValueError(f"{path} must have a column 'file', and numbers in the rest") from None
