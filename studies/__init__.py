"""Comparing strategies: grids of runs, paired summaries, the paper's studies, and plots."""

from collections.abc import Sequence
from pathlib import Path

from ..online.routing import Run
from .history import Backtest, backtest
from .fleets import time_window_suite
from .grid import Results, run_grid
from .ready import run_study
from .summary import summarize

__all__ = [
    "Backtest",
    "Results",
    "backtest",
    "plot_runs",
    "run_grid",
    "run_study",
    "summarize",
    "time_window_suite",
]


def plot_runs(runs: Sequence[Run], path: str | Path) -> None:
    """Draw each run's routes and timeline, to a file whose suffix gives the format."""
    from . import day_plot  # Matplotlib is slow to import.

    day_plot.plot_runs(runs, path)
