"""Routes as the clock sees them, and their times under many sampled durations at once."""

from typing import NamedTuple

import numpy as np

from ...instances.routing.traffic import arrival, departure
from ...kernels.jit import Array
from ...kernels.routing.records import (
    DEFAULT_REQUEST,
    DELIVERY,
    NONE,
    PAIR,
    PICKUP,
    RELOAD,
    RETURN,
    Travel,
)
from .factors import Factors, Paces, sample_factors

ROUNDING = 1e-6  # later by less than this is not late


class Stops(NamedTuple):
    """What awaits a vehicle at the end of each of L legs, as the problem states it."""

    request: Array  # (L,) the one that is served, or NONE
    picks_up: Array  # (L,) whether it is the first stop of a pair
    reveal: Array  # (L,)
    opens: Array  # (L,) or the planned start, where that is held back for another reason
    gaps: Array  # (L, WINDOWS - 1, 2)
    closes: Array  # (L,) for a return, the vehicle's
    grace: Array  # (L,) how long after that a soft window stays open
    service: Array  # (L,)
    ride: Array  # (L,) the most time from the start of the pickup, where it takes as planned


class Course(NamedTuple):
    """Legs without their breaks, in order for each vehicle."""

    legs: Array  # (L,) LEG, as planned
    stops: Stops
    previous: Array  # (L,) the vehicle's leg before, or NONE
    leaves: Array  # (L,) the earliest departure, however early the vehicle is free
    rest: Array  # (L,) time on the way that is not driving
    paces: Paces
    travel: Travel


class Times(NamedTuple):
    """Column 0 is the plan, and the others are samples."""

    arrive: Array  # (L, 1 + samples)
    start: Array
    end: Array
    drives: Array


def stops_of(legs: Array, requests: Array, fleet: Array, service_pace: float = 1.0) -> Stops:
    """Look up the terms of the stop that each leg leads to."""
    kind = legs["stop"]
    number = np.where((kind == PICKUP) | (kind == DELIVERY), legs["request"], NONE)
    rows = requests.take(number) if len(requests) else DEFAULT_REQUEST.repeat(len(legs))
    rows[number == NONE] = DEFAULT_REQUEST
    picks_up = (kind == PICKUP) & (rows["goods"] == PAIR)
    ride = np.where(picks_up, np.inf, rows["pickup_service"] * service_pace + rows["longest_ride"])
    if picks_up.any():
        for name in ("opens", "gaps", "closes", "service"):
            rows[name][picks_up] = rows[f"pickup_{name}"][picks_up]
    is_held = (kind == RELOAD) | (picks_up & (rows["longest_ride"] < np.inf))
    return Stops(
        number,
        picks_up,
        rows["reveal"],
        np.where(is_held | (legs["start"] > legs["arrive"]), legs["start"], rows["opens"]),
        rows["gaps"],
        np.where(kind == RETURN, fleet["closes"][legs["vehicle"]], rows["closes"]),
        np.where(picks_up, 0.0, rows["most_late"]),
        np.where(kind == RELOAD, fleet["reload"][legs["vehicle"]], rows["service"]),
        ride,
    )


def course_of(legs: Array, requests: Array, fleet: Array, travel: Travel, paces: Paces) -> Course:
    """Lay out legs that were planned at these paces. `requests` and `fleet` are as stated."""
    stops, vehicle = stops_of(legs, requests, fleet, paces.service), legs["vehicle"]
    previous = np.arange(len(legs)) - 1
    previous[1:][vehicle[1:] != vehicle[:-1]] = NONE
    free = (legs["start"] + stops.service * paces.service)[previous]
    is_held = (previous == NONE) | (legs["depart"] > free + ROUNDING) | (legs["breaks"] > 0)
    rest = legs["arrive"] - arrival(travel, legs["depart"], legs["driving"])
    leaves = np.where(is_held, legs["depart"], stops.reveal)
    return Course(legs, stops, previous, leaves, rest, paces, travel)


