"""Carrying out decisions, and letting time pass."""

from dataclasses import replace

import numpy as np

from ...instances.checks import real_number
from ...instances.routing.row_checks import MAX_VALUE
from ...instances.routing.travel import check_locations
from ...kernels.jit import Array
from ...kernels.routing.records import BREAK, LEG, NONE, VISIT
from ...offline.homeward import direct_legs
from ...offline.risk.course import ROUNDING
from ...strategies.routing.ballots import lanes
from ...strategies.routing.records import OPEN, Decision, Pool, Scenario, State
from .driving.departures import Departures, drive_between
from .state import changed, check_state, try_change, warm_pool
from .tracking.progress import awaited, overdue, reports_due, retimed
from .tracking.settling import absorbed, adopted


def step(state: State, decision: Decision) -> State:
    """Adopt a decision, and send off the vehicles that are to leave now."""
    check_state(state)
    plan, wait_until, relocations = _checked(state, decision)
    before, state = state, changed(state, plan=plan, wait_until=wait_until)
    if state.tracking and state.tracking.timing.is_cautious:
        state = adopted(before, state)
    for leg in relocations:
        state = _relocate(state, leg)
    return depart(state, due_now(state))


def due_now(state: State) -> Array:
    """Mark the vehicles that are to leave now. Each settling may move their moments by a hair."""
    soon = state.now + (ROUNDING if state.tracking else 0.0)
    return state.fleet["in_service"] & (state.moves["depart"] <= soon) & ~awaited(state)


def advance(state: State, now: float) -> State:
    """Let time pass. Vehicles make the moves that fall due before `now`, so no promise breaks.

    Where reports are awaited, a vehicle that has not made its own is taken to be overdue.
    """
    check_state(state)
    now = real_number("now", now, 0, MAX_VALUE)
    if now < state.now:
        raise ValueError(f"time cannot go back from {state.now:g} to {now:g}")
    later = pass_time(state, now, False)
    if silent := overdue(later):
        return absorbed(retimed(later, silent))
    return later if now == state.now else changed(later)


def pass_time(state: State, now: float, held: Array | bool) -> State:
    """Do the work of `advance`, but for the `held` vehicles. The moves are left out of date."""
    while (due := state.fleet["in_service"] & (state.moves["depart"] < now)).any():
        if not (due := due & ~(awaited(state) | held)).any():
            break
        state = depart(state, due)
    if now == state.now:
        return state
    fleet = state.fleet.copy()
    fleet["ready"] = np.where(fleet["in_service"], np.maximum(fleet["ready"], now), fleet["ready"])
    return replace(state, now=now, fleet=fleet)


def next_decision(state: State) -> float:
    """Return when a vehicle next becomes free, stops waiting or is overdue; inf if none will."""
    check_state(state)
    ready = state.fleet["ready"]
    times = np.where(ready > state.now, ready, state.moves["depart"])
    if state.tracking:
        times = np.minimum(times, reports_due(state))
    return float(times[state.fleet["in_service"]].min(initial=np.inf))


def finish(state: State) -> State:
    """Carry out the plan to the end of the day, with no more waiting than it needs."""
    check_state(state)
    return play_out(changed(state, wait_until=np.zeros(len(state.fleet))))


def play_out(state: State) -> State:
    """Make every planned move, and return each vehicle as soon as it is done."""
    while (due := state.fleet["in_service"] & (state.moves["request"] != NONE)).any():
        state = depart(state, due)
    return send_home(state, state.fleet["in_service"])


def send_home(state: State, vehicles: Array) -> State:
    """End the day of the marked vehicles, which have no open requests, once they are free."""
    while (due := vehicles & state.fleet["in_service"]).any():  # A break may come first.
        state = depart(replace(state, moves=direct_legs(state.fleet, state.travel)), due)
    return state


def depart(state: State, leaving: Array) -> State:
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
    limits = state.fleet[number]
    leg = drive_between(state, number, limits, target)
    too_far = (
        leg["distance"] > limits["longest_distance"]
        or leg["driving"] + leg["jam"] > limits["longest_drive"]
    )
    too_far |= state.tracking is not None and leg["arrive"] > state.tracking.leave_by[number]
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
