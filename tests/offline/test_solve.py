import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anticipo.instances.routing import (
    Problem,
    make_fleet,
    make_requests,
    matrix_travel,
    plane_travel,
    read_problem,
    read_routes,
    sphere_travel,
)
from anticipo.online.routing import Annealing, NearestNeighbor, PaperSearch, audit_routes, solve
from routing_cases import (
    KINDS,
    brute_force,
    random_day,
    random_fleet,
    random_requests,
    random_travel,
)

DEPOT = make_fleet(1, 0, 0)


def faults_among_served(problem, solution):
    cost, faults = audit_routes(problem, solution.routes)
    assert cost == pytest.approx(solution.cost)
    left_out = {f"request {id_} is accepted but not served" for id_ in solution.unserved}
    return set(faults) - left_out


@pytest.mark.parametrize("solver", [Annealing(), PaperSearch(attempts=10)])
@pytest.mark.parametrize("seed", range(20))
def test_tiny_problems_with_every_constraint_reach_the_optimum(solver, seed, request):
    if seed == 13 and isinstance(solver, PaperSearch):
        reason = "one request fits only behind another, and this search tries the hardest first"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    rng = np.random.default_rng(seed)
    opens = rng.uniform(0, 30, 5) * (seed % 2)
    extras = {
        "required": rng.random(5) < 0.5,
        "pinned": rng.choice([-1, -1, -1, 0, 1], 5),
        "dispatch_opens": opens,
        "dispatch_closes": opens + (15 if seed % 2 else np.inf),
    }
    problem = Problem(
        random_requests(rng, 5, **extras), random_fleet(rng, 2), random_travel(rng, "one-way")
    )
    solution = solve(problem, iterations=2000, solver=solver)
    left = problem.requests["required"][solution.unserved]
    assert (left.sum(), (~left).sum(), solution.cost) == pytest.approx(brute_force(problem))


@given(
    st.integers(0, 10**6),
    st.sampled_from(KINDS),
    st.sampled_from([Annealing(), PaperSearch(attempts=5), NearestNeighbor()]),
)
def test_solutions_pass_the_audit_on_any_roads(seed, kind, solver):
    problem = random_day(seed, kind).problem
    assert not faults_among_served(problem, solve(problem, iterations=100, solver=solver))


def test_a_required_request_outweighs_many_optional_ones():
    requests = make_requests([1, 1, 1, 9], 0, demand=[1, 1, 1, 3], required=[0, 0, 0, 1])
    solution = solve(
        Problem(requests, make_fleet(1, 0, 0, capacity=3), plane_travel()), iterations=50
    )
    assert (solution.routes, solution.unserved, solution.cost) == ([[3]], [0, 1, 2], 18)


def test_nearest_neighbor_takes_the_nearest_each_time():
    problem = Problem(make_requests([-3, 1, 4, 9], 0), DEPOT, plane_travel())
    assert solve(problem, solver=NearestNeighbor()).routes == [[1, 2, 3, 0]]


def test_a_degree_of_latitude_is_111_km():
    solution = solve(Problem(make_requests([0], [1]), DEPOT, sphere_travel(1)), iterations=1)
    assert solution.cost == pytest.approx(2 * 111.195, abs=0.01)


def test_a_place_reached_only_through_another_is_served_that_way():
    roads = matrix_travel([[7, 1, None], [1, 7, 1], [1, 2147483647, -0.0001]])
    problem = Problem(make_requests(place=[2, 1], closes=2**63 - 1), make_fleet(1, place=0), roads)
    solution = solve(problem, iterations=50)
    assert (solution.routes, solution.cost) == ([[1, 0]], 3)


def test_a_seed_gives_one_result_on_any_number_of_threads():
    problem = random_day(1, "plane", 40, 6).problem
    one, two = (solve(problem, iterations=300, seed=5, threads=threads) for threads in (1, 2))
    assert one.routes == two.routes
    assert one.routes != solve(problem, iterations=300, seed=6).routes


def test_a_budget_in_seconds_gives_a_sound_solution_from_several_threads():
    problem = random_day(2, "roads", 30, 5).problem
    assert not faults_among_served(problem, solve(problem, seconds=0.05, threads=2))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seconds": float("nan")}, "seconds"),
        ({"iterations": -1}, "iterations"),
        ({"iterations": 1, "seconds": 1}, "not both"),
        ({"threads": 0}, "threads"),
        ({"solver": "tabu"}, "solver"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        solve(Problem(make_requests(1, 1), DEPOT, plane_travel()), **options)


def test_a_vehicle_that_cannot_reach_its_end_is_refused():
    fleet = make_fleet(1, 0, 0, end_x=10, end_y=0, closes=5)
    with pytest.raises(ValueError, match="vehicle 0: closes is 5"):
        solve(Problem(make_requests(1, 1), fleet, plane_travel()))


def test_published_solutions_cost_what_they_state(data):
    solutions = sorted(data.glob("*/*.sol"))
    for path in solutions:
        (instance,) = (p for p in path.parent.glob(path.stem + ".*") if p != path)
        cost, faults = audit_routes(read_problem(instance), read_routes(path))
        assert (cost, faults) == (pytest.approx(float(path.read_text().split()[-1]), abs=0.01), [])
    assert solutions


@pytest.mark.parametrize(
    ("name", "optimum"), [("A-n32-k5", 784), ("E-n13-k4", 247), ("CMT6", 555.43)]
)
def test_small_public_files_are_solved_to_the_best_known_cost(data, name, optimum):
    assert solve(read_problem(data / "formats" / f"{name}.vrp")).cost == pytest.approx(
        optimum, abs=0.01
    )
