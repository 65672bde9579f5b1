"""From the parts of a VROOM problem to requests, a fleet and travel."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .....kernels.jit import Array
from .....kernels.routing.records import NONE
from ...arguments import SKILLS
from ...problem import Problem
from ...rows import make_fleet, make_requests
from ...travel import matrix_travel
from ..skills import skills_for
from .parts import HOUR, TICKS, Order, Spot, Step, Vehicle
from .roads import Roads


def build_problem(orders: list[Order], vehicles: list[Vehicle], roads: Roads, name: str) -> Problem:
    """Return the problem in seconds, whose cost is VROOM's before that is rounded."""
    has, needs = _skills(orders, vehicles)
    size = len(vehicles[0].capacity)
    lasts = [order.tasks[-1] for order in orders]
    firsts = [order.tasks[0] if len(order.tasks) > 1 else None for order in orders]
    # One trip of deliveries alone is the same with the goods on board, which is searched faster.
    collects = any(np.any(order.tasks[0].takes) for order in orders)
    requests = make_requests(
        **_stops(lasts, roads, ""),
        **_stops(firsts, roads, "pickup_"),
        demand=_loads([task.gives for task in lasts], size, 0.0),
        backhaul=_loads([task.takes for task in lasts], size, 0.0),
        goods="from-depot" if collects else "on-board",
        skills=needs,
        priority=_priorities(orders),
        required=False,
    )
    terms = [_terms(vehicle, roads) for vehicle in vehicles]
    fleet = make_fleet(
        len(vehicles),
        **_locations([vehicle.start.spot for vehicle in vehicles], roads, ""),
        **_locations([vehicle.end.spot for vehicle in vehicles], roads, "end_"),
        **{argument: [its[argument] for its in terms] for argument in terms[0]},
        capacity=_loads([vehicle.capacity for vehicle in vehicles], size, math.inf),
        skills=has,
        reloads=0,
    )
    stacks = zip(*((m["durations"], _lengths(m)) for m in roads.profiles.values()), strict=True)
    return Problem(requests, fleet, matrix_travel(*stacks), [order.id for order in orders], name)


def _lengths(matrices: dict[str, Array]) -> Array:
    return matrices.get("costs", matrices.get("distances", matrices["durations"]))


def _terms(vehicle: Vehicle, roads: Roads) -> dict[str, Any]:
    matrices, pace = roads.profiles[vehicle.profile], vehicle.slowness / TICKS
    rate = vehicle.per_hour / HOUR if vehicle.untimed_rate is None else vehicle.untimed_rate / pace
    if "costs" in matrices:
        by_length, by_second = 1.0, 0.0
    elif "distances" in matrices:
        by_length, by_second = vehicle.per_km / 1000, rate
    else:  # The durations stand in for distances, so that the usual costs keep a problem plain.
        by_length, by_second = pace * rate, 0.0
    round_trip = roads.places[vehicle.start.spot] == roads.places[vehicle.end.spot]
    return {
        "ready": vehicle.start.windows[0][0],
        "closes": vehicle.start.windows[0][1],
        "returns": "always" if round_trip else "if-used" if vehicle.end.spot else "never",
        "profile": list(roads.profiles).index(vehicle.profile),
        "pace": pace,
        "breaks": [(each.service, *each.windows[0]) for each in vehicle.breaks],
        "most_stops": vehicle.entry.limit("max_tasks"),
        "longest_drive": vehicle.entry.limit("max_travel_time"),
        "longest_distance": vehicle.entry.limit("max_distance"),
        "fixed_cost": vehicle.fixed,
        "distance_cost": by_length,
        "driving_cost": by_second,
    }


def _stops(tasks: Sequence[Step | None], roads: Roads, prefix: str) -> dict[str, Any]:
    stops = _locations([task and task.spot for task in tasks], roads, prefix)
    return stops | {
        f"{prefix}place": [roads.places[task.spot] if task else NONE for task in tasks],
        f"{prefix}service": [task.service if task else 0 for task in tasks],
        f"{prefix}windows": [task.windows if task else [] for task in tasks],
    }


def _locations(spots: list[Spot | None], roads: Roads, prefix: str) -> dict[str, Any]:
    x, y = np.reshape([(spot and spot.point) or (np.nan, np.nan) for spot in spots], (-1, 2)).T
    return {f"{prefix}x": x, f"{prefix}y": y, f"{prefix}place": [roads.places[s] for s in spots]}


def _loads(amounts: list[Array | int], size: int, unstated: float) -> Array | float:
    rows = [np.broadcast_to(amount, size) for amount in amounts]
    return np.reshape(rows, (-1, size)) if size and rows else unstated


def _priorities(orders: list[Order]) -> Array:
    """VROOM adds priority up over tasks, and then counts them, so a shipment weighs double."""
    tasks = np.array([len(order.tasks) for order in orders], int)
    weights = tasks * np.array([order.priority for order in orders], int)
    weights = weights if weights.any() else tasks
    if len(set(weights)) <= 1:
        return np.zeros_like(weights)
    return weights


def _skills(orders: list[Order], vehicles: list[Vehicle]) -> tuple[list[Any], list[Any]]:
    """Number the skills that orders need from 0, or if they are too many, find fewer."""
    needed = sorted(frozenset().union(*(order.skills for order in orders)))
    if len(needed) > SKILLS:
        return skills_for(np.array([[o.skills <= v.skills for o in orders] for v in vehicles]))
    has, needs = (
        [[bit for bit, skill in enumerate(needed) if skill in each.skills] for each in holders]
        for holders in (vehicles, orders)
    )
    return has, needs
