"""Beyond the paper: consensus that waits while there is time, and relocates when there is not.

Waiting costs no distance and shows more of the day, so a vehicle leaves only when the pool's plans
are about to run out of time.
"""

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.opening import distances_among
from ...kernels.routing.records import NONE
from . import tuning
from .consensus import pointwise_winner
from .records import SAMPLED, Decision, Pool, State


def patient_consensus(state: State, pool: Pool) -> Decision:
    """Pointwise consensus in which vehicles wait until the pool says that time is short.

    A vehicle whose next stop is then a sampled request moves there, if the other plans would
    have it go that way too. Nobody waits past the last sampled request, or in an endless shift.
    """
    winner = pointwise_winner(state, pool, pool.first)
    closes = state.fleet["closes"]
    last_news = max(scenario.future["reveal"].max(initial=0.0) for scenario in pool.scenarios)
    if np.isinf(closes).any() or last_news <= state.now:
        return Decision(pool.plans[winner])
    first = pool.first[winner]
    latest = np.sort(pool.first["latest_depart"], axis=0)[int(tuning.QUANTILE * len(pool.first))]
    latest = np.minimum(latest, first["latest_depart"])
    leave = np.minimum(latest - tuning.PATIENT_RESERVE * (closes - latest), last_news)
    soon = state.now + tuning.SHORTEST_PATIENCE * (last_news - state.opened)

    has_time, sampled = leave > soon, first["request"] == SAMPLED
    just_in_time = np.maximum(first["start"] - (first["arrive"] - first["depart"]), soon)
    wait_until = np.where(has_time, leave, np.where(sampled, just_in_time, 0.0))
    movers = [v for v in state.idle if sampled[v] and not has_time[v]]
    relocations = first[[v for v in movers if _is_on_the_way(state, pool.first[:, v], winner)]]
    return Decision(pool.plans[winner], wait_until, relocations)


def _is_on_the_way(state: State, first: Array, winner: int) -> bool:
    """Whether the winner's first stop lies much closer to all plans' `first` (S,) stops."""
    is_stop = first["request"] != NONE
    from_there = distances_among(first, state.travel)[winner]
    return from_there[is_stop].sum() < tuning.CLOSER * first["distance"][is_stop].sum()
