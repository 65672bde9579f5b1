"""Searching plain scenarios one after the other, with no turn for Python in between."""

from typing import NamedTuple

import numpy as np

from ...allocation import empty
from ...jit import Array, allocator, kernel
from ...linking import by_address
from ...tuples import replaced
from .. import opening, timetable
from .. import search as searching
from ..moves import Moves
from ..network import Network
from ..records import NONE, Travel
from ..search import Search
from . import annealing

_MENDING_HEAT = 0.1

anneal = by_address(annealing.anneal)
first_legs = by_address(timetable.first_legs)
insert_unserved = by_address(searching.insert_unserved)
open_plain = by_address(opening.open_plain)

TASK = np.dtype(
    [
        ("begin", "i8"),  # its rows of `Batch.futures`
        ("end", "i8"),
        ("iterations", "i8"),
        ("served", "i8"),  # this and the rest are results
        ("distance", "f8"),
        ("is_sound", "i8"),  # as `first_legs` returns it
    ]
)


class Batch(NamedTuple):
    """S scenarios that share K known requests. Their visits are improved in place."""

    tasks: Array  # (S,) TASK
    rngs: Array  # (S, 1)
    visits: Array  # (S, K) VISIT
    futures: Array  # (sampled requests of all,) REQUEST
    future_visits: Array  # likewise, VISIT
    legs: Array  # (S, 2, vehicles) LEG, for `first_legs` to write


class Effort(NamedTuple):
    moves: Moves
    mending: int  # iterations of `mend`
    hot: float  # the first temperature
    cold: float


@kernel
def anneal_batch(batch: Batch, known: Array, fleet: Array, travel: Travel, effort: Effort) -> None:
    """Repair and improve the plan of each scenario, and read its first legs."""
    for index, task in enumerate(batch.tasks):
        requests = _joined(known, batch.futures[task["begin"] : task["end"]])
        for request in requests[len(known) :]:
            request["required"] = False
        visits, sampled = batch.visits[index], batch.future_visits[task["begin"] : task["end"]]
        plan = _joined(visits, sampled)
        network, search = open_plain(requests, fleet, travel, plan, batch.rngs[index])
        network = replaced(network, "moves", effort.moves)
        insert_unserved(network, search)
        mend(network, search, len(known), effort.mending)
        anneal(network, search, task["iterations"], effort.hot, effort.cold)
        task["is_sound"] = first_legs(network, search, len(known), batch.legs[index])
        task["served"], task["distance"] = 0, search.tally[0]["best_distance"]
        for request, visit in enumerate(search.best):
            task["served"] += visit["vehicle"] != NONE
            if request < len(known):
                visits[request] = visit
            else:
                sampled[request - len(known)] = visit


@allocator
def mend(network: Network, search: Search, known: int, iterations: int) -> None:
    """Make room for the promises that a full plan left out, by working only around those."""
    if iterations == 0 or search.tally[0]["best_missing"] == 0:
        return
    left_out, count, vehicle_of = empty(known, np.int64), 0, search.routes.vehicle_of
    for request in range(known):
        left_out[count] = request
        count += int(vehicle_of[request] == NONE)
    if count:
        focused = replaced(search, "focus", left_out[:count])
        anneal(network, focused, iterations, _MENDING_HEAT, _MENDING_HEAT)


@allocator
def _joined(first: Array, second: Array) -> Array:
    both = empty(len(first) + len(second), first.dtype)
    for index in range(len(first)):
        both[index] = first[index]
    for index in range(len(second)):
        both[len(first) + index] = second[index]
    return both
