"""What can go wrong during a day. Each call names the promises that it could not save."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...instances.checks import real_number, whole_number
from ...instances.routing.problem import RequestId
from ...instances.routing.row_checks import MAX_VALUE
from ...kernels.routing.records import NONE
from ...kernels.routing.search import restart
from ...offline.repair import late_vehicles, repair
from ...strategies.routing.records import BROKEN, CANCELLED, DISPATCHED, OPEN, State
from .motion import place_vehicle, send_home
from .offers import Answer
from .policies import Budget, check_budget
from .state import changed, check_state, draw, open_promises, try_change, whole_plan


class Disruption(NamedTuple):
    """The state after a disruption, and what it cost."""

    state: State
    broken: list[RequestId]  # accepted requests that will now not be served
    late_vehicles: list[int]  # those that cannot be back by closing time; they are sent home


def cancel(state: State, request: RequestId, *, budget: Budget = Budget()) -> Disruption:
    """Withdraw an accepted request whose service has not begun.

    A vehicle on its way there drives on, and is free on arrival. On roads where a detour is
    quicker than the direct way, a cancellation can break other promises.
    """
    check_state(state)
    number = _number(state, request)
    underway = np.flatnonzero((state.legs["request"] == number) & (state.legs["start"] > state.now))
    if len(underway):
        state = _recall(state, int(state.legs["vehicle"][underway[0]]))
        state = _release(state, int(underway[0]))
    if state.status[number] != OPEN:
        problem = (
            "its service has begun" if state.status[number] == DISPATCHED else "it is not open"
        )
        raise ValueError(f"request {request!r} cannot be cancelled: {problem}")
    status = state.status.copy()
    status[number] = CANCELLED
    return _recover(replace(state, status=status), budget)


def delay(state: State, vehicle: int, by: float, *, budget: Budget = Budget()) -> Disruption:
    """Report that a vehicle loses `by` units of time on what it is doing now."""
    check_state(state)
    state = _recall(state, _working(state, vehicle))
    by = real_number("the delay", by, 0, MAX_VALUE)
    fleet, legs, index = state.fleet.copy(), state.legs.copy(), _leg_underway(state, vehicle)
    if index is None:
        fleet["ready"][vehicle] += by
        return _recover(replace(state, fleet=fleet), budget)
    leg = legs[index]
    leg["arrive"] = max(leg["arrive"], state.now) + by
    lost = max(leg["arrive"] - leg["start"], 0.0)
    leg["start"] += lost
    fleet["ready"][vehicle] += lost
    state = replace(state, fleet=fleet, legs=legs)
    if leg["request"] != NONE and leg["start"] > state.requests["closes"][leg["request"]]:
        state = _release(state, index)
    return _recover(state, budget)


def take_out_of_service(state: State, vehicle: int, *, budget: Budget = Budget()) -> Disruption:
    """Report that a vehicle does no more today. The others take over what they can."""
    check_state(state)
    state = _recall(state, _working(state, vehicle))
    if (index := _leg_underway(state, vehicle)) is not None:
        state = _release(state, index)
        state = replace(state, legs=np.delete(state.legs, index))
    fleet = state.fleet.copy()
    fleet["in_service"][vehicle] = False
    return _recover(replace(state, fleet=fleet), budget)


def pin(
    state: State, request: RequestId, vehicle: int | None, *, budget: Budget = Budget()
) -> tuple[State, Answer]:
    """Let only this vehicle serve an open request; None lifts the pin.

    If no plan is found that also keeps every promise, the state comes back unchanged.
    """
    check_state(state)
    number = _number(state, request)
    check_budget(budget)
    if state.status[number] != OPEN:
        raise ValueError(f"request {request!r} cannot be pinned: it is not waiting for a vehicle")
    requests = state.requests.copy()
    requests["pinned"][number] = NONE if vehicle is None else _vehicle(state, vehicle)
    trial, rngs = draw(replace(state, requests=requests), 1)
    network, search = open_promises(trial, trial.open, rngs[0])
    repair(network, search, budget.repair_iterations)
    if pinned := try_change(trial, plan=whole_plan(trial, trial.open, search.best)):
        return pinned, Answer(request, True, None)
    return state, Answer(request, False, "no_fit")


def _recover(state: State, budget: Budget) -> Disruption:
    """Find a plan for a state whose own may no longer hold."""
    check_budget(budget)
    state, rngs = draw(state, 1)
    numbers = state.open
    network, search = open_promises(state, numbers, rngs[0])
    late = late_vehicles(network, search)
    network.fleet["in_service"][late] = False
    restart(network, search, search.best)
    repair(network, search, budget.repair_iterations)

    lost = numbers[search.best["vehicle"] == NONE]
    status = state.status.copy()
    status[lost] = BROKEN
    state = replace(state, status=status, plan=whole_plan(state, numbers, search.best))
    broken = [state.ids[number] for number in lost]
    return Disruption(changed(send_home(state, late)), broken, np.flatnonzero(late).tolist())


def _release(state: State, index: int) -> State:
    """Turn a leg into a mere relocation, and open its request again."""
    fleet, status, legs = state.fleet.copy(), state.status.copy(), state.legs.copy()
    leg = legs[index]
    if leg["request"] != NONE:
        status[leg["request"]] = OPEN
        fleet["capacity"][leg["vehicle"]] += state.requests["demand"][leg["request"]]
    leg["request"], leg["start"] = NONE, leg["arrive"]
    fleet["ready"][leg["vehicle"]] = max(leg["arrive"], state.now)
    return replace(state, fleet=fleet, status=status, legs=legs)


def _recall(state: State, vehicle: int) -> State:
    """Take back a return that is ordered but has not begun, as what comes before it changes."""
    if not _is_to_return(state, vehicle):
        return state
    *_, before, last = np.flatnonzero(state.legs["vehicle"] == vehicle)
    fleet = state.fleet.copy()
    place_vehicle(fleet[vehicle], state.legs[before], state.legs["depart"][last])
    fleet["in_service"][vehicle] = True
    return replace(state, fleet=fleet, legs=np.delete(state.legs, last))


def _is_to_return(state: State, vehicle: int) -> bool:
    departures = state.legs["depart"][state.legs["vehicle"] == vehicle]
    ordered = not state.fleet["in_service"][vehicle] and len(departures) > 1
    return ordered and departures[-1] > state.now


def _leg_underway(state: State, vehicle: int) -> int | None:
    indices = np.flatnonzero((state.legs["vehicle"] == vehicle) & (state.legs["start"] > state.now))
    return int(indices[-1]) if len(indices) else None


def _number(state: State, request: RequestId) -> int:
    if request not in state.ids:
        raise ValueError(f"no request has the id {request!r}")
    return state.ids.index(request)


def _vehicle(state: State, vehicle: int) -> int:
    return whole_number("vehicle", vehicle, 0, len(state.fleet) - 1)


def _working(state: State, vehicle: int) -> int:
    if not (state.fleet["in_service"][_vehicle(state, vehicle)] or _is_to_return(state, vehicle)):
        raise ValueError(f"vehicle {vehicle} has ended its day or is out of service")
    return vehicle
