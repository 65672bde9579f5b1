"""Seeded sets of days. A smaller set holds the same days as the larger one that contains it."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..checks import real_number, whole_number
from .courier import CourierModel, courier_day
from .problem import Day

LEVELS = tuple(percent / 100 for percent in range(0, 101, 5))
MAX_SUITE = 10_000  # days at one level


def member_seed(seed: int, *position: int) -> int:
    """Return an independent seed for one member of a set."""
    sequence = np.random.SeedSequence(whole_number("seed", seed), spawn_key=position)
    return int(sequence.generate_state(1)[0])


def courier_suite(
    levels: Iterable[float] = LEVELS,
    days: int = 15,
    *,
    model: CourierModel = CourierModel(),
    seed: int = 0,
) -> dict[str, Day]:
    """Draw `days` days at each level of dynamism. The default is the size of the paper's suite.

    >>> list(courier_suite([0.05, 0.5], days=1))
    ['courier-005-00', 'courier-050-00']
    """
    if not isinstance(model, CourierModel):
        raise ValueError(f"model must be a CourierModel, not {model!r}")
    whole_number("days", days, 1, MAX_SUITE)
    suite = {}
    for percent in _percents(levels):
        for number in range(days):
            name = f"courier-{percent:03}-{number:02}"
            at_level = replace(model, dynamism=percent / 100)
            problem, sampler = courier_day(at_level, member_seed(seed, percent, number))
            suite[name] = Day(replace(problem, name=name), sampler)
    return suite


def _percents(levels: Iterable[float]) -> list[int]:
    if not isinstance(levels, Iterable):
        raise ValueError(f"levels must be a list such as [0.2, 0.5], not {levels!r}")
    exact = [100 * real_number("a level of dynamism", level, 0, 1) for level in levels]
    percents = [round(value) for value in exact]
    if not percents or len(set(percents)) < len(percents) or not np.allclose(exact, percents):
        raise ValueError("levels must be one or more distinct multiples of 0.01")
    return percents
