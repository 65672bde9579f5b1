"""Drawing finished days: each run's routes, and each vehicle's timeline."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...instances.routing.streets.known import known_places
from ...instances.routing.streets.places import is_geographic
from ...kernels.routing.records import ON_BOARD, PAIR
from ...online.routing import Run
from ..day_measures import has_costs
from .figures import save_figure

_COLOURS = [colormaps["tab20"](index) for index in (*range(0, 20, 2), *range(1, 20, 2))]
# In inches. A row grows with its busy vehicles, as far as they have colours of their own.
_ROW, _LANE = 3.7, 0.3


class _Mark(NamedTuple):
    label: str
    marker: str
    colour: str | None = None  # by default, the vehicle's


# By the `kind` of a leg. A visit is a stop at which no goods are followed.
_STOPS = {"pickup": _Mark("pickup", "^"), "delivery": _Mark("delivery", "v")}
_PAUSES = {"reload": _Mark("reload", "D", "black"), "break": _Mark("break", "P", "black")}
_VISIT = {"visit": _Mark("visit", "o")}


def plot_runs(runs: Sequence[Run], path: str | Path) -> None:
    """Draw a row for each run, to a file whose suffix gives the format."""
    if not runs:
        raise ValueError("there are no runs to plot")
    days = [_described_legs(run) for run in runs]
    lanes = max(len(_lanes(legs)) for legs in days)
    height = max(_ROW, _LANE * min(lanes, len(_COLOURS)))
    figure = Figure(figsize=(3 * height, 0.6 + height * len(runs)), layout="constrained")
    rows = figure.subplots(len(runs), 2, squeeze=False, width_ratios=(1, 1.7))
    for run, legs, (routes, timeline) in zip(runs, days, rows, strict=True):
        _draw_routes(routes, run, legs)
        _draw_timeline(timeline, run, legs)
        title = f"{run.strategy}: {len(run.rejected)} rejected, distance {run.distance:,.0f}"
        cost = f", cost {run.cost:,.0f}" if has_costs(run.problem) else ""
        timeline.set_title(title + cost, loc="left", parse_math=False)
    handles = _legend({kind for legs in days for kind in legs["kind"]})
    columns = len(handles) if len(handles) < 8 else (len(handles) + 1) // 2
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
    save_figure(figure, path)


def _described_legs(run: Run) -> pl.DataFrame:
    """Give each leg its kind, its origin, how long it stays, and whether it was known at once."""
    requests, fleet, legs = run.problem.requests, run.problem.fleet, run.legs
    of_requests = run.requests.select(
        "request",
        **{name: requests[name].copy() for name in ("goods", "service", "pickup_service")},
        known=requests["reveal"] <= fleet["ready"].min(initial=np.inf),
    )
    vehicles, breaks = fleet[legs["vehicle"].to_numpy()], fleet["breaks"][:, :, 0]
    is_break = pl.col("pause").eq_missing("break")
    taken = legs.select(is_break.cum_sum().over("vehicle")).to_series().to_numpy().astype(int)
    return legs.join(of_requests, on="request", how="left", maintain_order="left").with_columns(
        kind=pl.when(goods=ON_BOARD).then(pl.lit("visit")).otherwise(pl.coalesce("stop", "pause")),
        stay=pl.when(is_break)
        .then(breaks[legs["vehicle"].to_numpy(), taken - 1])
        .when(pause="reload")
        .then(vehicles["reload"].copy())
        .when(goods=PAIR, stop="pickup")
        .then("pickup_service")
        .otherwise(pl.col("service").fill_null(0)),
        from_x=pl.col("x").shift().over("vehicle").fill_null(pl.Series(vehicles["x"].copy())),
        from_y=pl.col("y").shift().over("vehicle").fill_null(pl.Series(vehicles["y"].copy())),
    )


def _draw_routes(axes: Any, run: Run, legs: pl.DataFrame) -> None:
    if run.requests["x"].null_count():
        axes.text(0.5, 0.5, "no coordinates", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    roads: Any = legs["from_x", "from_y", "x", "y"].to_numpy().reshape(-1, 2, 2)
    streets, aspect = run.problem.travel.streets, 1.0
    if streets and not np.isnan(streets.x).any():
        roads = _draw_streets(axes, run, legs)
        aspect = 1 / np.cos(np.radians(streets.y.mean())) if is_geographic(streets) else 1.0
    styles: Any = [":" if request is None else "-" for request in legs["request"]] or "-"
    axes.add_collection(LineCollection(roads, colors=_colours(legs), linestyles=styles, lw=0.9))
    for kind, mark in (_VISIT | _STOPS).items():
        stops = legs.filter(kind=kind)
        edges = _colours(stops)
        faces = [c if known else "white" for c, known in zip(edges, stops["known"], strict=True)]
        size = 14 if kind in _VISIT else 22
        axes.scatter(*stops["x", "y"], size, marker=mark.marker, fc=faces, ec=edges, zorder=3)
    rejected, fleet = run.problem.requests[~run.requests["accepted"].to_numpy()], run.problem.fleet
    axes.scatter(rejected["x"], rejected["y"], 40, "red", marker="x", zorder=4)
    for pair in rejected[rejected["goods"] == PAIR]:
        axes.plot(*([pair[f"pickup_{c}"], pair[c]] for c in "xy"), "r--", linewidth=0.5)
    axes.scatter(fleet["x"], fleet["y"], 36, "black", marker="s", zorder=4)
    for kind, mark in _PAUSES.items():
        places = legs.filter(kind=kind)["x", "y"]
        axes.scatter(*places, 40, mark.colour, marker=mark.marker, ec="white", lw=0.6, zorder=5)
    axes.set_aspect(aspect, "datalim")


def _draw_streets(axes: Any, run: Run, legs: pl.DataFrame) -> list[Any]:
    """Draw the network faintly, without widening the map to it. Return each leg's way on it."""
    streets, starts = run.problem.travel.streets, run.problem.fleet["place"]
    points = np.column_stack([streets.x, streets.y])
    arcs: Any = points[np.column_stack([streets.tail, streets.head])]
    backdrop = LineCollection(arcs, colors="0.85", lw=0.3, zorder=0, rasterized=True)
    axes.add_collection(backdrop, autolim=False)
    first = pl.Series(starts[legs["vehicle"].to_numpy()])
    origins = legs.select(pl.col("place").shift().over("vehicle").fill_null(first))["place"]
    ways = known_places(streets).ways(origins.to_numpy(), legs["place"].to_numpy())
    return [points[way] for way in ways]


