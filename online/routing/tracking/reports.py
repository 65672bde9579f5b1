"""What drivers report. A report may come twice, or after a later one."""

import numpy as np

from ....instances.checks import real_number, whole_number
from ....instances.routing.problem import RequestId
from ....instances.routing.row_checks import MAX_VALUE
from ....instances.routing.timing import Timing, check_timing
from ....instances.routing.traffic import driven
from ....kernels.jit import Array
from ....kernels.routing.records import BREAK, DELIVERY, NONE, PAIR, PICKUP, RELOCATION
from ....strategies.routing.records import BROKEN, CANCELLED, OPEN, State
from ..driving.departures import LOCATION
from ..motion import depart, pass_time
from ..state import check_state, number_of
from .progress import overdue, retimed, tracked, tracking_of, with_tracking
from .settling import absorbed, settled


def set_timing(state: State, timing: Timing, *, awaits_reports: bool = False) -> State:
    """Return the state planning with this timing from now on. Its promises stand.

    Args:
        awaits_reports: Whether a vehicle stays busy until it is reported free, however overdue.
            If not, it is taken to keep to the plan until a report says otherwise.
    """
    check_state(state)
    check_timing(timing)
    state = with_tracking(
        tracked(state), timing=timing or Timing(), awaits_reports=bool(awaits_reports)
    )
    return settled(retimed(state, overdue(state)))


def report_arrival(
    state: State, vehicle: int, at: float, request: RequestId | None = None, stop: str | None = None
) -> State:
    """Report when a vehicle reached a stop. Time advances to `at`, if that is later.

    Promises that are then in danger move to other vehicles if they can. One that cannot be kept
    is still served, late. Of two times for one event, the earlier stands.

    Args:
        request: Whose stop it is. Leave it out for the depot, a relocation or the return. Drivers
            are taken to follow the plan, so any stops before this one count as made.
        stop: "pickup" or "delivery", which must be said for a pair.
    """
    return _report(state, vehicle, at, request, stop, "arrived")


def report_finish(
    state: State, vehicle: int, at: float, request: RequestId | None = None, stop: str | None = None
) -> State:
    """Report when a vehicle finished at a stop, or finished a reload. See `report_arrival`."""
    return _report(state, vehicle, at, request, stop, "finished")


def held_up(state: State, vehicle: int, by: float) -> State:
    """Let a vehicle of a tracked state lose time on what it is doing now."""
    tracking, own = tracking_of(state), own_legs(state, vehicle)
    progress, given = tracking.progress.copy(), tracking.fleet.copy()
    ahead = own[progress["end"][own] > state.now]
    if len(ahead) == 0:
        given["ready"][vehicle] = state.fleet["ready"][vehicle] + by
    elif (leg := state.legs[ahead[0]])["start"] <= state.now:
        progress["service"][ahead[0]] = progress["end"][ahead[0]] + by - leg["start"]
    elif leg["arrive"] <= state.now or leg["driving"] == 0:
        progress["opens"][ahead[0]] = max(leg["start"], max(leg["arrive"], state.now) + by)
    else:
        left = driven(state.travel, state.now, leg["arrive"] + by)
        progress["seen"][ahead[0]], progress["left"][ahead[0]] = state.now, left
    return taken_in(with_tracking(state, progress=progress, fleet=given), vehicle)


def _report(
    state: State, vehicle: int, at: float, request: RequestId | None, stop: str | None, event: str
) -> State:
    state, vehicle, at = opened(state, vehicle, at)
    if request is None:
        index = _leg_without_request(state, vehicle, at)
    else:
        state, index = _leg_to(state, vehicle, number_of(state, request), stop)
    progress = tracking_of(state).progress.copy()
    if index is None or progress[event][index] <= at:
        return state
    progress[event][index] = at
    state = with_tracking(state, progress=progress)
    held = np.arange(len(state.fleet)) == vehicle
    return taken_in(pass_time(state, max(at, state.now), held), vehicle)


