"""What is aboard the vehicles, and what that leaves to plan."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import loads, set_loads
from ....kernels.routing.records import ABOARD, ON_BOARD, PAIR, TO_DEPOT
from ....strategies.routing.records import State
from ..tracking.planning import shift_known


def planning_rows(state: State, numbers: Array) -> Array:
    """Return these requests as a search must see them: one whose goods are aboard has one stop."""
    rows = state.requests.take(numbers)
    shift_known(state, rows, numbers)
    if len(state.aboard) == 0:
        return rows
    _, at, entries = np.intersect1d(numbers, state.aboard["request"], True, return_indices=True)
    aboard, closes = state.aboard[entries], rows["closes"][at]
    ride_ends = aboard["since"] + rows["pickup_service"][at] + rows["longest_ride"][at]
    rows["closes"][at] = due = np.minimum(closes, ride_ends)
    rows["most_late"][at] = np.minimum(rows["most_late"][at], ride_ends - np.minimum(due, 1e300))
    rows["goods"][at], rows["pinned"][at], rows["longest_ride"][at] = (
        ABOARD,
        aboard["vehicle"],
        np.inf,
    )
    return rows


def take_on(vehicle: np.void, request: np.void, sign: int = 1) -> None:
    """Book the room that a request's last stop uses up; with a `sign` of -1, give it back."""
    goods, demand = request["goods"], loads(request, "demand")
    collect(vehicle, sign * (request["backhaul"] + demand * (goods == TO_DEPOT)))
    if goods == ON_BOARD:
        _use_room(vehicle, sign * demand)


def collect(vehicle: Any, amounts: Array) -> None:
    """Put goods aboard that take room until the next stop at the depot."""
    if amounts.any():
        vehicle["collected"] = np.maximum(vehicle["collected"] + amounts, 0.0)
        _use_room(vehicle, amounts)


def strand(state: State, numbers: Array) -> State:
    """Leave the goods of these requests, which will not be delivered, where they are."""
    fleet = state.fleet.copy()
    for request, vehicle, _ in state.aboard[np.isin(state.aboard["request"], numbers)].tolist():
        collect(fleet[vehicle], loads(state.requests[request], "demand"))
    return replace(state, fleet=fleet)


def sent_back(state: State, number: int) -> State:
    """Turn a pair's delivery into the return of its goods to where they were picked up."""
    requests = state.requests.copy()
    row = requests[number]
    if row["goods"] == PAIR:
        for name in ("x", "y", "place", "service"):
            row[name] = row[f"pickup_{name}"]
        for name in ("opens", "gaps", "backhaul", "most_late", "late_cost", "wait_cost"):
            row[name] = 0
        row["closes"] = row["longest_ride"] = np.inf
    return replace(state, requests=requests)


def _use_room(vehicle: np.void, amounts: Array) -> None:
    set_loads(vehicle, "capacity", np.maximum(loads(vehicle, "capacity") - amounts, 0.0))
