"""The voting rules on pools that are written out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from anticipo.instances.routing import make_fleet, make_requests, plane_travel
from anticipo.kernels.routing.records import LEG, VISIT
from anticipo.online.routing import advance, offer, refill, start
from anticipo.online.routing.policies import POLICIES
from anticipo.strategies.routing import (
    SAMPLED,
    Pool,
    consensus,
    consensus_least_commitment,
    hedging_least_commitment,
    patient_consensus,
    regret_least_commitment,
    tuple_consensus,
)
from anticipo.strategies.routing.records import Scenario
from routing_cases import TINY, random_day


def case(first, starts=(0, 1), **fields):
    """A state with four requests, and a pool whose plan s has `position` s throughout."""
    state = start(make_fleet(len(starts), starts, 0, closes=100), plane_travel())
    state, _ = offer(state, make_requests([1, 2, 3, 4], 0))
    count = len(first)
    legs, plans = np.zeros(np.shape(first), LEG), np.zeros((count, 4), VISIT)
    legs["request"], plans["position"] = first, np.arange(count)[:, None]
    for name in set(fields) & {"x", "depart", "latest_depart"}:
        legs[name] = fields.pop(name)
    scenarios = (Scenario(make_requests(9, 9, reveal=95), None),) * count
    regrets = np.zeros((count, 4)), np.full(legs.shape, np.inf)
    pool = Pool(scenarios, plans, np.full(count, 4), np.full(count, 50.0), legs, legs, *regrets)
    return state, replace(pool, **{name: np.array(value) for name, value in fields.items()})


def winner(strategy, state, pool):
    return strategy(state, pool).plan["position"][0]


def test_pointwise_consensus_finds_agreement_that_tuples_miss():
    state, pool = case([(3, 2), (3, 2), (0, 2), (0, 1), (0, 3), (0, SAMPLED)])
    assert winner(tuple_consensus, state, pool) == 0
    assert winner(consensus, state, pool) == 2


def test_vehicles_in_the_same_state_pool_their_votes():
    first = [(2, 3), (2, 3), (0, 1), (1, 0), (1, 0)]
    assert winner(consensus, *case(first, starts=(0, 1))) == 0
    assert winner(consensus, *case(first, starts=(0, 0))) == 2
    assert winner(tuple_consensus, *case(first, starts=(0, 0))) == 2


def test_waiting_twins_do_not_outvote_by_counting_each_other():
    assert winner(consensus, *case([(SAMPLED, SAMPLED)] * 2 + [(0, 1)] * 3, starts=(0, 0))) == 2


def test_a_vote_weighs_what_its_plan_serves_and_a_tie_goes_to_the_shorter_plan():
    assert winner(consensus, *case([(0,), (0,), (1,)], (0,), served=[4, 4, 9])) == 2
    assert winner(consensus, *case([(0,), (1,)], (0,), distance=[8, 7])) == 1


def test_least_commitment_holds_only_the_vehicle_bound_for_a_sampled_request():
    decision = consensus_least_commitment(*case([(0, SAMPLED)], depart=[(3, 17)]))
    assert decision.wait_until.tolist() == [0, 17]


def test_regret_weighs_what_is_at_stake_and_hedging_the_worst_case():
    costs = [(0, 1, 4, 9), (0, 1, 4, 9), (0, 1, 4, 9), (9, 0, 4, 9), (9, 5, 0, 9)]
    state, pool = case([(0,), (0,), (0,), (1,), (2,)], (0,), swap_costs=costs)
    assert winner(consensus, state, pool) == 0
    assert winner(regret_least_commitment, state, pool) == 3
    assert winner(hedging_least_commitment, state, pool) == 4


def test_patience_waits_until_the_more_urgent_plans_have_little_time_left():
    decision = patient_consensus(*case([(0,)] * 5, (0,), latest_depart=np.c_[[90, 20, 60, 80, 70]]))
    assert 45 < decision.wait_until[0] < 60
    assert patient_consensus(*case([(0,)], (0,), latest_depart=3)).wait_until == [0]


@pytest.mark.parametrize(("x", "moves"), [([30, 31, 29], True), ([30, -30, -29], False)])
def test_a_vehicle_short_of_time_relocates_only_where_the_plans_agree(x, moves):
    state, pool = case([(SAMPLED,)] * 3, (0,), x=np.c_[x], distance=[1, 2, 3])
    pool.first["distance"] = np.abs(pool.first["x"])
    assert patient_consensus(state, pool).relocations["x"].tolist() == [30] * moves


@pytest.mark.parametrize("policy", POLICIES.values(), ids=list(POLICIES))
def test_a_strategy_is_a_pure_function(policy):
    problem, sampler = random_day(0, "plane")
    state = advance(start(problem.fleet, problem.travel), 10)
    state, _ = offer(state, problem.requests[problem.requests["reveal"] <= 10])
    state = refill(state, sampler, policy, TINY)
    before = repr(state)
    assert repr(policy.strategy(state, state.pool)) == repr(policy.strategy(state, state.pool))
    assert repr(state) == before
