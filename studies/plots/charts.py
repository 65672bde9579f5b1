"""Drawing a study's summary: a line or dots for each strategy, with confidence intervals."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.figure import Figure

from ..experiments.designs import Panel
from .figures import save_figure

_MARKERS = "osD^vP<>X*"


def draw_panels(panels: list[list[Panel]], title: str, path: Path) -> None:
    """Draw rows of charts over one legend."""
    figure = Figure(figsize=(11.5, 1.2 + 4 * len(panels)), layout="constrained")
    grid = figure.subplots(len(panels), len(panels[0]), squeeze=False)
    flat = [panel for row in panels for panel in row]
    strategies = list(dict.fromkeys(name for panel in flat for name in panel.rows["strategy"]))
    legend = {}
    for axes, panel in zip(grid.flat, flat, strict=True):
        legend |= _draw(axes, panel, strategies)
    figure.suptitle(f"{title}: means, with bars for 95% confidence intervals")
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=4, frameon=False)
    save_figure(figure, path)


def _draw(axes: Any, panel: Panel, strategies: list[str]) -> dict[str, Any]:
    places = panel.rows[panel.x].unique(maintain_order=True).to_list()
    named = panel.rows.schema[panel.x] == pl.String
    margin = "margin" if panel.y == "mean" else "difference_margin"
    handles = {}
    for (name,), rows in panel.rows.group_by("strategy", maintain_order=True):
        index, rows = strategies.index(name), rows if named else rows.sort(panel.x)
        x = rows[panel.x].to_numpy()
        # Set a little apart, so that the bars of different strategies do not hide each other.
        shift = (index - (len(strategies) - 1) / 2) / len(strategies)
        if named:
            x = np.array([places.index(place) for place in x]) + 0.5 * shift
        elif not panel.notes:
            x = x * 1.2**shift if panel.log_x else x + 0.025 * np.ptp(places) * shift
        y, error = (rows[column].cast(float).to_numpy() for column in (panel.y, margin))
        style = strategy_style(name, index) | ({"linestyle": "none"} if named else {})
        handles[name] = axes.errorbar(x, y, np.nan_to_num(error), elinewidth=0.7, **style)
        for text, *point in zip(rows[panel.notes], x, y, strict=True) if panel.notes else ():
            offset = {"xytext": (3, -9) if index % 2 else (-16, 4), "textcoords": "offset points"}
            axes.annotate(text, point, fontsize=7, color=style["color"], **offset)
    if named:
        axes.set_xticks(range(len(places)), places)
    elif panel.log_x:
        axes.set_xscale("log")
        axes.set_xticks(places, map(str, places))
        axes.minorticks_off()
    if panel.log_y:
        axes.set_yscale("log")
    elif panel.y == "difference":
        axes.axhline(0, color="grey", linewidth=0.8)
    elif axes.get_ylim()[0] < 0:  # No measure is negative, though its interval may be.
        axes.set_ylim(bottom=-0.02 * axes.get_ylim()[1])
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label, title=panel.title)
    axes.grid(axis="y", alpha=0.25)
    return handles


def strategy_style(strategy: str, index: int) -> dict[str, Any]:
    """Return how to draw the line of the strategy at this place in the legend."""
    return {
        "color": "black" if strategy == "hindsight" else colormaps["tab10"](index % 10),
        "linestyle": "--" if strategy == "hindsight" else "-",
        "marker": _MARKERS[index % len(_MARKERS)],
        "markersize": 4.5,
        "linewidth": 1.3,
    }
