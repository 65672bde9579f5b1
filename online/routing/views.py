"""A state as Polars frames, in the user's ids.

Frames are only built and read in this package. A Polars query would wait for ever after a fork.
"""

import math
from collections.abc import Sequence

import numpy as np
import polars as pl

from ...instances.routing.problem import RequestId
from ...kernels.jit import Array
from ...kernels.routing.records import NONE
from ...strategies.routing.records import State
from .motion import play_out
from .state import check_state


def next_moves(state: State) -> pl.DataFrame:
    """Return the next leg of each vehicle in service. A decision before its `depart` may change it.

    A null `request` is the return, which is made at the last moment.
    """
    check_state(state)
    return legs_frame(state.moves[state.fleet["in_service"]], state.ids)


def planned_legs(state: State) -> pl.DataFrame:
    """Return the legs still to come, with their arrival times, if nothing more were to happen."""
    check_state(state)
    return legs_frame(play_out(state).legs[len(state.legs) :], state.ids)


def begun_legs(state: State) -> pl.DataFrame:
    """Return the legs that vehicles have been sent on. Each one's last is where it is heading."""
    check_state(state)
    return legs_frame(state.legs, state.ids)


def legs_frame(legs: Array, ids: Sequence[RequestId]) -> pl.DataFrame:
    """Turn LEG rows into a frame, in order for each vehicle."""
    legs = legs[np.argsort(legs["vehicle"], kind="stable")]
    return pl.DataFrame(
        {
            "vehicle": legs["vehicle"].astype(np.int64),
            "request": id_column(ids, legs["request"].tolist()),
            **{name: with_nulls(legs[name]) for name in ("x", "y")},
            "place": pl.Series(
                [None if p == NONE else p for p in legs["place"].tolist()], dtype=pl.Int64
            ),
            **{name: legs[name].copy() for name in ("depart", "arrive", "start", "distance")},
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
