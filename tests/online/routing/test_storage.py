import json

import numpy as np
import pytest

from anticipo.online.routing import (
    advance,
    begun_legs,
    dispatch,
    finish,
    load_state,
    next_decision,
    offer,
    save_state,
    start,
)
from routing_cases import KINDS, TINY, random_day, random_sampler


def midday(kind="roads"):
    problem = random_day(4, kind, 20).problem
    state = advance(start(problem.fleet, problem.travel, seed=8), 10)
    known = problem.requests[problem.requests["reveal"] <= 10]
    state, _ = offer(state, known, [f"{number:03}" for number in range(len(known))])
    return dispatch(state, random_sampler, "r-lc", TINY)


def rest_of_day(state):
    while (now := next_decision(state)) < np.inf:
        state = dispatch(advance(state, now), random_sampler, "best", TINY)
    return begun_legs(finish(state))


def rewritten(path, **changes):
    with np.load(path) as archive:
        arrays = dict(archive) | changes
    np.savez(path, **arrays)
    return path


@pytest.fixture
def saved(tmp_path):
    save_state(midday(), tmp_path / "state.npz")
    return tmp_path / "state.npz"


@pytest.mark.parametrize("kind", KINDS)
def test_a_restored_day_goes_on_exactly_as_an_uninterrupted_one(kind, tmp_path):
    state = midday(kind)
    save_state(state, tmp_path / "state")
    assert rest_of_day(load_state(tmp_path / "state")).equals(rest_of_day(state))


def test_damage_is_either_harmless_or_refused(saved):
    content, expected, refused = saved.read_bytes(), rest_of_day(load_state(saved)), 0
    for at in np.random.default_rng(0).integers(len(content), size=40):
        for damaged in (content[:at], content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :]):
            saved.write_bytes(damaged)
            try:
                state = load_state(saved)
            except ValueError as error:
                refused += "state.npz is damaged" in str(error)
            else:
                assert rest_of_day(state).equals(expected)
    assert refused > 60


@pytest.mark.parametrize("name", ["plan.vehicle", "pool.visits.vehicle", "requests.place"])
def test_an_index_out_of_range_never_reaches_a_kernel(saved, name):
    with pytest.raises(ValueError, match="damaged"):
        load_state(rewritten(saved, **{name: np.load(saved)[name] + 1000}))


def test_a_newer_file_asks_for_an_upgrade(saved):
    header = json.dumps({"format": "anticipo-state", "version": 3}).encode()
    with pytest.raises(ValueError, match=r"version 3.*upgrade"):
        load_state(rewritten(saved, header=np.frombuffer(header, np.uint8)))


def test_an_interrupted_save_leaves_the_old_file(saved, monkeypatch):
    def interrupted(file, **arrays):
        file.write(b"half")
        raise KeyboardInterrupt

    before, state = saved.read_bytes(), midday("plane")
    monkeypatch.setattr(np, "savez", interrupted)
    with pytest.raises(KeyboardInterrupt):
        save_state(state, saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]
