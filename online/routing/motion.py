"""Carrying out decisions, and letting time pass."""

from dataclasses import replace

import numpy as np

from ...instances.checks import real_number
from ...instances.routing.row_checks import MAX_VALUE
from ...instances.routing.travel import check_locations
from ...kernels.jit import Array
from ...kernels.routing.plans import joined
from ...kernels.routing.records import LEG, NONE, VISIT
from ...offline.homeward import direct_legs
from ...strategies.routing.ballots import lanes
from ...strategies.routing.records import DISPATCHED, OPEN, Decision, Pool, Scenario, State
from .state import changed, check_state, try_change, warm_pool

_LOCATION = ("x", "y", "place")


def step(state: State, decision: Decision) -> State:
    """Adopt a decision, and send off the vehicles that are to leave now."""
    check_state(state)
    plan, wait_until, relocations = _checked(state, decision)
    state = changed(state, plan=plan, wait_until=wait_until)
    for leg in relocations:
        state = _relocate(state, leg)
    return _depart(state, state.fleet["in_service"] & (state.moves["depart"] <= state.now))


def advance(state: State, now: float) -> State:
    """Let time pass. Vehicles make the moves that fall due before `now`, so no promise breaks."""
    check_state(state)
    now = real_number("now", now, 0, MAX_VALUE)
    if now < state.now:
        raise ValueError(f"time cannot go back from {state.now:g} to {now:g}")
    while (due := state.fleet["in_service"] & (state.moves["depart"] < now)).any():
        state = _depart(state, due)
    if now == state.now:
        return state
    fleet = state.fleet.copy()
    fleet["ready"] = np.where(fleet["in_service"], np.maximum(fleet["ready"], now), fleet["ready"])
    return changed(state, now=now, fleet=fleet)


def next_decision(state: State) -> float:
    """Return when a vehicle next becomes free or stops waiting, or inf if none will."""
    check_state(state)
    ready, depart = state.fleet["ready"], state.moves["depart"]
    times = np.where(ready > state.now, ready, depart)
    return float(times[state.fleet["in_service"]].min(initial=np.inf))


def finish(state: State) -> State:
    """Carry out the plan to the end of the day, with no more waiting than it needs."""
    check_state(state)
    return play_out(changed(state, wait_until=np.zeros(len(state.fleet))))


def play_out(state: State) -> State:
    """Make every planned move, and return each vehicle as soon as it is done."""
    while (due := state.fleet["in_service"] & (state.moves["request"] != NONE)).any():
        state = _depart(state, due)
    return send_home(state, state.fleet["in_service"])


def send_home(state: State, vehicles: Array) -> State:
    """End the day of the marked vehicles, which have no open requests, once they are free."""
    return _depart(replace(state, moves=direct_legs(state.fleet, state.travel)), vehicles)


def _depart(state: State, leaving: Array) -> State:
    """Begin the next move of each marked vehicle."""
    if not leaving.any():
        return state
    fleet, status, plan = state.fleet.copy(), state.status.copy(), state.plan.copy()
    pool, begun = state.pool, []
    for leg in state.moves[leaving]:
        vehicle, request = fleet[int(leg["vehicle"])], leg["request"]
        if request == NONE:
            vehicle["in_service"] = False
            has_moved = leg["distance"] > 0 or leg["vehicle"] in state.legs["vehicle"]
            if not has_moved or leg["distance"] == np.inf:
                continue
        else:
            pool = _hand_over(state, pool, leg, leaving)
            status[request], plan[request] = DISPATCHED, (NONE, 0, 0)
            vehicle["capacity"] = max(vehicle["capacity"] - state.requests[request]["demand"], 0)
        service = 0.0 if request == NONE else state.requests[request]["service"]
        place_vehicle(vehicle, leg, leg["start"] + service)
        begun.append(leg)
    return changed(
        state,
        fleet=fleet,
        status=status,
        plan=plan,
        pool=pool,
        wait_until=np.where(leaving, 0.0, state.wait_until),
        legs=joined(state.legs.copy(), np.array(begun, LEG)),
    )


def place_vehicle(vehicle: np.void, leg: np.void, ready: float) -> None:
    """Put a row of the fleet at the end of a leg."""
    for name in _LOCATION:
        vehicle[name] = leg[name]
    vehicle["ready"] = ready


def _relocate(state: State, target: np.void) -> State:
    """Send an idle vehicle to a place, unless it is there or could not keep its promises."""
    number = int(target["vehicle"])
    if number not in state.idle:
        return state
    trip = state.fleet[[number]]
    for name in _LOCATION:
        trip[f"end_{name}"] = target[name]
    leg = direct_legs(trip, state.travel)
    leg["vehicle"] = number
    if not state.now < leg["arrive"][0] < np.inf:
        return state
    fleet = state.fleet.copy()
    place_vehicle(fleet[number], leg[0], leg["arrive"][0])
    return try_change(state, fleet=fleet, legs=joined(state.legs.copy(), leg)) or state


def _hand_over(state: State, pool: Pool, leg: np.void, leaving: Array) -> Pool:
    """Where a plan gives the leg's request to a twin of its vehicle, swap their routes."""
    idle, vehicle = state.idle, leg["vehicle"]
    if len(idle) < 2 or vehicle not in idle or not pool.scenarios:
        return pool
    lane = lanes(state)
    twins = idle[(lane == lane[idle == vehicle]) & ~(leaving[idle] & (idle <= vehicle))]
    plans, scenarios = pool.plans.copy(), list(pool.scenarios)
    for index in np.flatnonzero(np.isin(plans["vehicle"][:, leg["request"]], twins)):
        swap = np.append(np.arange(len(state.fleet)), NONE)
        other = plans["vehicle"][index, leg["request"]]
        swap[[vehicle, other]] = other, vehicle
        future, visits = scenarios[index].future, scenarios[index].visits.copy()
        for labels in (plans["vehicle"][index], visits["vehicle"]):
            labels[:] = swap[labels]
        scenarios[index] = Scenario(future, visits)
    return warm_pool(tuple(scenarios), plans)


def _checked(state: State, decision: Decision) -> tuple[Array, Array, Array]:
    if not isinstance(decision, Decision):
        raise ValueError(f"a strategy must return a Decision, not {type(decision).__name__}")
    plan, vehicles = np.array(decision.plan), len(state.fleet)
    if plan.dtype != VISIT or plan.shape != state.plan.shape:
        raise ValueError("a decision's plan must have the form of the state's plan")
    plan["vehicle"][state.status != OPEN] = NONE
    if ((plan["vehicle"] < NONE) | (plan["vehicle"] >= vehicles)).any():
        raise ValueError(f"a decision's plan must use vehicles 0 to {vehicles - 1}")
    waits = np.zeros(vehicles) if decision.wait_until is None else decision.wait_until
    waits = np.array(waits, dtype=float)
    if waits.shape != (vehicles,) or np.isnan(waits).any():
        raise ValueError(f"a decision's wait_until must hold {vehicles} times, and no NaN")
    if decision.relocations is None:
        return plan, waits, np.zeros(0, LEG)
    relocations = np.array(decision.relocations, ndmin=1)
    if relocations.dtype != LEG or relocations.ndim != 1:
        raise ValueError("a decision's relocations must be legs, such as rows of pool.first")
    check_locations(state.travel, relocations, "relocation")
    return plan, waits, relocations
