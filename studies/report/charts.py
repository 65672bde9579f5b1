"""The report's charts, as Plotly's figures. Plotly reads markup in text, so all text is escaped."""

import calendar
import html
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go
import polars as pl

from ...online.names import HINDSIGHT
from ..backtests.measures import Measure
from .maps import Canvas
from .orders import hour_placed
from .words import Strategy, explain

Chart = dict[str, Any]
escape = partial(html.escape, quote=False)

MOST_POINTS = 2_000  # of each kind on the map of rejections
_BLUES = ("#dcebf7", "#a9cdea", "#6ba7d6", "#3a7dbb", "#1c5592", "#0d3361")
_REDS = ("#c8372d", "#e79a2f", "#7d4a9e", "#2f7f86", "#8c564b", "#c2457e", "#5b6472")
_BANDS = (1, 2, 5, 10, 15, 30, 60, 120, 240, 480, 1440, 2880, 10080)  # minutes of waiting
_MARKED_DAYS = 45  # More markers than these would hide their line.
_AXIS = {"fixedrange": True, "automargin": True, "gridcolor": "#e9ecf1", "zerolinecolor": "#cfd5de"}
_TITLE = {"standoff": 8, "font": {"size": 13, "color": "#5b6472"}}
TEMPLATE = go.layout.Template(
    layout={
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": "#39414e"},
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hoverlabel": {"bgcolor": "white", "bordercolor": "#cfd5de", "align": "left"},
        "hoverlabel_font_color": "#1b2230",
        "hoverlabel_namelength": -1,
        "xaxis": _AXIS | {"showgrid": False, "title": _TITLE},
        "yaxis": _AXIS | {"rangemode": "tozero", "title": _TITLE, "ticklabelstandoff": 6},
        "dragmode": False,
    }
).to_plotly_json()


def by_day(
    days: pl.DataFrame, strategies: Sequence[Strategy], measure: Measure, unit: str
) -> Chart:
    names = [*map(escape, days["day"].unique(maintain_order=True))]
    mode = "lines+markers" if len(names) <= _MARKED_DAYS else "lines"
    lines = [
        _line(each, names, days.filter(strategy=each.name)[measure.name], mode)
        for each in strategies
    ]
    ticks = {"type": "category", "nticks": 7}
    return _chart(lines, ticks, _axis(measure, unit), hovermode="x unified")


def by_fleet(
    totals: pl.DataFrame, strategies: Sequence[Strategy], measure: Measure, unit: str
) -> Chart:
    sizes = totals["vehicles"].unique().sort().to_list()
    lines = [
        _line(each, sizes, totals.filter(strategy=each.name).sort("vehicles")[measure.name])
        for each in strategies
    ]
    y = _axis(measure, unit) | {"rangemode": "normal" if measure.unit == "%" else "tozero"}
    return _chart(lines, {"title": "vehicles", "tickvals": sizes}, y, hovermode="x unified")


def cost_bars(totals: pl.DataFrame, strategies: Sequence[Strategy], parts: list[Measure]) -> Chart:
    values = {part.title: totals[part.name].to_list() for part in parts}
    return _stacks(
        strategies, values, _BLUES[:0:-1] + _REDS, {"title": "cost", "hoverformat": ",.1f"}
    )


def wait_bands(waits: pl.DataFrame, strategies: Sequence[Strategy]) -> Chart:
    """The share of each strategy's served orders that waited so long."""
    usual = waits["wait"].quantile(0.95) or 0
    edges = [edge for edge in _BANDS if edge <= max(usual, 5)][1 - len(_BLUES) :]
    names = [f"≤ {_span(edge)}" for edge in edges] + ["longer"]
    counts = np.array(
        [
            np.bincount(np.searchsorted(edges, own), minlength=len(names)) / max(len(own), 1)
            for each in strategies
            for own in [waits.filter(strategy=each.name)["wait"].to_numpy()]
        ]
    )
    axis = {"title": "share of served orders", "tickformat": ".0%", "hoverformat": ".1%"}
    return _stacks(strategies, dict(zip(names, counts.T.tolist(), strict=True)), _BLUES, axis)


def wait_curves(waits: pl.DataFrame, strategies: Sequence[Strategy]) -> Chart:
    shares = np.linspace(0, 1, 101).round(2)
    lines = [
        _line(each, np.quantile(own.to_numpy(), shares).round(1).tolist(), shares.tolist(), "lines")
        for each in strategies
        if len(own := waits.filter(strategy=each.name)["wait"])
    ]
    for line in lines:
        line.hovertemplate = "%{y:.0%} within %{x:,.0f} min"
    y = {"title": "served by then", "tickformat": ".0%"}
    return _chart(lines, {"title": "minutes of waiting", "rangemode": "tozero"}, y)


