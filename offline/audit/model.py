"""A problem and its legs as plain Python values."""

import functools
import math
from collections import namedtuple
from collections.abc import Iterable
from typing import Any, NamedTuple

import polars as pl

from ...instances.routing.problem import Problem
from .streets import quickest_paths
from .traffic import Speeds

SLACK = 1e-6
ON_BOARD, FROM_DEPOT, TO_DEPOT, PAIR = range(4)  # kinds of goods
ALWAYS, IF_USED, NEVER = range(3)  # when a vehicle returns
_PLANE, _SPHERE, _STREETS = 0, 1, 3  # kinds of travel
_EARTH_RADIUS = 6371.0088

Location = tuple[float, float, int]  # x, y, matrix row
Window = tuple[float, float]
Row = Any  # a request or a vehicle, with its fields as attributes


class Leg(NamedTuple):
    """A row of a frame of legs."""

    vehicle: int
    request: Any
    x: float | None
    y: float | None
    place: int | None
    depart: float
    start: float
    distance: float
    stop: str | None = None
    pause: str | None = None
    loaded: float | None = None
    # Real over stated time, where that is known. Then a leg may be late, which is counted.
    drive_factor: float | None = None
    service_factor: float | None = None


class Step(NamedTuple):
    """A leg, and what the problem says about it."""

    leg: Leg
    request: Row | None
    picks_up: bool  # whether it leads to the first stop of a pair
    target: Location
    distance: float
    driving: float  # time at the wheel, at the hour when it was driven
    end: float  # of its service or pause


class Model:
    """A problem's rows, read once."""

    def __init__(self, problem: Problem) -> None:
        self.travel, self.fleet = problem.travel, rows(problem.fleet)
        self.speeds = Speeds(problem.travel)
        ids = map(str, problem.request_ids)
        self.requests = dict(zip(ids, rows(problem.requests), strict=True))

    def knows(self, leg: Leg) -> bool:
        has_request = leg.request is None or str(leg.request) in self.requests
        return has_request and leg.vehicle in range(len(self.fleet))

    def routes(self, legs: Iterable[Leg]) -> list[list[Step]]:
        """Return each vehicle's steps, without the legs that name what does not exist."""
        routes: list[list[Leg]] = [[] for _ in self.fleet]
        for leg in filter(self.knows, legs):
            routes[int(leg.vehicle)].append(leg)
        return [self._steps(*pair) for pair in zip(self.fleet, routes, strict=True)]

    def _steps(self, vehicle: Row, legs: list[Leg]) -> list[Step]:
        steps, here, breaks = [], location(vehicle), iter(breaks_of(vehicle))
        rests: list[Window] = []
        for leg in legs:
            request = None if leg.request is None else self.requests[str(leg.request)]
            picks_up = request is not None and request.goods == PAIR and leg.stop == "pickup"
            if request is not None:
                target, length = stop_of(request, picks_up)
            elif leg.pause == "break":
                target, length = here, next(breaks, (0.0,))[0]
                rests.append((leg.start, leg.start + length))
            else:
                target, length = location(leg), vehicle.reload if leg.pause == "reload" else 0.0
            distance, driving = road(self.travel, vehicle, here, target)
            driving *= 1.0 if leg.drive_factor is None else leg.drive_factor
            length *= 1.0 if leg.service_factor is None else leg.service_factor
            driving = self.speeds.time_at_wheel(leg.depart, driving, rests)
            steps.append(
                Step(leg, request, picks_up, target, distance, driving, leg.start + length)
            )
            here = target
        return steps


def read_legs(legs: pl.DataFrame) -> list[Leg]:
    """Read a frame without a query. One from release 0.1.0 lacks the columns from `stop` on."""
    blank, optional = [None] * legs.height, set(Leg._field_defaults).difference(legs.columns)
    columns = (blank if name in optional else legs[name].to_list() for name in Leg._fields)
    return [*map(Leg, *columns)]


def rows(array: Any) -> list[Row]:
    names = array.dtype.names
    return [*map(_row_type(names), *(array[name].tolist() for name in names))]


@functools.cache
def _row_type(names: tuple[str, ...]) -> Any:
    return namedtuple("Row", names)  # pyright: ignore


def location(row: Row, prefix: str = "") -> Location:
    x, y = getattr(row, prefix + "x"), getattr(row, prefix + "y")
    place = getattr(row, prefix + "place")
    return math.nan if x is None else x, math.nan if y is None else y, int(place or 0)


def stop_of(request: Row, picks_up: bool) -> tuple[Location, float]:
    """Return where a stop is, and how long it takes."""
    if picks_up:
        return location(request, "pickup_"), request.pickup_service
    return location(request), request.service


def windows_of(request: Row, picks_up: bool) -> list[Window]:
    """Return the spans in which a stop's service may start, lateness included."""
    if picks_up:
        opens, closes, gaps = request.pickup_opens, request.pickup_closes, request.pickup_gaps
    else:
        opens, closes, gaps = request.opens, request.closes + request.most_late, request.gaps
    windows = []
    for shuts, reopens in gaps:
        if shuts < reopens:
            windows.append((opens, shuts))
            opens = reopens
    return [*windows, (opens, closes)]


def breaks_of(vehicle: Row) -> list[list[float]]:
    """Return the length, opening and closing of each break."""
    return [pause for pause in vehicle.breaks if pause[0] > 0]


def serves(steps: list[Step]) -> bool:
    return any(step.request is not None for step in steps)


def may_be_late(steps: list[Step]) -> bool:
    """Whether the steps took real durations, which no plan could know."""
    return any(step.leg.drive_factor is not None for step in steps)


def as_kept(step: Step, opens: float, closes: float) -> Window:
    """Return a window as it binds a step: to one that may be late, it never closes."""
    return opens, math.inf if may_be_late([step]) else closes


def working_time(steps: list[Step]) -> float:
    """From the first departure to the end of the last leg that moves, serves or pauses."""
    began = next((step.leg.depart for step in steps if step.leg.pause != "break"), math.inf)
    busy = (s.end for s in steps if s.request or s.leg.pause or s.distance > 0 or s.driving > 0)
    return max(max(busy, default=0.0) - began, 0.0)


def at_most(value: float, limit: float) -> bool:
    """Compare up to rounding. NaN is never within a limit."""
    return value <= limit + SLACK + 1e-14 * abs(limit)


def within(value: float, low: float, high: float) -> bool:
    return at_most(low, value) and at_most(value, high)


def road(travel: Any, vehicle: Row, origin: Location, target: Location) -> tuple[float, float]:
    """Return the distance, and this vehicle's time at the wheel at a traffic factor of 1."""
    east, north = target[0] - origin[0], target[1] - origin[1]
    if travel.kind == _PLANE:
        distance, (steps, lift) = math.hypot(east, north), travel.rounding
        distance = math.floor(distance * steps + lift) / steps if steps else distance
    elif travel.kind == _SPHERE:
        shrink = math.cos(math.radians(origin[1])) * math.cos(math.radians(target[1]))
        across, along = (math.sin(math.radians(angle) / 2) ** 2 for angle in (east, north))
        distance = 2 * _EARTH_RADIUS * math.asin(math.sqrt(min(along + shrink * across, 1.0)))
    elif travel.kind == _STREETS:
        distance, time = quickest_paths(travel.streets)(origin[2], target[2])
        return distance, time / travel.speed * vehicle.pace
    else:
        cell = vehicle.profile * travel.distance.shape[1] + origin[2], target[2]
        return travel.distance.item(cell), travel.duration.item(cell) * vehicle.pace
    return distance, distance / travel.speed * vehicle.pace