def sample_times(course: Course, factors: Factors, samples: int, now: float = 0.0) -> Times:
    """Drive the course as soon as may be, under each sample. No arrival to come precedes `now`."""
    legs, stops, paces = course.legs, course.stops, course.paces
    keys = np.where(stops.request == NONE, -1 - legs["vehicle"], 2 * stops.request + stops.picks_up)
    drives = _durations(
        legs["driving"], paces.drive, sample_factors(factors.drive, keys, 0, samples)
    )
    services = _durations(
        stops.service * paces.service,
        paces.service,
        sample_factors(factors.service, keys, 1, samples),
    )
    soonest = np.minimum(legs["arrive"], now)[:, None]
    leaves, rest, opens = course.leaves[:, None], course.rest[:, None], stops.opens[:, None]
    arrive, start = np.empty((2, len(legs), samples + 1))
    end = np.zeros((len(legs) + 1, samples + 1))  # The last row stands for no leg.
    has_gaps, follows = stops.gaps.any(), np.roll(course.previous != NONE, -1)
    rows = np.flatnonzero(course.previous == NONE)
    while len(rows):  # All vehicles' first legs, then their second ones, and so on
        depart = np.maximum(end[course.previous[rows]], leaves[rows])
        there = arrival(course.travel, depart, drives[rows]) + rest[rows]
        arrive[rows] = there = np.maximum(there, soonest[rows])
        begins = np.maximum(there, opens[rows])
        for shuts, reopens in stops.gaps[rows].transpose(1, 2, 0)[..., None] if has_gaps else ():
            begins = np.where((shuts + ROUNDING < begins) & (begins < reopens), reopens, begins)
        start[rows], end[rows] = begins, begins + services[rows]
        rows = rows[follows[rows]] + 1
    return Times(arrive, start, end[:-1], drives)


def last_departures(course: Course, times: Times) -> Array:
    """Return when each leg (L, 1 + samples) must begin, for no stop from there on to be late."""
    stops, follows = course.stops, np.roll(course.previous != NONE, -1)
    due = np.where(stops.request == NONE, np.inf, stops.closes + stops.grace)[:, None]
    services, last = times.end - times.start, np.empty(times.start.shape)
    rows = np.flatnonzero(~follows)
    after = np.full((len(rows), 1), np.inf)
    while len(rows):
        there = np.minimum(due[rows], after - services[rows]) - course.rest[rows, None]
        last[rows] = departure(course.travel, there, times.drives[rows])
        rows = rows[course.previous[rows] != NONE]
        rows, after = rows - 1, last[rows]
    return last


def chances(course: Course, times: Times, with_grace: bool = False) -> Array:
    """Return each leg's chance (L,) to start within its window, and within its longest ride."""
    stops = course.stops
    on_time = times.start <= (stops.closes + (stops.grace if with_grace else 0) + ROUNDING)[:, None]
    for leg in np.flatnonzero(stops.ride < np.inf):
        since = course.legs["loaded"][leg]
        for pickup in np.flatnonzero(stops.picks_up & (stops.request == stops.request[leg])):
            since = times.end[pickup] - stops.service[pickup] * course.paces.service
        on_time[leg] &= times.start[leg] <= since + stops.ride[leg] + ROUNDING
    return on_time[:, 1:].mean(axis=1)


def quantile(times: Array, share: float) -> Array:
    """Return the least time (L,) that this share of each row's samples does not pass."""
    samples = times[:, 1:]
    rank = min(int(np.ceil(share * samples.shape[1])), samples.shape[1]) - 1
    return np.partition(samples, rank, axis=1)[:, rank]


def _durations(planned: Array, pace: float, factors: Array) -> Array:
    durations = np.empty((len(planned), 1 + factors.shape[1]))
    durations[:, 0], durations[:, 1:] = planned, (planned / pace)[:, None] * factors
    return durations
