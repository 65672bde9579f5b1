"""How many orders a day will bring.

A count with mean m has the variance m + c·m², where c is its dispersion. It is Poisson at 0,
negative binomial above (some days are busy throughout) and binomial below (regular customers).
"""

import itertools
import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array

# The candidates run from a steady trade to one with a strong trend or weekly rhythm.
_HALF_LIVES = (4.0, 14.0, 56.0)  # days after which a past day counts half
_KINSHIPS = (1.0, 4.0, 30.0, 1000.0)  # how many times more a day of the same weekday counts
# A short log fits one of the candidates by chance, so each must earn its say.
_EVIDENCE = 0.5  # what a day counts for, as each also helps to predict the others
_CAUTION = 3  # a candidate's prior say is this power of the number of days that it rests on
_USUAL_DAYS = 20.0  # of a log, which weigh as much as the defaults of `Noise`
_STEADIEST = 0.9  # the largest share of a Poisson count's variance that regularity may remove
_MANY = 100.0  # from this mean on, a count is drawn from a smooth curve


class Noise(NamedTuple):
    """How counts stray from a mean m: with the variance bursts·m + dispersion·m²."""

    dispersion: float = 0.01  # lasts all day; by default, a day's rate varies by a tenth
    bursts: float = 1.0  # above 1 if orders come in clumps, which say nothing of later hours


def weigh_days(halves: Array, days: Array, weekday: int | None) -> tuple[Array, Noise]:
    """Return each past day's weight, summing to 1, and the noise of the day to come.

    Each candidate weighting has a say by how well it predicts every past day from the others, and
    by how many days it spreads its weight over.

    Args:
        halves: (past days, 2) orders before and after the log's median time of day.
        days: (past days,) rising ordinals of dates.
        weekday: Of the day to come. If None, `days` are mere numbers.
    """
    counts = halves.sum(axis=1)
    if len(counts) == 1 or not counts.any():
        return np.full(len(counts), 1 / len(counts)), Noise()
    # Gaps are capped, or a log that resumes after years would leave a day with no neighbour.
    clock = np.append(0, np.minimum(np.diff(days), max(_HALF_LIVES) * 4).cumsum())
    apart = np.abs(np.append(clock, clock[-1])[:, None] - clock)  # the last row is the day to come
    likeness = 0.0 if weekday is None else _likeness(np.append((days - 1) % 7, weekday))[:, :-1]
    candidates = itertools.product(_HALF_LIVES, _KINSHIPS)
    weights = np.array([0.5 ** (apart / life) * kin**likeness for life, kin in candidates])
    weights *= 1 - np.eye(*apart.shape)
    weights /= weights.sum(axis=2, keepdims=True)

    # On square roots, the noise of a count is the same on busy days and quiet ones.
    errors = ((np.sqrt(weights[:, :-1] @ counts) - np.sqrt(counts)) ** 2).sum(axis=1) + 1e-9
    say = (errors.min() / errors) ** (
        _EVIDENCE * len(counts) / 2
    )  # the likelihood of normal errors
    say /= (weights[:, -1] ** 2).sum(axis=1) ** _CAUTION
    blend = np.tensordot(say / say.sum(), weights, 1)
    return blend[-1], _noise(halves, blend[:-1] @ halves)


def _noise(halves: Array, predicted: Array) -> Noise:
    """What a day's halves share of their surprise is its pace, and the rest is bursts."""
    surprise, usual, trust = halves - predicted, Noise(), len(halves) / (len(halves) + _USUAL_DAYS)
    totals = predicted.sum(axis=1)
    bursts = max(1 + trust * ((np.diff(surprise) ** 2).sum() / totals.sum() - 1), 1.0)
    dispersion = (surprise.sum(axis=1) ** 2 - bursts * totals).sum() / (totals**2).sum()
    return Noise(float(trust * dispersion + (1 - trust) * usual.dispersion), float(bursts))


def _likeness(weekdays: Array) -> Array:
    """Return 1 for each pair on one weekday, a half on one side of the weekend, or else 0."""
    weekend = weekdays >= 5
    return 0.5 * (weekdays[:, None] == weekdays) + 0.5 * (weekend[:, None] == weekend)


def remaining(so_far: float, whole_day: float, noise: Noise, seen: int) -> tuple[float, float]:
    """Return the mean and whole dispersion of the rest of a day, by Bayes' rule.

    Args:
        so_far, whole_day: How many orders were expected by now, and by the end.
        seen: How many have come.

    >>> remaining(10, 30, Noise(0.1), seen=20)[0]  # twice the pace so far: 1.5 times the rest
    30.0
    """
    if whole_day - so_far < 1e-9:
        return 0.0, 0.0
    pull = max(noise.dispersion / noise.bursts, -_STEADIEST / whole_day)
    if 1 + pull * seen <= 0:  # More have come than regular customers could explain.
        pull = 0.0
    mean = (whole_day - so_far) * (1 + pull * seen) / (1 + pull * so_far)
    return mean, noise.bursts * pull / (1 + pull * seen) + (noise.bursts - 1) / mean


def draw_count(mean: float, dispersion: float, chance: float) -> int:
    """Return the quantile of a count at `chance`, which is strictly between 0 and 1."""
    if mean == 0:
        return 0
    if mean >= _MANY and dispersion < 1:
        # Wilson and Hilferty's cube of a normal variable is close to a gamma variable.
        ninth = max(1 / mean + dispersion, 0.0) / 9
        return round(mean * max(1 - ninth + NormalDist().inv_cdf(chance) * ninth**0.5, 0.0) ** 3)
    if dispersion < 0:  # A binomial has a whole number of trials.
        dispersion = -1 / math.ceil(max(-1 / dispersion, mean / _STEADIEST))
    spread = dispersion * mean
    count, mass = 0, math.exp(-math.log1p(spread) / dispersion if spread else -mean)
    a, b = spread / (1 + spread), (mean - spread) / (1 + spread)
    while chance > mass > 0.0:  # Panjer's recursion
        chance -= mass
        count += 1
        mass *= a + b / count
    return count
