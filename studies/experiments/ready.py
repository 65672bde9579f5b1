"""Running a ready-made study by name."""

from concurrent.futures import Executor
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..folders import save_table
from ..grid import Progress, Results, run_cells
from ..summary import summarize
from .designs import Study
from .dynamism import Dynamism
from .packet_loss import PacketLoss
from .punctuality import Punctuality
from .robustness import Robustness
from .time_windows import TimeWindows
from .vienna import Vienna
from .waves import WaveCases

STUDIES: dict[str, Any] = {
    "packet-loss": PacketLoss,
    "dynamism": Dynamism,
    "robustness": Robustness,
    "time-windows": TimeWindows,
    "waves": WaveCases,
    "vienna": Vienna,
    "punctuality": Punctuality,
}


def run_study(
    name: str,
    folder: str | Path,
    *,
    quick: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Results:
    """Run or resume a study, and write runs.csv, summary.csv and plot.png to `folder`.

    Args:
        name: "packet-loss", "dynamism", "robustness", "time-windows", "waves", "vienna" or
            "punctuality".
        quick: Start from a small size instead of the paper's.
        executor, workers, progress: As for `run_grid`.
        options: Such as `days=5` or `budget=Budget(8, 150)`. docs/studies.md lists them.
    """
    from ..plots.charts import draw_panels  # Matplotlib is slow to import.

    study = design(name, quick, **options)
    runs = run_cells(list(study.cells(seed)), folder, executor, workers, progress)
    if runs["error"].null_count() == 0:
        return Results(runs, summarize(runs.head(1)))  # Every run failed, so it has no rows.
    tables = study.tables(runs)
    for title, table in tables.items():
        save_table(table, Path(folder, f"{title}.csv"))
    draw_panels(study.panels(tables["summary"]), name, Path(folder, "plot.png"))
    return Results(runs, tables["summary"])


def design(name: str, quick: bool = False, **options: Any) -> Study:
    """Return the named study at its full or quick size, changed by `options`."""
    if not isinstance(name, str) or name not in STUDIES:
        raise ValueError(f"unknown study {name!r}; choose from {', '.join(STUDIES)}")
    kind = STUDIES[name]
    defaults = {field.name: field.default for field in fields(kind)}
    for option, value in options.items():
        if option not in defaults:
            raise ValueError(f"{name} has no option {option!r}, only {', '.join(defaults)}")
        is_list = isinstance(value, list | tuple | range) and len(value) > 0
        if isinstance(defaults[option], tuple) and not is_list:
            raise ValueError(f"{option} must list one or more, not {value!r:.60}")
    return kind(**(kind.QUICK if quick else {}) | options)
