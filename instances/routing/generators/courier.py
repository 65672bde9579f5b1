"""The paper's courier day: Poisson arrivals in a square, with log-normal service times."""

from dataclasses import dataclass

import numpy as np

from ....kernels.jit import Array
from ...checks import positive_number, real_number, whole_number
from ..problem import Day, Problem
from ..row_checks import MAX_REQUESTS, MAX_VEHICLES
from ..rows import make_fleet, make_requests
from ..travel import plane_travel
from .seeds import day_rng

_BLANK = make_requests(0, 0, demand=1)


@dataclass(frozen=True)
class CourierModel:
    """The distribution of courier days, in km and minutes. Calling it samples a future.

    The depot, the centres and the spread are our choices; the other defaults are the paper's.
    """

    customers: float = 160  # expected in a day
    dynamism: float = 0.5  # the share of them that is not known at the start
    vehicles: int = 4
    capacity: float = 50  # customers for each vehicle
    horizon: float = 480.0  # requests arrive, and vehicles must be back, by then
    side: float = 20.0  # of the square region
    speed: float = 40.0  # km/h
    depot: tuple[float, float] = (10.0, 10.0)
    centres: tuple[tuple[float, float], ...] = ((5.0, 5.0), (15.0, 15.0))  # none for uniform
    spread: float = 3.0  # standard deviation of each Gaussian
    service_log_mean: float = 0.8777  # of the logarithm: mean 3 minutes, variance 5
    service_log_deviation: float = 0.6647

    def __post_init__(self) -> None:
        real_number("customers", self.customers, 0, 0.9 * MAX_REQUESTS)
        real_number("dynamism", self.dynamism, 0, 1)
        whole_number("vehicles", self.vehicles, 0, MAX_VEHICLES)
        real_number("capacity", self.capacity)
        for name in ("horizon", "side", "speed"):
            positive_number(name, getattr(self, name))
        # With a centre inside and this spread at most, redrawing until inside ends quickly.
        real_number("spread", self.spread, 0, 10 * self.side)
        real_number("service_log_mean", self.service_log_mean, -20, 20)
        real_number("service_log_deviation", self.service_log_deviation, 0, 3)
        for name, point in (("depot", self.depot), *(("centre", c) for c in self.centres)):
            if np.shape(point) != (2,):
                raise ValueError(f"a {name} must be a pair (x, y), not {point!r}")
            for value in point:
                real_number(f"a {name}'s coordinate", value, 0, self.side)

    def __call__(self, seed: int, now: float, revealed: Array | None = None) -> Array:
        """Sample the requests that arrive after `now`. Arrivals have no memory."""
        return self._arrivals(np.random.default_rng(seed), now)

    def _arrivals(self, rng: np.random.Generator, now: float) -> Array:
        remaining = max(self.horizon - now, 0.0)
        count = rng.poisson(self.customers * self.dynamism * remaining / self.horizon)
        requests = self._customers(rng, count)
        requests["reveal"] = np.sort(self.horizon - remaining * rng.random(count))
        return requests

    def _customers(self, rng: np.random.Generator, count: int) -> Array:
        requests = _BLANK.repeat(count)
        requests["x"], requests["y"] = self._places(rng, count).T
        requests["service"] = rng.lognormal(
            self.service_log_mean, self.service_log_deviation, count
        )
        return requests

    def _places(self, rng: np.random.Generator, count: int) -> Array:
        if len(self.centres) == 0:
            return rng.uniform(0, self.side, (count, 2))
        centres = np.array(self.centres, float)[rng.integers(len(self.centres), size=count)]
        places = rng.normal(centres, self.spread)
        while (outside := (places < 0) | (places > self.side)).any():
            places[outside] = rng.normal(centres[outside], self.spread)
        return places


def courier_day(model: CourierModel = CourierModel(), seed: int = 0) -> Day:
    """Draw a day from `model`, which is also its sampler.

    >>> day = courier_day(CourierModel(dynamism=0.25), seed=1)
    >>> int((day.problem.requests["reveal"] == 0).sum())
    120
    """
    if not isinstance(model, CourierModel):
        raise ValueError(f"model must be a CourierModel, not {model!r}")
    rng = day_rng(seed)
    known = model._customers(rng, round(model.customers * (1 - model.dynamism)))
    requests = np.concatenate([known, model._arrivals(rng, 0.0)], dtype=known.dtype)
    fleet = make_fleet(model.vehicles, *model.depot, closes=model.horizon, capacity=model.capacity)
    name = f"courier day {seed}, {model.dynamism:.0%} dynamic"
    return Day(Problem(requests, fleet, plane_travel(model.speed / 60), name=name), model)
