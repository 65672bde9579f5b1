import json
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anticipo.instances.routing import make_fleet, make_requests, plane_travel, read_problem
from anticipo.instances.waves import WaveDay, Waves, competition_day
from anticipo.online.waves import audit, decide, simulate
from routing_cases import KINDS, random_requests, random_wave_day

STRATEGIES = ("all", "must", "c", "best", "hindsight")
LINE = Waves([0, 30, 60], make_fleet(1, 0, 0, closes=200, capacity=5), plane_travel())


@pytest.mark.parametrize("strategy", STRATEGIES)
@given(seed=st.integers(0, 10**6), kind=st.sampled_from(KINDS))
def test_every_day_passes_the_audit(strategy, seed, kind):
    assert simulate(random_wave_day(seed, kind), strategy, iterations=3000, threads=1).faults == []


@pytest.mark.parametrize("strategy", ["c", "best"])
def test_a_request_waits_for_company_unless_it_can_ride_along_now(strategy):
    def sampler(seed, now, revealed):
        return make_requests([-20], [1], reveal=30)

    requests = make_requests([20, 19, -20, 500], 0, closes=[25, 200, 200, 200])
    wave = decide(LINE, 0, requests, sampler, strategy, iterations=5000)
    assert ([sorted(route) for route in wave.routes], *wave[1:]) == ([[0, 1]], [2], [3], 40)


def test_the_plain_strategies_send_all_and_only_what_must_go():
    requests = make_requests([20, 19], 0, closes=[49, 49])
    assert decide(LINE, 0, requests, None, "all", iterations=10).held == []
    assert decide(LINE, 0, requests, None, "must", iterations=10).held == [1]
    assert decide(LINE, 30, requests[1:], None, "must", iterations=10).routes == [[0]]


@pytest.mark.parametrize("strategy", ["c", "best"])
def test_later_requests_and_threads_change_no_earlier_wave(strategy):
    day = random_wave_day(1)
    early = day.requests[day.requests["reveal"] <= 15]
    later = random_requests(np.random.default_rng(5), 9, reveal=20)
    one = simulate(replace(day, requests=early, ids=()), strategy, iterations=4000, threads=1)
    both = replace(day, requests=np.concatenate([early, later]), ids=())
    two = simulate(both, strategy, iterations=4000, threads=2)
    assert (one.waves[0], one.waves[1]) == (two.waves[0], two.waves[1])
    assert one.waves[0] or one.waves[1]


def test_even_no_time_gives_a_valid_answer():
    assert simulate(random_wave_day(2), seconds=1e-6).faults == []


@pytest.mark.parametrize(
    ("waves", "fault"),
    [
        ({0: [[0, 1]]}, "request 1 may not leave at 0"),
        ({1: [[0, 1]]}, "request 0 may not leave at 30"),
        ({0: [[0]]}, "not served"),
    ],
)
def test_the_audit_finds_a_request_that_leaves_too_early_too_late_or_never(waves, fault):
    day = WaveDay(LINE, make_requests([20, 19], 0, reveal=[0, 5], closes=[49, 99]), None)
    assert audit(day, {0: [[0]], 2: [[1]]}) == (78, [])
    assert any(fault in found for found in audit(day, waves)[1])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Waves([5, 5], LINE.vehicle, LINE.travel), "times must rise"),
        (lambda: Waves([5], make_fleet(2, 0, 0), LINE.travel), "fleet of one"),
        (lambda: decide(LINE, 7, make_requests(1, 1), None), "one of the waves' times"),
        (lambda: decide(LINE, 0, make_requests(1, 1, reveal=9), None), "it is only 0"),
        (lambda: decide(LINE, 0, make_requests(1, 1), None, "magic"), "unknown strategy"),
        (lambda: decide(LINE, 0, make_requests(1, 1), "best"), "sampler must be a function"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_winner_s_routes_pass_the_audit_at_the_published_cost(data):
    cases = pl.read_csv(data / "waves" / "published.csv")
    for file, day_seed, winner in cases["file", "day_seed", "winner"].iter_rows():
        path = data / "waves" / file
        day = competition_day(read_problem(path), day_seed)
        routes = json.loads(path.with_suffix(".winner.json").read_text())
        assert audit(day, {int(epoch): sent for epoch, sent in routes.items()}) == (winner, [])
        assert (
            len(day.sampler(day_seed, -1, None)) != len(day.requests)
            or (day.sampler(day_seed, -1, None)["place"] != day.requests["place"]).any()
        )
    assert len(cases)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_fleet_is_unlimited_even_if_each_request_fills_a_vehicle(strategy):
    day = WaveDay(LINE, make_requests(np.full(90, 3), 4, demand=5), None)
    run = simulate(day, strategy, iterations=500)
    assert (run.cost, run.faults) == (900, [])
