"""Laying places on a flat picture, with a scale and perhaps with streets behind them."""

import math
from typing import Any

import numpy as np
import polars as pl

from ...instances.orders import Workday
from ...instances.orders.export import is_geographic
from ...kernels.jit import Array

WIDTH = 10_000  # of the square that holds a map's places, in the whole units that they are given in

_MARGIN = 0.06  # of that square, around the places
_STRAYS = 0.02  # of the places, on each side, that may lie far from the rest
_LAST_LATITUDE = 85.05  # where the tiles of web maps end
_KM_A_DEGREE = 111.2
_MILE = 1.609344
_TILES_ACROSS = 4  # at most, of the square
_DEEPEST_ZOOM = 18


class Canvas:
    """A square around some places. The globe is projected as web maps do it, after Mercator."""

    def __init__(self, workday: Workday, unit: str, x: Array, y: Array) -> None:
        known = np.isfinite(x) & np.isfinite(y)
        self.on_globe, self.unit, self.is_blank = is_geographic(workday), unit, not known.any()
        x, y = (np.zeros(1), np.zeros(1)) if self.is_blank else (x[known], y[known])
        self._meridian, self._latitude = x[0], float(np.median(y))
        x, y = self._project(x, y)
        inside = _in_the_bulk(np.column_stack([x, y]))
        x, y, self.outside = x[inside], y[inside], int((~inside).sum())
        self._size = max(np.ptp(x), np.ptp(y), 1e-3) * (1 + 2 * _MARGIN)
        self._corner = [(each.min() + each.max() - self._size) / 2 for each in (x, y)]
        self._spans = [np.ptp(each) / self._size + 2 * _MARGIN for each in (x, y)]

    def place(self, frame: pl.DataFrame, prefix: str = "") -> pl.DataFrame:
        """Replace a frame's x and y with those on the canvas, or with null."""
        names = [prefix + axis for axis in "xy"]
        flat = self._project(*(frame[name].cast(pl.Float64).to_numpy() for name in names))
        return frame.with_columns(
            pl.Series(name, np.round(self._scaled(values - corner)), nan_to_null=True).cast(int)
            for name, values, corner in zip(names, flat, self._corner, strict=True)
        )

    def layout(self, tiles: str | None) -> dict[str, Any]:
        """Return Plotly's layout of an empty map."""
        x, y = ([WIDTH * (1 - span) / 2, WIDTH * (1 + span) / 2] for span in self._spans)
        hidden = {"visible": False, "fixedrange": False}
        return {
            "xaxis": hidden | {"range": x},
            "yaxis": hidden | {"range": y, "scaleanchor": "x"},
            "margin": dict.fromkeys("lrtb", 0),
            "plot_bgcolor": "#f3f5f8",
            "hovermode": "closest",
            "dragmode": "pan",
            "showlegend": False,
            "images": self._tiles(tiles) if tiles and self.on_globe else [],
            **self._scale(x[0], y[1]),
        }

    def _project(self, x: Array, y: Array) -> tuple[Array, Array]:
        if not self.on_globe:
            return x, y
        latitude = np.radians(np.clip(y, -_LAST_LATITUDE, _LAST_LATITUDE))
        around = (x - self._meridian + 180) % 360 - 180 + self._meridian  # A city may span 180°.
        return around, np.degrees(np.arcsinh(np.tan(latitude)))

    def _scaled(self, length: Any) -> Any:
        return length / self._size * WIDTH

    def _scale(self, left: float, top: float) -> dict[str, Any]:
        """A bar of a round length. On a plane the coordinates' unit is not known here."""
        if not self.on_globe:
            return {}
        unit = "mi" if self.unit == "mi" else "km"
        degree = _KM_A_DEGREE * max(math.cos(math.radians(self._latitude)), 0.01)
        degree /= _MILE if unit == "mi" else 1
        most = self._size * degree / 4
        power = 10 ** math.floor(math.log10(most))
        length = max(step * power for step in (1, 2, 5) if step * power <= most)
        x, y, ink = left + 0.01 * WIDTH, top - 0.02 * WIDTH, {"color": "#5b6472"}
        bar = {"x0": x, "x1": x + self._scaled(length / degree), "y0": y, "y1": y, "line": ink}
        label = {"x": x, "y": y, "text": f"{length:g} {unit}", "font": ink | {"size": 11}}
        return {
            "shapes": [bar | {"type": "line"}],
            "annotations": [label | {"xanchor": "left", "yanchor": "top", "showarrow": False}],
        }

    def _tiles(self, address: str) -> list[dict[str, Any]]:
        """The tiles under the square, and under half as much again to its left and right."""
        zoom = int(np.clip(math.log2(360 * _TILES_ACROSS / self._size), 0, _DEEPEST_ZOOM))
        side, (left, bottom) = 360 / 2**zoom, self._corner

        def between(low: float, high: float) -> range:
            return range(math.floor((180 + low) / side), math.ceil((180 + high) / side))

        def source(column: int, row: int) -> str:
            named = address.replace("{z}", str(zoom)).replace("{y}", str(row))
            return named.replace("{x}", str(column % 2**zoom))

        size = self._scaled(side)
        shared = {"xref": "x", "yref": "y", "sizex": size, "sizey": size, "sizing": "stretch"}
        return [
            shared
            | {"source": source(column, row), "layer": "below", "opacity": 0.55}
            | {"x": self._scaled(column * side - 180 - left)}
            | {"y": self._scaled(180 - row * side - bottom)}
            for column in between(left - self._size / 2, left + 1.5 * self._size)
            for row in between(-bottom - self._size, -bottom)
            if 0 <= row < 2**zoom
        ]


def _in_the_bulk(points: Array) -> Array:
    """One address that was geocoded to another country must not shrink a city to a dot."""
    low, high = np.quantile(points, [_STRAYS, 1 - _STRAYS], axis=0, method="nearest")
    reach = 2 * max(high - low) or np.inf
    return ((low - reach <= points) & (points <= high + reach)).all(axis=1)
