"""Solving a problem whose requests are all known."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...instances.checks import positive_number, whole_number
from ...instances.routing.problem import Problem, RequestId
from ...kernels.jit import Array
from ...kernels.random import random_states
from ...kernels.routing.network import Network
from ...kernels.routing.plans import blank_plan
from ...kernels.routing.records import NONE
from ...kernels.routing.routes import Routes
from ...kernels.routing.search import Search, insert_unserved, open_search, restart
from ...kernels.routing.timetable import all_legs
from .solvers import (
    Annealing,
    PaperSearch,
    Solver,
    check_solver,
    load_kernels,
    run_iterations,
    run_until,
)
from .state import check_homeward
from .threads import in_threads, thread_count

# Default iterations. One of the paper's explores a whole tree, and can cost a hundred of the other.
_ITERATIONS = 200_000
_PAPER_ITERATIONS = 3_000
_ROUND_SECONDS = 0.5  # between reports of progress
_EXCHANGES = 8  # how often, after half of the time, all threads go on from the best plan


@dataclass(frozen=True, eq=False)
class Solution:
    """The best routes that `solve` found."""

    cost: float  # total distance
    routes: list[list[RequestId]]  # for each vehicle; empty if it serves nothing
    unserved: list[RequestId]
    iterations: int
    seconds: float  # without compiling
    _legs: Array


def solve(
    problem: Problem,
    *,
    iterations: int | None = None,
    seconds: float | None = None,
    solver: Solver = Annealing(),
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Solution:
    """Serve as many requests as possible, required ones first, and then drive the least.

    Args:
        iterations: The budget, 200,000 by default. It is spent on one thread, and a seed always
            gives the same result.
        seconds: The other kind of budget, set-up included. Each of `threads` then runs a search.
        progress: Called with the share of the budget that is spent.

    >>> from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
    >>> problem = Problem(make_requests([3, 3], [0, 4]), make_fleet(1, 0, 0), plane_travel())
    >>> solve(problem, iterations=100).cost
    12.0
    """
    if not isinstance(problem, Problem):
        raise ValueError(f"problem must be a Problem, not {type(problem).__name__}")
    if iterations is not None and seconds is not None:
        raise ValueError("give a budget in iterations or in seconds, not both")
    if iterations is None:
        iterations = _PAPER_ITERATIONS if isinstance(solver, PaperSearch) else _ITERATIONS
    iterations, threads = whole_number("iterations", iterations), thread_count(threads)
    seconds = None if seconds is None else positive_number("seconds", seconds)
    rngs = random_states(threads, whole_number("seed", seed))
    check_solver(solver)
    check_homeward(problem.fleet, problem.travel)
    load_kernels(solver)

    began = time.perf_counter()
    requests, fleet, nothing = (
        problem.requests.copy(),
        problem.fleet.copy(),
        blank_plan(len(problem.requests)),
    )
    network, search = open_search(requests, fleet, problem.travel, nothing, rngs[0])
    insert_unserved(network, search)
    if seconds is None:
        run_iterations(solver, network, search, iterations, progress=progress)
    else:
        searches = [(network, search), *(_twin(network, search, rng) for rng in rngs[1:])]
        iterations = _race(solver, searches, began + seconds, progress)
        network, search = min(searches, key=_objective)
    return _solution(problem, all_legs(network, search), iterations, began)


def _twin(network: Network, search: Search, rng: Array) -> tuple[Network, Search]:
    """Return a search from the same plan for another thread. It shares only the matrices."""
    routes = Routes(*(np.zeros(array.shape, array.dtype) for array in search.routes))
    twin = Search(routes, *(np.zeros(array.shape, array.dtype) for array in search[1:]))
    twin.rng[:] = rng
    network = network._replace(neighbours=network.neighbours.copy())
    restart(network, twin, search.best)
    return network, twin


def _race(
    solver: Solver,
    searches: list[tuple[Network, Search]],
    deadline: float,
    progress: Callable[[float], None] | None,
) -> int:
    """Run one search on each thread, and return the iterations that they made together."""
    began = time.perf_counter()
    total = max(deadline - began, 0.0)
    rounds = max(2 * _EXCHANGES if len(searches) > 1 else 1, int(total / _ROUND_SECONDS))
    iterations = 0
    for index in range(rounds):
        cooling = index / rounds, (index + 1) / rounds

        def run(thread: int, stop: threading.Event, cooling: tuple[float, float] = cooling) -> int:
            return run_until(solver, *searches[thread], began + total * cooling[1], stop, cooling)

        iterations += sum(in_threads(run, len(searches), len(searches)))
        if cooling[1] >= 0.5 and index % max(rounds // (2 * _EXCHANGES), 1) == 0:
            _, leader = min(searches, key=_objective)
            for network, search in searches:
                if search is not leader:
                    restart(network, search, leader.best)
        if progress:
            progress(cooling[1])
    return iterations


def _objective(pair: tuple[Network, Search]) -> tuple[int, float]:
    tally = pair[1].tally[0]
    return tally["best_missing"], tally["best_distance"]


def _solution(problem: Problem, legs: Array, iterations: int, began: float) -> Solution:
    ids, visits = problem.request_ids, legs[legs["request"] != NONE]
    routes: list[list[RequestId]] = [[] for _ in range(len(problem.fleet))]
    for vehicle, request in zip(
        visits["vehicle"].tolist(), visits["request"].tolist(), strict=True
    ):
        routes[vehicle].append(ids[request])
    unserved = [ids[request] for request in np.setdiff1d(np.arange(len(ids)), visits["request"])]
    driven = np.isin(legs["vehicle"], visits["vehicle"]) | (legs["distance"] > 0)
    cost = round(float(legs["distance"].sum()), 9)  # drops the noise of adding tenths
    return Solution(cost, routes, unserved, iterations, time.perf_counter() - began, legs[driven])
