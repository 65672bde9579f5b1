"""Carrying out decisions, and letting time pass."""

from dataclasses import replace

import numpy as np

from ...instances.checks import real_number
from ...instances.routing.row_checks import MAX_VALUE
from ...instances.routing.travel import check_locations
from ...kernels.jit import Array
from ...kernels.routing.records import BREAK, DEFAULT_VEHICLE, LEG, NONE, RELOCATION, VISIT
from ...offline.homeward import direct_legs
from ...strategies.routing.ballots import lanes
from ...strategies.routing.records import OPEN, Decision, Pool, Scenario, State
from .driving.departures import LOCATION, Departures
from .state import changed, check_state, try_change, warm_pool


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
    while (due := vehicles & state.fleet["in_service"]).any():  # A break may come first.
        state = _depart(replace(state, moves=direct_legs(state.fleet, state.travel)), due)
    return state


def _depart(state: State, leaving: Array) -> State:
    """Begin the next move of each marked vehicle."""
    if not leaving.any():
        return state
    departures, pool = Departures(state), state.pool
    for leg in state.moves[leaving]:
        if leg["request"] != NONE and leg["stop"] != BREAK:
            pool = _hand_over(state, pool, leg, leaving)
        departures.begin(leg)
    wait_until = np.where(leaving & (state.moves["stop"] != BREAK), 0.0, state.wait_until)
    return changed(state, pool=pool, wait_until=wait_until, **departures.changes())


def _relocate(state: State, target: np.void) -> State:
    """Send an idle vehicle to a place, unless it is there or could not keep its promises."""
    number = int(target["vehicle"])
    if number not in state.idle:
        return state
    trip = DEFAULT_VEHICLE.copy()
    for name in (*LOCATION, "ready", "pace", "profile"):
        trip[name] = state.fleet[name][number]
    for name in LOCATION:
        trip[f"end_{name}"] = trip[f"depot_{name}"] = target[name]
    leg, limits = direct_legs(trip, state.travel)[0], state.fleet[number]
    leg["vehicle"], leg["stop"] = number, RELOCATION
    too_far = (
        leg["distance"] > limits["longest_distance"] or leg["driving"] > limits["longest_drive"]
    )
    if too_far or not state.now < leg["arrive"] < np.inf:
        return state
    departures = Departures(state)
    departures.begin(leg)
    return try_change(state, **departures.changes()) or state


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
