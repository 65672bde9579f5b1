"""One scenario: drawing its future, and repairing and improving its plan."""

import threading
from typing import NamedTuple

import numpy as np

from ....instances.files.documents import at
from ....instances.routing.problem import Sampler, check_requests_fit
from ....instances.routing.row_checks import refuse
from ....instances.routing.streets.places import move_to_stand_ins
from ....kernels.jit import Array
from ....kernels.routing.moves import USUAL_MOVES, Moves
from ....kernels.routing.opening import open_search
from ....kernels.routing.plans import blank_plan, joined
from ....kernels.routing.records import LEG, NONE, REQUEST, Travel
from ....kernels.routing.search import insert_unserved, restart
from ....kernels.routing.searches.batch import mend
from ....kernels.routing.searches.regret import swap_costs
from ....kernels.routing.timetable import first_legs
from ....offline.solvers import NearestNeighbor, run_iterations, run_until
from ....strategies.routing import tuning
from ....strategies.routing.records import Scenario, State
from ..policies import Policy
from ..tracking.planning import shift_sampled

NO_FUTURE = Scenario(np.zeros(0, REQUEST), blank_plan(0))
NO_COSTS = np.zeros(0)
_VOTING_MOVES = USUAL_MOVES._replace(tail_swaps=tuning.TAIL_SWAPS)


class Present(NamedTuple):
    """What all scenarios share. K requests are open."""

    now: float
    requests: Array  # (K,)
    guarantee: Array  # (K,) VISIT
    fleet: Array
    travel: Travel
    deciding: Array  # the vehicles that a search keeps close to, or (0,) if it works everywhere


class Job(NamedTuple):
    scenario: Scenario
    visits: Array  # (K,) of the open requests, to start from
    iterations: int


class Solved(NamedTuple):
    scenario: Scenario
    visits: Array  # (K,)
    served: int
    distance: float
    legs: Array  # (2, V), as `first_legs` writes them
    swap_costs: Array  # (K + sampled,), if the policy asks for them


def sample_scenario(state: State, sampler: Sampler, policy: Policy, seed: int) -> Scenario:
    """Draw a future, using `seed` and `seed + 1`. Its requests are in no plan yet."""
    future, closes = _draw(state, sampler, seed), state.fleet["closes"].max(initial=0.0)
    if policy.closing_rush and closes < np.inf:
        extra = _draw(state, sampler, seed + 1)
        rush = extra["reveal"] > closes - policy.closing_rush * (closes - state.opened)
        future = joined(future, extra.compress(rush))
    return Scenario(future, blank_plan(len(future)))


def _draw(state: State, sampler: Sampler, seed: int) -> Array:
    drawn = sampler(seed, state.now, state.requests)
    with at("the sampler drew a bad future"):
        future = check_requests_fit(drawn, state.fleet, state.travel).copy()
        past = future["reveal"] < state.now
        refuse(past, "request", "reveal", future["reveal"], f"it is {state.now:g} already")
    move_to_stand_ins(future, state.travel)
    shift_sampled(state, future)
    return future


def still_ahead(scenario: Scenario, now: float) -> Scenario:
    """Leave out the sampled requests that were due by `now`."""
    ahead = np.flatnonzero(scenario.future["reveal"] > now)
    return Scenario(scenario.future.take(ahead), scenario.visits.take(ahead))


def solve_scenario(
    present: Present,
    job: Job,
    policy: Policy,
    rng: Array,
    deadline: float | None,
    stop: threading.Event,
) -> Solved:
    """Return a plan for the scenario that keeps every promise, even without its sampled stops."""
    known, solver = len(present.requests), policy.solver
    future, visits = still_ahead(job.scenario, present.now)
    requests, warm = joined(present.requests, future), joined(job.visits, visits)
    requests["required"][known:] = False
    network, search = open_search(requests, present.fleet, present.travel, warm, rng)
    if network.rules is None:
        network = network._replace(moves=plain_moves(policy))
    if len(present.deciding):
        remoteness = network.distance[network.start[present.deciding], : len(requests)].min(axis=0)
        search = search._replace(focus=remoteness.argsort(kind="stable")[: tuning.FOCUS])
    legs = np.empty((2, len(present.fleet)), LEG)

    def improve() -> bool:
        insert_unserved(network, search)
        mend(network, search, known, mending(policy))
        if deadline is None:
            run_iterations(solver, network, search, job.iterations, stop)
        else:
            run_until(solver, network, search, deadline, stop)
        return first_legs(network, search, known, legs)

    if not improve():
        # A search never loses a promise that it starts with, though on non-metric roads it may
        # come to depend on a sampled stop.
        guarantee = joined(present.guarantee, blank_plan(len(requests) - known))
        restart(network, search, guarantee)
        if isinstance(solver, NearestNeighbor) or not improve():
            restart(network, search, guarantee)
            first_legs(network, search, known, legs)
    best, tally = search.best, search.tally[0]
    return Solved(
        Scenario(future, best[known:]),
        best[:known],
        int(np.count_nonzero(best["vehicle"] != NONE)),
        tally["best_distance"],
        legs,
        swap_costs(network, search) if policy.regrets else NO_COSTS,
    )


def plain_moves(policy: Policy) -> Moves:
    """Return the moves of a plain search. Long routes without windows gain by swapping tails."""
    return _VOTING_MOVES if policy.rehearses and policy.closing_rush else USUAL_MOVES


def mending(policy: Policy) -> int:
    """Return the iterations that go to promises for which a plan had no room."""
    return tuning.MENDING if policy.rehearses else 0
