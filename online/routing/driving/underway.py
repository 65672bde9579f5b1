"""Changing legs that have begun. The states returned still need a plan that fits them."""

from dataclasses import replace

import numpy as np

from ....kernels.routing.records import BREAK, NONE, PAIR, PICKUP, RELOCATION, RETURN
from ....strategies.routing.records import CARRIED, OPEN, State
from ..tracking.progress import put_off_breaks, without_leg
from .cargo import take_on
from .departures import place_vehicle


def legs_underway(state: State, vehicle: int) -> list[int]:
    """Return the indices of a vehicle's legs whose service, or whose end, is still to come."""
    return np.flatnonzero(
        (state.legs["vehicle"] == vehicle) & (state.legs["start"] > state.now)
    ).tolist()


def release(state: State, index: int) -> State:
    """Turn a leg into a mere relocation, and leave its stop to be planned again."""
    fleet, status, legs, aboard = (
        state.fleet.copy(),
        state.status.copy(),
        state.legs.copy(),
        state.aboard,
    )
    leg = legs[index]
    number, vehicle = int(leg["request"]), fleet[int(leg["vehicle"])]
    if number != NONE:
        vehicle["most_stops"] += 1
        if _picks_up(state, leg):
            aboard = aboard[aboard["request"] != number]
        else:
            status[number] = OPEN
            take_on(vehicle, state.requests[number], -1)
        if leg["loaded"] != NONE:
            aboard = np.append(aboard, np.array([(number, leg["vehicle"], leg["loaded"])], CARRIED))
    leg["request"], leg["start"], leg["stop"], leg["loaded"] = (
        NONE,
        leg["arrive"],
        RELOCATION,
        NONE,
    )
    vehicle["ready"] = max(leg["arrive"], state.now)
    return replace(state, fleet=fleet, status=status, legs=legs, aboard=aboard)


def hold_up(state: State, vehicle: int, by: float) -> State:
    """Let a vehicle lose time. A stop that it can then not make is released."""
    fleet, legs, aboard = state.fleet.copy(), state.legs.copy(), state.aboard.copy()
    limits, is_missed = fleet[vehicle], False
    drives = [index for index in legs_underway(state, vehicle) if legs["stop"][index] != BREAK]
    if not drives:
        limits["ready"] += by
    else:
        leg = legs[drives[-1]]
        leg["arrive"] = max(leg["arrive"], state.now) + by
        start, is_missed = _service_start(state, leg, max(leg["arrive"], leg["start"]))
        limits["ready"], leg["start"] = limits["ready"] + start - leg["start"], start
        aboard["since"][aboard["request"] == leg["request"]] = start
    state = replace(state, fleet=fleet, legs=legs, aboard=aboard)
    state = release(state, drives[-1]) if is_missed else state
    put_off_breaks(state.fleet[vehicle])  # The array is still this call's own.
    return state


def recall(state: State, vehicle: int) -> State:
    """Take back a return that is ordered but has not begun, as what comes before it changes."""
    own = np.flatnonzero(state.legs["vehicle"] == vehicle)
    if len(own) < 2 or state.fleet["in_service"][vehicle]:
        return state
    before, last = state.legs[own[-2:]]
    if last["stop"] != RETURN or last["depart"] <= state.now:
        return state
    fleet = state.fleet.copy()
    free = last["arrive"] - last["driving"] - last["jam"] if last["breaks"] else last["depart"]
    place_vehicle(fleet[vehicle], before, free)
    fleet["in_service"][vehicle] = True
    return without_leg(replace(state, fleet=fleet), own[-1])


def _picks_up(state: State, leg: np.void) -> bool:
    return leg["stop"] == PICKUP and state.requests["goods"][leg["request"]] == PAIR


def _service_start(state: State, leg: np.void, arrival: float) -> tuple[float, bool]:
    """Return when service could start after this arrival, and whether that is too late."""
    if leg["request"] == NONE:
        return arrival, False
    request = state.requests[leg["request"]]
    if _picks_up(state, leg):
        gaps, closes = request["pickup_gaps"], request["pickup_closes"]
    else:
        ride_ends = leg["loaded"] + request["pickup_service"] + request["longest_ride"]
        gaps, closes = request["gaps"], np.fmin(request["closes"] + request["most_late"], ride_ends)
    start = next((opens for shuts, opens in gaps if shuts < arrival < opens), arrival)
    return start, bool(start > max(closes, leg["start"]))
