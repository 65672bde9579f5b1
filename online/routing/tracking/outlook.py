"""How a tracked state's plan would go: the limits that it needs, and its chances."""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import is_plain, is_rich
from ....kernels.routing.opening import open_search
from ....kernels.routing.plans import joined
from ....kernels.routing.records import BREAK, DELIVERY, NONE
from ....kernels.routing.timetable import all_legs
from ....offline.repair import late_vehicles
from ....offline.risk.course import (
    Course,
    Times,
    chances,
    course_of,
    last_departures,
    quantile,
    sample_times,
)
from ....offline.risk.limits import RIDE, WORKING_TIME, margin_table, needed_shifts
from ....strategies.routing.records import State
from ..driving.cargo import planning_rows
from ..state import renumbered
from .planning import own_limits, with_shifts
from .progress import believed_factors, paces_of, tracking_of

# Leaving early costs little, so a wait may risk a whole route only this share of what a stop may.
_WAIT_RISK = 0.3
_LATE_SAMPLES, _SAMPLES = 2.5, (128, 2048)  # so many fall past a margin, of a count within these


class Outlook(NamedTuple):
    """Shifts are (V + R, 3)."""

    needed: Array  # the least shifts that the plan fits in
    proven: Array  # looser ones, in which the search has been seen to fit it
    wanted: Array  # those that keep the margins
    margin: float  # a usual one
    risks: Array  # (R,) each request's chance to be late, at the stops that are still to come
    leave_by: Array  # (V,)
    distances: Array  # (V,) still to drive


def outlook_of(state: State) -> Outlook | None:
    """Return None if the plan fails for another reason than time."""
    if (found := planned_course(state)) is None:
        return None
    legs, proven = found
    tracking, vehicles, requests = tracking_of(state), len(state.fleet), len(state.requests)
    course = course_of(legs, state.requests, tracking.fleet, state.travel, paces_of(state))
    needed = needed_shifts(course, state.requests, own_limits(state), state.fleet["began"])
    distances = np.bincount(legs["vehicle"], legs["distance"], vehicles)
    leave_by = np.full(vehicles, np.inf)
    if not tracking.timing.is_cautious:
        return Outlook(
            needed, proven, np.zeros(needed.shape), 0.0, np.zeros(requests), leave_by, distances
        )

    risk = min(1 - tracking.timing.reliability, 0.5)
    count = int(np.clip(_LATE_SAMPLES / risk, *_SAMPLES))
    course, times, is_planned = sampled_course(state, legs, count)
    margins = np.maximum(quantile(times.arrive, 1 - risk) - times.arrive[:, 0], 0.0) * is_planned
    is_stop = course.stops.request != NONE
    late = 1 - chances(course, times, with_grace=True)
    risks = np.minimum(np.bincount(course.stops.request[is_stop], late[is_stop], requests), 1.0)
    usual = margins[is_stop & is_planned]
    margin = float(usual.mean()) if len(usual) else tracking.margin
    last = quantile(last_departures(course, times), risk * _WAIT_RISK)
    np.minimum.at(leave_by, course.legs["vehicle"][is_planned], last[is_planned])
    wanted = margin_table(course, margins, vehicles, requests)
    return Outlook(needed, proven, wanted, margin, risks, leave_by, distances)


def under_way(state: State) -> Array:
    """Return the indices of the legs that have begun and are not over, less breaks."""
    ends = tracking_of(state).progress["end"]
    return np.flatnonzero((ends > state.now) & (state.legs["stop"] != BREAK))


def sampled_course(state: State, planned: Array, count: int) -> tuple[Course, Times, Array]:
    """Sample the legs under way and the `planned` ones after them, and mark the latter."""
    tracking = tracking_of(state)
    ahead = under_way(state)
    begun, progress = state.legs.take(ahead), tracking.progress.take(ahead)
    is_there, is_seen = begun["arrive"] <= state.now, progress["seen"] >= 0
    for name, there, seen in (("depart", begun["arrive"], "seen"), ("driving", 0.0, "left")):
        begun[name] = np.where(is_there, there, np.where(is_seen, progress[seen], begun[name]))
    legs = joined(begun, planned)
    order = legs["vehicle"].argsort(kind="stable")
    course = course_of(
        legs.take(order), state.requests, tracking.fleet, state.travel, paces_of(state)
    )
    is_planned = order >= len(begun)
    course.leaves[is_planned] = np.maximum(course.leaves[is_planned], state.now)
    return course, sample_times(course, believed_factors(state), count, state.now), is_planned


def planned_course(state: State) -> tuple[Array, Array] | None:
    """Return the plan's legs, less breaks, as early as they can be, and the shifts that fit them.

    A route that no longer keeps its limits has them lifted: first its deadlines, and only then
    the rides and working time that putting off their beginning might still save.
    """
    numbers, vehicles = state.open, len(state.fleet)
    rich = is_rich(state.requests, tracking_of(state).fleet) or not is_plain(state.fleet)
    plan = state.plan.take(numbers)
    can_wait = np.zeros((vehicles + len(state.requests), 3), bool)
    can_wait[:vehicles, WORKING_TIME], can_wait[vehicles:, RIDE] = state.fleet["began"] == np.inf, 1
    can_wait[vehicles + state.aboard["request"]] = False
    shifts = np.zeros(can_wait.shape) if rich else np.full(can_wait.shape, np.inf)
    for kept in (can_wait, False, False):
        lifted = with_shifts(state, shifts)
        fleet = lifted.fleet
        # Neither may hold it back. But in traffic, the hour of leaving decides the driving time.
        fleet["time_cost"] *= (state.travel.traffic is not None) & (fleet["longest_drive"] < np.inf)
        fleet["longest_distance"] = np.inf
        rows, rng = planning_rows(lifted, numbers), np.zeros(1, np.uint64)
        network, search = open_search(rows, fleet, state.travel, plan, rng, rich)
        stuck = late_vehicles(network, search)
        stuck[plan["vehicle"][search.best["vehicle"] == NONE]] = True
        if not stuck.any():
            return _as_legs(state, renumbered(all_legs(network, search), numbers)), shifts
        on_stuck = np.append(stuck, np.append(stuck, False)[state.plan["vehicle"]])
        shifts = np.where(on_stuck[:, None] & ~np.asarray(kept), np.inf, shifts)
    return None


def _as_legs(state: State, legs: Array) -> Array:
    legs = legs.compress((legs["stop"] != BREAK) & state.fleet["in_service"][legs["vehicle"]])
    for request, _, since in state.aboard.tolist():
        legs["loaded"][(legs["request"] == request) & (legs["stop"] == DELIVERY)] = since
    return legs
