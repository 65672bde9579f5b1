"""Expectation by rollouts, on days small enough to work out."""

import numpy as np
import pytest

from anticipo.instances.routing import (
    PairModel,
    make_fleet,
    make_requests,
    pair_day,
    plane_travel,
)
from anticipo.online.routing import (
    Budget,
    begun_legs,
    dispatch,
    load_state,
    next_moves,
    offer,
    refill,
    save_state,
    simulate,
    start,
)
from anticipo.strategies.routing import expectation
from routing_cases import TINY


def opened(requests, **fleet):
    state = start(make_fleet(1, 0, 0, closes=200, **fleet), plane_travel())
    return offer(state, requests)[0]


def certain(**fields):
    future = make_requests(y=0, **fields)
    return lambda seed, now, revealed: future[future["reveal"] > now]


def test_a_rollout_cannot_turn_back_for_a_request_that_comes_after_the_vehicle_left():
    # The van must leave for 20 at once. Knowing the future, it would call at 10 on its way.
    state = opened(make_requests([20], 0, closes=20))
    missed = refill(state, certain(x=[10], reveal=1e-3, closes=15), "e").pool.distance[0]
    served = refill(state, certain(x=[-10], reveal=1e-3), "e").pool.distance[0]
    assert served == pytest.approx(20 + 30 + 10)
    assert missed == pytest.approx(40 + 5 * 40 / 2)  # A miss counts for five mean costs.


def test_of_two_equal_plans_it_takes_the_one_that_ends_near_the_future():
    for side in (-1, 1):
        state = opened(make_requests([-10, 10], 0, closes=30))
        state = dispatch(state, certain(x=[12 * side], reveal=25, closes=35), "e", Budget(32, 200))
        assert begun_legs(state)["x"].to_list() == [-10 * side]


def about_to_be_joined(wait_cost):
    """A load for 30 waits at the depot. One for 31 comes at 10, and would save a second trip."""
    first = make_requests([30], 0, goods="from-depot", wait_cost=wait_cost)
    return opened(first, reload=5), certain(x=[31], reveal=10, goods="from-depot")


@pytest.mark.parametrize(("wait_cost", "loads_at"), [(0, 10), (0.01, 10), (100, 0)])
def test_best_holds_a_trip_back_unless_waiting_is_too_dear(wait_cost, loads_at):
    state = dispatch(*about_to_be_joined(wait_cost), "best")
    assert next_moves(state)["pause", "depart"].rows() == [("reload", loads_at)]


def test_a_day_is_the_same_on_any_number_of_threads():
    day = pair_day(PairModel(15), seed=3)
    one, three = (simulate(day, "best", TINY, threads=n) for n in (1, 3))
    assert one.legs.equals(three.legs)
    assert (one.rejected, one.faults) == ([], [])


def test_a_pool_of_rollouts_is_saved_whole(tmp_path):
    state = refill(*about_to_be_joined(0.01), budget=Budget(seconds=5))
    save_state(state, tmp_path / "state")
    loaded = load_state(tmp_path / "state")
    assert state.pool.option_costs.size
    assert np.array_equal(loaded.pool.option_costs, state.pool.option_costs)
    assert expectation(loaded, loaded.pool).wait_until.tolist() == [10]


def test_expectation_refuses_a_pool_of_scenario_plans():
    state = refill(opened(make_requests([10], 0)), certain(x=[11], reveal=50), "c", TINY)
    with pytest.raises(ValueError, match="no rollouts"):
        expectation(state, state.pool)
