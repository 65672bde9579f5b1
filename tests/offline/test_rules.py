"""Both searches under each rule and under mixes, against the audit and brute force."""

import functools
from dataclasses import replace
from math import inf

import numpy as np
import pytest

from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
from anticipo.online.routing import Annealing, PaperSearch, audit, audit_routes, solve
from rich_cases import KINDS, METRIC, RULES, Cases, brute_force, mix, score

SOLVERS = Annealing(), PaperSearch(attempts=5)
# A search times a route by rules of thumb where these meet, and the audit times it at least cost.
THUMBS = [{"breaks", rule} for rule in ("time_cost", "longest_time", "wait_cost", "late_cost")]
THUMBS += [{"breaks", "rides"}, {"windows", "time_cost"}]


def is_timed_exactly(rules):
    return not any(both <= rules for both in THUMBS)


def checked_score(problem, rules, vehicles_first=False, **options):
    solution = solve(problem, iterations=400, threads=1, vehicles_first=vehicles_first, **options)
    served = set(problem.request_ids) - set(solution.unserved)
    assert audit(problem, solution.legs, served) == []
    assert solution.cost == pytest.approx(sum(solution.costs.values()))
    cost, faults = audit_routes(problem, solution.routes)
    assert set(faults) <= {f"request {n} is accepted but not served" for n in solution.unserved}
    assert cost <= solution.cost + 1e-5
    assert cost == pytest.approx(solution.cost) or not is_timed_exactly(rules)
    return score(problem, served, solution.cost, vehicles_first * sum(map(bool, solution.routes)))


def case(seed, rules):
    return pytest.param(seed, frozenset(rules), id=f"{seed}-{'+'.join(sorted(rules))}")


@functools.cache
def tiny(seed, rules):
    problem = Cases(rules, METRIC[seed % 3]).problem(seed)
    return problem, brute_force(problem)


ALONE = [case(seed, {RULES[seed // 2]}) for seed in range(2 * len(RULES))]
MIXED = [case(seed, mix(seed)) for seed in range(40) if is_timed_exactly(mix(seed))]


@pytest.mark.parametrize(("seed", "rules"), ALONE + MIXED)
def test_annealing_reaches_the_optimum(seed, rules):
    problem, optimum = tiny(seed, rules)
    assert checked_score(problem, rules) == pytest.approx(optimum)


def test_the_paper_s_search_mostly_reaches_the_optimum_and_never_beats_it():
    """It accepts only improvements, and never chooses to leave a request out."""
    hits = []
    for seed, rules in (each.values for each in ALONE + MIXED if not each.marks):
        problem, optimum = tiny(seed, rules)
        found = checked_score(problem, rules, solver=SOLVERS[1])
        hits.append(found == pytest.approx(optimum))
        assert hits[-1] or found > optimum
    assert sum(hits) >= 0.85 * len(hits)


@pytest.mark.parametrize(("seed", "rules"), [case(seed, mix(seed)) for seed in range(60)])
def test_larger_solutions_on_any_roads_are_sound_and_cost_what_they_say(seed, rules):
    problem = Cases(rules, KINDS[seed % 5]).problem(seed, 12, 3)
    for solver in SOLVERS:
        checked_score(problem, rules, solver=solver, seed=seed)


@pytest.mark.parametrize("seed", range(12))
def test_vehicles_first_uses_the_fewest_like_vehicles_and_then_the_least_cost(seed):
    rules = [{"pairs"}, {"wait_cost"}, {"from-depot", "late_cost"}][seed % 3]
    problem = Cases(frozenset(rules)).problem(seed)
    problem = replace(problem, fleet=problem.fleet[:1].repeat(3))
    found = checked_score(problem, rules, vehicles_first=True)
    assert found == pytest.approx(brute_force(problem, vehicles_first=True))


def on_a_line(requests, **fleet):
    return Problem(make_requests(y=0, **requests), make_fleet(1, 0, 0, **fleet), plane_travel())


def test_vehicles_first_pays_for_a_smaller_fleet():
    problem = on_a_line({"x": [5, -5], "wait_cost": 1})
    problem = replace(problem, fleet=make_fleet(2, 0, 0))
    costs = [solve(problem, iterations=200, vehicles_first=first).cost for first in (False, True)]
    assert costs == [20 + 5 + 5, 20 + 5 + 15]


@pytest.mark.parametrize("goods", ["on-board", "to-depot"])
def test_no_route_leaves_for_a_request_that_is_revealed_after_its_dispatch_window(goods):
    problem = on_a_line({"x": [5], "reveal": 44, "dispatch_closes": 40, "goods": goods})
    assert solve(problem, iterations=50).unserved == [0]


def test_a_break_before_the_first_departure_is_not_paid_for():
    problem = on_a_line({"x": [5], "reveal": 35}, breaks=[(3, 28, 33)], time_cost=1)
    assert solve(problem, iterations=50).cost == pytest.approx(10 + 10)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_request_on_the_way_is_served_for_its_value(solver):
    problem = on_a_line({"x": [8, 9], "value": [20, inf], "required": False}, fixed_cost=12)
    assert solve(problem, iterations=200, solver=solver).cost == 12 + 18


def test_a_tight_fleet_is_packed_where_greed_leaves_a_request_out():
    # Far apart, ten pairs of loads fill ten vans exactly, and in no other way.
    rng = np.random.default_rng(5)
    halves = 501 + 7 * np.arange(10)
    demand = rng.permutation(np.concatenate([halves, 1000 - halves]))
    requests = make_requests(*rng.uniform(-50, 50, (2, 20)), demand=demand)
    problem = Problem(requests, make_fleet(10, 0, 0, capacity=1000, fixed_cost=1), plane_travel())
    assert solve(problem, iterations=0).unserved
    assert solve(problem, iterations=20_000).unserved == []
