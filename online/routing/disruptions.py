"""What can go wrong during a day. Each call names the promises that it could not save."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...instances.checks import real_number, whole_number
from ...instances.routing.problem import RequestId, check_requests_fit
from ...instances.routing.row_checks import MAX_VALUE, MAX_VEHICLES
from ...kernels.jit import Array
from ...kernels.routing.network import TOLERANCE
from ...kernels.routing.plans import joined
from ...kernels.routing.records import NONE, PAIR
from ...kernels.routing.search import restart
from ...offline.repair import late_vehicles, repair
from ...strategies.routing.records import BROKEN, CANCELLED, DISPATCHED, OPEN, State
from .driving.cargo import sent_back, strand
from .driving.underway import hold_up, legs_underway, recall, release
from .motion import send_home
from .offers import Answer
from .policies import Budget, check_budget
from .state import (
    changed,
    check_state,
    draw,
    number_of,
    on_call,
    open_promises,
    try_change,
    whole_plan,
)
from .tracking.planning import with_caution, with_joined
from .tracking.progress import retimed, stated_travel, without_leg
from .tracking.reports import held_up
from .tracking.settling import settled


class Disruption(NamedTuple):
    """The state after a disruption, and what it cost."""

    state: State
    broken: list[RequestId]  # accepted requests that will now not be served
    late_vehicles: list[int]  # those that cannot be back by closing time; they are sent home


def cancel(
    state: State, request: RequestId, *, budget: Budget = Budget(), goods: str | None = None
) -> Disruption:
    """Withdraw an accepted request whose last stop has not begun.

    A vehicle on its way there drives on, and is free on arrival. On roads where a detour is
    quicker than the direct way, a cancellation can break other promises.

    Args:
        goods: Where they end up, which must be said once they are aboard. With "depot", they
            stay aboard until the vehicle's next reload or the end of its day. With "sender", a
            pair stays open, and is delivered to where it was picked up.
    """
    check_state(state)
    number = number_of(state, request)
    if goods not in (None, "depot", "sender"):
        raise ValueError(f'goods must be "depot" or "sender", not {goods!r}')
    underway = (state.legs["request"] == number) & (state.legs["start"] > state.now)
    for index in np.flatnonzero(underway)[::-1].tolist():
        state = release(recall(state, int(state.legs["vehicle"][index])), index)
    if state.status[number] != OPEN:
        problem = (
            "its service has begun" if state.status[number] == DISPATCHED else "it is not open"
        )
        raise ValueError(f"request {request!r} cannot be cancelled: {problem}")
    if (carrier := _carrier(state, number)) is not None:
        if goods is None:
            raise ValueError(
                f"the goods of request {request!r} are aboard vehicle {carrier}; "
                'say where they end up, with goods="depot" or goods="sender"'
            )
        if goods == "sender" and state.requests["goods"][number] == PAIR:
            return _recover(sent_back(state, number), budget)
    status = state.status.copy()
    status[number] = CANCELLED
    return _recover(replace(strand(state, np.array([number])), status=status), budget)


def delay(state: State, vehicle: int, by: float, *, budget: Budget = Budget()) -> Disruption:
    """Report that a vehicle loses `by` units of time on what it is doing now.

    A state that has a timing, or has had a report, breaks no promise for this: it serves late.
    """
    check_state(state)
    state = recall(state, _working(state, vehicle))
    by = real_number("the delay", by, 0, MAX_VALUE)
    if tracking := state.tracking:
        state = held_up(state, vehicle, by)
        home = state.fleet[vehicle]["closes" if state.fleet["in_service"][vehicle] else "ready"]
        return Disruption(state, [], [vehicle] * bool(home > tracking.fleet["closes"][vehicle]))
    state = hold_up(state, vehicle, by)
    limits = state.fleet[vehicle]
    if limits["in_service"]:
        return _recover(state, budget)
    closes = min(limits["closes"], limits["began"] + limits["longest_time"])
    return Disruption(changed(state), [], [vehicle] * bool(limits["ready"] > closes + TOLERANCE))


def take_out_of_service(state: State, vehicle: int, *, budget: Budget = Budget()) -> Disruption:
    """Report that a vehicle does no more today. The others take over what they can.

    Requests whose goods it carries are broken, and `goods_aboard` lists them as stranded.
    """
    check_state(state)
    state = recall(state, _working(state, vehicle))
    for index in legs_underway(state, vehicle)[::-1]:
        state = without_leg(release(state, index), index)
    fleet = state.fleet.copy()
    fleet["in_service"][vehicle] = False
    return _recover(replace(state, fleet=fleet), budget)


def add_vehicles(state: State, fleet: Array) -> State:
    """Let vehicles from `make_fleet` join the day. They are numbered on from the others."""
    check_state(state)
    fleet = joined(state.fleet, on_call(fleet, stated_travel(state), state.now))
    whole_number("vehicles", len(fleet), 0, MAX_VEHICLES)
    check_requests_fit(state.requests.take(state.open), fleet, state.travel)
    wait_until = np.append(state.wait_until, np.zeros(len(fleet) - len(state.fleet)))
    state = replace(state, fleet=fleet, wait_until=wait_until)
    return settled(with_joined(state)) if state.tracking else changed(state)


def pin(
    state: State, request: RequestId, vehicle: int | None, *, budget: Budget = Budget()
) -> tuple[State, Answer]:
    """Let only this vehicle serve an open request; None lifts the pin.

    If no plan is found that also keeps every promise, the state comes back unchanged.
    """
    check_state(state)
    number = number_of(state, request)
    check_budget(budget)
    if state.status[number] != OPEN:
        raise ValueError(f"request {request!r} cannot be pinned: it is not waiting for a vehicle")
    if vehicle is not None and _carrier(state, number) not in (None, _vehicle(state, vehicle)):
        return state, Answer(request, False, "aboard")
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
    if state.tracking:  # No promise is broken for the sake of a margin.
        state = with_caution(retimed(state, np.unique(state.legs["vehicle"]).tolist()), 0.0)
    promised, late, must_replan = state.open, np.zeros(len(state.fleet), bool), True
    while must_replan:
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
        plan = whole_plan(state, numbers, search.best)
        state = replace(strand(state, lost), status=status, plan=plan)
        must_replan = np.isin(lost, state.aboard["request"]).any()  # Their goods still take room.
    broken = [state.ids[number] for number in np.setdiff1d(promised, state.open)]
    state = (settled if state.tracking else changed)(send_home(state, late))
    return Disruption(state, broken, np.flatnonzero(late).tolist())


def _carrier(state: State, number: int) -> int | None:
    return next((v for request, v, _ in state.aboard.tolist() if request == number), None)


def _vehicle(state: State, vehicle: int) -> int:
    return whole_number("vehicle", vehicle, 0, len(state.fleet) - 1)


def _working(state: State, vehicle: int) -> int:
    if not (state.fleet["in_service"][_vehicle(state, vehicle)] or legs_underway(state, vehicle)):
        raise ValueError(f"vehicle {vehicle} has ended its day or is out of service")
    return vehicle
