"""Making and changing states. Every change recomputes the vehicles' next moves from the plan."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...instances.checks import real_number, whole_number
from ...instances.routing.problem import RequestId, check_fleet_travel
from ...instances.routing.row_checks import MAX_VALUE
from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.random import random_states
from ...kernels.routing.network import Network
from ...kernels.routing.opening import open_search
from ...kernels.routing.plans import blank_plan
from ...kernels.routing.records import LEG, NONE, REQUEST, Travel
from ...kernels.routing.search import Search
from ...offline.homeward import check_homeward, late_home
from ...strategies.routing.records import Pool, Scenario, State
from .driving.cargo import planning_rows
from .driving.moves import plan_moves, take_break

_NO_DRAWS = np.zeros(1, np.uint64)  # the random state of a search that is only read


def start(fleet: Array, travel: Travel, *, now: float = 0.0, seed: int = 0) -> State:
    """Return the state of a day on which nothing has been offered yet."""
    now = real_number("now", now, 0, MAX_VALUE)
    fleet = on_call(fleet, travel, now)
    state = State(
        now=now,
        opened=float(fleet["ready"].min()) if len(fleet) else now,
        travel=travel,
        fleet=fleet,
        requests=np.zeros(0, REQUEST),
        ids=(),
        status=np.zeros(0, np.int8),
        plan=blank_plan(0),
        wait_until=np.zeros(len(fleet)),
        moves=np.zeros(0, LEG),
        legs=np.zeros(0, LEG),
        pool=warm_pool((), blank_plan(0, 0)),
        seed=whole_number("seed", seed),
        draws=0,
    )
    return changed(state)


def on_call(fleet: Array, travel: Travel, now: float) -> Array:
    """Return a checked copy of vehicles that have stood by until now."""
    fleet = check_fleet_travel(fleet, travel).copy()
    check_homeward(fleet, travel)
    for number in np.flatnonzero(fleet["breaks"][:, 0, 0]):
        vehicle = fleet[number]
        while vehicle["breaks"][0, 0] > 0 and vehicle["breaks"][0, 2] < now:
            take_break(vehicle, vehicle["ready"])
    fleet["ready"] = np.maximum(fleet["ready"], now)
    fleet["in_service"] &= ~late_home(fleet, travel)
    return fleet


def check_state(state: State) -> None:
    if not isinstance(state, State):
        hint = "; unpack what the last call returned" if isinstance(state, tuple) else ""
        raise ValueError(f"state must be a State, from start, not {type(state).__name__}{hint}")


def number_of(state: State, request: RequestId) -> int:
    if request not in state.ids:
        raise ValueError(f"no request has the id {request!r}")
    return state.ids.index(request)


def changed(state: State, **changes: Any) -> State:
    """Return the state with these fields changed, its moves up to date, and its arrays frozen."""
    result = try_change(state, **changes)
    if result is None:
        raise ValueError("the plan must serve every open request within all limits")
    return result


def try_change(state: State, **changes: Any) -> State | None:
    """Like `changed`, but return None if the plan would not keep every promise."""
    state = replace(state, **changes)
    numbers = state.open
    return with_moves(state, numbers, *open_promises(state, numbers))


def with_moves(state: State, numbers: Array, network: Network, search: Search) -> State | None:
    """Do the work of `try_change`, given a search whose best plan is the state's."""
    if (moves := plan_moves(state, network, search)) is None:
        return None
    moves = renumbered(moves, numbers)
    pool = warm_pool(state.pool.scenarios, state.pool.plans)
    return frozen_state(replace(state, moves=moves, pool=pool))


def frozen_state(state: State) -> State:
    """Make the arrays read-only: states share them."""
    for record in filter(None, (state, state.pool, state.tracking)):
        for value in vars(record).values():
            if isinstance(value, np.ndarray):
                frozen(value)
    return state


def open_promises(state: State, numbers: Array, rng: Array = _NO_DRAWS) -> tuple[Network, Search]:
    """Set up a search over the requests with these numbers, from the state's plan."""
    requests, plan = planning_rows(state, numbers), state.plan.take(numbers)
    return open_search(requests, state.fleet.copy(), state.travel, plan, rng)


def whole_plan(state: State, numbers: Array, visits: Array) -> Array:
    """Spread visits (..., len(numbers)) over plans that have a place for every request."""
    plan = blank_plan(*visits.shape[:-1], len(state.requests))
    plan[..., numbers] = visits
    return plan


def renumbered(legs: Array, numbers: Array, beyond: int = NONE) -> Array:
    """Change the legs' requests, in place, from a search's numbering to the state's."""
    local = legs["request"]
    legs["request"] = np.append(numbers, [beyond, NONE])[np.minimum(local, len(numbers))]
    return legs


def draw(state: State, count: int) -> tuple[State, Array]:
    """Return `count` random states that no other call on this day gets."""
    return replace(state, draws=state.draws + 1), random_states(count, state.seed, state.draws)


def warm_pool(scenarios: tuple[Scenario, ...], plans: Array) -> Pool:
    """Return a pool that `refill` can go on from, but that no strategy can read yet."""
    legs, numbers = np.zeros((0, 0), LEG), np.zeros((0, 0))
    return Pool(scenarios, plans, np.zeros(0, int), np.zeros(0), legs, legs, numbers, numbers)
