from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from anticipo.instances.routing import Problem
from anticipo.kernels.routing.opening import open_blank
from anticipo.kernels.routing.search import insert_unserved
from anticipo.kernels.routing.searches.annealing import anneal
from anticipo.online.waves.search import MOVES
from routing_cases import brute_force, random_fleet, random_requests, random_travel, route_length


def searched(problem, iterations, **changes):
    network, search = open_blank(problem.requests, problem.fleet, problem.travel)
    network = network._replace(**changes)
    insert_unserved(network, search)
    anneal(network, search, iterations, 1.0, 0.05)
    return network, search


def replayed_cost(problem, plan, prizes):
    order = np.argsort(plan["position"])
    routes = [order[plan["vehicle"][order] == vehicle] for vehicle in range(len(problem.fleet))]
    distance = sum(route_length(problem, vehicle, route) for vehicle, route in enumerate(routes))
    return distance + prizes[(plan["vehicle"] < 0) & (prizes < np.inf)].sum()


def test_the_search_serves_the_requests_whose_prizes_pay_as_brute_force_does():
    partial = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        requests, prizes = random_requests(rng, 5, closes=100), rng.uniform(3, 18, 5)
        problem = Problem(requests, random_fleet(rng, 2), random_travel(rng, "one-way"))
        costs = {}
        for served in map(np.array, product([False, True], repeat=5)):
            missing, _, distance = brute_force(
                replace(problem, requests=requests[served], ids=None)
            )
            costs[tuple(served)] = np.inf if missing else distance + prizes[~served].sum()
        _, search = searched(problem, 3000, prizes=prizes, moves=MOVES)
        assert tuple(search.best["vehicle"] >= 0) == min(costs, key=costs.get)
        partial += 0 < (search.best["vehicle"] < 0).sum() < 5
    assert partial > 5


@pytest.mark.parametrize("kind", ["roads", "broken roads"])
def test_tail_swaps_keep_every_limit_and_the_running_cost(kind):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        limits = {"pinned": rng.choice([-1, -1, -1, 0, 3], 40), "closes": rng.uniform(60, 110, 40)}
        requests = random_requests(rng, 40, dispatch_opens=rng.choice([0, 10], 40), **limits)
        problem = Problem(requests, random_fleet(rng, 8), random_travel(rng, kind))
        prizes = np.where(rng.random(40) < 0.5, np.inf, rng.uniform(0, 20, 40))
        _, search = searched(problem, 2000, prizes=prizes, moves=MOVES._replace(tail_swaps=0.9))
        cost = replayed_cost(problem, search.best, prizes)
        assert search.tally["best_distance"][0] == pytest.approx(cost)


def test_tail_swaps_alone_improve_a_greedy_plan():
    rng = np.random.default_rng(0)
    requests = random_requests(rng, 30, closes=100)
    problem = Problem(requests, random_fleet(rng, 12), random_travel(rng, "roads"))
    moves = MOVES._replace(tail_swaps=1.0)
    greedy, swapped = (searched(problem, count, moves=moves)[1].tally[0] for count in (0, 2000))
    assert swapped["best_distance"] < 0.95 * greedy["best_distance"]


def test_neighbours_are_sorted_by_the_drive_plus_the_gap_between_moments():
    rng = np.random.default_rng(0)
    requests, moments = random_requests(rng, 20), rng.uniform(0, 9, 20)
    problem = Problem(requests, random_fleet(rng, 8), random_travel(rng, "roads"))
    network, _ = searched(problem, 500, moments=moments)
    drive = problem.travel.duration[np.ix_(requests["place"], requests["place"])]
    remoteness = np.minimum(drive, drive.T) + np.abs(moments - moments[:, None])
    remoteness[:, requests["closes"] < network.duration[network.start[0], :20]] = np.inf
    reachable = np.flatnonzero(np.isfinite(remoteness.diagonal()))
    for request in reachable:
        nearest = network.neighbours[request, : len(reachable)]
        assert nearest.tolist() == np.argsort(remoteness[request])[: len(reachable)].tolist()