def demand(orders: pl.DataFrame, dates: Mapping[str, Any]) -> Chart:
    """The mean number of orders placed in each hour, by weekday if the days have dates."""
    is_stamped = orders["moment"].dtype == pl.Datetime
    date = pl.col("moment").dt.date() if is_stamped else pl.col("order_day")
    placed = orders.select(hour_placed(orders), date=date)
    if is_stamped:
        weekday = pl.col("date").dt.weekday() - 1
    else:
        weekdays = {name: day.weekday() if day else -1 for name, day in dates.items()}
        weekday = pl.col("date").replace_strict(weekdays)
    placed = placed.with_columns(weekday=weekday)
    hours, rows, names = _hours(placed["hour"]), [], []
    for (day,), own in placed.sort("weekday").group_by("weekday", maintain_order=True):
        rows.append((_count(own["hour"], hours) / own["date"].n_unique()).round(2).tolist())
        names.append(calendar.day_abbr[day] if day >= 0 else "All days")
    cells = go.Heatmap(x=hours, y=names, z=rows, xgap=2, ygap=2, zmin=0)
    cells.colorscale = ["#f3f5f8", *_BLUES[1:]]
    cells.colorbar = {"thickness": 10, "outlinewidth": 0}
    cells.hovertemplate = "%{y}, hour %{x}: %{z:,.1f} orders<extra></extra>"
    y = {"autorange": "reversed", "showgrid": False}
    return _chart([cells], _hour_axis(orders), y, height=90 + 34 * max(len(rows), 2))


def rejections_by_hour(rejected: pl.DataFrame, orders: pl.DataFrame, reasons: list[str]) -> Chart:
    hours = _hours(orders.select(hour_placed(orders))["hour"])
    bars = [
        go.Bar(
            x=hours,
            y=_count(own.select(hour_placed(orders))["hour"], hours).tolist(),
            name=escape(explain(reason)),
            marker_color=reason_colour(index),
            hovertemplate="%{y:,} in hour %{x}",
        )
        for index, reason in enumerate(reasons)
        if (own := rejected.filter(reason=reason)).height
    ]
    y = {"title": "orders", "tickformat": ",d"} | ({"dtick": 1} if rejected.height < 10 else {})
    return _chart(bars, _hour_axis(orders), y, barmode="stack", showlegend=False)


def rejections_map(
    rejected: pl.DataFrame, orders: pl.DataFrame, reasons: list[str], canvas: Canvas
) -> Chart:
    """The rejected orders over all others. The page adds the map's layout."""

    def points(frame: pl.DataFrame, **style: Any) -> go.Scatter:
        x, y = canvas.place(frame.select("x", "y"))
        return go.Scatter(x=x.to_list(), y=y.to_list(), mode="markers", **style)

    layers = [points(_spread(orders), marker={"color": "#c3cad5", "size": 4}, hoverinfo="skip")]
    for index, reason in enumerate(reasons):
        own = _spread(rejected).filter(reason=reason)
        texts = [
            f"<b>Order {escape(id_[:80])}</b><br>Placed {show_moment(moment)}"
            f"<br>{escape(explain(reason))}"
            for id_, moment in own["request", "moment"].rows()
        ]
        marker = {"color": reason_colour(index), "size": 9, "line": {"color": "white", "width": 1}}
        layers.append(points(own, marker=marker, hovertext=texts, hoverinfo="text"))
    return {"data": [layer.to_plotly_json() for layer in layers]}


def reason_colour(index: int) -> str:
    return _REDS[index % len(_REDS)]


def show_moment(moment: Any) -> str:
    if isinstance(moment, float):
        return f"at {moment:,.10g}"
    return moment.strftime("%Y-%m-%d %H:%M" if hasattr(moment, "date") else "%H:%M")


def _spread(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.sample(MOST_POINTS, seed=0) if frame.height > MOST_POINTS else frame


def _hours(hours: pl.Series) -> list[int]:
    """Every hour from the first to the last, unless plain numbers lie too far apart for that."""
    seen = hours.unique().sort().to_list()
    return seen if not seen or seen[-1] - seen[0] > 200 else [*range(seen[0], seen[-1] + 1)]


def _count(values: pl.Series, hours: list[int]) -> np.ndarray:
    return np.bincount(np.searchsorted(hours, values.to_numpy()), minlength=len(hours))


def _hour_axis(orders: pl.DataFrame) -> dict[str, Any]:
    if orders["moment"].dtype.is_numeric():
        return {"title": "placed, in hours since the day's start", "tickformat": "d"}
    return {"title": "hour of placing", "ticksuffix": ":00", "dtick": 4, "tickangle": 0}


def _span(minutes: int) -> str:
    return f"{minutes} min" if minutes < 60 else f"{minutes // 60} h"


def _axis(measure: Measure, unit: str) -> dict[str, Any]:
    label = escape(measure.label(unit))
    return {"title": label, "hoverformat": f",.{measure.digits}f", "tickformat": ",~f"}


def _line(strategy: Strategy, x: Any, y: Any, mode: str = "lines+markers") -> go.Scatter:
    dash = "dot" if strategy.name == HINDSIGHT else "solid"
    line = {"color": strategy.colour, "width": 2, "dash": dash}
    name = escape(strategy.title)
    return go.Scatter(x=x, y=list(y), name=name, mode=mode, line=line, cliponaxis=False)


def _stacks(
    strategies: Sequence[Strategy], parts: Mapping[str, Any], colours: Sequence[str], x: Chart
) -> Chart:
    names = [escape(each.title) for each in strategies]
    bars = [
        go.Bar(x=values, y=names, name=name, orientation="h", marker_color=colour)
        for (name, values), colour in zip(parts.items(), colours, strict=False)
    ]
    y = {"type": "category", "autorange": "reversed", "showgrid": False}
    return _chart(bars, x, y, barmode="stack", legend_traceorder="normal", hovermode="y unified")


def _chart(traces: Sequence[Any], x: Chart, y: Chart, **layout: Any) -> Chart:
    return {
        "data": [trace.to_plotly_json() for trace in traces],
        "layout": go.Layout(xaxis=x, yaxis=y, **layout).to_plotly_json(),
    }
