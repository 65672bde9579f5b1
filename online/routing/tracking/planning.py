"""The paces and limits that a tracked state plans with."""

from dataclasses import replace

import numpy as np

from ....instances.routing.traffic import time_at_wheel
from ....kernels.jit import Array
from ....kernels.routing.plans import joined
from ....offline.risk.factors import Factors, planned_paces
from ....offline.risk.limits import DRIVING_TIME, VEHICLE_LIMITS, shift_requests
from ....strategies.routing.records import State
from .progress import put_off_breaks, tracking_of, with_tracking


def shifts_of(state: State) -> Array:
    """Return the shifts (V + R, 3) in force. A request that is new keeps the usual margin."""
    tracking = tracking_of(state)
    new = len(state.fleet) + len(state.requests) - len(tracking.shifts)
    if new == 0:
        return tracking.shifts
    return np.vstack([tracking.shifts, np.full((new, 3), -tracking.margin)])


def shift_known(state: State, rows: Array, numbers: Array) -> None:
    """Make the requests with these numbers into the rows to plan with, in place."""
    if state.tracking:
        shifts = shifts_of(state)[len(state.fleet) + numbers]
        shift_requests(rows, shifts, state.tracking.service_pace)


def shift_sampled(state: State, rows: Array) -> None:
    """Make sampled requests into the rows to plan with, in place."""
    if state.tracking:
        shifts = np.full((len(rows), 3), -state.tracking.margin)
        shift_requests(rows, shifts, state.tracking.service_pace)


def own_limits(state: State) -> Array:
    """Return the vehicles' limits (V, 3) as given, less the driving that they have done."""
    given, legs = tracking_of(state).fleet, state.legs
    limits = np.column_stack([given[name] for name in VEHICLE_LIMITS])
    limits[:, DRIVING_TIME] -= time_at_wheel(legs, len(given))
    return limits


def with_shifts(state: State, shifts: Array) -> State:
    """Put these shifts (V + R, 3) in force. The moves are left out of date."""
    fleet = state.fleet.copy()
    limits = np.maximum(own_limits(state) + shifts[: len(fleet)], 0.0)
    for name, column in zip(VEHICLE_LIMITS, limits.T, strict=True):
        fleet[name] = column
    return replace(state, fleet=fleet, tracking=replace(tracking_of(state), shifts=shifts))


def with_caution(state: State, share: float) -> State:
    """Keep only this share of every margin. Whatever plan fitted before still does."""
    shifts = shifts_of(state)
    state = with_tracking(state, margin=tracking_of(state).margin * share)
    return with_shifts(state, np.maximum(shifts, shifts * share))


def with_joined(state: State) -> State:
    """Track the vehicles that were added to the fleet."""
    tracking = tracking_of(state)
    known = len(tracking.fleet)
    places = [known] * (len(state.fleet) - known)
    shifts, tried = (np.insert(rows, places, 0.0, 0) for rows in (tracking.shifts, tracking.tried))
    fleet = joined(tracking.fleet, state.fleet[known:])
    leave_by = np.insert(tracking.leave_by, places, np.inf)
    return with_tracking(state, fleet=fleet, leave_by=leave_by, shifts=shifts, tried=tried)


def paced(state: State, factors: Factors) -> State:
    """Plan at the paces that these factors call for, and with breaks that can still be taken."""
    tracking, fleet = tracking_of(state), state.fleet.copy()
    paces = planned_paces(tracking.timing, factors)
    fleet["reload"] = tracking.fleet["reload"] * paces.service
    for vehicle in np.flatnonzero(fleet["breaks"][:, 0, 0]):
        put_off_breaks(fleet[vehicle], tracking.fleet["breaks"][vehicle])
    travel = state.travel._replace(speed=tracking.speed / paces.drive)
    tracking = replace(tracking, service_pace=paces.service)
    return replace(state, fleet=fleet, travel=travel, tracking=tracking)
