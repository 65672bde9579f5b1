import itertools

import numpy as np
import pytest
from scipy import stats

from anticipo.instances.packets import MarkovArrivals, PacketProblem, draw_trace
from anticipo.online.packets import arrive, fill_pool, send, start


def random_model(states, counts):
    rng = np.random.default_rng([states, counts])
    return MarkovArrivals(
        rng.dirichlet(np.ones(states), states),
        rng.dirichlet(np.ones(counts), states),
        rng.dirichlet(np.ones(states)),
    )


PROBLEM = PacketProblem(
    [1, 4, 2, 3], 2, [random_model(*size) for size in [(3, 2), (2, 2), (4, 3), (1, 4)]]
)
SEEN = draw_trace(PROBLEM, 4, 1)


def chance_by_last_state(model, counts):
    """Sum over every hidden path: the chance of `counts` and of each state that follows."""
    chances = np.zeros(len(model.initial))
    for path in itertools.product(range(len(chances)), repeat=len(counts) + 1):
        steps = model.emission[path[:-1], counts] * model.transition[path[:-1], path[1:]]
        chances[path[-1]] += model.initial[path[0]] * steps.prod()
    return chances


def after(problem, trace):
    state = start(problem)
    for counts in trace:
        state = send(arrive(problem, state, counts), -1)
    return state


def test_the_filter_matches_brute_force():
    belief = after(PROBLEM, SEEN).belief
    for index, model in enumerate(PROBLEM.models):
        chances = chance_by_last_state(model, SEEN[:, index])
        assert belief[index, : len(chances)] == pytest.approx(chances / chances.sum())


def test_an_impossible_count_leaves_the_prediction():
    flip = MarkovArrivals([[0, 1], [1, 0]], [[1, 0], [0, 1]], [1, 0])
    for count in 1, 9:
        assert after(PacketProblem([1], 0, [flip]), [[count]]).belief.tolist() == [[0, 1]]


def test_futures_follow_the_model_given_what_was_seen():
    futures = fill_pool(PROBLEM, after(PROBLEM, SEEN[:2]), optimizations=100_000, horizon=3).futures
    for index, model in enumerate(PROBLEM.models):
        shape = (model.emission.shape[1],) * 3
        chances = np.array(
            [chance_by_last_state(model, [*SEEN[:2, index], *x]).sum() for x in np.ndindex(shape)]
        )
        drawn = np.bincount(np.ravel_multi_index(futures[:, :, index].T, shape), None, len(chances))
        assert stats.chisquare(drawn, chances / chances.sum() * len(futures)).pvalue > 1e-3
    totals = futures.sum(axis=1)
    assert np.abs(np.corrcoef(np.hstack([totals[1:], totals[:-1]]).T) - np.eye(8)).max() < 0.015


def test_a_larger_pool_extends_a_smaller_and_seed_and_time_matter():
    def futures(time=0, **options):
        state = start(PROBLEM)._replace(time=time)
        return fill_pool(PROBLEM, state, **options).futures[:20].tolist()

    assert futures(optimizations=20) == futures(optimizations=90)
    assert futures(seed=1) != futures() != futures(time=1)


def test_recorded_futures_are_stretches_that_followed_a_similar_load():
    ramp = np.arange(1000).reshape(-1, 1)
    problem = PacketProblem([1], 0, history=ramp)
    futures = fill_pool(problem, after(problem, [[200]] * 60), horizon=5).futures[:, :, 0]
    assert (np.diff(futures) % 1000 == 1).all()
    assert np.percentile(futures[:, 0], [10, 90]) == pytest.approx([168, 248], abs=20)
