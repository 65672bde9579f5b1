import numpy as np
import pytest

from anticipo.instances.routing import (
    CourierModel,
    Day,
    PairModel,
    Problem,
    SameDayModel,
    courier_day,
    make_fleet,
    make_requests,
    pair_day,
    plane_travel,
    read_problem,
    same_day,
    write_hindsight,
)
from anticipo.instances.routing.generators.recipes import own_sites, time_window_day
from anticipo.online.routing import Budget, audit_routes, simulate, solve

DAYS = {
    "courier": courier_day(CourierModel(customers=30, centres=()), 1),
    "sites": time_window_day(own_sites(), 5, 1),
}


def day_of(requests, fleet):
    return Day(Problem(requests, fleet, plane_travel()), None)


def test_the_export_of_a_worked_example(tmp_path):
    requests = make_requests([3, 0, 3], [0, 9, 4], reveal=[0, 95, 30], service=2, demand=1)
    problem = Problem(requests, make_fleet(1, 0, 0, closes=100), plane_travel(0.5), list("abc"))
    assert write_hindsight(Day(problem, None), tmp_path / "day.vrp") == ["a", "c"]
    static = read_problem(tmp_path / "day.vrp")
    assert static.travel.distance.tolist() == [[0, 3000, 5000], [3000, 0, 4000], [5000, 4000, 0]]
    windows = static.requests[["opens", "closes", "service"]].tolist()
    assert windows == [(0, 50_000, 1000), (15_000, 50_000, 1000)]


@pytest.mark.parametrize("name", DAYS)
def test_our_hindsight_plan_is_feasible_in_the_export_for_pyvrp_and_for_us(name, tmp_path):
    pyvrp = pytest.importorskip("pyvrp")
    day, path = DAYS[name], tmp_path / "day.vrp"
    ids = write_hindsight(day, path)
    run = simulate(day, "hindsight", Budget(start_iterations=20))
    stops = run.legs.drop_nulls("request").group_by("vehicle").agg("request")["request"]
    routes = [[ids.index(request) + 1 for request in route] for route in stops]
    lines = [f"Route #{k}: {' '.join(map(str, route))}\n" for k, route in enumerate(routes, 1)]
    (tmp_path / "day.sol").write_text("".join(lines))
    solution = pyvrp.read_solution(tmp_path / "day.sol", pyvrp.read(path))
    assert solution.is_feasible()
    assert 0 <= 1000 * run.distance - solution.distance() < run.legs.height
    assert audit_routes(read_problem(path), routes) == (solution.distance(), [])


VAN = make_fleet(1, 0, 0)
# Each with its least cost, worked out by hand.
RULES = {
    "pairs in turn": (
        make_requests([8, 9], 0, pickup_x=[1, 2], pickup_y=0, demand=1),
        make_fleet(1, 0, 0, capacity=1),
        8 + 6 + 7 + 9,
    ),
    "trips": (
        make_requests([5, 6, 7], 0, demand=1, goods="from-depot"),
        make_fleet(1, 0, 0, capacity=2),
        10 + 14,
    ),
    "goods that come late": (
        make_requests([5, 6], 0, goods="from-depot", reveal=[0, 4], closes=[5, 50]),
        make_fleet(2, 0, 0),
        10 + 12,
    ),
    "collection in two dimensions": (
        make_requests([5, 6], 0, demand=[[1, 3], [1, 3]], goods="to-depot"),
        make_fleet(2, 0, 0, capacity=[[9, 5]], reloads=0, fixed_cost=1),
        10 + 12 + 2,
    ),
    "values": (make_requests([5, -20], 0, value=[11, 30]), VAN, 10 + 30),
    "depots and skills": (
        make_requests([1, 2, 9], 0, skills=[set(), {0}, set()]),
        make_fleet(2, [0, 10], 0, skills=[set(), {0}], distance_cost=[1, 3]),
        2 + 3 * 16,
    ),
    "limits": (
        make_requests([5, -5, 1], 0, service=[0, 0, 4]),
        make_fleet(3, 0, 0, longest_distance=[12, 12, 2], longest_time=13),
        10 + 10 + 2,
    ),
}


@pytest.mark.parametrize(("requests", "fleet", "cost"), RULES.values(), ids=RULES)
def test_the_export_of_a_rule_has_the_day_s_least_cost(requests, fleet, cost, tmp_path):
    write_hindsight(day_of(requests, fleet), path := tmp_path / "day.vrp")
    assert solve(read_problem(path), iterations=200).cost == 1000 * cost
    pyvrp = pytest.importorskip("pyvrp")
    result = pyvrp.solve(pyvrp.read(path), pyvrp.stop.MaxIterations(200), display=False)
    assert result.cost() == 1000 * cost


def test_a_pair_has_two_nodes_unless_nobody_can_serve_it(tmp_path):
    pairs = make_requests([3, 4, 5], 0, pickup_x=[1, 9, 2], pickup_y=0, closes=10)
    assert write_hindsight(day_of(pairs, VAN), tmp_path / "day.vrp") == [0, 0, 2, 2]
    found = read_problem(tmp_path / "day.vrp").requests
    assert found[["pickup_x", "x"]].tolist() == [(1000, 3000), (2000, 5000)]


@pytest.mark.parametrize("day", [pair_day(PairModel(15)), same_day(SameDayModel(15, reload=0))])
def test_a_generated_day_is_exported_whole(day, tmp_path):
    write_hindsight(day, tmp_path / "day.vrp")
    assert len(read_problem(tmp_path / "day.vrp").requests) == len(day.problem.requests)


@pytest.mark.parametrize(
    ("request_rule", "vehicle_rule", "cause"),
    [
        ({"pinned": [-1, 0]}, {}, "request 1: VRPLIB cannot hold pinned"),
        ({"wait_cost": 1}, {}, "wait_cost"),
        ({"windows": [(0, 1), (5, 9)]}, {}, "gaps"),
        ({"required": False}, {}, "not required and has no value"),
        ({"value": 0}, {}, "a value below"),
        ({"demand": 0.5}, {}, "whole demands"),
        ({"demand": 1, "goods": ["on-board", "to-depot"]}, {}, "request 0: .* on-board goods"),
        ({"pickup_x": [1, np.nan], "pickup_y": [1, np.nan]}, {}, "request 1: .* single stop"),
        ({"pickup_x": 1, "pickup_y": 1, "longest_ride": 5}, {}, "longest_ride"),
        ({"pickup_x": 1, "pickup_y": 1, "dispatch_opens": 5}, {}, "dispatch_opens beside pairs"),
        ({"goods": "from-depot"}, {"reload": 5}, "vehicle 0: .* reload that takes time"),
        ({"goods": "from-depot"}, {"depot_x": 5, "depot_y": 5}, "depot away"),
        ({}, {"breaks": [(5, 0, 9)]}, "breaks"),
        ({}, {"returns": "never"}, "return to their start"),
        ({}, {"pace": 2}, "pace"),
        ({}, {"distance_cost": 0.5}, "distance_cost"),
    ],
)
def test_what_the_export_would_lose_is_refused_by_name(request_rule, vehicle_rule, cause, tmp_path):
    day = day_of(make_requests([1, 2], 0, **request_rule), make_fleet(1, 0, 0, **vehicle_rule))
    with pytest.raises(ValueError, match=cause):
        write_hindsight(day, tmp_path / "day.vrp")
    assert not list(tmp_path.iterdir())
