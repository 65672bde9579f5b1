"""Comparing strategies: grids of runs, paired summaries, the paper's studies, and plots."""

from collections.abc import Sequence
from pathlib import Path

from ..online.routing import Run
from ..online.waves import WaveRun
from .backtests.replay import backtest
from .backtests.results import Backtest
from .experiments.ready import run_study
from .grid import Results, run_grid
from .summary import summarize

__all__ = [
    "Backtest",
    "Results",
    "backtest",
    "plot_backtest",
    "plot_runs",
    "plot_waves",
    "run_grid",
    "run_study",
    "summarize",
]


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
