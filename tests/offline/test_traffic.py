"""Static solves under traffic, against worked examples, the audit and brute force."""

from dataclasses import replace

import pytest

from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
from anticipo.instances.routing.traffic import in_periods
from anticipo.online.routing import Annealing, PaperSearch, audit, audit_routes, solve
from rich_cases import KINDS, METRIC, RULES, Cases, brute_force, mix, score

# Traffic makes these depend on when a vehicle leaves, which a search settles by rules of thumb.
THUMBS = {"rides", "longest_time", "time_cost"}
EXACT = [set(), set(), *({rule} for rule in RULES if rule not in THUMBS)]


def in_a_jam(requests, **fleet):
    """On a line, with half the speed from 10 to 30."""
    travel = in_periods(plane_travel(), [0, 10, 30, 1000], [1, 0.5, 1])
    return Problem(make_requests(y=0, **requests), make_fleet(1, 0, 0, **fleet), travel)


def checked(problem, **options):
    solution = solve(problem, iterations=400, threads=1, **options)
    served = set(problem.request_ids) - set(solution.unserved)
    assert audit(problem, solution.legs, served) == []
    assert solution.cost == pytest.approx(sum(solution.costs.values()))
    return score(problem, served, solution.cost)


def test_the_audit_finds_a_plan_that_ignores_the_jam():
    problem = in_a_jam({"x": [15], "closes": 19})
    free = solve(replace(problem, travel=plane_travel()), iterations=10)
    assert any("quicker than the road" in fault for fault in audit(problem, free.legs, [0]))
    assert any("misses the window" in fault for fault in audit_routes(problem, [[0]])[1])
    assert solve(problem, iterations=10).unserved == [0]


@pytest.mark.parametrize(("limit", "unserved"), [(39, [0]), (40, [])])
def test_time_in_a_jam_counts_as_driving(limit, unserved):
    problem = in_a_jam({"x": [15]}, longest_drive=limit)
    assert solve(problem, iterations=10).unserved == unserved
    assert bool(audit_routes(problem, [[0]])[1]) == bool(unserved)


def test_a_break_in_the_jam_costs_less_ground():
    problem = in_a_jam({"x": [15]}, breaks=[(20, 10, 10)], driving_cost=1)
    solution = solve(problem, iterations=10)
    assert solution.legs["arrive"].to_list()[-2:] == [35, 50]
    assert solution.cost == solution.costs["distance"] + 30


def test_a_vehicle_paid_by_the_hour_leaves_just_in_time_through_the_jam():
    solution = solve(in_a_jam({"x": [15], "opens": 40}, time_cost=1), iterations=10)
    assert solution.legs["depart"].to_list() == [20, 40]
    assert solution.costs["time"] == 35


@pytest.mark.parametrize("seed", range(len(EXACT)))
def test_annealing_reaches_the_optimum(seed):
    problem = Cases(frozenset({"traffic", *EXACT[seed]}), METRIC[seed % 3]).problem(seed)
    assert checked(problem) == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("seed", range(40))
def test_solutions_under_any_rules_are_sound_and_cost_what_they_say(seed):
    rules = mix(seed) if seed % 4 else {"release"}
    problem = Cases(frozenset({"traffic", *rules}), KINDS[seed % 5]).problem(seed, 12, 3)
    checked(problem, solver=PaperSearch(attempts=5) if seed % 4 == 1 else Annealing())
