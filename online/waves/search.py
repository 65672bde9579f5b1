"""The routing kernel, set up for an unlimited fleet that leaves in waves."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...instances.waves.day import Waves
from ...kernels.jit import Array
from ...kernels.random import random_states
from ...kernels.routing.moves import Moves
from ...kernels.routing.network import Network
from ...kernels.routing.opening import open_search
from ...kernels.routing.plans import blank_plan
from ...kernels.routing.records import NONE
from ...kernels.routing.search import Search, insert_unserved, restart
from ...kernels.routing.timetable import all_legs
from ...offline.race import race
from ...offline.solvers import Annealing, run_iterations
from .budget import WaveBudget
from .timing import first_waves

# Time, not load, fills these routes. Tuned on scenarios of competition days.
MOVES = Moves(split=0.2, tail_swaps=0.5, most_retried=7, large=60, near=32)
WINDOW_WEIGHT = 0.03  # an hour between two windows' middles counts as this many hours of driving
MOST_IN_USE = 0.75  # of a fleet, by a first plan, for the search to have enough to spare
FROM_NOTHING, FROM_A_PLAN = Annealing(1.2, 0.06), Annealing(0.45, 0.04)


class Planner(NamedTuple):
    """One search. It lives only within one decision."""

    network: Network
    search: Search


def open_planner(
    waves: Waves, ready: float, requests: Array, rng: Array, plan: Array | None = None
) -> Planner:
    """Serve the requests greedily, with vehicles that leave at `ready` or with a later wave."""
    rows = requests.copy()
    first = np.take(waves.times, first_waves(waves, rows))
    # A dispatch window that no vehicle would feel is left out, which makes the search quicker.
    rows["dispatch_opens"] = np.where(first > ready, first, 0.0)
    rows["reveal"], rows["required"] = 0.0, True
    start = blank_plan(len(rows)) if plan is None else plan

    def serve_with(vehicles: int) -> tuple[Network, Search]:
        fleet = waves.vehicle.repeat(vehicles)
        fleet["ready"] = ready
        opened = open_search(rows, fleet, waves.travel, start, rng)
        insert_unserved(*opened)
        return opened

    # Memory grows with the fleet, so a small one is tried first. One for each always suffices.
    few = max(len(rows) // 5 + 16, start["vehicle"].max(initial=0) + 1)
    network, search = serve_with(few)
    if few < len(rows) and search.routes.frontier[0] >= MOST_IN_USE * few:
        network, search = serve_with(len(rows))
    network = network._replace(moves=MOVES, moments=WINDOW_WEIGHT * _middles(waves, ready, rows))
    return Planner(network, search)


def route(
    waves: Waves,
    ready: float,
    requests: Array,
    plan: Array | None,
    budget: WaveBudget,
    seed: int,
    progress: Callable[[float], None] | None = None,
) -> tuple[list[Array], float]:
    """Spend what is left of the budget on serving all the requests. Return routes and distance."""
    if len(requests) == 0:
        return [], 0.0
    rngs = random_states(budget.threads, seed)
    solver, start = (FROM_NOTHING, None) if plan is None else (FROM_A_PLAN, _packed(plan))
    network, search = open_planner(waves, ready, requests, rngs[0], start)
    if budget.deadline is None:
        run_iterations(solver, network, search, budget.iterations, progress=progress)
    else:
        network, search, _ = race(solver, network, search, rngs[1:], budget.deadline, progress)
    legs = all_legs(network, search)
    visits = legs[legs["request"] != NONE]
    routes = np.split(visits["request"], np.flatnonzero(np.diff(visits["vehicle"])) + 1)
    return routes, round(float(legs["distance"].sum()), 9)


def return_to_best(planner: Planner) -> None:
    restart(*planner, planner.search.best)


def cannot_wait(planner: Planner, next_wave: float) -> Array:
    """Mark the requests (n,) whose current routes must leave before `next_wave`."""
    if not planner.network.timed:
        return np.zeros(len(planner.search.best), bool)
    stops, summary, vehicle_of, _ = planner.search.routes
    latest_departure = np.minimum(stops["latest_start"][:, 0], summary["dispatch_closes"])
    return (vehicle_of != NONE) & (latest_departure[vehicle_of] < next_wave)


def mean_leg(planners: list[Planner]) -> float:
    routes = np.concatenate([planner.search.routes.summary for planner in planners])
    return routes["distance"].sum() / max(routes["size"].sum() + (routes["size"] > 0).sum(), 1)


def _middles(waves: Waves, ready: float, rows: Array) -> Array:
    """Return the middle (n,) of the time in which each request can be served."""
    opens = np.maximum(np.maximum(rows["opens"], rows["dispatch_opens"]), ready)
    closes = np.minimum(rows["closes"], waves.vehicle["closes"])
    horizon = np.max(np.where(closes < np.inf, closes, opens), initial=ready)
    return (opens + np.minimum(closes, horizon)) / 2


def _packed(plan: Array) -> Array:
    """Renumber the vehicles from 0, as the plan may be cut from that of a larger fleet."""
    packed, served = plan.copy(), plan["vehicle"] != NONE
    packed["vehicle"][served] = np.unique(plan["vehicle"][served], return_inverse=True)[1]
    return packed
