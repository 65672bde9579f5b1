"""Solving a problem whose requests are all known."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from ..instances.checks import positive_number, whole_number
from ..instances.routing.problem import Problem
from ..instances.routing.timing import Timing, check_timing
from ..kernels.jit import Array
from ..kernels.random import random_states
from ..kernels.routing.fields import is_rich
from ..kernels.routing.moves import RICH_MOVES, USUAL_MOVES, Moves
from ..kernels.routing.network import Network
from ..kernels.routing.opening import open_search
from ..kernels.routing.plans import blank_plan
from ..kernels.routing.records import Travel
from ..kernels.routing.search import Search, insert_unserved
from ..kernels.routing.timetable import all_legs
from .breeding import breed, can_breed
from .fewest import fit_the_last, shrink_fleet
from .homeward import check_homeward
from .loading import Load, load, solve_loads
from .race import race
from .risk.rounds import search_reliably
from .risk.static import Margins, Rows
from .sectors import is_divisible, solve_by_sectors
from .solution import Solution, solution_of
from .solvers import (
    Allowance,
    Annealing,
    PaperSearch,
    Solver,
    check_solver,
    run_iterations,
)
from .threads import thread_count

# Default iterations. One of the paper's explores a whole tree, and can cost a hundred of the other.
_ITERATIONS = 200_000
_PAPER_ITERATIONS = 3_000
# A solve is long enough for swapping tails to pay, and more so where time limits bind.
_PLAIN_MOVES = USUAL_MOVES._replace(tail_swaps=0.1)
# There, the nearest routes often have no time. Tuned on the wave files, solved as static problems.
_TIMED_MOVES = USUAL_MOVES._replace(tail_swaps=0.3, near=24)
# Rich routes are harder to rearrange, so a long search starts hotter and swaps more tails.
_RICH_SEARCH = Annealing(start_temperature=2.5)
_RICH_MOVES = RICH_MOVES._replace(tail_swaps=0.35, removed=12.0)
# Where values leave many requests unserved, a trial retries more of them.
_PRIZE_MOVES = Moves(split=0.4, tail_swaps=0.1, most_retried=7, large=120, near=20)
_DEAR = 1e7  # a cost that outweighs any saving in distance


def solve(
    problem: Problem,
    *,
    iterations: int | None = None,
    seconds: float | None = None,
    solver: Solver = Annealing(),
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    vehicles_first: bool = False,
    timing: Timing | None = None,
) -> Solution:
    """Serve as many requests as possible, required ones first, and then at the least cost.

    Args:
        iterations: The budget, 200,000 by default. It is spent on one thread, and a seed always
            gives the same result.
        seconds: The other kind of budget, set-up included. Each of `threads` then runs a search.
        progress: Called with the share of the budget that is spent.
        vehicles_first: Whether to use as few vehicles as can be, whatever that costs.
        timing: How real durations differ from the stated ones. With a reliability, every stop and
            every return has at least that chance to be on time.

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
    check_timing(timing)
    check_homeward(problem.fleet, problem.travel)
    rich = vehicles_first or is_rich(problem.requests, problem.fleet)
    if rich and solver == Annealing():
        solver = _RICH_SEARCH
    load(loads_of(problem, solver, vehicles_first))

    began = time.perf_counter()
    margins = Margins(problem, timing) if timing and not timing.is_exact else None
    reopen = partial(_open, travel=margins.travel if margins else problem.travel, rich=rich)
    allowed = Allowance(solver, iterations, began + (seconds or np.inf), progress)
    is_usual = isinstance(solver, Annealing) and not (rich or margins)
    if is_usual and is_divisible(problem.requests, problem.fleet):
        legs, done = solve_by_sectors(problem.requests, problem.fleet, reopen, allowed, rngs)
        return solution_of(problem, legs, legs["distance"].sum(), done, began)
    rows = margins.rows() if margins else (problem.requests.copy(), problem.fleet.copy())
    network, search = reopen(rows, blank_plan(len(problem.requests)), rngs[0])
    insert_unserved(network, search)
    spent = 0

    def share_gone(done: int) -> float:
        return (
            (time.perf_counter() - began) / seconds
            if seconds
            else (spent + done + 1) / (iterations + 1)
        )

    if rich and len(network.prizes) == 0:
        spent += fit_the_last(network, search, share_gone)
    if vehicles_first:
        spent += shrink_fleet(network, search, share_gone)
    allowed = allowed._replace(iterations=(left := max(iterations - spent, 0)))
    if margins and margins.timing.is_cautious:
        reopen = partial(reopen, thrifty=vehicles_first)
        network, search, left = search_reliably(margins, network, search, reopen, allowed)
    elif is_usual and can_breed(network, allowed):
        network, search, left = breed(network, search, rngs[1:], allowed)
    elif seconds is None:
        run_iterations(solver, network, search, left, progress=progress)
    else:
        network, search, left = race(solver, network, search, rngs[1:], allowed.deadline, progress)
    legs = (margins.legs if margins else all_legs)(network, search)
    cost = (search.routes.summary if rich else legs)["distance"].sum()
    return solution_of(problem, legs, cost, spent + left, began, margins)


def loads_of(
    problem: Problem, solver: Solver = Annealing(), vehicles_first: bool = False
) -> list[Load]:
    """Return the kernels that a solve needs."""
    rich = vehicles_first or is_rich(problem.requests, problem.fleet)
    return solve_loads(solver, rich, problem.travel.traffic is not None)


def _open(
    rows: Rows, plan: Array, rng: Array, travel: Travel, rich: bool, thrifty: bool = False
) -> tuple[Network, Search]:
    """Set up a search. A `thrifty` one adds no vehicle to the plan's for the sake of cost."""
    requests, fleet = rows
    if thrifty:
        fleet["fixed_cost"][~np.isin(np.arange(len(fleet)), plan["vehicle"])] += _DEAR
    network, search = open_search(requests, fleet, travel, plan, rng, rich)
    prizes = np.where(requests["required"], np.inf, requests["value"])
    if (prizes < np.inf).any():
        network = network._replace(prizes=prizes, moves=_PRIZE_MOVES)
    elif rich:
        network = network._replace(moves=_RICH_MOVES)
    else:
        network = network._replace(moves=_TIMED_MOVES if network.timed else _PLAIN_MOVES)
    return network, search
