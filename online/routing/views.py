"""A state as Polars frames, in the user's ids.

Frames are only built and read in this package. A Polars query would wait for ever after a fork.
"""

import numpy as np
import polars as pl

from ...kernels.routing.plans import joined
from ...kernels.routing.records import BREAK, NONE, RETURN
from ...offline.frames import id_column, legs_frame
from ...offline.risk.forecasts import sample_count, with_forecast
from ...strategies.routing.records import BROKEN, CANCELLED, State
from .motion import play_out
from .state import check_state
from .tracking.outlook import sampled_course, under_way
from .tracking.progress import tracked


def next_moves(state: State) -> pl.DataFrame:
    """Return the leg that each vehicle is to drive next: one that begins now, or else its plan's.

    A decision before its `depart` may change a later leg. A null `request` is a pause, a
    relocation or the return, which is made at the last moment.
    """
    check_state(state)
    is_break = state.legs["stop"] == BREAK  # One may lie ahead on a leg that began earlier.
    departs = state.legs["depart"]
    begins = state.legs[np.where(is_break, departs == state.now, departs >= state.now)]
    others = state.fleet["in_service"] & ~np.isin(state.moves["vehicle"], begins["vehicle"])
    return legs_frame(joined(begins, state.moves[others]), state.ids)


def planned_legs(state: State, *, chances: bool = False) -> pl.DataFrame:
    """Return the legs still to come, with their arrival times, if nothing more were to happen.

    Args:
        chances: Whether to add `on_time`, the chance that a stop starts within its window or that
            a return is in time, and `arrive_low` and `arrive_high`, between which 90% of arrivals
            lie. The legs that are under way are then listed too.
    """
    check_state(state)
    legs = play_out(state).legs[len(state.legs) :]
    if not chances:
        return legs_frame(legs, state.ids)
    state = tracked(state)
    moves = legs[legs["stop"] != BREAK]
    course, times, _ = sampled_course(state, moves, sample_count(len(moves)))
    frame = legs_frame(joined(state.legs[under_way(state)], legs), state.ids)
    return with_forecast(frame, course, times)


def begun_legs(state: State) -> pl.DataFrame:
    """Return the legs that vehicles have been sent on. Each one's last is where it is heading."""
    check_state(state)
    return legs_frame(state.legs, state.ids)


def goods_aboard(state: State) -> pl.DataFrame:
    """Return the goods that are on a vehicle now: request, vehicle, since, and whether stranded.

    Stranded goods belong to a broken or cancelled request, and will not be delivered. They leave
    the list at a reload or the return. Goods for the depot are served once collected, and are not
    listed.
    """
    check_state(state)
    legs = state.legs[(state.legs["start"] > state.now) & (state.legs["loaded"] != NONE)]
    returns = state.legs[(state.legs["stop"] == RETURN) & (state.legs["start"] <= state.now)]
    is_out = ~np.isin(state.aboard["vehicle"], returns["vehicle"])
    rows = state.aboard[(state.aboard["since"] <= state.now) & is_out].tolist()
    rows += legs[["request", "vehicle", "loaded"]].tolist()
    numbers = [row[0] for row in rows]
    return pl.DataFrame(
        {
            "request": id_column(state.ids, numbers),
            "vehicle": pl.Series([row[1] for row in rows], dtype=pl.Int64),
            "since": pl.Series([row[2] for row in rows], dtype=pl.Float64),
            "stranded": np.isin(state.status[numbers], (BROKEN, CANCELLED)),
        }
    )
