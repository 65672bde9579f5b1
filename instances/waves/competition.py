"""The dynamic day of the EURO Meets NeurIPS 2022 competition, drawn from a static problem."""

from dataclasses import dataclass

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.records import MATRIX
from ..checks import whole_number
from ..routing.problem import Problem
from .day import MAX_WAVES, WaveDay, Waves

EPOCH = 3600  # seconds; the routes of epoch e leave at the start of epoch e + 1
DRAWS = 100  # in each epoch, before those that could not be served are dropped
_LENT = (("x", "y", "place"), ("opens", "closes"), ("demand",), ("service",))
_SAMPLE_STREAM = 1  # keeps a sampler that is given the day's seed from drawing the day itself


@dataclass(frozen=True, eq=False)
class CompetitionModel:
    """Each request takes its place, window, demand and service time from four random customers."""

    customers: Array
    waves: Waves

    def __call__(self, seed: int, now: float, revealed: Array | None = None) -> Array:
        """Sample the requests of all the waves after `now`."""
        return self.draw(np.random.default_rng([seed, _SAMPLE_STREAM]), now)

    def draw(self, rng: np.random.Generator, now: float) -> Array:
        times = np.array([time for time in self.waves.times if time > now])
        lenders = rng.integers(len(self.customers), size=(len(times), len(_LENT), DRAWS))
        requests = self.customers.take(lenders[:, 0].ravel())
        for draw, names in enumerate(_LENT):
            for name in names:
                requests[name] = self.customers[name][lenders[:, draw].ravel()]
        requests["reveal"] = times.repeat(DRAWS)

        depot, duration = self.waves.vehicle[0], self.waves.travel.duration
        there = duration[depot["place"], requests["place"]]
        start = np.maximum(requests["reveal"] + there, requests["opens"])
        home = start + requests["service"] + duration[requests["place"], depot["place"]]
        return requests[(start <= requests["closes"]) & (home <= depot["closes"])]


def competition_day(problem: Problem, day_seed: int) -> WaveDay:
    """Draw the day that the competition drew from this problem and seed. Ids count from 1."""
    if not isinstance(problem, Problem) or problem.travel.kind != MATRIX:
        raise ValueError("a competition day needs a Problem with a matrix, from read_problem")
    if not (len(problem.requests) and len(problem.fleet) and problem.fleet["closes"][0] < np.inf):
        raise ValueError(f"{problem.name}: a competition day needs customers with time windows")
    opens = problem.requests["opens"]
    first, last = (max(int(time - EPOCH) // EPOCH, 0) for time in (opens.min(), opens.max()))
    if last - first >= MAX_WAVES or EPOCH * (last + 1) > problem.fleet["closes"][0]:
        raise ValueError(f"{problem.name}: a competition day needs times in seconds, over hours")
    times = [EPOCH * (epoch + 1) for epoch in range(first, last + 1)]
    model = CompetitionModel(problem.requests, Waves(times, problem.fleet[:1], problem.travel))
    requests = model.draw(np.random.default_rng(whole_number("day_seed", day_seed)), -1)
    ids = range(1, len(requests) + 1)
    return WaveDay(model.waves, requests, model, ids, first, f"{problem.name}, day {day_seed}")
