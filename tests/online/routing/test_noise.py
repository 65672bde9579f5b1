"""Simulated days on which durations are uncertain."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from anticipo.instances.routing import Day, Problem, Timing, make_fleet, make_requests, plane_travel
from anticipo.online import routing
from anticipo.online.routing.loop import play
from anticipo.online.routing.policies import as_policy
from anticipo.online.routing.tracking import truth
from anticipo.online.routing.tracking.truth import Drivers, Truth
from rich_cases import KINDS, Cases, mix
from routing_cases import TINY

PLAIN = Cases(frozenset())


def simulate(day, policy, timing, seed=0):
    return routing.simulate(day, policy, TINY, seed=seed, threads=1, timing=timing)


def test_real_durations_have_the_mean_noise_and_shared_part_that_were_asked_for():
    days = [Truth(Timing(0.3, shared=0.4), 0, f"day {day}") for day in range(1500)]
    factors = np.array([[day.drive(stop) for stop in (1, 2)] for day in days])
    assert (factors.mean(), factors.std()) == pytest.approx((1, 0.3), abs=0.02)
    assert np.corrcoef(np.log(factors).T)[0, 1] == pytest.approx(0.4, abs=0.06)


def test_every_strategy_meets_the_same_durations():
    services = []
    for policy in ("nn", "hindsight"):
        legs = simulate(PLAIN.day(1), policy, Timing(0.3, 0.3)).legs.drop_nulls("request")
        services.append(dict(legs["request", "service_factor"].rows()))
    both = services[0].keys() & services[1].keys()
    assert len({services[0][id_] for id_ in both}) == len(both) > 3
    assert all(services[0][id_] == services[1][id_] for id_ in both)


def test_a_timing_with_nothing_uncertain_changes_no_decision():
    runs = [simulate(PLAIN.day(2), "best", timing) for timing in (None, Timing(reliability=0.9))]
    assert runs[0].legs.equals(runs[1].legs)


class SlowerAfter(Drivers):
    """Whatever would have ended after a moment ends later still."""

    moment = np.inf

    def _event(self, state, index):
        time, is_arrival = super()._event(state, index)
        return time + 9 * (time > self.moment), is_arrival


@pytest.mark.parametrize("seed", range(2))
def test_no_decision_depends_on_a_duration_that_is_not_over(seed):
    day, timing, histories = PLAIN.day(seed, 14), Timing(0.4, 0.4, 0.9), []
    for moment in (np.inf, 45):
        drivers, seen = SlowerAfter(Truth(timing, seed, ""), day.problem.fleet), []
        drivers.moment, best = moment, as_policy("best")

        def strategy(state, pool, seen=seen, best=best):
            known = state.fleet, state.legs, state.status, state.plan["vehicle"], pool.distance
            seen.append((state.now, state.travel.speed, repr([rows.tolist() for rows in known])))
            return best.strategy(state, pool)

        state = routing.start(day.problem.fleet, day.problem.travel)
        play(state, day, replace(best, strategy=strategy), TINY, drivers, 1)
        histories.append(seen)
    early = [[entry for entry in seen if entry[0] <= 45] for seen in histories]
    assert early[0] == early[1] and len(early[0]) > 5
    assert histories[0] != histories[1]


def test_old_reports_that_come_again_change_nothing_in_a_day(monkeypatch):
    day, timing, made = PLAIN.day(3, 14), Timing(0.3, 0.3, 0.9), []

    def with_echoes(report):
        def call(state, *news):
            state = report(state, *news)
            made.append((report, news))
            assert all(again(state, *old) is state for again, old in made)
            return state

        return call

    for name in ("report_arrival", "report_finish"):
        monkeypatch.setattr(truth, name, with_echoes(getattr(routing, name)))
    assert simulate(day, "best", timing).faults == []
    assert len(made) > 10


def slow_day():
    """Three stops in a row, 10 apart and due just in time. The van is due home at 60."""
    requests = make_requests([10, 20, 30], 0, closes=[10, 30, 30])
    return Day(Problem(requests, make_fleet(1, 0, 0, closes=60), plane_travel()), None)


@pytest.mark.parametrize("policy", ["lo", "hindsight"])
def test_orders_that_will_be_late_are_served_and_counted(policy):
    run = simulate(slow_day(), policy, Timing(travel_bias=1.25, padding=0.8))
    assert run.requests["start"].to_list() == pytest.approx([12.5, 25, 37.5])
    assert run.lateness == ([0, 2], pytest.approx(2.5 + 7.5), pytest.approx(15))
    assert run.faults == []


def test_the_audit_holds_a_run_to_the_real_durations():
    run = simulate(slow_day(), "lo", Timing(travel_bias=1.25, padding=0.8))
    slower = run.legs.with_columns(pl.col("drive_factor") + 0.01)
    faults = routing.audit(run.problem, slower, range(3))
    assert sum("quicker than the road allows" in fault for fault in faults) == 4
    as_stated = run.legs.drop("drive_factor", "service_factor")
    assert (
        sum("misses the window" in f for f in routing.audit(run.problem, as_stated, range(3))) == 2
    )


def test_reliability_keeps_the_promises_that_waiting_to_the_last_moment_breaks():
    def wait(state, pool):
        return routing.policies.local_optimization(state, pool)._replace(wait_until=[999] * 30)

    requests = make_requests(20, np.arange(30), closes=90, demand=1)
    day = Day(Problem(requests, make_fleet(30, 0, 0, capacity=1, closes=200), plane_travel()), None)
    policy = routing.Policy("last moment", wait, anticipates=False)
    careless, careful = (simulate(day, policy, Timing(0.3, 0, r, shared=0)) for r in (None, 0.95))
    assert len(careless.lateness.late) >= 8 and len(careful.lateness.late) <= 4
    assert careful.rejected == [] and careful.legs["depart"].min() > 20


@pytest.mark.parametrize(
    ("reliability", "safe", "taken"), [(0.7, 0, 12), (0.95, 0, 0), (0.9, 9, 5), (0.95, 10, 2)]
)
def test_tight_orders_are_taken_only_as_far_as_safe_ones_make_up_for_them(reliability, safe, taken):
    # Each needs a van of its own. The drive of 10 takes over 12 with a chance of 22%, so one more
    # tight order would bring the mean chance past 0.8 of what the reliability allows.
    reveal = np.arange(safe + 12) / 100
    closes = reveal + np.repeat([99, 12], [safe, 12])
    requests = make_requests(10, 0, reveal=reveal, closes=closes, demand=1)
    day = Day(Problem(requests, make_fleet(22, 0, 0, capacity=1), plane_travel()), None)
    run = simulate(day, "lo", Timing(0.3, 0, reliability, shared=0))
    assert run.requests["reason"].to_list() == [None] * (safe + taken) + ["risky"] * (12 - taken)


@pytest.mark.parametrize("seed", range(15))
def test_any_mix_of_rules_passes_the_audit_under_noise(seed):
    day = Cases(frozenset(mix(seed, ["release"])), KINDS[seed % 5]).day(seed)
    timing = Timing(0.4, 0.4), Timing(0.3, 0.3, 0.9), Timing(0.2, padding=1.3)
    for policy in ("best", "hindsight"):
        assert simulate(day, policy, timing[seed % 3], seed).faults == []
