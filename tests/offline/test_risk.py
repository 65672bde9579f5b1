import numpy as np
import pytest
from scipy import stats

from anticipo.instances.routing import Problem, Timing, make_fleet, make_requests, plane_travel
from anticipo.online.routing import audit, solve


def one_stop(**fields):
    return Problem(make_requests([10], 0, **fields), make_fleet(1, 0, 0), plane_travel())


def test_a_stop_s_chance_and_range_are_those_of_the_log_normal():
    leg = solve(one_stop(closes=12), iterations=10, timing=Timing(0.3)).legs.row(0, named=True)
    drive = stats.lognorm(np.log(1.09) ** 0.5, scale=10 / 1.09**0.5)
    assert (drive.mean(), drive.std()) == pytest.approx((10, 3))
    assert leg["on_time"] == pytest.approx(drive.cdf(12), abs=0.015)
    assert (leg["arrive_low"], leg["arrive_high"]) == pytest.approx(drive.interval(0.9), rel=0.02)


@pytest.mark.parametrize(
    ("timing", "is_served"),
    [
        (Timing(0.3, reliability=0.7), True),  # Its chance is 0.78.
        (Timing(0.3, reliability=0.9), False),
        (Timing(padding=1.19), True),
        (Timing(padding=1.21), False),
    ],
)
def test_a_stop_is_served_only_if_it_has_the_slack_that_is_asked_for(timing, is_served):
    solution = solve(one_stop(closes=12), iterations=10, timing=timing)
    assert (solution.unserved, solution.cost) == (([], 20) if is_served else ([0], 0))


def test_a_vehicle_comes_early_for_an_appointment_and_serves_it_on_the_dot():
    problem = one_stop(opens=30, closes=30, service=5)
    legs = solve(problem, iterations=10, timing=Timing(0.3, reliability=0.99)).legs
    assert legs["start", "depart"].rows() == [(30, 0), (45, 35)]
    assert audit(problem, legs, [0]) == []


def replayed_chances(problem, routes, noise, count=4000):
    """Each stop's chance under independent drives, by a replay that shares nothing with solve."""
    rng, spread = np.random.default_rng(1), np.log(1 + noise**2) ** 0.5
    for route in routes:
        now, here = np.zeros(count), (0, 0)
        for x, y, opens, closes in problem.requests[["x", "y", "opens", "closes"]][route].tolist():
            factors = rng.lognormal(-(spread**2) / 2, spread, count)
            now = np.maximum(now + np.hypot(x - here[0], y - here[1]) * factors, opens)
            yield np.mean(now <= closes)
            now, here = now + 3, (x, y)


def test_reliable_routes_keep_every_stop_likely_where_the_shortest_do_not():
    rng = np.random.default_rng(3)
    opens = rng.uniform(50, 200, 40)
    requests = make_requests(
        *rng.uniform(-20, 20, (2, 40)), opens=opens, closes=opens + 20, service=3
    )
    problem, least = Problem(requests, make_fleet(12, 0, 0), plane_travel()), []
    for reliability in (None, 0.95):
        timing = Timing(0.3, reliability=reliability, shared=0)
        solution = solve(problem, iterations=3000, timing=timing)
        assert solution.unserved == [] == audit(problem, solution.legs, range(40))
        least.append(min(replayed_chances(problem, solution.routes, 0.3)))
    assert least[0] < 0.8 and least[1] > 0.935
