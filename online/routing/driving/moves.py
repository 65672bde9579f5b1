"""Each vehicle's next move. It commits as late as it may, and rests while it waits."""

import numpy as np

from ....instances.routing.row_checks import MAX_VALUE
from ....instances.routing.traffic import arrival, departure, driven
from ....kernels.jit import Array
from ....kernels.routing.network import Network
from ....kernels.routing.records import (
    BREAK,
    FROM_DEPOT,
    LEG,
    NEVER,
    NONE,
    RELOAD,
    RELOCATION,
    RETURN,
    Travel,
)
from ....kernels.routing.search import Search
from ....kernels.routing.timetable import first_legs
from ....strategies.routing.records import State

_SHORTEST_WAIT = 1e-5  # on rich routes, whose last moments are known only about so well


def plan_moves(state: State, network: Network, search: Search) -> Array | None:
    """Return the moves (V,) of a search's best plan, or None if that does not serve everything."""
    moves, sound = _first_legs(network, search)
    if not sound:
        return None
    homing = _is_homing(state, moves)
    leave = _departures(moves, state.wait_until, homing, state.travel)
    if state.tracking:  # A wait at the stop takes up a slow drive, and a wait before it does not.
        safe = np.where(moves["request"] == NONE, np.inf, state.tracking.leave_by)
        leave = np.maximum(moves["depart"], np.minimum(leave, safe))
    if network.rules is not None and network.rules.confirm:
        moves = _replanned(network, search, moves, leave)
    else:
        drive = _unbroken_drives(moves, state.travel)
        moves["depart"], moves["arrive"] = leave, arrival(state.travel, leave, drive)
        moves["start"] = np.maximum(moves["start"], moves["arrive"])
        if state.travel.traffic is not None:
            goes = moves["arrive"] < np.inf
            moves["jam"][goes] = moves["arrive"][goes] - leave[goes] - moves["driving"][goes]
    # What to load is decided on arrival, so the way to the depot commits to nothing.
    on_the_way = (moves["stop"] == RELOAD) & (moves["distance"] + moves["driving"] > 0)
    only_drives = on_the_way | (homing & (moves["stop"] == RETURN))
    if only_drives.any():
        _relocate(moves, only_drives, state)
    return moves


def take_break(vehicle: np.void, free: float) -> float:
    """Strike a vehicle's next break off, and return when it starts."""
    length, opens, _ = vehicle["breaks"][0].tolist()
    vehicle["breaks"] = np.vstack([vehicle["breaks"][1:], np.zeros(3)])
    vehicle["ready"] = max(free, opens) + length
    return max(free, opens)


def _relocate(moves: Array, marked: Array, state: State) -> None:
    """Cut the marked moves down to their drives, and the breaks that come before those end."""
    arrive = arrival(state.travel, moves["depart"], moves["driving"])
    unbroken = marked & (state.fleet["breaks"][:, 0, 1] >= arrive)
    moves["breaks"][unbroken], moves["arrive"][unbroken] = 0, arrive[unbroken]
    moves["stop"][marked], moves["start"][marked] = RELOCATION, moves["arrive"][marked]


def _unbroken_drives(moves: Array, travel: Travel) -> Array:
    """Return the drives that would take as long as the moves do, with their breaks."""
    return driven(travel, moves["depart"], moves["arrive"])


def _first_legs(network: Network, search: Search) -> tuple[Array, bool]:
    legs = np.zeros((2, len(network.fleet)), LEG)
    return legs[0], first_legs(network, search, len(search.best), legs)


def _is_homing(state: State, moves: Array) -> Array:
    """Mark the vehicles with nothing to do that go home now, and stay ready there.

    They are paid by the hour, or new goods can only come from that depot.
    """
    fleet = state.fleet
    homing = (fleet["time_cost"] > 0) & (fleet["began"] < np.inf)
    if fleet["trip"].any() and (state.requests["goods"] == FROM_DEPOT).any():
        same_point = (fleet["end_x"] == fleet["depot_x"]) & (fleet["end_y"] == fleet["depot_y"])
        same_point |= np.isnan(fleet["end_x"])
        same_point &= fleet["trip"] > 0
        homing |= same_point & (fleet["end_place"] == fleet["depot_place"]) & (fleet["reloads"] > 0)
    if homing.any():
        is_away = (moves["stop"] == RETURN) & (moves["distance"] > 0)
        homing &= is_away & (fleet["returns"] != NEVER) & fleet["in_service"]
    return homing


def _departures(moves: Array, wait_until: Array, homing: Array, travel: Travel) -> Array:
    """A vehicle leaves when the decision lets it, and not before it has to for a window's opening.

    It ends its day at the last moment.
    """
    in_time = departure(travel, moves["start"], _unbroken_drives(moves, travel))
    latest = np.where(moves["latest_depart"] > MAX_VALUE, np.inf, moves["latest_depart"])
    # Large times round by more than the kernels tolerate, so the last moment is a hair early.
    latest = latest * np.where(latest > 1e5, 1 - 1e-14, 1.0)
    on_opening = np.where(moves["start"] > moves["arrive"], in_time, 0.0)
    wanted = np.maximum(on_opening, np.where(latest < np.inf, wait_until, 0.0))
    wanted[(moves["request"] == NONE) & ~homing] = np.inf
    return np.maximum(moves["depart"], np.minimum(wanted, latest))


def _replanned(network: Network, search: Search, moves: Array, leave: Array) -> Array:
    """Return the first legs of vehicles that wait until `leave`, or a break that they can take."""
    fleet, waits = network.fleet, leave > moves["depart"] + _SHORTEST_WAIT
    waits &= fleet["in_service"]
    if not waits.any():
        return moves
    before = fleet.copy()
    fleet["ready"] = np.where(waits & (leave < np.inf), leave, fleet["ready"])
    later, sound = _first_legs(network, search)
    if sound:
        moves = later
    for name in ("depart", "arrive", "start"):
        moves[name][leave == np.inf] = np.inf

    fleet[:], due = before, before["breaks"][:, 0]
    rests = np.flatnonzero(
        waits & (due[:, 0] > 0) & (np.maximum(fleet["ready"], due[:, 1]) < leave)
    )
    starts = [take_break(fleet[vehicle], fleet["ready"][vehicle]) for vehicle in rests]
    if starts:
        rested, owners = _first_legs(network, search)[0], search.best["vehicle"]
        let_down = owners[search.routes.vehicle_of[: len(owners)] != owners]
        for vehicle, start in zip(rests, starts, strict=True):
            in_time = start <= due[vehicle, 2] and rested["latest_depart"][vehicle] > -np.inf
            if in_time and vehicle not in let_down:
                moves[vehicle] = break_leg(moves[vehicle], before[vehicle], start)
    fleet[:] = before
    return moves


def break_leg(leg: np.void, vehicle: np.void, start: float) -> np.void:
    """Return a copy of a leg that is turned into a break where the vehicle is."""
    pause = leg.copy()
    pause["x"], pause["y"], pause["place"] = vehicle["x"], vehicle["y"], vehicle["place"]
    pause["depart"] = pause["arrive"] = pause["start"] = start
    pause["stop"], pause["distance"], pause["driving"], pause["breaks"] = BREAK, 0.0, 0.0, 0
    pause["jam"] = 0.0
    return pause
