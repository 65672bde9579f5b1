import itertools
import runpy

import numpy as np
import pytest

from anticipo.online.generic import hindsight, simulate
from anticipo.strategies.generic import WEIGHT, greedy, regret


@pytest.fixture(scope="module")
def example(root):
    return runpy.run_path(root / "examples" / "bookings.py")


def test_regret_beats_greedy_within_the_seats(example):
    for seed in range(3):
        problem, season = example["problem"], example["bookings"](np.random.default_rng(seed))
        result = simulate(problem, season, regret, optimizations=8)
        assert simulate(problem, season, greedy).weight < result.weight
        assert result.weight <= hindsight(problem, season).weight
        assert season[result.served_at >= 0, example["PARTY"]].sum() <= example["SEATS"]


def test_the_solver_matches_brute_force(example):
    season = example["bookings"](np.random.default_rng(0), 26)
    subsets = np.array(list(itertools.product([0, 1], repeat=len(season))))
    fits = subsets @ season[:, example["PARTY"]] <= example["SEATS"]
    assert not fits.all()
    assert hindsight(example["problem"], season).weight == (subsets @ season[:, WEIGHT])[fits].max()


def test_the_swap_regret_bounds_the_deviation(example):
    margins = []

    def watch(state, pool):
        margins.extend((pool.regrets - pool.deviations).ravel())
        return regret(state, pool)

    season = example["bookings"](np.random.default_rng(1))
    simulate(example["problem"], season, watch, optimizations=4)
    assert min(margins) == 0 < max(margins)


def test_it_is_under_80_lines(root):
    assert len((root / "examples" / "bookings.py").read_text().splitlines()) < 80
