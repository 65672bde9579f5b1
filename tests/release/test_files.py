"""The files that a release wrote still open, and its seeds still draw the same instances."""

import json
from pathlib import Path

import numpy as np
import pytest
from release import write_files
from release.write_files import BUDGET, FLEET, IDS, REQUESTS, ROADS, sampler

from anticipo.instances.packets import read_packets
from anticipo.instances.routing import Problem, read_day, read_problem
from anticipo.online import routing

FILES = Path(__file__).parent / "0.1.0"


def as_stored(state):
    """Return a state's arrays, under the names that the release gave them in its file."""
    pool = {f"pool.{name}": value for name, value in vars(state.pool).items()}
    travel = {f"travel.{name}": getattr(state.travel, name) for name in ("distance", "duration")}
    sampled = {
        "pool.futures": np.concatenate([each.future for each in state.pool.scenarios]),
        "pool.visits": np.concatenate([each.visits for each in state.pool.scenarios]),
    }
    arrays = vars(state) | pool | travel | sampled
    return arrays | {
        f"{name}.{field}": array[field]
        for name, array in arrays.items()
        if isinstance(array, np.ndarray)
        for field in array.dtype.names or ()
    }


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_midday_state_loads_whole(saved_again, tmp_path):
    state = routing.load_state(FILES / "midday.npz")
    if saved_again:
        routing.save_state(state, tmp_path / "again.npz")
        state = routing.load_state(tmp_path / "again.npz")
    loaded = as_stored(state)
    with np.load(FILES / "midday.npz") as archive:
        header = json.loads(archive["header"].tobytes())
        for name in set(archive) - {"header"}:
            np.testing.assert_array_equal(loaded[name], archive[name], name)
    assert (state.now, list(state.ids), state.seed, state.draws) == (20, IDS, 8, header["draws"])
    assert [len(each.future) for each in state.pool.scenarios] == header["sampled"] == [2] * 4
    assert routing.begun_legs(state)["request", "start"].rows() == [("007", 4), ("b", 5)]


@pytest.mark.parametrize("policy", ["best", "r-lc", "nn"])
def test_a_midday_state_goes_on_to_a_clean_audit(policy):
    state = routing.load_state(FILES / "midday.npz")
    while (now := routing.next_decision(state)) < np.inf:
        state = routing.dispatch(routing.advance(state, now), sampler, policy, BUDGET, threads=1)
    legs = routing.begun_legs(routing.finish(state))
    promised = set(IDS) - {"cancelled", "too large"}
    assert routing.audit(Problem(REQUESTS, FLEET, ROADS, IDS), legs, promised) == []
    assert legs.filter(request="pinned")["vehicle"].to_list() == [1]


def test_a_morning_state_keeps_its_legs_and_plan():
    state = routing.load_state(FILES / "morning.npz")
    assert (state.now, state.ids, len(state.pool.scenarios)) == (5, ("007", "b", "far"), 6)
    assert routing.begun_legs(state)["request", "start"].rows() == [("007", 10)]
    assert routing.planned_legs(state)["request", "start"].rows() == [("b", 22), (None, 44)]


def assert_same_rows(one, other):
    for name in one.dtype.names:
        np.testing.assert_allclose(one[name], other[name], rtol=1e-12, err_msg=name)


@pytest.mark.parametrize("name", ["courier", "sites", "plain"])
def test_a_day_file_holds_the_day_that_its_seed_draws(name):
    stored, drawn = read_day(FILES / f"{name}-day.json"), write_files.days()[name]
    assert len(stored.problem.requests) > 1
    assert_same_rows(stored.problem.requests, drawn.problem.requests)
    assert_same_rows(stored.problem.fleet, drawn.problem.fleet)
    assert (stored.sampler is None) == (name == "plain")
    if stored.sampler:
        assert_same_rows(stored.sampler(1, 0.0, None), drawn.sampler(1, 0.0, None))
    assert routing.simulate(stored, "c", BUDGET, threads=1).faults == []


def test_a_hindsight_file_holds_its_day_s_requests():
    stored, day = read_problem(FILES / "sites-day.vrp"), write_files.days()["sites"]
    for name in ("x", "y", "service", "closes"):  # It holds whole thousandths.
        assert stored.requests[name].tolist() == (1000 * day.problem.requests[name]).tolist()


def test_a_packet_file_holds_the_problem_and_trace_that_its_seed_draws():
    stored, stored_trace = read_packets(FILES / "packets.json")
    drawn, trace = write_files.packet_instance()
    assert (stored.weights.tolist(), stored.deadline) == (drawn.weights.tolist(), drawn.deadline)
    assert stored_trace.any() and stored_trace.tolist() == trace.tolist()
    for one, other in zip(stored.models, drawn.models, strict=True):
        for name in ("transition", "emission", "initial"):
            np.testing.assert_allclose(getattr(one, name), getattr(other, name), rtol=1e-12)
