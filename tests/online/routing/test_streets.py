import pickle
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from anticipo.instances.routing import (
    Day,
    Problem,
    ViennaModel,
    make_fleet,
    make_requests,
    street_travel,
    vienna_day,
)
from anticipo.instances.routing.streets import known
from anticipo.online.routing import (
    advance,
    audit,
    begun_legs,
    cancel,
    delay,
    dispatch,
    finish,
    load_state,
    offer,
    save_state,
    simulate,
    start,
    take_out_of_service,
)
from anticipo.studies.fingerprints import fingerprint
from routing_cases import TINY
from street_cases import town


@pytest.fixture
def day(monkeypatch):
    monkeypatch.setattr(known, "STAND_INS", 20)
    known.known_places.cache_clear()
    return vienna_day(ViennaModel(street_travel(*town()), 0.04, "CTD"), 2, known=6)


def test_a_day_is_the_same_on_any_threads_whatever_paths_are_kept(day, monkeypatch):
    before, run = fingerprint(day), simulate(day, "best", TINY, threads=1)
    assert run.faults == []
    monkeypatch.setattr(known, "ROOM", 25)
    known.known_places.cache_clear()
    copy = pickle.loads(pickle.dumps(day))
    assert simulate(copy, "best", TINY, threads=3).legs.equals(run.legs)
    assert fingerprint(copy) == before != fingerprint(day._replace(sampler=None))


def test_the_audit_finds_a_leg_that_is_quicker_than_the_streets(day):
    run, (nodes, edges) = simulate(day, "lo", TINY), town()
    slower = street_travel(nodes, edges.with_columns(pl.col("travel_time") * 1.01))
    assert fingerprint(slower) != fingerprint(day.problem.travel)
    accepted = run.requests.filter("accepted")["request"].to_list()
    assert audit(day.problem, run.legs, accepted) == []
    assert audit(replace(day.problem, travel=slower), run.legs, accepted)


def test_a_saved_state_goes_on_alike_through_disruptions(day, tmp_path):
    problem = day.problem
    state, _ = offer(start(problem.fleet, problem.travel), problem.requests[:6], range(6))
    state = dispatch(state, day.sampler, "c", TINY)
    save_state(state, tmp_path / "state.npz")

    def rest_of_day(state):
        state = delay(advance(state, 5), 0, 10).state
        state = cancel(state, state.ids[state.open[-1]]).state
        state = take_out_of_service(state, 1).state
        return begun_legs(finish(dispatch(advance(state, 60), day.sampler, "best", TINY)))

    legs = rest_of_day(state)
    known.known_places.cache_clear()
    assert rest_of_day(load_state(tmp_path / "state.npz")).equals(legs)
    assert legs["request"].n_unique() > 4


def test_pairs_are_carried_through_the_streets(day):
    def pairs(seed, now, revealed=None):
        pickup, delivery = np.random.default_rng(seed).integers(64, size=(2, 5))
        return make_requests(place=delivery, pickup_place=pickup, reveal=now + 40 * np.arange(5))

    problem = Problem(pairs(0, 0), make_fleet(2, place=9, closes=600), day.problem.travel)
    run = simulate(Day(problem, pairs), "best", TINY)
    assert (run.rejected, run.faults) == ([], [])
