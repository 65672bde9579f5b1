import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from anticipo.instances.routing import make_fleet, make_requests, matrix_travel, plane_travel
from anticipo.online.routing import (
    Budget,
    advance,
    ask,
    begun_legs,
    cancel,
    delay,
    dispatch,
    finish,
    next_decision,
    next_moves,
    offer,
    pin,
    planned_legs,
    refill,
    simulate,
    start,
    take_out_of_service,
)
from anticipo.strategies.routing import consensus
from routing_cases import TINY, random_day, random_sampler


def promised(x, vehicles=1, **fields):
    """A state on a line whose requests, named a, b, ..., are all accepted."""
    state = start(make_fleet(vehicles, 0, 0, closes=100, capacity=5), plane_travel())
    state, answers = offer(state, make_requests(x, 0, **fields), list("abcde"[: len(x)]))
    assert all(answer.accepted for answer in answers)
    return state


def served(state):
    return begun_legs(finish(state)).drop_nulls("request")["vehicle", "request"].rows()


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"x": 5, "closes": 10}, None),
        ({"x": 5, "demand": 6}, "too_large"),
        ({"x": 30, "closes": 29}, "unreachable"),
        ({"x": 51}, "unreachable"),
        ({"x": -5, "closes": 10}, "no_fit"),
        ({"x": 5, "demand": 5}, "no_fit"),
    ],
)
def test_an_answer_gives_the_true_reason(fields, reason):
    state = promised([10], closes=10, demand=1)
    after, answers = offer(state, make_requests(y=0, **fields), ["new"])
    assert answers == [("new", reason is None, reason)]
    assert len(served(after)) == 1 + (reason is None)
    assert state.ids == ("a",)


def test_a_place_reachable_by_a_detour_is_not_called_unreachable():
    roads = matrix_travel([[0, 1, 50], [1, 0, 1], [1, 1, 0]])
    state, _ = offer(
        start(make_fleet(1, place=0, capacity=1), roads), make_requests(place=[1], demand=1)
    )
    assert ask(state, make_requests(place=2, closes=[5, 1], demand=1)) == [
        (0, False, "no_fit"),
        (1, False, "unreachable"),
    ]


def test_routes_are_rearranged_before_a_request_is_rejected():
    state = promised([1, 2, 3], vehicles=2, demand=[2, 2, 3])  # 2 + 2 and 3 leave no room for 3
    request = make_requests([4], [0], demand=3)
    assert ask(state, request, budget=Budget(repair_iterations=0))[0].reason == "no_fit"
    assert ask(state, request)[0].accepted


def test_each_time_slot_gets_its_own_answer():
    slots = make_requests(-10, 0, opens=[0, 25, 50, 95], closes=[10, 35, 60, 99])
    answers = ask(promised([10], opens=20, closes=20), slots)
    assert [answer.reason for answer in answers] == ["no_fit", "no_fit", None, "unreachable"]


def test_the_plan_shows_arrival_times_and_time_alone_carries_it_out():
    state = promised([10, 20], opens=[30, 40], closes=[30, 45], service=5)
    assert next_moves(state)["request", "depart"].rows() == [("a", 20)]
    assert planned_legs(state)["request", "arrive"].rows() == [("a", 30), ("b", 45), (None, 70)]
    assert next_decision(state) == 20
    assert begun_legs(advance(state, 36))["request", "start"].rows() == [("a", 30), ("b", 45)]


def test_cancelling_a_shortcut_names_the_promise_that_needed_it():
    roads = matrix_travel([[0, 1, 50], [1, 0, 1], [1, 1, 0]])
    requests = make_requests(place=[1, 2], closes=10)
    state, _ = offer(start(make_fleet(1, place=0), roads), requests, ["B", "C"])
    assert served(state) == [(0, "B"), (0, "C")]
    after, broken, late = cancel(state, "B")
    assert (broken, late, served(after)) == (["C"], [], [])


def test_cancelling_on_the_way_frees_the_vehicle_and_its_capacity():
    state = advance(promised([10], demand=5, service=60), 4)
    state = cancel(state, "a").state
    state, answers = offer(state, make_requests([12], [0], demand=5, closes=12), ["b"])
    assert answers[0].accepted
    assert served(state) == [(0, "b")]


