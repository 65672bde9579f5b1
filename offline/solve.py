"""Solving a problem whose requests are all known."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..instances.checks import positive_number, whole_number
from ..instances.routing.problem import Problem, RequestId
from ..kernels.jit import Array
from ..kernels.random import random_states
from ..kernels.routing.opening import open_search
from ..kernels.routing.plans import blank_plan
from ..kernels.routing.records import NONE
from ..kernels.routing.search import insert_unserved
from ..kernels.routing.timetable import all_legs
from .homeward import check_homeward
from .race import race
from .solvers import (
    Annealing,
    PaperSearch,
    Solver,
    check_solver,
    load_kernels,
    run_iterations,
)
from .threads import thread_count

# Default iterations. One of the paper's explores a whole tree, and can cost a hundred of the other.
_ITERATIONS = 200_000
_PAPER_ITERATIONS = 3_000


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
        deadline = began + seconds
        network, search, iterations = race(solver, network, search, rngs[1:], deadline, progress)
    return _solution(problem, all_legs(network, search), iterations, began)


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
