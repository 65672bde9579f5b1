"""The log-normal factors on durations: what is believed about them, and samples of that."""

import functools
import math
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from ...instances.routing.timing import Timing
from ...kernels.arrays import frozen
from ...kernels.jit import Array

_ROWS = 257  # of the table of draws; stops whose keys differ by a multiple of this share theirs
_OUTLIER = 4.0  # in standard deviations. A breakdown says no more about the day than this.


class Factor(NamedTuple):
    """Real over stated time is exp(day + own - own_spread² / 2), where both parts are normal."""

    day: float  # the mean of the part that the day's durations share
    day_spread: float  # its standard deviation
    own_spread: float

    @property
    def mean(self) -> float:
        return math.exp(self.day + self.day_spread**2 / 2)

    @property
    def spread(self) -> float:
        return math.hypot(self.day_spread, self.own_spread)

    def at(self, day: Any, own: Any) -> Any:
        """Return the factors for standard normal draws of the two parts."""
        shared = self.day - self.own_spread**2 / 2 + self.day_spread * day
        return np.exp(shared + self.own_spread * own)

    def given(self, logs: Array) -> "Factor":
        """Return the belief once the logarithms of some of the day's factors are known."""
        logs = logs[~np.isnan(logs)]
        if self.day_spread == 0 or len(logs) == 0:
            return self
        most, own = _OUTLIER * self.spread, self.own_spread**2
        surprise = float(np.clip(logs + own / 2 - self.day, -most, most).mean())
        weight = self.day_spread**2 / (self.day_spread**2 + own / len(logs))
        unknown = self.day_spread * math.sqrt(1 - weight)
        return Factor(self.day + weight * surprise, unknown, self.own_spread)


class Factors(NamedTuple):
    drive: Factor
    service: Factor


class Paces(NamedTuple):
    """What multiplies the stated durations in a plan."""

    drive: float
    service: float


def prior_factors(timing: Timing) -> Factors:
    """Return what is believed before the day has begun."""

    def factor(bias: float, noise: float) -> Factor:
        variance = math.log1p(noise**2)
        day, own = variance * timing.shared, variance * (1 - timing.shared)
        return Factor(math.log(bias) - day / 2, math.sqrt(day), math.sqrt(own))

    return Factors(
        factor(timing.travel_bias, timing.travel_noise),
        factor(timing.service_bias, timing.service_noise),
    )


def planned_paces(timing: Timing, factors: Factors) -> Paces:
    """Only a reliability follows the day's factors. Padding is constant."""
    biases = timing.travel_bias, timing.service_bias
    means = (factor.mean for factor in factors) if timing.is_cautious else biases
    return Paces(*(mean * timing.padding for mean in means))


def sample_factors(factor: Factor, keys: Array, stream: int, count: int) -> Array:
    """Return factors (keys, count). A key always gets the same draws, so plans compare fairly."""
    if factor.spread == 0:
        return np.full((1, count), factor.mean)
    draws = _normal_draws(stream, count)
    return factor.at(draws[_ROWS], draws[keys % _ROWS])


@functools.lru_cache(8)
def _normal_draws(stream: int, count: int) -> Array:
    """Return rows that each hold the normal's quantiles in an order of their own."""
    quantiles = [NormalDist().inv_cdf((index + 0.5) / count) for index in range(count)]
    table = np.tile(quantiles, (_ROWS + 1, 1))
    return frozen(np.random.default_rng(stream).permuted(table, axis=1))
