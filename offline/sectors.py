"""Solving a very large problem in sectors around its depot, so that no matrix holds all its pairs.

Each round deals whole routes into sectors anew, and anneals each for a stretch of one schedule.
"""

import math
import threading
import time

import numpy as np

from ..kernels.jit import Array
from ..kernels.random import random_states
from ..kernels.routing.plans import blank_plan, joined
from ..kernels.routing.records import NONE
from ..kernels.routing.search import insert_unserved
from ..kernels.routing.timetable import all_legs
from .risk.static import Opener
from .solvers import Allowance, run_iterations, run_until
from .threads import in_threads, share_of_time

LARGEST_WHOLE = 2_000  # requests
SECTOR = 500  # requests
ROUND = 40  # iterations for each request, which make up for opening the sectors
ROUND_SECONDS = 1e-4  # likewise
MOST_ROUNDS = 200
_TURN = 2 * math.pi


def is_divisible(requests: Array, fleet: Array) -> bool:
    """Whether a plain problem is that large, all required, with coordinates and equal vehicles."""
    if len(requests) <= LARGEST_WHOLE or len(fleet) < 2 * len(requests) / SECTOR:
        return False
    is_free = ((requests["pinned"] == NONE) & requests["required"]).all() and fleet[0]["in_service"]
    are_equal = len({vehicle.tobytes() for vehicle in fleet}) == 1
    return bool(is_free and are_equal and has_bearings(requests, fleet[0]))


def has_bearings(requests: Array, depot: Array) -> bool:
    """Whether coordinates tell directions apart. Beside a matrix, they may be absent."""
    angles = bearings(requests, depot)
    return bool(np.isfinite(angles).all() and np.ptp(angles) > 0)


def bearings(requests: Array, depot: Array) -> Array:
    return np.arctan2(requests["y"] - depot["y"], requests["x"] - depot["x"])


def solve_by_sectors(
    requests: Array, fleet: Array, reopen: Opener, allowed: Allowance, rngs: Array
) -> tuple[Array, int]:
    """Return the legs, and the iterations made."""
    solver, iterations, deadline, progress = allowed
    began, count, plan = time.perf_counter(), len(requests), blank_plan(len(requests))
    is_timed, seed, done = deadline < np.inf, int(rngs[0, 0] >> 2), 0
    work = (deadline - began) / ROUND_SECONDS if is_timed else iterations / ROUND
    rounds, threads = int(np.clip(work / count, 1, MOST_ROUNDS)), len(rngs) if is_timed else 1
    legs: list[Array] = []

    def improve(index: int, stop: threading.Event) -> tuple[Array, int]:
        rows, vehicles = sectors[index]
        start, served = plan[rows], plan["vehicle"][rows] != NONE
        start["vehicle"][served] = np.searchsorted(vehicles, start["vehicle"][served])
        network, search = reopen((requests[rows], fleet[vehicles]), start, states[index])
        insert_unserved(network, search)
        if is_timed:
            end = share_of_time(began + (deadline - began) * span[1], len(sectors) - index, threads)
            made = run_until(solver, network, search, end, stop, span)
        else:
            made = int(iterations / rounds * len(rows) / count)
            run_iterations(solver, network, search, made, stop, span)
        if span[1] < 1:  # The next round goes on from the current routes, and not from the best.
            insert_unserved(network, search)
        plan[rows], found = search.best, all_legs(network, search)
        plan["vehicle"][rows] = np.append(vehicles, NONE)[search.best["vehicle"]]
        found["vehicle"] = vehicles[found["vehicle"]]
        found["request"] = np.append(rows, NONE)[found["request"]]
        return found, made

    for turn in range(rounds):
        span, states = (turn / rounds, (turn + 1) / rounds), random_states(count, seed, turn)
        sectors = _deal(requests, fleet, plan["vehicle"], _TURN * states[-1, 0] / 2**64)
        results = in_threads(improve, len(sectors), threads)
        legs, done = [each for each, _ in results], done + sum(made for _, made in results)
        if progress:
            progress(span[1])
    every = joined(*legs)
    return every[every["vehicle"].argsort(kind="stable")], done


def _deal(requests: Array, fleet: Array, owners: Array, first: float) -> list[tuple[Array, Array]]:
    """Return each sector's requests and vehicles. The first sector begins at the angle `first`."""
    served, depot = owners != NONE, fleet[0]
    group = np.where(served, owners, len(fleet) + np.arange(len(requests)))
    east, north = (np.bincount(group, requests[axis] - depot[axis]) for axis in "xy")
    order = np.lexsort((group, (np.arctan2(north, east)[group] - first) % _TURN))
    # A route goes where its first request falls.
    begins = np.flatnonzero(np.diff(group[order], prepend=-1))
    sector = begins * math.ceil(len(requests) / SECTOR) // len(requests)
    parts = np.split(order, begins[1:][np.diff(sector) > 0])
    idle = np.setdiff1d(np.arange(len(fleet)), owners)
    needs = np.cumsum([np.count_nonzero(~served[rows]) + 0.01 * len(rows) for rows in parts])
    spares = np.split(idle, np.round(len(idle) * needs[:-1] / needs[-1]).astype(int))
    return [
        (rows, np.union1d(owners[rows][served[rows]], spare[: len(rows)]))
        for rows, spare in zip(parts, spares, strict=True)
    ]
