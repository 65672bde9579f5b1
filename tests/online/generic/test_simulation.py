"""The generic loop, on unit jobs with windows and a few machines."""

import itertools
from dataclasses import replace

import numba
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from anticipo.online.generic import Problem, arrive, decide, hindsight, precompute, simulate, start
from anticipo.strategies import generic
from anticipo.strategies.generic import ARRIVAL, DEADLINE, IDLE, WEIGHT

STRATEGIES = [getattr(generic, name) for name in generic.__all__ if name.islower()]


def jobs(rng, first, count):
    arrival = rng.integers(first, first + 6, count)
    deadline = arrival + rng.integers(0, 3, count)
    return np.column_stack([arrival, deadline, rng.choice([1, 4, 20], count)])


def machines(count, **options):
    def solve(state, requests):
        slots = np.repeat(np.arange(state.now, requests[:, DEADLINE].max() + 1), count)
        fits = (requests[:, [ARRIVAL]] <= slots) & (slots <= requests[:, [DEADLINE]])
        rows, columns = linear_sum_assignment(fits * requests[:, [WEIGHT]], maximize=True)
        schedule = np.full(len(slots), IDLE)
        schedule[columns] = np.where(fits[rows, columns], rows, IDLE)
        return schedule.reshape(-1, count)

    def sample(rng, state):
        return jobs(rng, state.now + 1, 8 * count)

    return Problem(sample, solve, resources=count, **options)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("count", [1, 2])
def test_every_mode_keeps_windows_and_promises_and_ignores_the_future(strategy, count):
    day = jobs(np.random.default_rng(count), 0, 12 * count)
    early = day[:, ARRIVAL] <= 2
    for wait, promise, ahead in itertools.product([False, True], repeat=3):
        problem = machines(count, least_commitment=wait, service_guarantee=promise)
        result, cut = (
            simulate(problem, requests, strategy, optimizations=3, precomputation=ahead)
            for requests in (day, day[early])
        )
        served = result.served_at != IDLE
        when, by = result.served_at[served], result.served_by[served]
        assert ((day[served, ARRIVAL] <= when) & (when <= day[served, DEADLINE])).all()
        assert len(set(zip(when, by, strict=True))) == served.sum() < len(day)
        assert 0 < result.weight == day[served, WEIGHT].sum() <= hindsight(problem, day).weight
        assert (result.accepted == (served if promise else True)).all()
        decided = [np.where(x <= 2, x, IDLE) for x in (result.served_at[early], cut.served_at)]
        assert decided[0].tolist() == decided[1].tolist()


def test_expectation_with_a_perfect_sampler_equals_hindsight():
    for seed in range(10):
        day = jobs(np.random.default_rng(seed), 0, 12)
        problem = replace(machines(1), sample=lambda _, s, day=day: day[day[:, ARRIVAL] > s.now])
        result = simulate(problem, day, generic.expectation, optimizations=1)
        assert result.weight == hindsight(problem, day).weight


@numba.njit
def sell_one(state, requests):
    best = np.argmax(requests[:, WEIGHT])
    schedule = np.full(max(int(requests[best, ARRIVAL]) - state.now, 0) + 1, IDLE)
    if len(state.served) == 0:
        schedule[-1] = best
    return schedule


@numba.njit
def offer_at_step_one(rng, state):
    return np.array([[1.0, 1.0, 5 + rng.random()]])[: int(state.now < 1)]


@pytest.mark.parametrize("ahead", [False, True])
def test_least_commitment_waits_for_a_better_offer_with_jitted_functions(ahead):
    for wait, weight in (False, 1), (True, 9):
        problem = Problem(offer_at_step_one, sell_one, least_commitment=wait)
        result = simulate(problem, [[0, 0, 1], [1, 1, 9]], generic.consensus, precomputation=ahead)
        assert result.weight == weight


def test_a_precomputed_decision_samples_nothing_and_keeps_only_plans_that_agree():
    def sample(rng, state):
        draws.append(state.now)
        return [[0, 0, 2]] if rng.random() < 0.7 else [[1, 1, 2]]

    draws = []
    run = precompute(start(replace(machines(1), sample=sample)), optimizations=20)
    expecting = sum(plan.schedule[0, 0] != IDLE for plan in run.plans)
    run, _ = arrive(run, [[0, 0, 3], [0, 1, 1]])
    run, ids = decide(run, generic.consensus)
    assert (ids.tolist(), run.ids.tolist(), len(draws)) == ([0], [1], 20)
    assert len(run.plans) == expecting < 20


@pytest.mark.parametrize(
    ("change", "requests", "cause"),
    [
        ({}, [[2, 1, 1]], "row 0: the deadline is before"),
        ({}, [[0, 1, 1], [0, 1, -1]], "row 1: the weight is negative"),
        ({}, [[0.5, 1, 1]], "whole steps"),
        ({}, [[0, 1]], "at least 3 numbers"),
        ({"sample": lambda rng, state: [[0, 1, 1]]}, None, "must arrive after"),
        ({"sample": lambda rng, state: None}, None, "the sample at step 0 must have rows"),
        ({"solve": lambda state, requests: [9]}, None, "names a row outside"),
        ({"solve": lambda state, requests: [0, 0]}, None, "serves row 0 twice"),
        ({"solve": lambda state, requests: [-1, -1, 0]}, None, "outside its window"),
        ({"solve": lambda state, requests: [0.0]}, None, "must return integers"),
        ({"regret": lambda *_: np.nan}, None, "returned nan"),
        ({"resources": 0}, None, "resources must be"),
    ],
)
def test_bad_input_and_bad_callbacks_are_named(change, requests, cause):
    with pytest.raises(ValueError, match=cause):
        simulate(replace(machines(1), **change), requests or [[0, 1, 1], [0, 0, 2]], generic.regret)


def test_a_strategy_cannot_make_a_closed_decision():
    with pytest.raises(ValueError, match="not open"):
        simulate(machines(1), [[0, 1, 1], [0, 0, 2]], lambda state, pool: [IDLE])


def test_no_scenario_repeats_the_stream_that_the_seed_gives_a_user():
    """The true arrivals may well come from `default_rng(seed)`, or from `[seed, day]`."""
    drawn = []

    def sample(rng, state):
        drawn.append(rng.random())
        return jobs(rng, state.now + 1, 2)

    problem, day = replace(machines(1), sample=sample), jobs(np.random.default_rng(5), 0, 12)
    for ahead in (False, True):
        simulate(problem, day, generic.consensus, optimizations=2, precomputation=ahead, seed=5)
    assert len(drawn) > 4
    assert not {np.random.default_rng([5, number]).random() for number in range(9)} & set(drawn)
