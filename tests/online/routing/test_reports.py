from itertools import permutations

import numpy as np
import pytest

from anticipo.instances.orders import convert_legs, read_orders
from anticipo.instances.routing import Timing, make_fleet, make_requests, plane_travel
from anticipo.online import routing
from anticipo.online.routing import report_arrival, report_finish, report_position


def under_way(vehicles=1, timing=None, awaits=False, **fields):
    """Van 0 has left for "a" at 10, and then has "b" at 20. Each takes 5. Others start at 45."""
    fleet = make_fleet(vehicles, [0, 45][:vehicles], 0, closes=200)
    state = routing.start(fleet, plane_travel())
    if timing:
        state = routing.set_timing(state, timing, awaits_reports=awaits)
    requests = make_requests([10, 20], 0, **{"service": 5, "closes": [15, 45]} | fields)
    return routing.dispatch(routing.offer(state, requests, ["a", "b"])[0], None, "lo")


def starts(state):
    legs = routing.begun_legs(routing.finish(state)).drop_nulls("request")
    return {
        request: (van, start) for request, van, start in legs["request", "vehicle", "start"].rows()
    }


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        (lambda state: report_arrival(state, 0, 7, "a"), (7, 22)),
        (lambda state: report_arrival(state, 0, 50, "a"), (50, 65)),  # Both are late, and served.
        (lambda state: report_finish(state, 0, 12, "a"), (10, 22)),
        (lambda state: report_finish(state, 0, 21, "a"), (10, 31)),
        (lambda state: report_position(state, 0, 8, (4, 0)), (14, 29)),
        (lambda state: report_arrival(routing.advance(state, 18), 0, 13, "a"), (13, 28)),
    ],
)
def test_a_report_moves_the_times_that_follow(report, expected):
    assert starts(report(under_way())) == {"a": (0, expected[0]), "b": (0, expected[1])}


@pytest.mark.parametrize("awaits", [False, True])
def test_reports_may_come_in_any_order_and_twice(awaits):
    reports = [
        lambda state: report_position(state, 0, 6, (3, 0)),
        lambda state: report_arrival(state, 0, 12, "a"),
        lambda state: report_finish(state, 0, 19, "a"),
        lambda state: report_arrival(state, 0, 31, "b"),
    ]
    for order in permutations(reports):
        state = under_way(timing=Timing(0.2), awaits=awaits)
        for report in order:
            state = report(state)
        assert routing.begun_legs(state)["depart", "arrive"].rows() == [(0, 12), (19, 31)]
        assert (state.now, state.fleet["ready"][0]) == (31, 36)
        assert all(report(state) is state for report in order)


def test_a_promise_in_danger_moves_to_another_vehicle():
    assert starts(under_way(2))["b"] == (0, 25)
    assert starts(report_position(under_way(2), 0, 10, (-15, 0))) == {"a": (0, 35), "b": (1, 35)}


def test_a_silent_vehicle_is_overdue_and_loses_its_next_stop_in_time():
    state = under_way(2, Timing(0.2), awaits=True, closes=[15, 70])
    while (due := routing.next_decision(state)) < 60:
        state = routing.dispatch(routing.advance(state, due), None, "lo")
        assert state.fleet["ready"][0] > state.now
    vehicle, start = starts(state)["b"]
    assert vehicle == 1 and start <= 70


def test_delay_breaks_a_promise_unless_the_state_has_a_timing():
    assert routing.delay(under_way(), 0, 40).broken == ["a", "b"]
    state, broken, late_vehicles = routing.delay(under_way(timing=Timing()), 0, 170)
    assert (starts(state), broken, late_vehicles) == ({"a": (0, 180), "b": (0, 195)}, [], [0])


def test_a_vehicle_that_stands_by_is_moved_to_where_it_is():
    state = report_position(under_way(2), 1, 9, (41, 3))
    assert routing.begun_legs(state)["vehicle", "x", "distance"].row(1) == (1, 41, 5)


def test_chances_fall_with_bad_news_and_ranges_close_as_times_become_known():
    state = under_way(timing=Timing(0.3, shared=0), awaits=True, closes=[15, 30])
    before = routing.planned_legs(state, chances=True)
    after = routing.planned_legs(report_arrival(state, 0, 14, "a"), chances=True)
    assert before["request"].to_list() == after["request"].to_list() == ["a", "b", None]
    assert after["on_time", "arrive_low", "arrive_high"].row(0) == (1, 14, 14)
    # "b" is on time if its drive takes at most 11 in place of 10.
    assert after["on_time"][1] == pytest.approx(0.68, abs=0.02) and before["on_time"][1] > 0.85


