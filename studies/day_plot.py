"""Drawing finished days: each run's routes, and each vehicle's timeline."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import polars as pl
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..online.routing import Run
from .figures import save_figure

_COLOURS = [colormaps["tab20"](index) for index in (*range(0, 20, 2), *range(1, 20, 2))]
_LEGEND = [
    Line2D([], [], color="grey", marker="o", ls="", label="known at the start"),
    Line2D([], [], color="grey", marker="o", ls="", mfc="white", label="came in later"),
    Line2D([], [], color="red", marker="x", ls="", label="rejected"),
    Line2D([], [], color="black", marker="s", ls="", label="start"),
    Line2D([], [], color="grey", ls=":", label="relocation or return"),
    Patch(color="grey", alpha=0.35, label="driving"),
    Patch(color="grey", label="serving"),
]


def plot_runs(runs: Sequence[Run], path: str | Path) -> None:
    """Draw a row for each run, to a file whose suffix gives the format."""
    if not runs:
        raise ValueError("there are no runs to plot")
    figure = Figure(figsize=(11, 0.4 + 3.7 * len(runs)), layout="constrained")
    rows = figure.subplots(len(runs), 2, squeeze=False, width_ratios=(1, 1.7))
    for run, (routes, timeline) in zip(runs, rows, strict=True):
        _draw_routes(routes, run)
        _draw_timeline(timeline, run)
        title = f"{run.strategy}: {len(run.rejected)} rejected, distance {run.distance:,.0f}"
        timeline.set_title(title, loc="left", parse_math=False)
    figure.legend(handles=_LEGEND, loc="outside lower center", ncols=len(_LEGEND), frameon=False)
    save_figure(figure, path)


def _draw_routes(axes: Any, run: Run) -> None:
    fleet = run.problem.fleet
    if run.requests["x"].null_count():
        axes.text(0.5, 0.5, "no coordinates", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    for (vehicle,), legs in run.legs.group_by("vehicle", maintain_order=True):
        x, y, colour = fleet["x"][vehicle], fleet["y"][vehicle], _colour(vehicle)
        for request, next_x, next_y in legs["request", "x", "y"].iter_rows():
            style = ":" if request is None else "-"
            axes.plot([x, next_x], [y, next_y], style, color=colour, linewidth=1)
            x, y = next_x, next_y
        stops = run.requests.filter(pl.col("vehicle") == vehicle)
        known = stops["reveal"] <= fleet["ready"].min()
        faces = [colour if early else "white" for early in known]
        axes.scatter(stops["x"], stops["y"], 14, facecolors=faces, edgecolors=[colour], zorder=3)
    rejected = run.requests.filter(~pl.col("accepted"))
    axes.scatter(rejected["x"], rejected["y"], 40, "red", "x", zorder=4)
    axes.scatter(fleet["x"], fleet["y"], 36, "black", "s", zorder=4)
    axes.set_aspect("equal", "datalim")


def _draw_timeline(axes: Any, run: Run) -> None:
    service = run.requests.select("request", service=run.problem.requests["service"].copy())
    legs = run.legs.join(service, on="request", how="left").fill_null(0)
    colours = [_colour(vehicle) for vehicle in legs["vehicle"]]
    driving = legs["arrive"] - legs["depart"]
    axes.barh(legs["vehicle"], driving, 0.6, legs["depart"], color=colours, alpha=0.35)
    axes.barh(legs["vehicle"], legs["service"], 0.6, legs["start"], color=colours)
    rejected = run.requests.filter(~pl.col("accepted"))["reveal"]
    axes.scatter(rejected, [-0.7] * len(rejected), 40, "red", "x", clip_on=False)
    fleet = run.problem.fleet
    axes.set(xlabel="time", ylabel="vehicle", ylim=(len(fleet) - 0.4, -1))
    axes.set_xlim(left=fleet["ready"].min() if len(fleet) else 0)
    axes.set_yticks(range(0, len(fleet), len(fleet) // 20 + 1))


def _colour(vehicle: int) -> tuple[float, ...]:
    return _COLOURS[vehicle % len(_COLOURS)]
