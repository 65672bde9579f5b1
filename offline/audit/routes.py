"""Checking routes that come without times."""

import math
from collections.abc import Iterator, Sequence
from itertools import takewhile

from ...instances.routing.problem import Problem, RequestId
from .model import (
    ALWAYS,
    FROM_DEPOT,
    NEVER,
    PAIR,
    Leg,
    Location,
    Model,
    Row,
    location,
    road,
    stop_of,
    windows_of,
)
from .pricing import costs_of
from .replay import faults_of
from .schedule import Schedule, Stop

Route = Sequence[RequestId | None]


def audit_routes(problem: Problem, routes: Sequence[Route]) -> tuple[float, list[str]]:
    """Return the cost of one route for each vehicle, and their faults.

    A route lists a pair's id twice, and None for a reload; a first loading is implied. It is driven
    as early as may be, but for what rides, breaks and working time need or `time_cost` gains. With
    no costs given, the cost is the distance. A required request that is left out is a fault.
    """
    ids, model = set(problem.request_ids), Model(problem)
    served = [id_ for route in routes for id_ in route if id_ is not None]
    if unknown := [id_ for id_ in served if id_ not in ids]:
        raise ValueError(f"the problem has no request {unknown[0]!r}")
    if len(routes) > len(problem.fleet):
        raise ValueError(f"there are {len(routes)} routes for {len(problem.fleet)} vehicles")
    legs = [
        leg
        for number in range(len(model.fleet))
        for leg in drive(model, number, routes[number] if number < len(routes) else [])
    ]
    steps = model.routes(legs)
    required = [id_ for id_, request in model.requests.items() if request.required]
    cost = math.fsum(costs_of(model, steps).values())
    return cost, faults_of(model, legs, steps, required + served)


def serves_alone(problem: Problem, number: int, depart: float) -> bool:
    """Whether vehicle 0, leaving at `depart`, could make just this one stop and get back."""
    vehicle: Row = _Fields(problem.fleet[0])
    request: Row = _Fields(problem.requests[number])
    there = road(problem.travel, vehicle, location(vehicle), location(request))[1]
    back = road(problem.travel, vehicle, location(request), location(vehicle, "end_"))[1]
    start = max(depart + there, request.opens)
    home = start + request.service + back
    fits = request.demand <= vehicle.capacity and home < math.inf
    return bool(fits and start <= request.closes and home <= vehicle.closes)


class _Fields:
    """One record with its fields as attributes, where reading them all would be wasted."""

    def __init__(self, record: Row) -> None:
        self.record = record

    def __getattr__(self, name: str) -> Row:
        return self.record[name]


def drive(model: Model, number: int, route: Route) -> list[Leg]:
    """Return the legs of one vehicle's route."""
    vehicle = model.fleet[number]
    if len(route) == 0 and not (vehicle.returns == ALWAYS and vehicle.in_service):
        return []
    if _loaded(model, route):
        route = [None, *route]
    stops = list(_stops(model, number, route))
    requests = [model.requests[str(id_)] for id_ in route if id_ is not None]
    others = [request for request in requests if request.goods != FROM_DEPOT]
    opens = max([stops[0].leaving[0], *(request.dispatch_opens for request in others)])
    closes = min((request.dispatch_closes for request in others), default=math.inf)
    stops[0] = stops[0]._replace(leaving=(opens, closes))
    legs = list(Schedule(vehicle, stops, model.speeds).legs())
    return legs[:-1] if vehicle.returns == NEVER else legs


def _stops(model: Model, number: int, route: Route) -> Iterator[Stop]:
    vehicle, pickups = model.fleet[number], dict[RequestId, int]()
    here, any_time = location(vehicle), (vehicle.ready, math.inf)

    def toward(target: Location, id_: RequestId | None, **kind: Row) -> tuple[Leg, float]:
        nonlocal here
        distance, driving = road(model.travel, vehicle, here, here := target)
        return Leg(number, id_, *target, math.nan, math.nan, distance, **kind), driving

    for index, id_ in enumerate(route):
        if id_ is None:
            goods = _loaded(model, route[index + 1 :])
            opens = max((max(r.reveal, r.dispatch_opens) for r in goods), default=0.0)
            closes = min((r.dispatch_closes for r in goods), default=math.inf)
            way = toward(location(vehicle, "depot_"), None, pause="reload")
            yield Stop(*way, vehicle.reload, any_time, [(opens, closes)])
            continue
        request = model.requests[str(id_)]
        picks_up = request.goods == PAIR and pickups.setdefault(id_, index) == index
        target, service = stop_of(request, picks_up)
        way = toward(target, id_, stop="pickup" if picks_up else None)
        leaving = max(vehicle.ready, request.reveal), math.inf
        ends = () if picks_up else (request, pickups.get(id_))
        yield Stop(*way, service, leaving, windows_of(request, picks_up), *ends)
    way = toward(here if vehicle.returns == NEVER else location(vehicle, "end_"), None)
    yield Stop(*way, 0.0, any_time, [(0.0, vehicle.closes)])


def _loaded(model: Model, route: Route) -> list[Row]:
    """Return the requests before the next reload whose goods come from the depot."""
    trip = (model.requests[str(id_)] for id_ in takewhile(lambda id_: id_ is not None, route))
    return [request for request in trip if request.goods == FROM_DEPOT]
