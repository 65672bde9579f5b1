"""Putting the page together, within its size."""

import base64
import functools
import gzip
import hashlib
import json
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import polars as pl
from plotly.offline import get_plotlyjs

from ...instances.checks import counted
from ...instances.files.atomic import atomic_write
from ...instances.orders import OrderLog, Workday
from ...instances.orders.log import topics_of
from ...kernels.routing.records import PAIR
from ..backtests.measures import SERVED, cost_parts, with_share_served
from ..backtests.replay import caveats
from ..backtests.results import Backtest, extent, strategy_among
from ..backtests.sweeps import Sweep, advice
from . import charts
from .checks import check_report, tile_server
from .findings import Findings
from .maps import Canvas
from .orders import orders_frame, with_rejections
from .playback import played_days
from .words import explain, introduce, listed

MOST_BYTES = 14_500_000  # of a page, which mail servers still take
_MOST_ROWS = 100  # in a list of rows left out, or of rejected orders
_DAY_BYTES = 200  # of the markup around a day's data, beside its name

_PACKAGE = __name__.rpartition(".")[0]
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(_PACKAGE),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"counted": counted, "explain": explain, "listed": listed}
_TEMPLATES.filters |= {"moment": charts.show_moment, "reason_colour": charts.reason_colour}


def write_report(
    given: Backtest | Sweep,
    log: OrderLog,
    path: str | Path,
    baseline: str | None,
    title: str,
    notes: Sequence[str],
    tiles: str | None,
) -> None:
    """Do the work of `anticipo.studies.write_report`."""
    sweep = given if isinstance(given, Sweep) else None
    result = next(iter(sweep.backtests.values())) if sweep else given
    if not (isinstance(result, Backtest) and isinstance(log, OrderLog)):
        raise ValueError("a report takes a Backtest or a Sweep, and then the OrderLog behind it")
    names = result.days.filter(day=result.days["day"][0])["strategy"].to_list()
    check_report(path, names, tiles)
    workdays = _replayed(result, log)
    orders, canvas = orders_frame(workdays), _canvas(workdays, log.distance_unit)
    tiles = tiles if canvas.on_globe else None
    content = {
        "title": str(title),
        "notes": [*caveats(log, len(workdays)), *([notes] if isinstance(notes, str) else notes)],
        "baseline": strategy_among(names, baseline),
        "tile_server": tiles and tile_server(tiles),
        "has_map": not canvas.is_blank,
        "outside": canvas.outside,
        **_results(result, sweep, log, orders, canvas),
        **_input(log),
        **_assets(),
    }
    content["data"]["shared"] = packed({"template": charts.TEMPLATE, "map": canvas.layout(tiles)})
    render = _TEMPLATES.get_template("page.html").render
    room = MOST_BYTES - len(render(content, days={workdays[0].name: ""}).encode(errors="replace"))
    days = _fitting(played_days(result, workdays, orders, canvas), room)
    with atomic_write(path) as file:
        file.write(render(content, days=days).encode(errors="replace"))