def test_a_slow_day_is_learned_from_its_first_legs():
    state = under_way(timing=Timing(0.3, reliability=0.5, shared=1), awaits=True)
    state = routing.dispatch(
        report_finish(report_arrival(state, 0, 14, "a"), 0, 19, "a"), None, "lo"
    )
    assert starts(state)["b"] == (0, pytest.approx(19 + 14))


def test_a_request_that_fits_but_is_likely_late_is_turned_down():
    state = routing.start(make_fleet(1, 0, 0), plane_travel())
    state = routing.set_timing(state, Timing(0.3, reliability=0.99))
    slots = make_requests([10] * 3, 0, closes=[9, 10.5, 25])
    assert [answer.reason for answer in routing.ask(state, slots)] == ["unreachable", "risky", None]


def test_a_saved_state_keeps_its_timing_and_reports(tmp_path):
    state = report_arrival(under_way(2, Timing(0.3, 0.2, 0.9), awaits=True), 0, 14, "a")
    routing.save_state(state, tmp_path / "state")
    loaded = routing.load_state(tmp_path / "state")
    assert report_arrival(loaded, 0, 14, "a") is loaded
    assert loaded.tracking.credit == state.tracking.credit != 0
    later = [routing.dispatch(routing.advance(each, 24), None, "lo") for each in (state, loaded)]
    assert routing.planned_legs(later[0], chances=True).equals(
        routing.planned_legs(later[1], chances=True)
    )


def test_disruptions_go_on_from_the_reported_times():
    state = report_position(under_way(timing=Timing(0.2), awaits=True), 0, 8, (4, 0))
    state = report_arrival(routing.cancel(state, "a").state, 0, 16)
    assert starts(state) == {"b": (0, 26)}
    state = routing.add_vehicles(state, make_fleet(1, 25, 0))
    assert starts(routing.take_out_of_service(state, 0).state) == {"b": (1, 21)}


def test_a_report_that_crosses_a_cancellation_frees_the_van_and_may_come_twice():
    state = routing.cancel(under_way(timing=Timing(0.2), awaits=True), "a").state
    state = report_arrival(state, 0, 13, "a")
    assert starts(state) == {"b": (0, 23)}
    assert report_arrival(state, 0, 13, "a") is state


def test_a_report_of_a_stop_that_was_given_up_unvisited_changes_nothing():
    state = under_way(timing=Timing(0.2))
    cancelled = routing.cancel(state, "b").state
    broken_down = routing.take_out_of_service(routing.advance(state, 3), 0).state
    assert report_finish(cancelled, 0, 30, "b") is cancelled
    assert report_arrival(broken_down, 0, 11, "a") is broken_down


@pytest.mark.parametrize(
    ("report", "message"),
    [
        (lambda state: report_arrival(state, 1, 9, "a"), "'a' is with vehicle 0"),
        (lambda state: report_arrival(state, 0, 9, "z"), "no request has the id 'z'"),
        (lambda state: report_arrival(state, 0, 9), "name the request"),
        (lambda state: report_finish(state, 0, np.nan, "a"), "the time of a report"),
        (lambda state: report_finish(state, 2, 9, "a"), "vehicle must be"),
        (lambda state: report_position(state, 0, 9, "here"), "a place that is not a pair"),
        (lambda state: report_position(state, 0, 9, 3), "there is no matrix"),
    ],
)
def test_a_report_that_makes_no_sense_is_refused(report, message):
    with pytest.raises(ValueError, match=message):
        report(under_way(2))


def test_reports_and_ranges_in_the_user_s_terms(root):
    options = {"vehicles": 1, "depot": (52.5, 13.4), "shift": "08:00-16:00", "speed": 60}
    today = read_orders(root / "examples/orders.csv", **options).new_day("2026-03-09")
    state = routing.set_timing(
        routing.start(today.problem.fleet, today.problem.travel), Timing(0.2)
    )
    state = routing.dispatch(
        routing.offer(state, today.request((52.7, 13.4), "08:00"))[0], None, "lo"
    )
    state = report_position(state, 0, today.to_minutes("08:20"), today.locate((52.6, 13.4)))
    leg = convert_legs(routing.planned_legs(state, chances=True), today).row(0, named=True)
    assert f"{leg['arrive']:%H:%M}" == "08:31"  # A tenth of a degree is 11.1 km.
    assert leg["arrive_low"] < leg["arrive"] < leg["arrive_high"]
