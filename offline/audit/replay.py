"""Replaying legs against the rules of requests and vehicles."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ...instances.files.frames import Frame, as_polars
from ...instances.routing.problem import Problem, RequestId
from .goods import goods_faults
from .model import (
    ALWAYS,
    FROM_DEPOT,
    IF_USED,
    PAIR,
    SLACK,
    TO_DEPOT,
    Leg,
    Model,
    Row,
    Step,
    as_kept,
    at_most,
    breaks_of,
    location,
    may_be_late,
    read_legs,
    road,
    serves,
    windows_of,
    within,
    working_time,
)

Rules = dict[str, bool]  # whether each is kept, by the words for its fault


def audit(
    problem: Problem,
    legs: Frame,
    accepted: Iterable[RequestId],
    *,
    undelivered: Iterable[RequestId] = (),
) -> list[str]:
    """Return every way in which the legs break the problem's rules; nothing if they are sound.

    It checks every rule of the routing model, that no vehicle leaves toward a request before it
    is revealed, and that exactly the accepted requests are served, each once.

    Where the legs have a `drive_factor` and a `service_factor`, it checks them against those real
    durations. Lateness and overtime are then no faults: `Run.lateness` counts them.

    Args:
        undelivered: Pairs that may be picked up and never delivered, as they were cancelled or
            stranded. Their goods take room until the next reload.
    """
    model, rows = Model(problem), read_legs(as_polars(legs, "legs"))
    return faults_of(model, rows, model.routes(rows), accepted, undelivered)


def faults_of(
    model: Model,
    legs: list[Leg],
    routes: list[list[Step]],
    accepted: Iterable[RequestId],
    undelivered: Iterable[RequestId] = (),
) -> list[str]:
    promised, left = set(map(str, accepted)), set(map(str, undelivered))
    pairs = {id_ for id_, request in model.requests.items() if request.goods == PAIR}
    stops = [(str(leg.request), leg.stop) for leg in legs if leg.request is not None]
    pickups = Counter(id_ for id_, stop in stops if stop == "pickup" and id_ in pairs)
    visits = Counter(id_ for id_, _ in stops) - pickups
    faults = [f"request {id_} is accepted but not served" for id_ in promised - set(visits)]
    faults += [f"request {id_} is served but not accepted" for id_ in set(visits) - promised]
    faults += [f"request {id_} is served {n} times" for id_, n in visits.items() if n > 1]
    faults += [f"request {id_} is picked up {n} times" for id_, n in pickups.items() if n > 1]
    faults += [
        f"request {id_} is picked up but not delivered" for id_ in set(pickups) - set(visits) - left
    ]
    faults += [
        f"vehicle {leg.vehicle} or request {leg.request} does not exist"
        for leg in legs
        if not model.knows(leg)
    ]
    for number, (vehicle, steps) in enumerate(zip(model.fleet, routes, strict=True)):
        found = [
            *_leg_faults(model, vehicle, steps),
            *_break_faults(vehicle, steps),
            *_route_faults(model, vehicle, steps),
            *goods_faults(vehicle, steps, left - set(visits)),
        ]
        faults += [f"vehicle {number}: {fault}" for fault in found]
    return sorted(faults)


def _leg_faults(model: Model, vehicle: Row, steps: list[Step]) -> Iterator[str]:
    free_at, breaks = vehicle.ready, list[Step]()
    dispatched = next((step.leg.depart for step in steps if step.leg.pause != "break"), 0.0)
    for step in steps:
        leg = step.leg
        if leg.pause == "break":
            breaks.append(step)
            continue
        resting = sum(max(min(b.end, leg.start) - max(b.leg.start, leg.depart), 0) for b in breaks)
        arrival = leg.depart + step.driving + resting
        rules = {
            "leaves before it is free": at_most(free_at, leg.depart),
            "is quicker than the road allows": at_most(arrival, leg.start),
            "has the wrong distance": (
                abs(leg.distance - step.distance) <= SLACK * (1 + step.distance)
            ),
            "has no road": step.distance < float("inf"),
        }
        if step.request is not None:
            rules |= _request_rules(step, vehicle, dispatched)
        elif leg.pause == "reload":
            away = road(model.travel, vehicle, step.target, location(vehicle, "depot_"))
            rules["reloads away from its depot"] = max(away) <= SLACK
        if breaks and (step.request or leg.pause):
            rules["starts before its break is over"] = at_most(breaks[-1].end, leg.start)
        for fault in (fault for fault, kept in rules.items() if not kept):
            yield f"the leg to request {leg.request} at {leg.depart:g} {fault}"
        free_at, breaks = step.end, [b for b in breaks if b.end > leg.start]


def _request_rules(step: Step, vehicle: Row, dispatched: float) -> Rules:
    request: Row = step.request
    leg, collects = step.leg, step.picks_up or request.goods == TO_DEPOT
    *windows, last = windows_of(request, step.picks_up)
    return {
        "leaves before the request is revealed": at_most(request.reveal, leg.depart),
        "misses the window": any(within(leg.start, *w) for w in (*windows, as_kept(step, *last))),
        "misses the dispatch window": (
            request.goods == FROM_DEPOT  # For those it limits the loading.
            or within(dispatched, request.dispatch_opens, request.dispatch_closes)
        ),
        "ignores a pin": request.pinned in (-1, leg.vehicle),
        "needs a skill that the vehicle lacks": request.skills & ~vehicle.skills == 0,
        "is the wrong kind of stop": leg.stop in (None, "pickup" if collects else "delivery"),
    }


def _break_faults(vehicle: Row, steps: list[Step]) -> Iterator[str]:
    free_at, due, taken = vehicle.ready, breaks_of(vehicle), 0
    for step in steps:
        if step.leg.pause == "break":
            start, taken = step.leg.start, taken + 1
            is_put_off = may_be_late([step]) and at_most(start, free_at)
            rules = {
                "starts before the vehicle is free": at_most(free_at, start),
                "is not due": taken <= len(due),
                "misses its window": taken > len(due)
                or within(start, due[taken - 1][1], start if is_put_off else due[taken - 1][2]),
                "has a distance": step.leg.distance == 0,
            }
            yield from (f"the break at {start:g} {f}" for f, kept in rules.items() if not kept)
        free_at = max(free_at, step.end)
    if taken < len(due) and vehicle.in_service and serves(steps):
        yield f"takes {taken} of its {len(due)} breaks"


def _route_faults(model: Model, vehicle: Row, steps: list[Step]) -> Iterator[str]:
    here, is_used = steps[-1].target if steps else location(vehicle), serves(steps)
    must_return = vehicle.returns == ALWAYS or (vehicle.returns == IF_USED and is_used)
    way_home = road(model.travel, vehicle, here, location(vehicle, "end_"))[0]
    if vehicle.in_service and must_return and way_home > SLACK:
        yield "does not return"
    end = max((step.end for step in steps[::-1]), default=vehicle.ready)
    if not (at_most(end, vehicle.closes) or may_be_late(steps)):
        yield f"returns at {end:g}, after closing time"
    if not is_used:
        return
    first, *others = (step for step in steps if step.leg.pause != "break")
    counted = others if first.distance == 0 == first.driving else [first, *others]
    totals = {
        "longest_time": ("works for", working_time(steps)),
        "longest_drive": ("drives for", sum(step.driving for step in steps)),
        "longest_distance": ("covers", sum(step.distance for step in steps)),
        "most_stops": ("stops at", sum(step.request is not None for step in steps)),
        "reloads": ("reloads", sum(step.leg.pause == "reload" for step in counted)),
    }
    if may_be_late(steps):
        del totals["longest_time"], totals["longest_drive"]
    for name, (verb, total) in totals.items():
        if (limit := getattr(vehicle, name)) < float("inf") and not at_most(total, limit):
            yield f"{verb} {total:g}, over its {name} of {limit:g}"
