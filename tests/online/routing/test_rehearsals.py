"""Expectation on plain days, and days that count as large."""

from dataclasses import replace

import numpy as np
import pytest

from anticipo.instances.routing import (
    CourierModel,
    courier_day,
    make_fleet,
    make_requests,
    plane_travel,
)
from anticipo.online.routing import (
    Policy,
    dispatch,
    load_state,
    next_moves,
    offer,
    refill,
    save_state,
    simulate,
    start,
)
from anticipo.online.routing.pools.futures import spliced
from anticipo.online.routing.pools.stage import lay_out, race, with_options
from anticipo.strategies.routing import expectation, patient_consensus
from routing_cases import TINY


def opened(requests, closes=200):
    return offer(start(make_fleet(1, 0, 0, closes=closes), plane_travel()), requests)[0]


def certain(**fields):
    future = make_requests(y=0, **fields)
    return lambda seed, now, revealed: future[future["reveal"] > now]


def test_leaving_too_soon_costs_the_way_back():
    # Having left for 20, the van must come back to 5 before it goes on to 30. That is 30 more.
    state = opened(make_requests([20, 30], 0, closes=[100, 200], opens=[0, 150]))
    waiting = state.moves.copy()
    waiting["depart"] = 50
    candidates = with_options(lay_out(state, state.plan[None]), waiting)
    future = make_requests([5], 0, reveal=30, closes=60)
    finalists, added = race(state, candidates, [future], 1, np.inf)
    assert (finalists.tolist(), added.tolist()) == ([0, 1], [[0, pytest.approx(-30)]])


def test_a_van_waits_for_a_request_that_will_lie_on_its_way():
    state = opened(make_requests([20, 30], 0, closes=[100, 200], opens=[0, 150]))
    state = dispatch(state, certain(x=[5], reveal=30, closes=60), budget=TINY)
    assert next_moves(state)["depart"].item() >= 30


def test_a_van_moves_to_where_an_urgent_request_will_come():
    state = start(make_fleet(1, 0, 0, closes=200), plane_travel())
    # Leaving when the first is revealed, it would come too late for the second.
    state = dispatch(state, certain(x=[40, 41], reveal=[5, 42], closes=[100, 44]), budget=TINY)
    assert next_moves(state)["x", "depart", "request"].rows() == [(40, 0, None)]


def test_without_windows_best_decides_as_patient_consensus_with_a_closing_rush():
    day = courier_day(CourierModel(30, vehicles=2))
    patient = Policy("patient", patient_consensus, closing_rush=0.1, rehearses=True)
    assert simulate(day, "best", TINY).legs.equals(simulate(day, patient, TINY).legs)


def test_news_calls_for_no_search_while_every_van_can_go_on_waiting():
    model = CourierModel(10, vehicles=1)
    state = start(make_fleet(1, 10, 10, closes=480), plane_travel())
    state, _ = offer(state, make_requests([12], [12]))
    waiting = dispatch(state, model, budget=TINY)
    assert waiting.wait_until[0] > 60
    roomy, _ = offer(waiting, make_requests([13], [13]))
    assert dispatch(roomy, model, budget=TINY) is roomy
    tight, _ = offer(waiting, make_requests([13], [13], service=465))
    assert len(dispatch(tight, model, budget=TINY).legs) == 1


def test_a_rehearsed_pool_is_saved_whole(tmp_path):
    day = courier_day(CourierModel(20, vehicles=2))
    known = day.problem.requests[day.problem.requests["reveal"] == 0]
    state = offer(start(day.problem.fleet, day.problem.travel), known)[0]
    state = refill(state, day.sampler, "selective", TINY)
    save_state(state, tmp_path / "state")
    loaded = load_state(tmp_path / "state")
    assert state.pool.option_costs.size
    for saved, opened_again in zip(*(expectation(s, s.pool) for s in (state, loaded)), strict=True):
        assert saved.tobytes() == opened_again.tobytes()


def test_spliced_futures_are_new_and_in_time_order():
    times = np.arange(8.0)
    futures = [make_requests(np.full(8, owner), 0, reveal=times[::-1]) for owner in range(3)]
    mixed = spliced(futures, 7)
    assert len({future["x"].tobytes() for future in mixed}) == 7
    assert all(future["reveal"].tolist() == times.tolist() for future in mixed)


@pytest.mark.parametrize("policy", ["best", "selective", "c"])
def test_a_large_day_is_sound_and_the_same_on_any_number_of_threads(policy):
    day, budget = courier_day(CourierModel(60, vehicles=3)), replace(TINY, full_size=15)
    one, three = (simulate(day, policy, budget, threads=n) for n in (1, 3))
    assert one.legs.equals(three.legs)
    assert one.faults == []
