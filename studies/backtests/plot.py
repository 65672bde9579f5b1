"""Drawing a backtest: a chart for each measure, with a line through the days for each strategy."""

import math
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..plots.charts import strategy_style
from ..plots.figures import save_figure
from .measures import measures_of
from .results import Backtest

_LABELLED_DAYS = 7  # more dates than these would overlap


def plot_backtest(result: Backtest, path: str | Path, distance_unit: str) -> None:
    """Draw every measure by day, two charts to a row."""
    measures, days = measures_of(result.days), result.days["day"].unique(maintain_order=True)
    rows = math.ceil(len(measures) / 2)
    figure = Figure(figsize=(11.5, 1 + 2.4 * rows), layout="constrained")
    # An odd chart out gets the first row to itself.
    names = [measure.name for measure in measures]
    cells = names[: len(names) % 2] + names
    mosaic: Any = [cells[row : row + 2] for row in range(0, len(cells), 2)]
    charts = figure.subplot_mosaic(mosaic)
    own_days = result.days.unique(["day", "strategy"], maintain_order=True)
    strategies = own_days.partition_by("strategy", as_dict=True)
    ticks = list(range(0, len(days), math.ceil(len(days) / _LABELLED_DAYS)))
    for measure in measures:
        axes = charts[measure.name]
        for index, ((name,), own) in enumerate(strategies.items()):
            values = own[measure.name].cast(float).to_numpy()
            axes.plot(values, label=name, clip_on=False, **strategy_style(name, index))
        axes.set_title(measure.label(distance_unit), parse_math=False)
        axes.set_xticks(ticks, days.gather(ticks), fontsize=7, parse_math=False)
        axes.set_xlim(-0.5, len(days) - 0.5)
        axes.set_ylim(0, 1.08 * max([1, *own_days[measure.name].drop_nulls()]))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        axes.grid(axis="y", alpha=0.25)
    figure.suptitle("Each day of the log. Lower is better.")
    legend = charts[names[0]].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=4, frameon=False)
    save_figure(figure, path)
