from dataclasses import replace

import numpy as np
import pytest

from anticipo.instances.routing import (
    Problem,
    make_fleet,
    make_requests,
    plane_travel,
    read_problem,
)
from anticipo.offline import breeding
from anticipo.online.routing import audit_routes, solve


def scattered(count=60, vehicles=12, **fields):
    rng = np.random.default_rng(count)
    requests = make_requests(*rng.uniform(0, 100, (2, count)), demand=1, **fields)
    return Problem(requests, make_fleet(vehicles, 50, 50, capacity=7), plane_travel())


@pytest.fixture
def crossings(monkeypatch):
    """Breed at any budget, and list the children."""
    children, cross = [], breeding._cross
    monkeypatch.setattr(breeding, "LEAST_BUDGET", 0)
    monkeypatch.setattr(breeding, "_cross", lambda *a: children.append(cross(*a)) or children[-1])
    return children


@pytest.mark.parametrize("budget", [{"iterations": 30_000}, {"seconds": 0.5, "threads": 3}])
@pytest.mark.parametrize(("vehicles", "unserved"), [(12, 0), (8, 4)])
def test_bred_plans_pass_the_audit_and_fill_the_fleet(crossings, budget, vehicles, unserved):
    problem = scattered(vehicles=vehicles)
    solution = solve(problem, **budget)
    assert len(solution.unserved) == unserved
    served = sorted(set(problem.ids) - set(solution.unserved))
    only = replace(problem, requests=problem.requests[served], ids=served)
    assert audit_routes(only, solution.routes) == (pytest.approx(solution.cost), [])
    assert crossings or "seconds" in budget


def test_a_seed_gives_one_result_on_any_number_of_threads(crossings):
    one, two = (solve(scattered(), iterations=30_000, threads=n) for n in (1, 2))
    assert (one.routes, one.iterations) == (two.routes, 30_000)
    assert crossings


def test_vehicles_that_differ_are_not_swapped(crossings):
    solution = solve(scattered(pinned=[5] + [-1] * 59), iterations=30_000)
    assert 0 in solution.routes[5]
    assert not crossings


def test_a_long_budget_finds_a_proven_optimum(data):
    problem = read_problem(data / "static" / "X-n101-k25.vrp")
    assert solve(problem, iterations=1_000_000).cost == 27591
