"""Legs as Polars frames. They are only built here: a query would wait for ever after a fork."""

import math
from collections.abc import Sequence

import numpy as np
import polars as pl

from ..instances.routing.problem import RequestId
from ..kernels.jit import Array
from ..kernels.routing.records import BREAK, DELIVERY, NONE, PICKUP, RELOAD

_STOPS = {PICKUP: "pickup", DELIVERY: "delivery"}
_PAUSES = {RELOAD: "reload", BREAK: "break"}


def legs_frame(legs: Array, ids: Sequence[RequestId]) -> pl.DataFrame:
    """Turn LEG rows into a frame, in order for each vehicle."""
    legs = legs[np.argsort(legs["vehicle"], kind="stable")]
    stops = legs["stop"].tolist()
    served = np.where(np.isin(stops, list(_STOPS)), legs["request"], NONE)
    return pl.DataFrame(
        {
            "vehicle": legs["vehicle"].astype(np.int64),
            "request": id_column(ids, served.tolist()),
            **{name: with_nulls(legs[name]) for name in ("x", "y")},
            "place": pl.Series(
                [None if p == NONE else p for p in legs["place"].tolist()], dtype=pl.Int64
            ),
            **{name: legs[name].copy() for name in ("depart", "arrive", "start", "distance")},
            "stop": pl.Series([_STOPS.get(stop) for stop in stops], dtype=pl.String),
            "pause": pl.Series([_PAUSES.get(stop) for stop in stops], dtype=pl.String),
            "loaded": with_nulls(np.where(legs["loaded"] == NONE, np.nan, legs["loaded"])),
        }
    )


def with_nulls(values: Array) -> pl.Series:
    """Turn NaN into null."""
    return pl.Series([None if math.isnan(v) else v for v in values.tolist()], dtype=pl.Float64)


def id_column(ids: Sequence[RequestId], numbers: Sequence[int]) -> pl.Series:
    """Look up ids, as whole numbers if all are, and otherwise as text."""
    if all(isinstance(id_, int) and abs(id_) < 2**63 for id_ in ids):
        return pl.Series([None if n == NONE else ids[n] for n in numbers], dtype=pl.Int64)
    return pl.Series([None if n == NONE else str(ids[n]) for n in numbers], dtype=pl.String)
