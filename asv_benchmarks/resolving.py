"""What a user would build without this library: re-solve with PyVRP at each new request.

A request is accepted if PyVRP finds a feasible plan with it, starting from the current plan.
Vehicles leave just in time for each window, and wait where they are when they have nothing to do.
"""

import time
import warnings

import numpy as np
import polars as pl

from anticipo.online.routing import audit

SCALE = 100  # Times are rounded to hundredths, always to the safe side.


def resolve_day(problem, seconds, seed=0):
    """Play a day on the plane in `seconds` of solving. Return the rejections and the distance."""
    requests, fleet = problem.requests, problem.fleet.copy()
    routes, legs, accepted = [[] for _ in fleet], [], []
    known = np.flatnonzero(requests["reveal"] == 0).tolist()
    later = [[int(r)] for r in np.argsort(requests["reveal"], kind="stable") if r not in known]
    events = [known] * bool(known) + later
    share = seconds / (len(events) + 4)  # The known requests get five shares.
    for new in events:
        now = requests["reveal"][new[0]]
        _drive(problem, fleet, routes, legs, now)
        found = _solve(problem, fleet, routes, new, share * (5 if new is known else 1), seed)
        if found is None and len(new) > 1:
            events[1:1] = [[request] for request in new]
        elif found is not None:
            routes, accepted = found, accepted + new
    _drive(problem, fleet, routes, legs, np.inf)
    columns = ["vehicle", "request", "x", "y", "place", "depart", "start", "distance"]
    frame = pl.DataFrame(legs, columns, orient="row", infer_schema_length=None)
    if faults := audit(problem, frame, accepted):
        raise RuntimeError(faults)
    return len(requests) - len(accepted), frame["distance"].sum()


def _drive(problem, fleet, routes, legs, until):
    """Make the departures that fall due before `until`."""
    for number, (vehicle, route) in enumerate(zip(fleet, routes, strict=True)):
        while vehicle["in_service"]:
            stop = problem.requests[route[0]] if route else None
            x, y = (stop["x"], stop["y"]) if route else (vehicle["end_x"], vehicle["end_y"])
            distance = np.hypot(x - vehicle["x"], y - vehicle["y"])
            drive = distance / problem.travel.speed
            # Two hundredths early, so that rounding leaves the plan feasible.
            due = (stop["opens"] if route else vehicle["closes"]) - drive - 2 / SCALE
            depart = max(vehicle["ready"], due)
            if depart >= until:
                vehicle["ready"] = max(vehicle["ready"], until)
                break
            start = max(depart + drive, stop["opens"] if route else 0)
            legs.append((number, route[0] if route else None, x, y, None, depart, start, distance))
            vehicle["x"], vehicle["y"], vehicle["in_service"] = x, y, bool(route)
            if route:
                vehicle["ready"] = start + stop["service"]
                vehicle["capacity"] -= stop["demand"]
                route.pop(0)


def _solve(problem, fleet, routes, new, seconds, seed):
    import pyvrp

    warnings.simplefilter("ignore")
    deadline = time.perf_counter() + seconds
    active = np.flatnonzero(fleet["in_service"]).tolist()
    if not active:
        return None
    clients = [request for route in routes for request in route] + new
    stops, depots = problem.requests[clients], 1 + len(active)
    x, y = (np.r_[fleet["end_" + axis][:1], fleet[axis][active], stops[axis]] for axis in "xy")
    distance = np.hypot(x[:, None] - x, y[:, None] - y)
    closes = np.minimum(stops["closes"], fleet["closes"].max())
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in x],
        [
            pyvrp.Client(
                depots + k,
                [int(s["demand"])],
                [],
                _up(s["service"]),
                _up(s["opens"]),
                _down(closes[k]),
            )
            for k, s in enumerate(stops)
        ],
        [pyvrp.Depot(k) for k in range(depots)],
        [
            pyvrp.VehicleType(
                1, [int(v["capacity"])], 1 + k, 0, 0, _up(v["ready"]), _down(v["closes"])
            )
            for k, v in enumerate(fleet[active])
        ],
        [_up(distance)],
        [_up(distance / problem.travel.speed)],
    )
    current = [
        pyvrp.Route(data, [clients.index(request) for request in routes[vehicle]], k)
        for k, vehicle in enumerate(active)
        if routes[vehicle]
    ]
    initial = pyvrp.Solution(data, current) if current else None
    stop = lambda _: time.perf_counter() >= deadline  # noqa: E731
    best = pyvrp.solve(data, stop, seed, False, initial_solution=initial).best
    if not best.is_feasible():
        return None
    found = [[] for _ in fleet]
    for route in best.routes():
        found[active[route.vehicle_type()]] = [clients[s.idx] for s in route if s.is_client()]
    return found


def _up(value):
    return np.ceil(np.multiply(value, SCALE) - 1e-7).astype(np.int64)


def _down(value):
    return int(value * SCALE)
