"""Drawing a day of waves: the routes of each wave, among the requests that it held back."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from ...online.waves import WaveRun
from .figures import save_figure

_COLOURS = [colormaps["tab10"](n) for n in range(10) if n != 7]  # The grey is for held requests.


def plot_waves(runs: Sequence[WaveRun], path: str | Path) -> None:
    """Draw a row for each run of one day, and a column for each wave."""
    if not runs or np.isnan(runs[0].day.requests["x"]).any():
        raise ValueError("a plot needs at least one run, on requests that have coordinates")
    day, depot = runs[0].day, runs[0].day.waves.vehicle[0]
    numbers = {id_: number for number, id_ in enumerate(day.ids)}
    size = 0.4 + 2.1 * len(day.waves.times), 0.4 + 2.4 * len(runs)
    figure = Figure(figsize=size, layout="constrained")
    grid = figure.subplots(len(runs), len(day.waves.times), squeeze=False, sharex=True, sharey=True)
    for run, row in zip(runs, grid, strict=True):
        gone = np.zeros(len(day.requests), bool)
        for axes, now, (epoch, routes) in zip(row, day.waves.times, run.waves.items(), strict=True):
            axes.set_prop_cycle(color=_COLOURS)
            for route in ([numbers[id_] for id_ in route] for route in routes):
                gone[route] = True
                x, y = (np.r_[depot[a], day.requests[a][route], depot[a]] for a in "xy")
                (line,) = axes.plot(x[1:-1], y[1:-1], "o-", markersize=2.5, linewidth=1)
                axes.plot(x, y, color=line.get_color(), linewidth=0.5, alpha=0.3)
            held = day.requests[~gone & (day.requests["reveal"] <= now)]
            axes.plot(held["x"], held["y"], ".", color="0.65", markersize=3, zorder=1)
            axes.plot(depot["x"], depot["y"], "ks", markersize=4)
            sent = sum(map(len, routes))
            axes.set_title(f"epoch {epoch}: {sent} sent, {len(held)} held", fontsize=9)
            axes.set(xticks=[], yticks=[])
        row[0].set_ylabel(f"{run.strategy}\n{run.cost:,.0f}", parse_math=False)
    figure.suptitle(f"{day.name}. Held requests are grey.", fontsize=10, parse_math=False)
    save_figure(figure, path)
