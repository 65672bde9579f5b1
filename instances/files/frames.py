"""Taking a pandas frame for a Polars one. It imports neither pandas nor pyarrow."""

from collections import Counter
from typing import Any, Protocol, TypeGuard

import numpy as np
import polars as pl

_EXACT = 2**53  # the whole numbers that a float holds


class PandasFrame(Protocol):
    """What tells a pandas frame, or a GeoPandas one, from other tables."""

    @property
    def columns(self) -> Any: ...
    @property
    def iloc(self) -> Any: ...


Frame = pl.DataFrame | PandasFrame


def is_frame(source: object) -> TypeGuard[Frame]:
    return isinstance(source, pl.DataFrame) or all(hasattr(source, n) for n in ("iloc", "columns"))


def as_polars(frame: Any, name: str = "the frame") -> pl.DataFrame:
    """Return a Polars or pandas frame as a Polars one. An index of labels becomes columns."""
    source: object = frame
    if isinstance(source, pl.DataFrame):
        return source
    if not is_frame(source):
        raise ValueError(f"{name} must be a Polars or pandas frame, not {type(source).__name__}")
    titles, index = [str(title) for title in frame.columns], frame.index
    columns = [(title, frame.iloc[:, at]) for at, title in enumerate(titles)]
    for level in reversed(range(index.nlevels)):
        labels = index.get_level_values(level)
        title = "" if labels.name is None else str(labels.name)
        is_side = len(labels) == len(titles) and set(map(str, labels)) == set(titles)  # of a matrix
        if (title or is_side or labels.dtype.kind not in "iu") and title not in dict(columns):
            columns.insert(0, (title, labels.to_series()))
    for title, count in Counter(titles).most_common(1):
        if count > 1:
            raise ValueError(f"{name}: {count} columns are called {title!r}")
    return pl.DataFrame({title: _series(cells) for title, cells in columns})


def _series(cells: Any) -> pl.Series:
    kind = cells.dtype.kind
    if zone := getattr(cells.dtype, "tz", None):
        if not (key := getattr(zone, "key", None) or getattr(zone, "zone", None)):
            return _objects(cells.map(lambda moment: moment.isoformat(), na_action="ignore"))
        moments = _series(cells.dt.tz_convert(None))
        return moments.dt.replace_time_zone("UTC").dt.convert_time_zone(key)
    if not isinstance(cells.dtype, np.dtype) or kind not in "biufmM":
        return _objects(cells)
    values = cells.to_numpy()
    if kind in "mM":
        return pl.Series(values.astype(f"{kind}8[us]"))
    series = pl.Series(values, nan_to_null=True)
    # pandas turns whole numbers into floats to mark the missing ones, and ids must not end in .0
    if series.has_nulls() and ((series == series.round()) & (series.abs() < _EXACT)).all():
        return series.cast(pl.Int64)
    return series


def _objects(cells: Any) -> pl.Series:
    """Cells of one kind keep it. Mixed ones become text, as in a spreadsheet."""
    missing = cells.isna().tolist()
    values = [None if gone else cell for cell, gone in zip(cells.tolist(), missing, strict=True)]
    if len({type(value) for value in values} - {type(None)}) == 1 and not any(
        getattr(value, "tzinfo", None)
        for value in values  # Their offsets may differ.
    ):
        try:
            if (series := pl.Series(values)).dtype != pl.Object:
                return series
        except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError):
            pass
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)
