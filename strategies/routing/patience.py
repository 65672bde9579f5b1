"""Beyond the paper: consensus that waits while there is time, and relocates when there is not.

Waiting costs no distance and shows more of the day, so a vehicle leaves only when the pool's plans
are about to run out of time. The constants were tuned on generated courier and time-window days.
"""

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.opening import distances_among
from ...kernels.routing.records import NONE
from .consensus import pointwise_winner
from .records import SAMPLED, Decision, Pool, State

QUANTILE = 0.35  # the share of the plans that may run out of time first
# Each plan knows its own future, so it needs less time than the day will. A vehicle keeps in hand
RESERVE = 0.2  # this share of the time that its route takes
SHORTEST_WAIT = (
    0.005  # of the time in which requests come, since every wait ends in another decision
)
CLOSER = 0.6  # a relocation must cut the mean distance to the plans' first stops to this share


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
    latest = np.sort(pool.first["latest_depart"], axis=0)[int(QUANTILE * len(pool.first))]
    latest = np.minimum(latest, first["latest_depart"])
    leave = np.minimum(latest - RESERVE * (closes - latest), last_news)
    soon = state.now + SHORTEST_WAIT * (last_news - state.opened)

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
    return from_there[is_stop].sum() < CLOSER * first["distance"][is_stop].sum()
