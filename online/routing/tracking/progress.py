"""Keeping a state's begun legs and vehicles in step with what is known of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....instances.routing.timing import Timing
from ....instances.routing.traffic import time_at_wheel
from ....kernels.jit import Array
from ....kernels.routing.records import LEG, Travel
from ....offline.risk.course import ROUNDING
from ....offline.risk.factors import Factors, Paces, prior_factors
from ....strategies.routing.records import State, Tracking
from .timeline import PROGRESS, Silence, expectations, loading_time, retime


def tracked(state: State) -> State:
    """Return the state with a tracking, which if it is new expects the stated durations."""
    if state.tracking:
        return state
    given = state.fleet.copy()
    given["longest_drive"] += time_at_wheel(state.legs, len(given))
    progress = expectations(state.legs, state.requests, given, Paces(1.0, 1.0))
    ended = np.zeros(len(given))
    np.maximum.at(ended, state.legs["vehicle"], progress["end"])
    given["ready"][given["ready"] <= ended + ROUNDING] = 0.0  # Only a hold-up binds a report.
    nothing = np.zeros((len(given), 3)), np.full(len(given), np.inf), np.zeros(len(given))
    speed = state.travel.speed
    tracking = Tracking(Timing(), False, speed, given, 1.0, 0.0, *nothing, progress)
    return replace(state, tracking=tracking)


def tracking_of(state: State) -> Tracking:
    assert state.tracking is not None
    return state.tracking


def with_tracking(state: State, **changes: Any) -> State:
    return replace(state, tracking=replace(tracking_of(state), **changes))


def paces_of(state: State) -> Paces:
    """Return the paces that the state plans with."""
    tracking = tracking_of(state)
    return Paces(tracking.speed / state.travel.speed, tracking.service_pace)


def stated_travel(state: State) -> Travel:
    """Return the travel as it was given."""
    return state.travel._replace(speed=state.tracking.speed) if state.tracking else state.travel


def believed_factors(state: State) -> Factors:
    """Return what the day's reports so far say of its durations."""
    tracking = tracking_of(state)
    drive, service = prior_factors(tracking.timing)
    logs = tracking.progress["drive_log"], tracking.progress["service_log"]
    return Factors(drive.given(logs[0]), service.given(logs[1]))


def with_begun(state: State, legs: list[np.void]) -> Tracking:
    """Return the state's tracking, with these legs begun as well."""
    tracking, known = tracking_of(state), len(state.legs)
    progress = np.empty(known + len(legs), PROGRESS)
    begun = expectations(np.array(legs, LEG), state.requests, tracking.fleet, paces_of(state))
    progress[:known], progress[known:] = tracking.progress, begun
    return replace(tracking, progress=progress)


def without_leg(state: State, index: int) -> State:
    """Forget a leg that has begun."""
    if state.tracking:
        state = with_tracking(state, progress=np.delete(state.tracking.progress, index))
    return replace(state, legs=np.delete(state.legs, index))


def awaited(state: State) -> Array:
    """Mark the vehicles (V,) that may not go on before they report."""
    marks = np.zeros(len(state.fleet), bool)
    if state.tracking and state.tracking.awaits_reports:
        marks[state.legs["vehicle"][state.tracking.progress["awaited"] > 0]] = True
    return marks


def reports_due(state: State) -> Array:
    """Return when each vehicle (V,) in service is next expected to report, or inf."""
    times = np.full(len(state.fleet), np.inf)
    if state.tracking and state.tracking.awaits_reports:
        progress, legs = state.tracking.progress, state.legs
        is_driving = (progress["arrived"] == np.inf) & (progress["drive"] > 0)
        pending = (progress["awaited"] > 0) & state.fleet["in_service"][legs["vehicle"]]
        due = np.where(is_driving, legs["arrive"], progress["end"])
        np.minimum.at(times, legs["vehicle"][pending], due[pending])
    return times


def overdue(state: State) -> list[int]:
    """Return the vehicles from which a report should have come by now."""
    return np.flatnonzero(reports_due(state) <= state.now).tolist() if state.tracking else []


def retimed(state: State, vehicles: list[int]) -> State:
    """Bring these vehicles' times up to date. The plan must then be settled."""
    tracking = tracking_of(state)
    legs, progress = state.legs.copy(), tracking.progress.copy()
    fleet, aboard = state.fleet.copy(), state.aboard.copy()
    spreads = (factor.spread for factor in prior_factors(tracking.timing))
    silence = Silence(state.now, *spreads) if tracking.awaits_reports else None
    for vehicle in vehicles:
        own = np.flatnonzero(legs["vehicle"] == vehicle)
        own_legs, own_progress = legs.take(own), progress.take(own)
        before = own_legs["start"].tolist()
        retime(own_legs, own_progress, state.requests, state.travel, silence)
        legs[own], progress[own] = own_legs, own_progress
        for index in np.flatnonzero(aboard["vehicle"] == vehicle):
            request, _, since = aboard[index].tolist()
            aboard["since"][index] = loading_time(own_legs, before, request, since)
        held_until = max(state.now, tracking.fleet["ready"][vehicle])
        fleet["ready"][vehicle] = own_progress["end"].max(initial=held_until)
    state = with_tracking(state, progress=progress)
    return replace(state, legs=legs, fleet=fleet, aboard=aboard)


def put_off_breaks(vehicle: np.void, given: Array | None = None) -> None:
    """A break whose window a delay has passed is taken as soon as the driver is free.

    Args:
        given: (BREAKS, 3) the vehicle's breaks as they first were, to put them off from there.
    """
    breaks, free = vehicle["breaks"], vehicle["ready"]
    due = np.count_nonzero(breaks[:, 0])
    if given is not None and due:
        breaks[:due] = given[given[:, 0] > 0][-due:]
    for pause in breaks[:due]:
        pause[2] = max(pause[2], free)
        free = max(free, pause[1]) + pause[0]
