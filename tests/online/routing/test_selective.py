"""Declining by value, in live states and whole days."""

from dataclasses import replace

import numpy as np
import pytest

from anticipo.instances.routing import (
    CourierModel,
    Day,
    PairModel,
    Problem,
    SameDayModel,
    Timing,
    courier_day,
    make_fleet,
    make_requests,
    pair_day,
    plane_travel,
    same_day,
)
from anticipo.online.routing import (
    Answer,
    ask,
    dispatch,
    load_state,
    offer,
    save_state,
    simulate,
    start,
)
from routing_cases import TINY


def crowd(**fields):
    """Twenty short jobs by the depot. A shift of 100 has time for nine."""
    future = make_requests(np.ones(20), 0, reveal=np.arange(1.0, 21), service=10, **fields)
    return lambda seed, now, revealed: future[future["reveal"] > now]


def shift(closes=100):
    return start(make_fleet(1, 0, 0, closes=closes), plane_travel())


def answer(state, request, sampler, policy="selective"):
    return offer(state, request, policy=policy, sampler=sampler, budget=TINY)[1][0]


FAR = make_requests([40], 0, service=10)


def test_a_long_trip_is_declined_for_the_many_that_will_come():
    assert answer(shift(), FAR, crowd()) == Answer(0, False, "declined")
    assert answer(shift(), FAR, crowd(), "best").accepted
    assert offer(shift(), FAR)[1][0].accepted


def test_a_short_job_is_taken_on_the_same_day():
    assert answer(shift(), make_requests([1], 0, service=5), crowd()).accepted


def test_nothing_is_declined_if_the_fleet_has_time_for_all():
    assert answer(shift(1000), FAR, crowd()).accepted


def test_nothing_is_declined_without_a_future():
    assert answer(shift(), FAR, None).accepted


@pytest.mark.parametrize(("value", "accepted"), [(100, False), (2000, True)])
def test_a_long_trip_is_taken_if_it_pays(value, accepted):
    trip = make_requests([40], 0, service=10, value=value)
    assert answer(shift(), trip, crowd(value=100)).accepted == accepted


def test_a_request_out_of_reach_keeps_its_own_reason():
    assert answer(shift(), make_requests([60], 0), crowd()).reason == "unreachable"


def test_a_slot_is_quoted_at_its_detour():
    state = offer(shift(1000), make_requests([30], 0, opens=100, closes=100))[0]
    slots = make_requests([20, 20], 0, opens=[0, 2000], closes=[90, 2100])
    on_the_way, too_late = ask(state, slots, costs=True)
    assert (on_the_way.accepted, on_the_way.cost, on_the_way.displaced) == (True, 0, 0)
    assert (too_late.reason, too_late.cost) == ("unreachable", np.inf)
    assert ask(state, make_requests([35], 0), costs=True)[0].cost == pytest.approx(10)


def test_a_quote_counts_the_requests_that_it_crowds_out():
    (quote,) = ask(shift(), FAR, sampler=crowd(), costs=True)
    assert quote.accepted
    assert 7 <= quote.displaced <= 11  # 90 minutes, at 10 for each


def test_a_declined_request_is_saved_as_such(tmp_path):
    state = offer(shift(), FAR, ["far"], policy="selective", sampler=crowd())[0]
    save_state(dispatch(state, crowd(), "selective", TINY), tmp_path / "state")
    assert load_state(tmp_path / "state").status.tolist() == state.status.tolist()


def overloaded(**fields):
    future = crowd(**fields)
    requests = np.concatenate([make_requests([40], 0, service=10, **fields), future(0, 0, None)])
    return Day(Problem(requests, make_fleet(1, 0, 0, closes=100), plane_travel()), future)


@pytest.mark.parametrize("fields", [{}, {"value": 100}])
def test_an_overloaded_day_serves_more(fields):
    best, selective = (simulate(overloaded(**fields), p, TINY) for p in ("best", "selective"))
    assert len(best.rejected) == 19
    assert (len(selective.rejected), selective.faults) == (12, [])


def test_it_declines_under_uncertain_durations_too():
    run = simulate(overloaded(), "selective", TINY, timing=Timing(0.1, reliability=0.9))
    assert (run.requests["reason"][0], run.faults) == ("declined", [])


@pytest.mark.parametrize(
    "day",
    [
        courier_day(CourierModel(60, vehicles=1, dynamism=0.9), 1),
        pair_day(PairModel(10), 1),
        same_day(SameDayModel(25, 1, 2, horizon=120, due_within=60), 1),
    ],
)
def test_a_day_is_sound_and_the_same_on_any_number_of_threads(day):
    one, three = (simulate(day, "selective", TINY, threads=n) for n in (1, 3))
    assert one.legs.equals(three.legs)
    assert one.faults == []


def test_it_does_not_see_the_future():
    day = courier_day(CourierModel(60, vehicles=1, dynamism=0.9, service_log_mean=3), 2)
    requests = day.problem.requests
    early = replace(day.problem, requests=requests[requests["reveal"] < 200], ids=None)
    whole, cut = (simulate(Day(p, day.sampler), "selective", TINY) for p in (day.problem, early))
    assert whole.requests.head(cut.requests.height)["reason"].equals(cut.requests["reason"])
    assert "declined" in cut.requests["reason"]
