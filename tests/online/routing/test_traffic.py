"""Simulated and live days under traffic."""

import math
from statistics import NormalDist

import pytest

from anticipo.instances.routing import (
    Day,
    Problem,
    Timing,
    make_fleet,
    make_requests,
    plane_travel,
    street_travel,
)
from anticipo.instances.routing.traffic import in_periods
from anticipo.online import routing
from anticipo.strategies.routing import Decision
from rich_cases import KINDS, Cases, mix
from rich_live import LiveDay
from routing_cases import TINY

JAM = in_periods(plane_travel(), [0, 50, 90, 1000], [1, 0.25, 1])


def cases(seed):
    return Cases(
        frozenset({"traffic", *(mix(seed, ["release"]) if seed % 3 else ())}), KINDS[seed % 5]
    )


def offered(state, **request):
    state, (answer,) = routing.offer(state, make_requests(y=0, **request), budget=TINY)
    return state, answer


@pytest.mark.parametrize("seed", range(18))
def test_a_simulated_day_keeps_every_rule(seed):
    policy = ["best", "nn", "r-lc", "best"][seed % 4]
    assert routing.simulate(cases(seed).day(seed), policy, TINY, threads=1).faults == []


@pytest.mark.parametrize("seed", range(18))
def test_a_live_day_of_random_events_keeps_its_promises(seed, tmp_path):
    LiveDay(cases(seed), seed, tmp_path).play(15)


@pytest.mark.parametrize("seed", range(9))
def test_a_noisy_day_passes_the_audit_of_its_real_durations(seed):
    timing, policy = Timing(0.3, 0.2, [None, 0.9][seed % 2]), ["lo", "best", "hindsight"][seed // 3]
    run = routing.simulate(cases(seed).day(seed), policy, TINY, threads=1, timing=timing)
    assert run.faults == []


def test_a_noisy_drive_is_its_draw_driven_through_the_jam():
    problem = Problem(make_requests([20], [0], reveal=45), make_fleet(1, 0, 0), JAM)
    run = routing.simulate(Day(problem, None), "nn", TINY, timing=Timing(0.2))
    depart, arrive, factor = run.legs["depart", "arrive", "drive_factor"].row(0)
    assert depart == 45 and factor != 1
    assert arrive == pytest.approx(90 + 20 * factor - 5 - 10)
    hasty = run.legs.with_columns(drive_factor=run.legs["drive_factor"] * 1.05)
    assert any("quicker than the road" in fault for fault in routing.audit(problem, hasty, [0]))


def test_chances_are_sampled_under_the_traffic():
    """A drive of 45 ends by 70 if it takes at most 55 at full speed."""
    problem = Problem(make_requests([45], [0], closes=70), make_fleet(1, 0, 0), JAM)
    legs = routing.solve(problem, iterations=10, timing=Timing(0.2)).legs
    spread = math.sqrt(math.log1p(0.2**2))
    chance = NormalDist(-(spread**2) / 2, spread).cdf(math.log(55 / 45))
    assert legs["on_time"][0] == pytest.approx(chance, abs=0.03)


def test_a_saved_state_on_streets_keeps_its_traffic(tmp_path):
    edges = {"u": [1, 2], "v": [2, 1], "length": [5000, 5000]}
    streets = in_periods(street_travel({"id": [1, 2]}, edges, 60), [0, 8, 100], [0.5, 1])
    state = routing.start(make_fleet(1, place=0), streets)
    state, _ = routing.offer(state, make_requests(place=[1]), budget=TINY)
    routing.save_state(state, tmp_path / "state")
    legs = routing.begun_legs(routing.finish(routing.load_state(tmp_path / "state")))
    assert legs["arrive"].to_list() == pytest.approx([9, 14])


def test_a_vehicle_waits_for_a_window_only_as_long_as_the_jam_allows():
    state, _ = offered(routing.start(make_fleet(1, 0, 0), JAM), x=[20], opens=70, closes=70)
    legs = routing.begun_legs(routing.finish(routing.advance(state, 60)))
    assert legs["depart", "arrive"].row(0) == pytest.approx((35, 70))


def test_what_the_jam_puts_out_of_reach_is_unreachable():
    state = routing.start(make_fleet(1, 0, 0), JAM, now=50)
    assert offered(state, x=[5], reveal=50, closes=69)[1].reason == "unreachable"
    assert offered(state, x=[5], reveal=50, closes=70)[1].accepted


def test_a_vehicle_does_not_wait_until_a_jam_would_take_it_over_its_driving_time():
    fleet = make_fleet(1, 0, 0, closes=200, longest_drive=25)
    state, _ = offered(routing.start(fleet, JAM), x=[10])
    state = routing.step(state, Decision(state.plan, [80.0]))
    for now in range(5, 200, 5):
        state = routing.advance(state, now)
    legs = routing.begun_legs(routing.finish(state))
    assert legs["depart"][0] > 20 and (legs["arrive"] - legs["depart"]).sum() <= 25


def test_a_fleet_that_the_jam_keeps_from_its_end_is_refused():
    with pytest.raises(ValueError, match="cannot drive from its start to its end"):
        routing.start(make_fleet(1, 0, 0, end_x=60, end_y=0, closes=89), JAM)
