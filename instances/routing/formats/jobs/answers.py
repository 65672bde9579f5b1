"""A plan in the form of VROOM's answer, with its whole seconds and costs."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .....kernels.jit import Array
from .....kernels.routing.records import Travel
from .parts import HOUR, TICKS, Order, Step, Vehicle, rounded
from .roads import Roads
from .timetable import timetable

Record = dict[str, Any]

_TOTALS = ("cost", "setup", "service", "duration", "waiting_time", "priority")
_LOADS = ("delivery", "amount", "pickup")


def answer(
    orders: list[Order],
    vehicles: list[Vehicle],
    roads: Roads,
    plan: list[list[Step]],
    travel: Travel,
) -> Record:
    """Describe a plan, which has each vehicle's tasks and breaks in order."""
    priority = {id(task): order.priority for order in orders for task in order.tasks}
    routes = [
        _route(vehicle, steps, roads, travel, sum(priority.get(id(step), 0) for step in steps))
        for vehicle, steps in zip(vehicles, plan, strict=True)
        if steps
    ]
    served = {id(step) for steps in plan for step in steps}
    left_out = [_labels(t) for order in orders for t in order.tasks if id(t) not in served]
    summary: Record = {"routes": len(routes), "unassigned": len(left_out), "violations": []}
    measured = all("distances" in matrices for matrices in roads.profiles.values())
    for key in _TOTALS + ("distance",) * measured:
        summary[key] = sum(route[key] for route in routes)
    if size := len(vehicles[0].capacity):
        for key in _LOADS:
            summary[key] = _amounts(sum((np.array(r[key]) for r in routes), np.zeros(size)))
    return {"code": 0, "summary": summary, "unassigned": left_out, "routes": routes}


def _route(
    vehicle: Vehicle, visits: list[Step], roads: Roads, travel: Travel, priority: int
) -> Record:
    steps, matrices = [vehicle.start, *visits, vehicle.end], roads.profiles[vehicle.profile]
    legs = list(_legs(steps, roads))
    driven = [leg for step, leg in zip(steps, legs, strict=True) if step.labels["type"] != "break"]
    totals: Record = {name: sum(matrix[leg] for leg in driven) for name, matrix in matrices.items()}
    records = list(_steps(vehicle, steps, legs, matrices, travel))
    duration = records[-1]["duration"]
    route = {
        "vehicle": vehicle.entry.whole("id"),
        "cost": _cost(vehicle, totals, duration),
        **{key: sum(each[key] for each in records) for key in ("setup", "service", "waiting_time")},
        "duration": duration,
        "priority": priority,
    }
    if text := vehicle.entry.text("description"):
        route["description"] = text
    if "distances" in totals:
        route["distance"] = rounded(totals["distances"])
    if len(vehicle.capacity):
        route["delivery"] = route["amount"] = _amounts(sum(step.gives for step in visits))
        route["pickup"] = _amounts(sum(step.takes for step in visits))
    return route | {"steps": records, "violations": []}


def _cost(vehicle: Vehicle, totals: dict[str, float], duration: int) -> int:
    if "costs" in totals:
        return rounded(vehicle.fixed + totals["costs"])
    by_distance = totals.get("distances", 0) * vehicle.per_km / 1000
    if vehicle.untimed_rate is None:
        return rounded(vehicle.fixed + (duration * vehicle.per_hour / HOUR + by_distance))
    cost = vehicle.fixed + totals["durations"] * vehicle.untimed_rate + by_distance
    return math.floor(round(cost, 6))


def _legs(steps: list[Step], roads: Roads) -> Iterator[tuple[int, int]]:
    """Yield the places between which each step is reached, or a break is taken."""
    here = roads.places[steps[0].spot]
    for index, step in enumerate(steps):
        there = roads.places[next((each.spot for each in steps[index:] if each.spot), None)]
        yield (here, there) if index else (here, here)
        here = roads.places[step.spot] if step.spot else here


def _steps(
    vehicle: Vehicle,
    steps: list[Step],
    legs: list[tuple[int, int]],
    matrices: dict[str, Array],
    travel: Travel,
) -> Iterator[Record]:
    drives = [matrices["durations"][leg] * vehicle.slowness for leg in legs]
    times = timetable(steps, drives, travel)
    located = [step.spot for step in steps if step.spot]
    stand_ins = {"start": located[0], "end": located[-1]}  # for an end that is left open
    load = sum(step.gives for step in steps if step.labels["type"] == "job")
    free, duration, metres, at_last_stop = times[0].arrival // TICKS, 0, 0.0, 0.0
    for step, leg, drive, moments in zip(steps, legs, drives, times, strict=True):
        arrival, start = (int(moment // TICKS) for moment in moments)
        way, kind = int(arrival - free), step.labels["type"]
        free, duration = (moments.start + TICKS * step.service) // TICKS, duration + way
        record = _labels(step._replace(spot=stand_ins.get(kind, step.spot)))
        record |= {"arrival": arrival, "waiting_time": start - arrival, "duration": duration}
        record |= {"setup": 0, "service": int(free - start), "violations": []}
        if kind in ("job", "pickup", "delivery"):
            record["job"] = record["id"]  # its old name
        if len(vehicle.capacity):
            load = load + step.takes - step.gives + np.zeros(len(vehicle.capacity))
            record["load"] = _amounts(load)
        if "distances" in matrices:
            if kind != "break":
                metres = at_last_stop = at_last_stop + matrices["distances"][leg]
            elif drive >= TICKS:
                metres += rounded(way * matrices["distances"][leg] / (drive // TICKS))
            record["distance"] = rounded(metres)
        yield record


def _labels(step: Step) -> Record:
    labels = dict(step.labels)
    if step.spot and step.spot.point:
        labels["location"] = list(step.spot.point)
    if step.spot and step.spot.row is not None:
        labels["location_index"] = step.spot.row
    return labels


def _amounts(values: Any) -> list[float]:
    return [int(value) if value % 1 == 0 else value for value in np.round(values, 9).tolist()]