def packed(data: Any) -> str:
    """Return data as text that no markup can be mistaken in, to be unpacked once it is shown."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def _replayed(result: Backtest, log: OrderLog) -> list[Workday]:
    known = {workday.name: workday for workday in log.days}
    sizes = dict(result.days["day", "requests"].rows())
    for name, size in sizes.items():
        if name not in known or len(known[name].problem.requests) != size:
            raise ValueError(f"the backtest is of another log, whose day {name} differs")
    return [known[name] for name in sizes]


def _canvas(workdays: Sequence[Workday], unit: str) -> Canvas:
    """One for all days, so that they can be compared."""
    requests, fleets = ([getattr(d.problem, n) for d in workdays] for n in ("requests", "fleet"))
    places = [(rows, "") for rows in requests + fleets]
    places += [(rows[rows["goods"] == PAIR], "pickup_") for rows in requests]
    x, y = (np.concatenate([rows[prefix + axis] for rows, prefix in places]) for axis in "xy")
    return Canvas(workdays[0], unit, x, y)


def _results(
    result: Backtest, sweep: Sweep | None, log: OrderLog, orders: pl.DataFrame, canvas: Canvas
) -> dict[str, Any]:
    totals, unit = result.totals, log.distance_unit
    strategies = introduce(totals["strategy"].to_list())
    findings = Findings(result, strategies, unit)
    waits = result.legs.select("strategy", "wait").drop_nulls()
    rejected = with_rejections(orders, result.rejected)
    counts = rejected.group_by("reason", "strategy", maintain_order=True).len()
    reasons = counts.sort("len", descending=True, maintain_order=True)["reason"]
    reasons = reasons.unique(maintain_order=True).to_list()
    own_rejected = [rejected.filter(strategy=each.name) for each in strategies]
    all_orders = orders if len(log.days) == totals["days"][0] else orders_frame(log.days)
    figures = {
        "bands": charts.wait_bands(waits, strategies),
        "curves": charts.wait_curves(waits, strategies),
        "demand": charts.demand(all_orders, {each.name: each.date for each in log.days}),
        "costs": charts.cost_bars(totals, strategies, cost_parts(totals)),
    }
    for measure in findings.measures.values():
        figures[f"days-{measure.name}"] = charts.by_day(result.days, strategies, measure, unit)
    for index, own in enumerate(own_rejected):
        figures[f"hours-{index}"] = charts.rejections_by_hour(own, orders, reasons)
        figures[f"places-{index}"] = charts.rejections_map(own, orders, reasons, canvas)
    fleets = sweep and with_share_served(sweep.totals)
    if fleets is not None:
        for measure in (SERVED, *findings.measures.values()):
            figures[f"fleet-{measure.name}"] = charts.by_fleet(fleets, strategies, measure, unit)
    return {
        "extent": extent(result),
        "span": list(dict.fromkeys(result.days["day"].gather([0, -1]))),
        "unit": unit,
        "day_sizes": dict(result.days["day", "requests"].rows()),
        "strategies": strategies,
        "findings": findings,
        "faults": totals["faults"].sum(),
        "is_noisy": "drive_factor" in result.legs,
        "sweep": sweep if sweep and len(sweep.backtests) > 1 else None,
        "advice": sweep and advice(sweep, {each.name: f"“{each.title}”" for each in strategies}),
        "size": sweep and next(iter(sweep.backtests)),
        "fleets": [] if fleets is None else fleets.rows(named=True),
        "served": SERVED,
        "reasons": reasons,
        "reason_counts": {(reason, name): count for reason, name, count in counts.rows()},
        "rejected": [(own.height, own.head(_MOST_ROWS).rows(named=True)) for own in own_rejected],
        "most_points": charts.MOST_POINTS,
        "data": {name: packed(figure) for name, figure in figures.items()},
    }


def _input(log: OrderLog) -> dict[str, Any]:
    return {
        "topics": topics_of(log),
        "log_days": len(log.days),
        "skipped": log.skipped.height,
        "skipped_rows": log.skipped.head(_MOST_ROWS).rows(named=True),
        "skipped_have_files": log.skipped.columns[2:3] == ["file"],
    }


@functools.cache
def _assets() -> dict[str, Any]:
    """The page's policy lets these scripts run, by their digests, and no others."""
    folder, plotly = files(_PACKAGE) / "templates", get_plotlyjs()
    own = [(folder / name).read_text(encoding="utf-8") for name in ("charts.js", "player.js")]
    digests = (hashlib.sha256(script.encode()).digest() for script in (plotly, *own))
    return {
        "scripts": own,
        "plotly": packed(plotly),
        "digests": [base64.b64encode(digest).decode() for digest in digests],
        "version": version("anticipo"),
    }


def _fitting(days: Iterable[tuple[str, Any]], room: int) -> dict[str, str]:
    """Keep the latest days that fit, and return them in their order."""
    kept = {}
    for name, day in days:
        text = packed(day)
        if (room := room - len(text) - 6 * len(name) - _DAY_BYTES) < 0:
            break
        kept[name] = text
    return dict(reversed(kept.items()))
