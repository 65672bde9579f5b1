"""One static problem through each solver, on one thread. Each returns routes of request ids.

The clock starts with the problem in memory, so building a solver's own model counts for all.
"""

import time
from typing import NamedTuple

import numpy as np

from anticipo.online.routing import solve

_NEVER = 10**7


class Whole(NamedTuple):
    """A problem in the whole numbers that peers need. Node 0 is the depot."""

    matrix: np.ndarray
    demand: list[int]
    service: list[int]
    opens: list[int]
    closes: list[int]
    capacity: int
    vehicles: int
    timed: bool


def in_whole_numbers(problem):
    requests, depot = problem.requests, problem.fleet[0]
    timed = bool(np.isfinite(depot["closes"]))
    scale = 10 if timed else 1  # Time-window files count in tenths.

    def column(first, values, scale=scale):
        return np.minimum(np.rint(np.append(first, values) * scale), _NEVER).astype(int).tolist()

    nodes = np.append(depot["place"], requests["place"])
    # A vehicle for each customer would only slow the peers down.
    ample = int(1.3 * requests["demand"].sum() / depot["capacity"]) + 4
    return Whole(
        np.rint(problem.travel.distance[np.ix_(nodes, nodes)] * scale).astype(np.int64),
        column(0, requests["demand"], 1),
        column(0, requests["service"]),
        column(depot["ready"], requests["opens"]),
        column(depot["closes"], requests["closes"]),
        int(depot["capacity"]),
        len(problem.fleet) if timed else min(len(problem.fleet), ample),
        timed,
    )


def anticipo(problem, seconds, seed):
    return solve(problem, seconds=seconds, seed=seed, threads=1).routes


def pyvrp(problem, seconds, seed):
    import pyvrp as peer

    deadline = time.perf_counter() + seconds
    whole = in_whole_numbers(problem)

    def window(node):
        return {"tw_early": whole.opens[node], "tw_late": whole.closes[node]} if whole.timed else {}

    data = peer.ProblemData(
        [peer.Location(0, 0) for _ in whole.demand],
        [
            peer.Client(node, [whole.demand[node]], [], whole.service[node], **window(node))
            for node in range(1, len(whole.demand))
        ],
        [peer.Depot(0)],
        [peer.VehicleType(whole.vehicles, [whole.capacity], **window(0))],
        [whole.matrix],
        [whole.matrix * whole.timed],
    )
    best = peer.solve(data, lambda _: time.perf_counter() >= deadline, seed, False).best
    return [
        [problem.ids[stop.idx] for stop in route if stop.is_client()] for route in best.routes()
    ]


def hgs(problem, seconds, seed):
    """Vidal's HGS-CVRP, which knows no time windows. Its own clock counts processor time."""
    import hygese

    whole, ends = in_whole_numbers(problem), problem.fleet[0]
    data = {f"{a}_coordinates": np.append(ends[a], problem.requests[a]) for a in "xy"}
    data |= {"distance_matrix": whole.matrix, "demands": whole.demand, "depot": 0}
    data |= {"vehicle_capacity": whole.capacity, "num_vehicles": whole.vehicles}
    options = hygese.AlgorithmParameters(timeLimit=seconds, seed=seed)
    found = hygese.Solver(options, verbose=False).solve_cvrp(data)
    return [[problem.ids[node - 1] for node in route] for route in found.routes]


def ortools(problem, seconds, seed):
    """Guided local search takes no seed, so the seed shuffles the customers."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    deadline = time.perf_counter() + seconds
    whole = in_whole_numbers(problem)
    nodes = np.append(0, 1 + np.random.default_rng(seed).permutation(len(problem.ids)))
    matrix = whole.matrix[np.ix_(nodes, nodes)]
    manager = pywrapcp.RoutingIndexManager(len(nodes), whole.vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix.tolist()))
    model.AddVectorDimension(np.take(whole.demand, nodes).tolist(), whole.capacity, True, "load")
    if whole.timed:
        transit = model.RegisterTransitMatrix((matrix + np.c_[whole.service][nodes]).tolist())
        model.AddDimension(transit, whole.closes[0], whole.closes[0], False, "time")
        for index, node in enumerate(nodes[1:], 1):
            start = model.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(index))
            start.SetRange(whole.opens[node], whole.closes[node])
    options = pywrapcp.DefaultRoutingSearchParameters()
    first = routing_enums_pb2.FirstSolutionStrategy
    options.first_solution_strategy = (
        first.PARALLEL_CHEAPEST_INSERTION if whole.timed else first.SAVINGS
    )
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(max(int(1000 * (deadline - time.perf_counter())), 1))
    if not (found := model.SolveWithParameters(options)):
        return []
    routes = [[] for _ in range(whole.vehicles)]
    for vehicle, route in enumerate(routes):
        index = model.Start(vehicle)
        while not model.IsEnd(index := found.Value(model.NextVar(index))):
            route.append(problem.ids[nodes[manager.IndexToNode(index)] - 1])
    return routes


def vroom(problem, level, seed):
    """VROOM has neither a time budget nor a seed, only an exploration level."""
    import vroom as peer

    whole = in_whole_numbers(problem)
    windows = [peer.TimeWindow(*window) for window in zip(whole.opens, whole.closes, strict=True)]
    model = peer.Input()
    model.set_durations_matrix("car", whole.matrix.astype(np.uint32))
    for vehicle in range(whole.vehicles):
        shift = windows[0] if whole.timed else None
        model.add_vehicle(peer.Vehicle(vehicle, 0, 0, capacity=[whole.capacity], time_window=shift))
    for node in range(1, len(whole.demand)):
        limits = {"delivery": [whole.demand[node]], "time_windows": [windows[node]] * whole.timed}
        model.add_job(peer.Job(node, node, default_service=whole.service[node], **limits))
    steps = model.solve(exploration_level=int(level), nb_threads=1).routes
    jobs = steps[steps["type"] == "job"].groupby("vehicle_id")["id"]
    return [[problem.ids[node - 1] for node in nodes] for _, nodes in jobs]
