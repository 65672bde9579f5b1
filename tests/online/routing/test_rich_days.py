"""Simulated days under mixes of rules."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from anticipo.instances.routing import Day, Problem, make_fleet, make_requests, plane_travel
from anticipo.online.routing import simulate
from anticipo.online.routing.policies import POLICIES
from rich_cases import KINDS, RULES, Cases, mix
from routing_cases import TINY

LIVE_RULES = [rule for rule in RULES if rule != "release"]  # Only a solve has dispatch windows.
STRATEGIES = [*POLICIES, "hindsight"]


def cases(seed):
    return Cases(frozenset(mix(seed, without=["release"])), KINDS[seed % 5])


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_has_a_clean_audit_under_mixed_rules(strategy):
    seeds = range(3 * STRATEGIES.index(strategy), 3 * STRATEGIES.index(strategy) + 3)
    runs = [simulate(cases(seed).day(seed), strategy, TINY, threads=1) for seed in seeds]
    assert [run.faults for run in runs] == [[]] * 3
    assert any(run.requests["accepted"].any() for run in runs)


@pytest.mark.parametrize("rule", LIVE_RULES)
def test_each_rule_alone_has_a_clean_audit(rule):
    seed = LIVE_RULES.index(rule)
    run = simulate(Cases(frozenset([rule]), KINDS[seed % 5]).day(seed), "best", TINY, threads=1)
    assert run.faults == []
    assert run.requests["accepted"].any()


def test_a_day_goes_on_where_a_plan_takes_a_short_cut_by_the_depot():
    day = Cases(frozenset({"pairs", "returns", "from-depot"}), "broken roads").day(444)
    assert simulate(day, "best", TINY, threads=1).faults == []


@pytest.mark.parametrize("strategy", POLICIES)
def test_changing_the_future_changes_no_earlier_decision(strategy):
    rules = {"rides", "from-depot", "to-depot", "breaks", "windows", "wait_cost", "time_cost"}
    draw, cut, rng = Cases(frozenset(rules)), 35, np.random.default_rng(99)
    day = draw.day(STRATEGIES.index(strategy), 14)
    past = day.problem.requests[day.problem.requests["reveal"] <= cut]
    seen = []
    for count in (1, 6):
        future = draw.requests(rng, count, reveal=rng.uniform(cut + 1e-6, 60, count))
        problem = replace(day.problem, requests=np.concatenate([past, future]), ids=None)
        run = simulate(Day(problem, day.sampler), strategy, TINY, threads=1)
        early = run.legs.filter(pl.col("depart") <= cut).rows()
        seen.append((early, run.requests["accepted"][: len(past)].to_list()))
    assert seen[0] == seen[1]
    assert any(leg[1] is not None for leg in seen[0][0])


@pytest.mark.parametrize("strategy", ["lo", "hindsight"])
def test_a_run_reports_its_cost_and_a_pair_s_delivery(strategy):
    pairs = make_requests(
        [5, 90], 0, pickup_x=2, pickup_y=0, closes=9, wait_cost=2, value=[99, 7], pickup_service=1
    )
    day = Day(Problem(pairs, make_fleet(1, 0, 0, fixed_cost=30), plane_travel()), None)
    run = simulate(day, strategy, TINY)
    parts = {"vehicles": 30, "distance": 10, "time": 0, "waiting": 12, "lateness": 0, "unserved": 7}
    assert run.costs == parts
    assert run.cost == run.summary.row(0)[-1] == 59
    assert run.requests["start"].to_list() == [6, None]
