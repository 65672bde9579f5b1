"""The orders and vehicles of a VROOM problem, in VROOM's own terms."""

import math
from typing import Any, NamedTuple

import numpy as np

from .....kernels.jit import Array
from .....kernels.routing.records import BREAKS, LOADS, WINDOWS
from ...travel import MAX_PLACES
from .entries import ANY_TIME, Entry, Window, check_distinct

HOUR = 3600
TICKS = 100  # in a second
_FASTEST = 5  # speed factor
_TASK = ("id", "description", "location", "location_index", "service", "time_windows")
_JOB = (*_TASK, "delivery", "pickup", "amount", "skills", "priority")
_SHIPMENT = ("pickup", "delivery", "amount", "skills", "priority")
_VEHICLE = (
    *("id", "description", "type", "profile", "start", "start_index", "end", "end_index"),
    *("capacity", "costs", "skills", "time_window", "breaks", "speed_factor"),
    *("max_tasks", "max_travel_time", "max_distance"),
)
_BREAK = ("id", "description", "service", "time_windows")


class Spot(NamedTuple):
    """A location, by either or both of the ways to give one."""

    key: str  # where the file gives it, such as "jobs[0].location"
    point: tuple[float, float] | None
    row: int | None  # of the matrices


class Step(NamedTuple):
    """Something that a vehicle does."""

    labels: dict[str, Any]  # what an answer repeats: its type, and any id and description
    spot: Spot | None  # None for a break, and for a start or end that is left open
    windows: list[Window]
    service: float = 0
    gives: Array | int = 0  # (dimensions,), taken off the vehicle
    takes: Array | int = 0


class Order(NamedTuple):
    """A job, or a shipment."""

    id: int | str
    tasks: tuple[Step, ...]  # the job, or the pickup and the delivery
    skills: frozenset[float]
    priority: int  # of each task


class Vehicle(NamedTuple):
    entry: Entry
    start: Step
    end: Step
    breaks: list[Step]
    profile: str
    capacity: Array  # (dimensions,)
    skills: frozenset[float]
    slowness: int  # ticks that it needs for a second of its matrix
    fixed: float
    per_hour: float
    per_km: float
    # If a problem has no window or break, VROOM prices a second of the matrix by the speed factor
    # before that is rounded, and drops a cost's fraction. None in any other problem.
    untimed_rate: float | None


def read_parts(root: Entry) -> tuple[list[Order], list[Vehicle]]:
    """Return the jobs followed by the shipments, and the vehicles."""
    vehicles, jobs = root.children("vehicles", _VEHICLE), root.children("jobs", _JOB)
    shipments = root.children("shipments", _SHIPMENT)
    if not vehicles:
        raise root.fault("vehicles", "must list at least one vehicle")
    if "jobs" not in root and "shipments" not in root:
        raise root.fault("jobs", "is missing, and so is shipments")
    widest = max(vehicles, key=lambda vehicle: len(vehicle.numbers("capacity")))
    if (size := len(widest.numbers("capacity"))) > LOADS:
        raise widest.fault("capacity", f"has {size} dimensions, past the limit of {LOADS}")
    orders = [_job(job, size) for job in jobs] + [_shipment(each, size) for each in shipments]
    halves = ([each.child(half, _TASK) for each in shipments] for half in ("pickup", "delivery"))
    for entries in (vehicles, jobs, *halves):
        check_distinct(entries)
    fleet = [_vehicle(vehicle, size) for vehicle in vehicles]
    steps = [*(task for order in orders for task in order.tasks), *(each.start for each in fleet)]
    if any(step.windows != [ANY_TIME] for step in steps) or any(each.breaks for each in fleet):
        fleet = [each._replace(untimed_rate=None) for each in fleet]
    return orders, fleet


def rounded(value: float) -> int:
    """Round a half up, as VROOM does."""
    return math.floor(value + 0.5)


def _job(job: Entry, size: int) -> Order:
    if "amount" in job and ("delivery" in job or "pickup" in job):
        raise job.fault("amount", "is the old name of delivery, and cannot stand beside the new")
    gives = _amount(job, "amount" if "amount" in job else "delivery", size)
    task = _task(job, "job")._replace(gives=gives, takes=_amount(job, "pickup", size))
    return _order(job, job.whole("id"), task)