def test_a_delay_names_exactly_the_promises_it_breaks():
    state = advance(promised([10, 20, 30], closes=[14, 22, 60]), 5)
    assert delay(state, 0, 2).broken == []
    assert delay(state, 0, 3).broken == ["b"]
    assert delay(state, 0, 5).broken == ["a", "b"]
    assert served(delay(state, 0, 5).state) == [(0, "c")]
    assert delay(state, 0, 85)[1:] == (["a", "b", "c"], [0])


def test_other_vehicles_take_over_from_one_that_breaks_down():
    state = advance(promised([10, 20], vehicles=2, closes=[12, 60]), 5)
    after, broken, _ = take_out_of_service(state, 0)
    assert (broken, served(after)) == (["a"], [(1, "b")])


def test_a_pin_holds_through_later_decisions_or_is_refused():
    state, answer = pin(promised([10, 11], vehicles=2, demand=[1, 5]), "a", 1)
    assert answer.accepted
    assert pin(state, "b", 1) == (state, ("b", False, "no_fit"))
    assert served(dispatch(state, None, "lo", TINY)) == [(0, "b"), (1, "a")]


def test_a_strategy_needs_a_pool_that_is_up_to_date():
    state = refill(promised([10]), random_sampler, budget=Budget(3, seconds=0.01))
    assert consensus(state, state.pool).plan["vehicle"].tolist() == [0]
    later = advance(state, 1)
    with pytest.raises(ValueError, match="call refill"):
        consensus(later, later.pool)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda s: offer(s, make_requests(1, 1), ["a"]), "offered before"),
        (lambda s: offer(s, make_requests(1, 1, reveal=99)), "advance first"),
        (lambda s: offer(s, make_requests(1, 1, pinned=4)), "there are 1 vehicles"),
        (lambda s: advance(offer(s, make_requests(1, 1)), 30), "unpack"),
        (lambda s: advance(s, 3), "cannot go back"),
        (lambda s: cancel(s, "z"), "no request has the id 'z'"),
        (lambda s: cancel(s, "a"), "service has begun"),
        (lambda s: delay(s, 1, 5), "vehicle must be"),
        (lambda s: delay(s, 0, np.nan), "delay must be"),
        (lambda s: pin(s, "a", 0), "not waiting"),
    ],
)
def test_misuse_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(advance(promised([10]), 20))


def distance_of(seed):
    return simulate(random_day(seed, "roads"), "best", TINY, threads=2).distance


def planned_distance(seed):
    problem = random_day(seed, "roads").problem
    state, _ = offer(advance(start(problem.fleet, problem.travel), 60), problem.requests)
    return finish(dispatch(state, random_sampler, budget=TINY, threads=2)).legs["distance"].sum()


def test_separate_states_are_safe_in_threads():
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(distance_of, range(8))) == [distance_of(seed) for seed in range(8)]


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_calls_work_after_a_fork():
    expected = planned_distance(1), distance_of(1)
    context = multiprocessing.get_context("fork")
    results = context.Queue()
    child = context.Process(
        target=lambda: results.put((planned_distance(1), distance_of(1))), daemon=True
    )
    child.start()
    assert results.get(timeout=60) == expected


def test_the_next_moves_hold_a_leg_that_has_just_begun():
    state = dispatch(promised([10, 20], vehicles=2, closes=[10, 60]), None, "lo")
    assert next_moves(state)["vehicle", "request", "depart"].rows() == [(0, "a", 0), (1, None, 100)]
    assert next_moves(advance(state, 1))["request"].to_list() == ["b", None]


@pytest.mark.parametrize(("by", "late"), [(0, []), (20, [0])])
def test_a_vehicle_on_its_way_home_can_be_delayed(by, late):
    state, broken, late_vehicles = delay(advance(promised([10], closes=10), 95), 0, by)
    assert (broken, late_vehicles) == ([], late)
    assert begun_legs(state)["arrive"].to_list() == [10, 100 + by]
    with pytest.raises(ValueError, match="has ended its day"):
        delay(advance(state, 130), 0, 1)


def test_equal_rows_and_legs_compare_equal():
    one, other = (finish(promised([10, 20])) for _ in range(2))
    assert all(
        np.array_equal(getattr(one, n), getattr(other, n)) for n in ("requests", "legs", "fleet")
    )
