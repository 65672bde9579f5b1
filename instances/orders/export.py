"""Legs in the user's own terms, and as files."""

import json
import math
from datetime import date, time
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import polars as pl

from ..files.atomic import atomic_write, check_destination
from ..files.frames import Frame, as_polars
from .places.locating import GEOGRAPHIC
from .workday import Workday

_TIMES = ("depart", "arrive", "start")
_RUNS = ("day", "strategy", "seed")  # columns that tell one run's legs from another's
_ENDS = ("from_longitude", "from_latitude", "longitude", "latitude")
_ROW = "_row"
_FORMULA = r"^(\s*[=+\-@＝＋－＠]|[\t\r])"


def convert_legs(legs: Frame, workday: Workday) -> pl.DataFrame:
    """Return the legs of one day with the user's times, vehicle ids and labels of places.

    `from_x` and `from_y` are added, and say where each leg leaves from. On the globe, x and y
    are called `longitude` and `latitude`. Other columns pass through, and `strategy` or `seed`
    may tell several runs apart.
    """
    legs = as_polars(legs, "legs")
    if missing := [name for name in ("vehicle", "x", "y", *_TIMES) if name not in legs.columns]:
        raise ValueError(f"the legs have no column {missing[0]!r}")
    fleet, terms = workday.problem.fleet, workday._terms
    vehicle = legs["vehicle"].to_numpy()
    if not np.isin(vehicle, np.arange(len(fleet))).all():
        raise ValueError(f"the legs' vehicles must be numbers from 0 to {len(fleet) - 1}")
    vehicle = vehicle.astype(int)
    route = ["vehicle", *(name for name in _RUNS if name in legs.columns)]
    moves = pl.col("pause").ne_missing("break") if "pause" in legs.columns else pl.lit(True)
    before = pl.when(moves).then(pl.col(_ROW)).forward_fill().shift().over(route)
    previous = legs.with_row_index(_ROW).select(before).to_series()
    legs = legs.with_columns(
        pl.when(previous.is_null())
        .then(pl.Series(fleet[axis][vehicle]))
        .otherwise(legs[axis].gather(previous))
        .alias(f"from_{axis}")
        for axis in "xy"
    ).with_columns(
        pl.col("x", "y", "from_x", "from_y").cast(pl.Float64).fill_nan(None),
        vehicle=pl.Series(workday.vehicle_ids).gather(vehicle),
        **{
            name: terms.clock.user_times(legs[name].cast(pl.Float64).to_numpy(), workday._midnight)
            for name in (*_TIMES, "loaded", "arrive_low", "arrive_high")
            if name in legs.columns
        },
    )
    streets = terms.places.travel.streets
    names = streets.ids if streets else terms.places.labels
    if len(names) and "place" in legs.columns:
        legs = legs.with_columns(place=pl.Series(names).gather(legs["place"].cast(pl.Int64)))
    else:
        legs = legs.drop("place", strict=False)
    if is_geographic(workday):
        return legs.rename(dict(zip(("from_x", "from_y", "x", "y"), _ENDS, strict=True)))
    return legs


def is_geographic(workday: Workday) -> bool:
    """Tell whether a day's legs have latitudes and longitudes."""
    return workday._terms.places.axes == GEOGRAPHIC


def write_legs(legs: Frame, path: str | Path) -> None:
    """Write legs, whole or not at all, as .csv, .parquet or .geojson.

    GeoJSON needs the latitudes and longitudes of `convert_legs`. In CSV, text that a spreadsheet
    would run as a formula gets a leading apostrophe.
    """
    legs = as_polars(legs, "legs")
    suffix = check_legs_path(path, geographic=set(_ENDS) <= set(legs.columns))
    try:
        with atomic_write(path) as file:
            _WRITERS[suffix](legs, file)
    except (OSError, pl.exceptions.PolarsError) as error:
        raise ValueError(f"cannot write {path}: {str(error).splitlines()[0]}") from None


def check_legs_path(path: str | Path, geographic: bool) -> str:
    """Return the suffix of a file that legs can be written to, so a long run can check first."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise ValueError(f"cannot write {path}: the name must end in {', '.join(_WRITERS)}")
    if suffix == ".geojson" and not geographic:
        raise ValueError(f"cannot write {path}: GeoJSON needs latitude and longitude")
    check_destination(path)
    return suffix


def _write_csv(legs: pl.DataFrame, file: BinaryIO) -> None:
    def as_text(cells: Any) -> Any:
        return cells.cast(pl.String).str.replace(_FORMULA, "'$1")

    safe = legs.with_columns(as_text(pl.col(pl.String, pl.Categorical, pl.Enum)))
    safe.columns = as_text(pl.Series(legs.columns)).to_list()
    safe.write_csv(file, time_format="%H:%M:%S%.f")


def _write_geojson(legs: pl.DataFrame, file: BinaryIO) -> None:
    floats = pl.col(pl.Float32, pl.Float64)
    features = []
    for leg in legs.with_columns(pl.when(floats.is_finite()).then(floats)).iter_rows(named=True):
        ends = [leg.pop(name) for name in _ENDS]
        geometry = None if None in ends else _line(*ends)
        features.append({"type": "Feature", "geometry": geometry, "properties": leg})
    collection = {"type": "FeatureCollection", "features": features}
    file.write(json.dumps(collection, ensure_ascii=False, default=_as_json).encode())


def _line(from_x: float, from_y: float, x: float, y: float) -> dict[str, Any]:
    """Return a leg's geometry, cut in two if it crosses the antimeridian (RFC 7946, 3.1.9)."""
    if abs(x - from_x) > 180 and abs(from_x) == 180:  # an end on it belongs to either side
        from_x = -from_x
    if abs(x - from_x) > 180 and abs(x) == 180:
        x = -x
    if abs(x - from_x) <= 180:
        return {"type": "LineString", "coordinates": [[from_x, from_y], [x, y]]}
    edge = math.copysign(180.0, from_x)
    crossing = from_y + (y - from_y) * (edge - from_x) / (x + 2 * edge - from_x)
    halves = [[[from_x, from_y], [edge, crossing]], [[-edge, crossing], [x, y]]]
    return {"type": "MultiLineString", "coordinates": halves}


def _as_json(value: object) -> str:
    return value.isoformat() if isinstance(value, date | time) else str(value)


_WRITERS = {".csv": _write_csv, ".parquet": pl.DataFrame.write_parquet, ".geojson": _write_geojson}