def _shipment(shipment: Entry, size: int) -> Order:
    for half in ("pickup", "delivery"):
        if half not in shipment:
            raise shipment.fault(half, "is missing")
    amount = _amount(shipment, "amount", size)
    pickup = _task(shipment.child("pickup", _TASK), "pickup")._replace(takes=amount)
    delivery = _task(shipment.child("delivery", _TASK), "delivery")._replace(gives=amount)
    if max(closes for _, closes in delivery.windows) < pickup.windows[0][0]:
        raise shipment.fault("delivery", "closes before its pickup opens")
    return _order(shipment, f"shipment {pickup.labels['id']}", pickup, delivery)


def _order(entry: Entry, id_: int | str, *tasks: Step) -> Order:
    skills = frozenset(entry.numbers("skills"))
    return Order(id_, tasks, skills, entry.whole("priority", 0, 100))


def _task(entry: Entry, kind: str) -> Step:
    if (spot := _spot(entry, "location")) is None:
        raise entry.fault("location", "is missing, and so is location_index")
    windows = entry.windows("time_windows", WINDOWS)
    return Step(_labels(entry, kind), spot, windows, entry.number("service"))


def _vehicle(entry: Entry, size: int) -> Vehicle:
    shift = entry.windows("time_window", 1)
    start, end = (Step({"type": key}, _spot(entry, key), shift) for key in ("start", "end"))
    if start.spot is None and end.spot is None:
        raise entry.fault("start", "is missing, and so is end: a vehicle needs one of them")
    if (factor := entry.number("speed_factor", 1, _FASTEST)) < 1e-6:
        raise entry.fault("speed_factor", "must be above 0")
    costs = entry.child("costs", ("fixed", "per_hour", "per_km"))
    per_hour = costs.number("per_hour", HOUR)
    return Vehicle(
        entry,
        start,
        end,
        _breaks(entry, shift[0]),
        entry.text("profile", "car"),
        _amount(entry, "capacity", size),
        frozenset(entry.numbers("skills")),
        rounded(1 / factor * TICKS),
        costs.number("fixed"),
        per_hour,
        costs.number("per_km"),
        rounded(1 / factor * TICKS * per_hour) / (TICKS * HOUR),
    )


def _breaks(vehicle: Entry, shift: Window) -> list[Step]:
    """Each opens no earlier than those before it can end, so their windows keep their order."""
    entries, breaks, free_at = vehicle.children("breaks", _BREAK), [], shift[0]
    check_distinct(entries)
    if len(entries) > BREAKS:
        raise vehicle.fault("breaks", f"has {len(entries)} breaks, past the limit of {BREAKS}")
    for entry in entries:
        ((opens, closes),) = entry.windows("time_windows", 1)
        if not (service := entry.number("service")):
            raise entry.fault("service", "must be above 0")
        opens = max(opens, free_at)
        if opens > closes or (free_at := opens + service) > shift[1]:
            rule = "must let the break fit within the shift, and after the breaks before it"
            raise entry.fault("time_windows", rule)
        breaks.append(Step(_labels(entry, "break"), None, [(opens, closes)], service))
    return breaks


def _labels(entry: Entry, kind: str) -> dict[str, Any]:
    described = {"description": text} if (text := entry.text("description")) else {}
    return {"type": kind, "id": entry.whole("id"), **described}


def _spot(entry: Entry, key: str) -> Spot | None:
    index = f"{key}_index"
    if key not in entry and index not in entry:
        return None
    row = entry.whole(index, high=MAX_PLACES - 1) if index in entry else None
    return Spot(f"{entry.where}.{key}", entry.point(key), row)


def _amount(entry: Entry, key: str, size: int) -> Array:
    if (key in entry or key == "capacity") and (found := len(entry.numbers(key))) != size:
        raise entry.fault(key, f"has {found} dimensions, but the longest capacity has {size}")
    return np.array(entry.numbers(key) or [0] * size, float)
