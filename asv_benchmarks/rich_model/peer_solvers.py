"""Rich problems through PyVRP and VROOM, on one thread. Routes are as `audit_routes` takes them."""

import json
import tempfile
import time
from datetime import timedelta
from pathlib import Path

import numpy as np

SCALE = 1000  # Peers need whole numbers.
# A vehicle costs this many times the longest road: more than a route's saving in distance, but
# not so much that PyVRP's capped penalties would rather break a window.
FIXED_COST = 20
SHRINKING = 0.6  # of the budget goes to fewer vehicles
MOST_THOROUGH = 5  # VROOM's exploration level


def pyvrp_file(path, rounding, problem, seconds, seed):
    """Solve a file as PyVRP itself reads it. The clock starts after that."""
    import pyvrp

    data = pyvrp.read(path, rounding)
    best = pyvrp.solve(data, _after(seconds), seed, False).best
    return _pyvrp_routes(problem, data, best)


def pyvrp_fixed_cost(problem, seconds, seed):
    """Pairs with vehicles first, by a large cost for each vehicle."""
    import pyvrp

    stop, data = _after(seconds), _pyvrp_pairs(problem, _fixed_cost(problem))
    return _pyvrp_routes(problem, data, pyvrp.solve(data, stop, seed, False).best)


def pyvrp_shrinking(problem, seconds, seed):
    """Pairs with vehicles first, as by PyVRP's `minimise_fleet`, but keeping its last plan."""
    import pyvrp
    from pyvrp.stop import FirstFeasible, MultipleCriteria

    stop, enough = _after(seconds), _after(SHRINKING * seconds)
    data, best = _pyvrp_pairs(problem, 0), None

    def with_vehicles(count):
        return data.replace(vehicle_types=[data.vehicle_type(0).replace(num_available=count)])

    count = data.num_vehicles
    while count and not enough(0):
        first = MultipleCriteria([FirstFeasible(), enough])
        if (found := pyvrp.solve(with_vehicles(count), first, seed, False).best).is_feasible():
            best, count = found, found.num_routes() - 1
    final = with_vehicles(best.num_routes()) if best else data
    best = pyvrp.solve(final, stop, seed, False, initial_solution=best).best
    return _pyvrp_routes(problem, data, best)


def vroom_pairs(problem, seconds, seed):
    """Pairs with vehicles first, by a large cost for each vehicle. VROOM has no seed."""
    depot = problem.fleet[0]

    def step(number, request, prefix):
        place, opens, closes, service = _stop(request, prefix)
        window = {"time_windows": [[opens, closes]], "service": service}
        return {"id": number, "location_index": place, **window}

    vehicle = {
        "start_index": 0,
        "end_index": 0,
        "capacity": [int(depot["capacity"])],
        "time_window": [int(SCALE * depot[name]) for name in ("ready", "closes")],
        "costs": {"fixed": _fixed_cost(problem)},
    }
    shipments = [
        {"pickup": step(n, r, "pickup_"), "delivery": step(n, r, ""), "amount": [int(r["demand"])]}
        for n, r in enumerate(problem.requests)
    ]
    document = {
        "vehicles": [{"id": number, **vehicle} for number in range(len(problem.fleet))],
        "shipments": shipments,
        "matrices": {"car": {"durations": _durations(problem).tolist()}},
    }
    routes = vroom_answer(document, seconds)["routes"]
    return [[problem.ids[step["id"]] for step in route["steps"][1:-1]] for route in routes]


def vroom_answer(document, seconds=None):
    """Return VROOM's answer to a problem in its JSON, which must have matrices."""
    import vroom

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "problem.json").write_text(json.dumps(document))
        model = vroom.Input.from_json(path)
    # pyvroom prints distances only if it set them itself.
    model._distances = all("distances" in each for each in document["matrices"].values())
    timeout = seconds and timedelta(seconds=seconds)
    return model.solve(MOST_THOROUGH, nb_threads=1, timeout=timeout).to_dict()


def vroom_visits(document, answer):
    """Return each vehicle's steps in an answer, as the ids of our requests or None for a break."""
    ids = {("job", job["id"]): job["id"] for job in document["jobs"]}
    for shipment in document["shipments"]:
        for half in ("pickup", "delivery"):
            ids[half, shipment[half]["id"]] = f"shipment {shipment['pickup']['id']}"
    steps = {route["vehicle"]: route["steps"][1:-1] for route in answer["routes"]}
    return [
        [ids.get((step["type"], step["id"])) for step in steps.get(vehicle["id"], [])]
        for vehicle in document["vehicles"]
    ]


def _after(seconds):
    deadline = time.perf_counter() + seconds
    return lambda _: time.perf_counter() >= deadline


def _fixed_cost(problem):
    return int(FIXED_COST * SCALE * problem.travel.distance.max())


def _durations(problem):
    """Round up, so that a plan that is in time for a peer is in time without rounding."""
    return np.ceil(SCALE * problem.travel.duration).astype(np.int64)


def _stop(request, prefix):
    times = (int(SCALE * request[prefix + name]) for name in ("opens", "closes", "service"))
    return int(request[prefix + "place"]), *times


def _pyvrp_pairs(problem, fixed_cost):
    import pyvrp

    depot, shipments = problem.fleet[0], []
    for request in problem.requests:
        (first, *pickup), (last, *delivery) = _stop(request, "pickup_"), _stop(request, "")
        shipments.append(pyvrp.Shipment(first, last, *pickup, *delivery, [int(request["demand"])]))
    vehicles = pyvrp.VehicleType(
        len(problem.fleet),
        [int(depot["capacity"])],
        fixed_cost=fixed_cost,
        tw_early=int(SCALE * depot["ready"]),
        tw_late=int(SCALE * depot["closes"]),
        name=",".join(map(str, range(len(problem.fleet)))),
    )
    places, matrices = (
        [pyvrp.Location(0, 0) for _ in problem.travel.distance],
        [_durations(problem)],
    )
    depots = [pyvrp.Depot(0)]
    return pyvrp.ProblemData(places, [], depots, [vehicles], matrices, matrices, [], shipments)


def _pyvrp_routes(problem, data, solution):
    """A vehicle type's name lists its vehicles, as `pyvrp.read` writes it."""
    free = [map(int, kind.name.split(",")) for kind in data.vehicle_types()]
    routes = [[] for _ in problem.fleet]
    for route in solution.routes():
        stops = [None if stop.is_depot() else problem.ids[stop.idx] for stop in route]
        routes[next(free[route.vehicle_type()])] = stops[1:-1]
    return routes
