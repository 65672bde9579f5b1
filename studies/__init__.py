"""Comparing strategies: grids of runs, paired summaries, the paper's studies, and plots."""

from collections.abc import Sequence
from pathlib import Path

from ..instances.orders import OrderLog
from ..online.routing import Run
from ..online.waves import WaveRun
from .backtests.replay import backtest
from .backtests.results import Backtest
from .backtests.sweeps import Sweep, sweep_fleet
from .experiments.ready import run_study
from .features import compile_kernels
from .grid import Results, run_grid
from .report.checks import check_report
from .summary import summarize

__all__ = [
    "Backtest",
    "Results",
    "Sweep",
    "backtest",
    "compile_kernels",
    "plot_backtest",
    "plot_runs",
    "plot_waves",
    "run_grid",
    "run_study",
    "summarize",
    "sweep_fleet",
    "write_report",
]


def write_report(
    result: Backtest | Sweep,
    log: OrderLog,
    path: str | Path,
    *,
    baseline: str | None = None,
    title: str = "Your orders, replayed",
    notes: Sequence[str] = (),
    tiles: str | None = None,
) -> None:
    """Write a backtest as one HTML page that needs no network. It takes the `report` extra.

    Args:
        result: Of a sweep, the page compares the sizes and then describes the first.
        log: The one that was replayed.
        baseline: The strategy that the others are compared with. By default, the first.
        notes: Sentences to add to what was assumed.
        tiles: Where maps get a street background, as in "https://HOST/{z}/{x}/{y}.png". Opening
            the page then tells that server their area.
    """
    check_report(path, [], tiles)
    from .report import page

    page.write_report(result, log, path, baseline, title, notes, tiles)


def plot_backtest(result: Backtest, path: str | Path, distance_unit: str = "") -> None:
    """Draw each measure by day and strategy, to a file whose suffix gives the format."""
    from .backtests import plot

    plot.plot_backtest(result, path, distance_unit)


def plot_runs(runs: Sequence[Run], path: str | Path) -> None:
    """Draw each run's routes and timeline, to a file whose suffix gives the format."""
    from .plots import day_plot  # Matplotlib is slow to import.

    day_plot.plot_runs(runs, path)


def plot_waves(runs: Sequence[WaveRun], path: str | Path) -> None:
    """Draw each wave's routes for runs of one day, to a file whose suffix gives the format."""
    from .plots import wave_plot

    wave_plot.plot_waves(runs, path)
