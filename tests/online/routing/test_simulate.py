from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anticipo.instances.routing import Day, Problem, make_fleet, make_requests, plane_travel
from anticipo.online.routing import Budget, PaperSearch, Policy, simulate
from anticipo.online.routing.policies import POLICIES
from anticipo.strategies.routing import Decision, consensus
from routing_cases import KINDS, TINY, random_day, random_requests

ONLINE = [*POLICIES, Policy("paper", consensus, PaperSearch())]
every_policy = pytest.mark.parametrize(
    "policy", [*ONLINE, "hindsight"], ids=lambda p: getattr(p, "name", p)
)
every_online_policy = pytest.mark.parametrize("policy", ONLINE, ids=lambda p: getattr(p, "name", p))


def on_a_line(x, vehicles=1, sampler=None, closing=100, **fields):
    fleet = make_fleet(vehicles, 0, 0, closes=closing, capacity=5)
    return Day(
        Problem(make_requests(x, np.zeros(len(x)), **fields), fleet, plane_travel()), sampler
    )


def always_at(x, reveal, **fields):
    request = make_requests([x], [0], reveal=reveal, **fields)
    return lambda seed, now, revealed: request[: int(now < reveal)]


@every_policy
@given(seed=st.integers(0, 10**6), kind=st.sampled_from(KINDS))
def test_every_run_passes_the_audit(policy, seed, kind):
    run = simulate(random_day(seed, kind), policy, TINY, seed=seed, threads=1)
    assert run.faults == []
    assert run.requests["accepted"].to_list() == run.requests["start"].is_not_null().to_list()


@every_online_policy
@pytest.mark.parametrize("seed", range(3))
def test_changing_the_future_changes_no_earlier_decision(policy, seed):
    day, cut = random_day(seed, "plane", 24, 4), 30
    past = day.problem.requests[day.problem.requests["reveal"] <= cut]
    rng = np.random.default_rng(99)
    futures = [random_requests(rng, n, reveal=rng.uniform(cut + 1e-6, 60, n)) for n in (0, 9)]
    seen = []
    for future in futures:
        problem = replace(day.problem, requests=np.concatenate([past, future]), ids=None)
        run = simulate(Day(problem, day.sampler), policy, TINY)
        early = run.legs.filter(pl.col("depart") <= cut).rows()
        seen.append((early, run.requests["accepted"][: len(past)].to_list()))
    assert seen[0] == seen[1]
    assert seen[0][0]


@every_policy
def test_one_and_two_threads_give_the_same_day(policy):
    one, two = (simulate(random_day(3, "roads", 20), policy, TINY, threads=n) for n in (1, 2))
    assert one.legs.equals(two.legs)


@every_policy
@pytest.mark.parametrize(
    ("day", "rejected", "distance"),
    [
        (on_a_line([]), [], 0),
        (on_a_line([3], reveal=7), [], 6),
        (on_a_line([3, 4], vehicles=0), [0, 1], 0),
        (on_a_line([0, 0, 4, 4]), [], 8),
        (on_a_line([0, 0], reveal=[0, 100]), [], 0),
        (on_a_line([3, 3], closing=np.inf, reveal=[0, 50]), [], 6),
        (on_a_line([1, 2, 3], demand=[2, 4, 2]), [1], 6),
    ],
    ids=["nobody", "one", "no vehicles", "same places", "depot", "no closing", "too many known"],
)
def test_edge_cases(policy, day, rejected, distance):
    run = simulate(day._replace(sampler=always_at(0, 1e-3)), policy, TINY)
    assert (run.rejected, run.distance, run.faults) == (rejected, distance, [])


def test_a_sampler_that_never_runs_dry_cannot_stall_an_endless_day():
    def endless(seed, now, revealed):
        return make_requests([1], [0], reveal=now + 5)

    for policy in ("c-lc", "best"):
        assert (
            simulate(on_a_line([9], sampler=endless, closing=np.inf), policy, TINY).distance == 18
        )


def test_a_deadline_near_the_largest_integer_does_not_make_a_vehicle_wait_that_long():
    run = simulate(on_a_line([9], sampler=always_at(5, 20), closing=2**31 - 1), "best", TINY)
    assert run.requests["start"].to_list() == [29]


def test_least_commitment_waits_for_a_request_on_the_way():
    sampler = always_at(5, 20, closes=26)
    day = on_a_line([30, 5], sampler=sampler, reveal=[0, 20], closes=[100, 26])
    assert simulate(day, "lo", TINY).rejected == [1]
    waited = simulate(day, "c-lc", TINY)
    assert waited.legs["request", "depart"].rows()[:2] == [(1, 20), (0, 25)]


def test_no_strategy_can_wait_past_a_promise():
    forever = Policy("forever", lambda state, pool: Decision(state.plan, np.array([np.inf])))
    run = simulate(on_a_line([10], closes=40), forever, TINY)
    assert run.legs["depart"][0] == pytest.approx(30)
    assert run.faults == []


def test_no_strategy_can_drop_a_promise():
    def careless(state, pool):
        plan = state.plan.copy()
        plan["vehicle"] = -1
        return Decision(plan)

    with pytest.raises(ValueError, match="must serve every open request"):
        simulate(on_a_line([10]), Policy("careless", careless), TINY)


def test_hindsight_does_not_leave_before_a_request_is_revealed():
    assert simulate(on_a_line([10], reveal=50, closes=55), "hindsight", TINY).rejected == [0]


def test_the_day_opens_with_two_sets_of_scenarios():
    times = []
    day = on_a_line(
        [10], sampler=lambda seed, now, seen: times.append(now) or make_requests([], [])
    )
    simulate(day, "c", Budget(start_iterations=1))
    assert times.count(0) == 1 + 50  # The first only shows how large the day is.


@pytest.mark.parametrize(
    ("sampler", "cause"),
    [
        (lambda seed, now, revealed: [1, 2], "made by make_requests"),
        (lambda seed, now, revealed: make_requests(place=[3]), "no matrix"),
        (lambda seed, now, revealed: make_requests([3], [3]), "already"),
        ("uniform", "must be a function"),
    ],
)
def test_a_faulty_sampler_is_named(sampler, cause):
    with pytest.raises(ValueError, match=cause):
        simulate(on_a_line([1], sampler=sampler, reveal=5), "c", TINY)


def test_an_unknown_strategy_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"unknown strategy 'magic'.*nearest_neighbor"):
        simulate(on_a_line([1]), "magic")
