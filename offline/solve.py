"""Solving a problem whose requests are all known."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from ..instances.checks import positive_number, whole_number
from ..instances.notebooks import facts_html, some
from ..instances.routing.problem import Problem, RequestId
from ..instances.routing.timing import Timing, check_timing
from ..kernels.jit import Array
from ..kernels.random import random_states
from ..kernels.routing.fields import is_plain
from ..kernels.routing.moves import RICH_MOVES, Moves
from ..kernels.routing.network import Network
from ..kernels.routing.opening import open_search
from ..kernels.routing.plans import blank_plan
from ..kernels.routing.records import BREAK, NEVER, NONE, RELOAD, RETURN, Travel
from ..kernels.routing.search import Search, insert_unserved
from ..kernels.routing.timetable import all_legs
from .audit import costs
from .fewest import fit_the_last, load_squeeze, shrink_fleet
from .frames import legs_frame
from .homeward import check_homeward
from .race import race
from .risk.rounds import Rounds, search_reliably
from .risk.static import Margins, Rows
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
# Rich routes are harder to rearrange, so a long search starts hotter and swaps more tails.
_RICH_SEARCH = Annealing(start_temperature=2.5)
_RICH_MOVES = RICH_MOVES._replace(tail_swaps=0.35, removed=12.0)
# Where values leave many requests unserved, a trial retries more of them.
_PRIZE_MOVES = Moves(split=0.4, tail_swaps=0.1, most_retried=7, large=120, near=20)
_DEAR = 1e7  # a cost that outweighs any saving in distance


@dataclass(frozen=True, eq=False)
class Solution:
    """The best routes that `solve` found."""

    cost: float  # total distance, or the whole cost if the problem has costs or values
    # For each vehicle; empty if it serves nothing. A pair's id comes twice, and None is a reload,
    # but for the loading with which a route may begin.
    routes: list[list[Any]]
    unserved: list[RequestId]
    iterations: int
    seconds: float  # without compiling
    _legs: Array
    _problem: Problem | None = None
    _margins: Margins | None = None

    @property
    def distance(self) -> float:
        return round(float(self._legs["distance"].sum()), 9)  # drops the noise of adding tenths

    @property
    def legs(self) -> pl.DataFrame:
        """The legs with their times, as in a `Run`. Under noise, with chances as `planned_legs`."""
        frame = legs_frame(self._legs, self._problem.request_ids if self._problem else ())
        is_noisy = self._margins and self._margins.timing.is_noisy
        return self._margins.forecast(frame, self._legs) if self._margins and is_noisy else frame

    @property
    def costs(self) -> dict[str, float]:
        """The cost in its parts: vehicles, distance, time, waiting, lateness and unserved."""
        if self._problem is None:
            raise ValueError("only a solution from solve knows the parts of its cost")
        return costs(self._problem, self.legs)

    def _repr_html_(self) -> str:
        facts = {
            "Cost": f"{self.cost:,.1f}",
            "Distance": f"{self.distance:,.1f}",
            "Vehicles used": f"{sum(map(bool, self.routes)):,} of {len(self.routes):,}",
            "Unserved": some(self.unserved),
            "Search": f"{self.iterations:,} iterations in {self.seconds:,.2f} s",
        }
        return facts_html("Solution", facts)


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
    rich = vehicles_first or not (is_plain(problem.requests) and is_plain(problem.fleet))
    if rich and solver == Annealing():
        solver = _RICH_SEARCH
    in_traffic = problem.travel.traffic is not None
    load_kernels(solver, rich, in_traffic)
    if rich:
        load_squeeze(in_traffic)

    began = time.perf_counter()
    margins = Margins(problem, timing) if timing and not timing.is_exact else None
    reopen = partial(_open, travel=margins.travel if margins else problem.travel, rich=rich)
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
    left, deadline = max(iterations - spent, 0), began + (seconds or np.inf)
    if margins and margins.timing.is_cautious:
        reopen = partial(reopen, thrifty=vehicles_first)
        budget = Rounds(solver, left, deadline, progress)
        network, search, left = search_reliably(margins, network, search, reopen, budget)
    elif seconds is None:
        run_iterations(solver, network, search, left, progress=progress)
    else:
        network, search, left = race(solver, network, search, rngs[1:], deadline, progress)
    return _solution(problem, network, search, spent + left, began, margins)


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
    return network, search


def _solution(
    problem: Problem,
    network: Network,
    search: Search,
    iterations: int,
    began: float,
    margins: Margins | None,
) -> Solution:
    ids, legs = problem.request_ids, (margins.legs if margins else all_legs)(network, search)
    visits = legs[(legs["request"] != NONE) & (legs["stop"] != BREAK)]
    routes: list[list[Any]] = [[] for _ in range(len(problem.fleet))]
    for vehicle, request, stop, distance in visits[
        ["vehicle", "request", "stop", "distance"]
    ].tolist():
        if stop != RELOAD or routes[vehicle] or distance > 0:
            routes[vehicle].append(None if stop == RELOAD else ids[request])
    left_out = np.setdiff1d(np.arange(len(ids)), visits["request"])
    driven = np.isin(legs["vehicle"], visits["vehicle"]) | (legs["distance"] > 0)
    driven &= (legs["stop"] != RETURN) | (problem.fleet["returns"][legs["vehicle"]] != NEVER)
    values = problem.requests["value"][left_out]
    cost = (
        legs["distance"].sum() if network.rules is None else search.routes.summary["distance"].sum()
    )
    cost += values[values < np.inf].sum()
    if margins:  # The search's own cost is that of rows with margins.
        cost = sum(costs(problem, legs_frame(legs[driven], ids)).values())
    cost = round(float(cost), 9)
    unserved, seconds = [ids[request] for request in left_out], time.perf_counter() - began
    return Solution(cost, routes, unserved, iterations, seconds, legs[driven], problem, margins)
