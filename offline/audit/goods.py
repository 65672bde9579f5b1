"""Following the goods on one vehicle."""

from collections.abc import Collection, Iterator
from itertools import accumulate

from .model import (
    FROM_DEPOT,
    ON_BOARD,
    PAIR,
    TO_DEPOT,
    Row,
    Step,
    as_kept,
    at_most,
    may_be_late,
    within,
)

# Amounts that are aboard after each step from the first index, up to but not after the second.
Stay = tuple[int, int, list[float]]


def goods_faults(vehicle: Row, steps: list[Step], undelivered: Collection[str]) -> Iterator[str]:
    """Check where each request's goods come from, how long they ride, and the room they take."""
    reloads = [index for index, step in enumerate(steps) if step.leg.pause == "reload"]
    stays, picked_up = list[Stay](), dict[str, int]()

    def unloaded(index: int) -> int:
        return next((reload for reload in reloads if reload > index), len(steps))

    for index, (leg, request, picks_up, *_) in enumerate(steps):
        if request is None:
            continue
        if picks_up:
            picked_up[str(leg.request)] = index
            continue
        if any(request.backhaul):
            stays.append((index, unloaded(index), request.backhaul))
        if request.goods in (ON_BOARD, TO_DEPOT):
            until = len(steps) if request.goods == ON_BOARD else unloaded(index)
            stays.append((index, until, _demand(request)))
            continue
        sources = [reload for reload in reloads if reload < index]
        if request.goods == PAIR:
            sources = [picked_up.pop(str(leg.request))] if str(leg.request) in picked_up else []
        named = [at for at in sources if _is_loaded_at(steps[index], steps[at])]
        if named:
            stays.append((named[-1], index, _demand(request)))
        if fault := _journey_fault(steps[index], steps[named[-1]] if named else None, sources):
            yield f"request {leg.request} {fault}"
    for id_, index in picked_up.items():
        until = unloaded(index) if id_ in undelivered else len(steps)
        stays.append((index, until, _demand(steps[index].request)))
    yield from _overloads(vehicle, stays, len(steps))


def _demand(request: Row) -> list[float]:
    return [request.demand, *request.more_demand]


def _is_loaded_at(delivery: Step, source: Step) -> bool:
    loaded = delivery.leg.loaded
    return loaded is None or within(source.leg.start, loaded, loaded)


def _journey_fault(delivery: Step, source: Step | None, candidates: list[int]) -> str | None:
    request: Row = delivery.request
    if source is None:
        origin = "reload" if request.goods == FROM_DEPOT else "pickup"
        if candidates:
            return f"is loaded at {delivery.leg.loaded:g}, when no {origin} of it starts"
        return f"is delivered with no {origin} before it on this vehicle"
    if request.goods == PAIR:
        in_time = at_most(delivery.leg.start, source.end + request.longest_ride)
        if not (in_time or may_be_late([delivery])):
            return f"rides for {delivery.leg.start - source.end:g}, over its longest_ride"
    elif not at_most(request.reveal, source.leg.start):
        return "is loaded before it is revealed"
    elif not within(
        source.leg.start, *as_kept(source, request.dispatch_opens, request.dispatch_closes)
    ):
        return "is loaded outside the dispatch window"
    return None


def _overloads(vehicle: Row, stays: list[Stay], steps: int) -> Iterator[str]:
    for dimension, capacity in enumerate([vehicle.capacity, *vehicle.more_capacity]):
        if capacity == float("inf"):
            continue
        changes = [0.0] * (steps + 1)
        for since, until, amounts in stays:
            changes[since] += amounts[dimension]
            changes[until] -= amounts[dimension]
        if not at_most(load := max(accumulate(changes)), capacity):
            which = f" in dimension {dimension}" if vehicle.loads > 1 else ""
            yield f"carries {load:g}, over its capacity{which}"