def _draw_timeline(axes: Any, run: Run, legs: pl.DataFrame) -> None:
    lanes = _lanes(legs)
    legs = legs.filter(pl.col("vehicle").is_in(lanes))
    legs = legs.with_columns(lane=pl.col("vehicle").rank("dense").cast(int) - 1)
    driving = legs["arrive"] - legs["depart"]
    axes.barh(legs["lane"], driving, 0.6, legs["depart"], color=_colours(legs), alpha=0.35)
    for kind, mark in (_VISIT | _STOPS | _PAUSES).items():
        stays = legs.filter(kind=kind)
        colours = "silver" if mark.colour else _colours(stays)
        axes.barh(stays["lane"], stays["stay"], 0.6, stays["start"], color=colours)
        # A stop may take no time. Pickups sit above deliveries, so that neither hides the other.
        shown = stays.filter(stay=0) if kind in _VISIT else stays
        lift = {"pickup": -0.15, "delivery": 0.15}.get(kind, 0)
        middle, face = shown["start"] + shown["stay"] / 2, mark.colour or _colours(shown)
        size = 36 if kind in _PAUSES else 18
        outline = {"ec": "black", "lw": 0.3, "zorder": 3, "clip_on": False}
        axes.scatter(middle, shown["lane"] + lift, size, marker=mark.marker, fc=face, **outline)
    rejected = run.requests.filter(~pl.col("accepted"))["reveal"]
    axes.scatter(rejected, [-0.7] * len(rejected), 40, "red", marker="x", clip_on=False)
    fleet = run.problem.fleet
    unused = f" ({len(fleet) - len(lanes)} unused)" if len(lanes) < len(fleet) else ""
    axes.set(xlabel="time", ylabel="vehicle" + unused, ylim=(len(lanes) - 0.4, -1))
    axes.set_xlim(left=fleet["ready"].min() if len(fleet) else 0)
    every = (len(lanes) - 1) // len(_COLOURS) + 1 or 1
    axes.set_yticks(range(0, len(lanes), every), lanes[::every])


def _legend(kinds: set[str | None]) -> list[Any]:
    def point(mark: _Mark, **style: Any) -> Line2D:
        colour = mark.colour or "grey"
        return Line2D([], [], color=colour, marker=mark.marker, ls="", label=mark.label, **style)

    return [
        point(_Mark("known at the start", "o")),
        point(_Mark("came in later", "o"), mfc="white"),
        *(point(mark) for kind, mark in (_STOPS | _PAUSES).items() if kind in kinds),
        point(_Mark("rejected", "x", "red")),
        point(_Mark("start", "s", "black")),
        Line2D([], [], color="grey", ls=":", label="relocation or return"),
        Patch(color="grey", alpha=0.35, label="driving"),
        Patch(color="grey", label="serving"),
    ]


def _lanes(legs: pl.DataFrame) -> list[int]:
    """Return the vehicles that move or serve, in order."""
    busy = legs.filter((pl.col("distance") > 0) | pl.col("request").is_not_null())
    return sorted(set(busy["vehicle"]))


def _colours(legs: pl.DataFrame) -> list[tuple[float, ...]]:
    return [_COLOURS[vehicle % len(_COLOURS)] for vehicle in legs["vehicle"]]
