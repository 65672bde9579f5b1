import numpy as np
import pytest

from anticipo.instances.routing import Problem
from anticipo.kernels.routing.opening import open_search
from anticipo.kernels.routing.plans import blank_plan
from anticipo.kernels.routing.search import insert_unserved
from anticipo.kernels.routing.searches.regret import swap_costs
from routing_cases import random_fleet, random_requests, random_travel, route_length


def greedy_case(seed, kind, dispatch):
    rng = np.random.default_rng(seed)
    opens = rng.uniform(0, 30, 9)
    windows = {"dispatch_opens": opens, "dispatch_closes": opens + 20} if dispatch else {}
    requests = random_requests(rng, 9, closes=rng.uniform(60, 100, 9), **windows)
    problem = Problem(requests, random_fleet(rng, 2), random_travel(rng, kind))
    arrays = requests.copy(), problem.fleet.copy(), problem.travel, blank_plan(9)
    network, search = open_search(*arrays, np.zeros(1, np.uint64))
    insert_unserved(network, search)
    visits = sorted(zip(search.best["position"], search.best["vehicle"], range(9), strict=True))
    routes = [[request for _, owner, request in visits if owner == v] for v in range(2)]
    return problem, network, search, routes


@pytest.mark.parametrize(
    ("kind", "dispatch"), [("roads", False), ("broken roads", False), ("one-way", True)]
)
def test_constant_time_checks_choose_as_replaying_every_route_does(kind, dispatch):
    for seed in range(40):
        problem, _, search, _ = greedy_case(seed, kind, dispatch)
        routes, total = [[], []], sum(route_length(problem, v, []) for v in range(2))
        for request in range(9):
            trials = [
                (v, [*route[:at], request, *route[at:]])
                for v, route in enumerate(routes)
                for at in range(len(route) + 1)
            ]
            costs = [
                route_length(problem, v, t) - route_length(problem, v, routes[v]) for v, t in trials
            ]
            cheapest = np.flatnonzero(np.array(costs) <= min(costs) + 1e-9)
            if min(costs) < np.inf and len(cheapest) > 1:
                break  # Rounding decides a tie, so from here the two may differ.
            owner = trials[cheapest[0]][0] if min(costs) < np.inf else -1
            assert search.best["vehicle"][request] == owner
            if owner >= 0:
                routes[owner], total = trials[cheapest[0]][1], total + min(costs)
        else:
            assert search.tally["best_distance"][0] == pytest.approx(total)


def test_swap_regret_is_the_cost_of_swapping_with_the_first_stop():
    finite = 0
    for seed in range(30):
        problem, network, search, routes = greedy_case(seed, "roads", False)
        expected = np.full(9, np.inf)
        for vehicle, route in enumerate(routes):
            for at, request in enumerate(route):
                swapped = list(route)
                swapped[0], swapped[at] = request, route[0]
                gain = route_length(problem, vehicle, swapped) - route_length(
                    problem, vehicle, route
                )
                expected[request] = max(gain, 0)
        assert swap_costs(network, search) == pytest.approx(expected)
        finite += ((expected > 0) & (expected < np.inf)).sum()
    assert finite > 10
