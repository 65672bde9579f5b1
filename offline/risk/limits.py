"""Moving the limits that a search plans with: earlier for a margin, later to allow for lateness.

The searches know only hard limits and exact durations, and need know nothing more. A table of
shifts has a row for each vehicle and then for each request, and a column for each of their limits.
"""

import numpy as np

from ...instances.routing.traffic import time_at_wheel
from ...kernels.jit import Array
from ...kernels.routing.records import NONE, RETURN
from .course import Course

VEHICLE_LIMITS = "closes", "longest_time", "longest_drive"
CLOSES, PICKUP_CLOSES, RIDE = range(3)  # a request's columns
WORKING_TIME, DRIVING_TIME = 1, 2  # a vehicle's further ones


def shift_requests(rows: Array, shifts: Array, service_pace: float) -> None:
    """Make requests (n,) into the rows to plan with, in place, by their shifts (n, 3)."""
    is_soft, pickup_opens = rows["most_late"] > 0, rows["pickup_opens"].copy()
    is_bound = is_soft | (rows["longest_ride"] < np.inf)
    rows["most_late"][is_soft] += np.maximum(shifts[is_soft, CLOSES], 0.0)
    rows["longest_ride"] = np.maximum(rows["longest_ride"] + shifts[:, RIDE], 0.0)
    later = np.where(is_soft, np.minimum(shifts[:, CLOSES], 0.0), shifts[:, CLOSES])
    for prefix, shift in (("", later), ("pickup_", shifts[:, PICKUP_CLOSES])):
        opens, closes = rows[prefix + "opens"], rows[prefix + "closes"]
        reopens = rows[prefix + "gaps"][:, :, 1].max(axis=1)
        least = np.where(is_bound | (reopens > 0), np.maximum(opens, reopens), 0.0)
        least = least if prefix else np.maximum(least, pickup_opens)
        closes[:] = np.maximum(closes + shift, np.minimum(least, closes))
        # A margin that is wider than the window makes the vehicle come early, and wait there.
        early = np.maximum(opens - closes, 0.0)
        opens[:] = np.minimum(opens, closes)
        rows[prefix + "service"] = rows[prefix + "service"] * service_pace + early


def margin_table(course: Course, margins: Array, vehicles: int, requests: int) -> Array:
    """Return the shifts that keep a margin (L,) before the limits of each leg's stop."""
    shifts = np.zeros((vehicles + requests, 3))
    stops, ends = course.stops, course.legs["stop"] == RETURN
    last = (stops.request != NONE) & ~stops.picks_up
    shifts[vehicles + stops.request[stops.picks_up], PICKUP_CLOSES] = -margins[stops.picks_up]
    shifts[vehicles + stops.request[last], ::RIDE] = -margins[last, None]
    shifts[course.legs["vehicle"][ends], :DRIVING_TIME] = -margins[ends, None]
    return shifts


def needed_shifts(course: Course, requests: Array, limits: Array, began: Array) -> Array:
    """Return the least shifts with which the course keeps every limit; -inf where any will do.

    Args:
        limits: (V, 3) the vehicles' own, with what is left of their time at the wheel.
        began: (V,) when each set to work, or inf.
    """
    legs, stops, vehicles = course.legs, course.stops, len(limits)
    needed = np.full((vehicles + len(requests), 3), -np.inf)
    start = legs["start"] * (1 + 1e-15)  # Large times round by more than the kernels tolerate.
    for column, prefix, own in (
        (CLOSES, "", (stops.request != NONE) & ~stops.picks_up),
        (PICKUP_CLOSES, "pickup_", stops.picks_up),
    ):
        number = stops.request[own]
        only_waits = legs["start"][own] <= requests[prefix + "opens"][number]
        there = np.where(only_waits, legs["arrive"][own], start[own])
        needed[vehicles + number, column] = there - stops.closes[own] - stops.grace[own]
    rides = stops.ride < np.inf
    needed[vehicles + stops.request[rides], RIDE] = (start - legs["loaded"] - stops.ride)[rides]

    ends, firsts = legs["stop"] == RETURN, course.previous == NONE
    vehicle, home = legs["vehicle"][ends], start[ends]
    worked = home - np.minimum(began[vehicle], legs["depart"][firsts])
    driving = time_at_wheel(legs, vehicles)[vehicle]
    needed[vehicle] = np.column_stack([home, worked, driving]) - limits[vehicle]
    return needed
