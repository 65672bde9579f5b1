"""Building the arrays of requests and vehicles."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.jit import Array
from ...kernels.routing.records import DEFAULT_REQUEST, DEFAULT_VEHICLE, NONE, PAIR
from ..checks import whole_number
from .arguments import (
    as_breaks,
    as_loads,
    as_skills,
    as_windows,
    by_name,
    fill_rows,
    location,
)
from .row_checks import MAX_VEHICLES, check_fleet, check_requests

GOODS = ("on-board", "from-depot", "to-depot")  # in the order of their numbers
RETURNS = ("always", "if-used", "never")

Skills = Collection[int] | Sequence[Collection[int]]


def make_requests(
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    *,
    place: ArrayLike | None = None,
    reveal: ArrayLike = 0.0,
    opens: ArrayLike = 0.0,
    closes: ArrayLike = np.inf,
    service: ArrayLike = 0.0,
    demand: ArrayLike = 0.0,
    required: ArrayLike = True,
    pinned: ArrayLike = NONE,
    dispatch_opens: ArrayLike = 0.0,
    dispatch_closes: ArrayLike = np.inf,
    goods: ArrayLike = "on-board",
    backhaul: ArrayLike = 0.0,
    pickup_x: ArrayLike = np.nan,
    pickup_y: ArrayLike = np.nan,
    pickup_place: ArrayLike = NONE,
    pickup_opens: ArrayLike = 0.0,
    pickup_closes: ArrayLike = np.inf,
    pickup_service: ArrayLike = 0.0,
    longest_ride: ArrayLike = np.inf,
    windows: Any = None,
    pickup_windows: Any = None,
    skills: Skills | None = None,
    priority: ArrayLike = 0,
    value: ArrayLike = np.inf,
    wait_cost: ArrayLike = 0.0,
    late_cost: ArrayLike = 0.0,
    most_late: ArrayLike | None = None,
) -> Array:
    """Return a read-only array of n requests, with named fields.

    Each argument has shape (n,), or is one value for all.

    Args:
        x, y: Coordinates, or longitude and latitude in degrees.
        place: Row of the travel matrices. Coordinates are then only drawn.
        reveal: When the request becomes known. No vehicle leaves toward it earlier.
        opens, closes: The window in which service starts.
        service: How long service takes.
        demand: The capacity it uses. In several dimensions, (n, dimensions) or (1, dimensions).
        required: `solve` serves one required request before any number of optional ones.
        pinned: The only vehicle that may serve it, or -1 for any.
        dispatch_opens, dispatch_closes: The window in which its whole route leaves, or in which
            the loading of its goods from the depot begins.
        goods: "on-board", "from-depot" or "to-depot", for a request with one stop.
        backhaul: What it gives the vehicle for the depot, besides its demand.
        pickup_x, pickup_y, pickup_place: Where a pair's goods are picked up; the arguments above
            then describe the delivery. NaN or -1 for a request with one stop.
        pickup_opens, pickup_closes, pickup_service: The pickup's window and duration.
        longest_ride: From the end of the pickup to the start of the delivery.
        windows, pickup_windows: For each request, a list of up to 4 (opens, closes). An empty
            list leaves it with the one window above.
        skills: For each request, the set of skills that it needs, numbered 0 to 62.
        priority: From 0 to 1,000. A greater total is served before a greater number of requests.
        value: What leaving it unserved costs. A request with a value is not required.
        wait_cost: For each unit of time from `reveal` or `opens`, whichever is later, to service.
        late_cost: For each unit of time by which service starts after `closes`.
        most_late: How late it may be: by default 0, or without limit where lateness has a cost.

    >>> make_requests([1, 4], [2, 6], service=3)["service"]
    array([3., 3.])
    """
    rows = fill_rows(
        DEFAULT_REQUEST,
        "request",
        **location(x, y, place),
        reveal=reveal,
        opens=opens,
        closes=closes,
        service=service,
        **as_loads("request", "demand", demand, 0.0, backhaul=backhaul),
        required=required,
        pinned=pinned,
        dispatch_opens=dispatch_opens,
        dispatch_closes=dispatch_closes,
        goods=by_name("goods", goods, GOODS),
        pickup_x=pickup_x,
        pickup_y=pickup_y,
        pickup_place=pickup_place,
        pickup_opens=pickup_opens,
        pickup_closes=pickup_closes,
        pickup_service=pickup_service,
        longest_ride=longest_ride,
        **as_skills("request", skills),
        priority=priority,
        value=value,
        wait_cost=wait_cost,
        late_cost=late_cost,
        most_late=0.0 if most_late is None else most_late,
    )
    as_windows(rows, "", windows)
    as_windows(rows, "pickup_", pickup_windows)
    paired = (rows["pickup_place"] != NONE) | ~(
        np.isnan(rows["pickup_x"]) & np.isnan(rows["pickup_y"])
    )
    rows["goods"][paired] = PAIR
    rows["pickup_x"][~paired] = rows["pickup_y"][~paired] = 0.0  # NaN would equal nothing.
    rows["required"] &= rows["value"] == np.inf
    if most_late is None:
        rows["most_late"][rows["late_cost"] > 0] = np.inf
    return check_requests(rows)


def make_fleet(
    vehicles: int,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    *,
    place: ArrayLike | None = None,
    ready: ArrayLike = 0.0,
    closes: ArrayLike = np.inf,
    capacity: ArrayLike = np.inf,
    end_x: ArrayLike | None = None,
    end_y: ArrayLike | None = None,
    end_place: ArrayLike | None = None,
    returns: ArrayLike = "always",
    depot_x: ArrayLike | None = None,
    depot_y: ArrayLike | None = None,
    depot_place: ArrayLike | None = None,
    reload: ArrayLike = 0.0,
    reloads: ArrayLike = np.inf,
    skills: Skills | None = None,
    pace: ArrayLike = 1.0,
    profile: ArrayLike = 0,
    longest_time: ArrayLike = np.inf,
    longest_drive: ArrayLike = np.inf,
    longest_distance: ArrayLike = np.inf,
    most_stops: ArrayLike = np.inf,
    breaks: Any = None,
    fixed_cost: ArrayLike = 0.0,
    distance_cost: ArrayLike = 1.0,
    time_cost: ArrayLike = 0.0,
    driving_cost: ArrayLike = 0.0,
) -> Array:
    """Return a read-only array of vehicles, with named fields.

    Each argument has shape (vehicles,), or is one value for all. A vehicle starts at (x, y) or
    the matrix row `place`, no earlier than `ready`. It is at its end, by default its start, by
    `closes`.

    Args:
        capacity: In several dimensions, (vehicles, dimensions) or (1, dimensions).
        returns: When it drives to its end: "always", "if-used" or "never".
        depot_x, depot_y, depot_place: Where it loads and unloads; by default its start.
        reload: How long each stop there takes.
        reloads: How many it may make, besides loading where it starts.
        skills: For each vehicle, the set of skills that it has, numbered 0 to 62.
        pace: Multiplies its driving times.
        profile: Which of the matrices given to `matrix_travel` it drives by.
        longest_time: From its first departure, which it may put off, to the end of its route.
        longest_drive, longest_distance, most_stops: At the wheel, on the road, and at requests.
        breaks: For each vehicle or for all, a list of up to 4 (length, opens, closes). A break
            starts within its window.
        fixed_cost: If it serves a request.
        distance_cost, time_cost, driving_cost: For each unit of distance, of working time, and of
            time at the wheel.

    >>> make_fleet(2, x=10, y=10, closes=480, capacity=[50, 80])["capacity"]
    array([50., 80.])
    """
    start = location(x, y, place)
    others = {"end_": (end_x, end_y, end_place), "depot_": (depot_x, depot_y, depot_place)}
    places = dict(start)
    for prefix, given in others.items():
        found = start if all(part is None for part in given) else location(*given)
        places |= {prefix + name: values for name, values in found.items()}
    count = whole_number("vehicles", vehicles, 0, MAX_VEHICLES)
    rows = fill_rows(
        DEFAULT_VEHICLE,
        "vehicle",
        in_service=np.ones(count, bool),
        **places,
        ready=ready,
        closes=closes,
        **as_loads("vehicle", "capacity", capacity, np.inf),
        returns=by_name("returns", returns, RETURNS),
        reload=reload,
        reloads=reloads,
        **as_skills("vehicle", skills),
        pace=pace,
        profile=profile,
        longest_time=longest_time,
        longest_drive=longest_drive,
        longest_distance=longest_distance,
        most_stops=most_stops,
        fixed_cost=fixed_cost,
        distance_cost=distance_cost,
        time_cost=time_cost,
        driving_cost=driving_cost,
    )
    as_breaks(rows, breaks)
    return check_fleet(rows)