def opened(state: State, vehicle: int, at: float) -> tuple[State, int, float]:
    """Check a report, and return the state that can take it."""
    check_state(state)
    vehicle = whole_number("vehicle", vehicle, 0, len(state.fleet) - 1)
    at = real_number("the time of a report", at, 0, MAX_VALUE)
    return tracked(state), vehicle, at


def taken_in(state: State, vehicle: int) -> State:
    """Work out what follows from news of a vehicle, and from the silence of others."""
    return absorbed(retimed(state, sorted({vehicle, *overdue(state)})))


def own_legs(state: State, vehicle: int) -> Array:
    """Return the indices of the legs that a vehicle has begun, less its breaks."""
    return np.flatnonzero((state.legs["vehicle"] == vehicle) & (state.legs["stop"] != BREAK))


def _leg_without_request(state: State, vehicle: int, at: float) -> int:
    """Return the last such leg that had begun by then, unless a later one was reported by then."""
    own, progress = own_legs(state, vehicle), tracking_of(state).progress
    for index in own[progress["sent"][own] < at][::-1].tolist():
        if state.legs["request"][index] == NONE:
            return index
        if min(progress["arrived"][index], progress["finished"][index]) < at:
            break
    raise ValueError(
        f"vehicle {vehicle} was not on its way to the depot or to a place to wait at {at:g}; "
        "name the request that the report is about, or report its position"
    )


def _leg_to(state: State, vehicle: int, number: int, stop: str | None) -> tuple[State, int | None]:
    """Return the leg to a request's stop, if there is one, and the state in which it has begun."""
    name, is_pair = state.ids[number], state.requests["goods"][number] == PAIR
    if stop not in ("pickup", "delivery") and (is_pair or stop is not None):
        raise ValueError(f'stop must be "pickup" or "delivery" for request {name!r}, not {stop!r}')
    kinds = [PICKUP if stop == "pickup" else DELIVERY] if is_pair else [PICKUP, DELIVERY]
    known = len(state.legs)
    while not (
        found := (state.legs["request"] == number) & np.isin(state.legs["stop"], kinds)
    ).any():
        if state.status[number] in (CANCELLED, BROKEN):  # The report may have crossed that news.
            return state, _leg_in_vain(state, vehicle, number, is_pair and stop == "pickup")
        if state.status[number] != OPEN:
            raise ValueError(f"request {name!r} has no stop to report: it was rejected")
        _check_owner(name, state.plan["vehicle"][number], vehicle)
        state = depart(state, np.arange(len(state.fleet)) == vehicle)
    index = int(np.flatnonzero(found)[-1])
    _check_owner(name, state.legs["vehicle"][index], vehicle)
    if known < len(state.legs):  # The driver went on unbidden, and did not wait as was planned.
        progress = tracking_of(state).progress.copy()
        drives = known + np.flatnonzero(state.legs["stop"][known:] != BREAK)
        progress["sent"][drives] = np.minimum(progress["sent"][drives], state.now)
        progress["stated_drive"][drives] = 0.0  # Nothing can be learned of a drive with no start.
        state = with_tracking(state, progress=progress)
    return state, index


def _leg_in_vain(state: State, vehicle: int, number: int, picks_up: bool) -> int | None:
    """Return the drive to a stop that has been given up, if the vehicle had left for it."""
    own, prefix = own_legs(state, vehicle), "pickup_" if picks_up else ""
    legs, request = state.legs[own], state.requests[number]
    leads_there = legs["stop"] == RELOCATION
    for name in LOCATION:  # A place of a matrix may have no coordinates.
        leads_there &= np.isclose(legs[name], request[prefix + name], 0, 0, equal_nan=True)
    return int(own[leads_there][-1]) if leads_there.any() else None


def _check_owner(request: RequestId, owner: int, vehicle: int) -> None:
    if owner != vehicle:
        raise ValueError(f"request {request!r} is with vehicle {owner}, not with vehicle {vehicle}")
