"""Seeded sets of days. A smaller set holds the same days as the larger one that contains it."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ...checks import real_number, whole_number
from ..problem import Day, Problem
from ..row_checks import MAX_VEHICLES
from .courier import CourierModel, courier_day
from .fleet_size import fleet_size
from .recipes import CLASSES, own_sites, time_window_day
from .seeds import member_seed

LEVELS = tuple(percent / 100 for percent in range(0, 101, 5))
MAX_SUITE = 10_000  # days at one level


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


def time_window_suite(
    base: Problem | None = None,
    classes: Iterable[int] = CLASSES,
    days: int = 5,
    *,
    vehicles: int | None = None,
    seed: int = 0,
) -> dict[str, Day]:
    """Draw `days` days in each class of the public time-window days.

    Args:
        base: A Solomon problem from `read_problem`. By default, 100 customers of our own.
        classes: From 1 to 6. A higher class has more requests that come late.
        vehicles: By default, about as many as the public days have for such requests.
    """
    base = own_sites() if base is None else base
    if not isinstance(classes, Iterable):
        raise ValueError(f"classes must be a list such as [1, 4], not {classes!r}")
    classes = [whole_number("a class", each, min(CLASSES), max(CLASSES)) for each in classes]
    if vehicles is not None:
        whole_number("vehicles", vehicles, 1, MAX_VEHICLES)
    suite = {}
    for day_class in classes:
        for number in range(whole_number("days", days, 1, MAX_SUITE)):
            name = f"class{day_class}-{number:02}"
            day = time_window_day(base, day_class, member_seed(seed, day_class, number))
            fleet = day.problem.fleet[:1].repeat(vehicles or fleet_size(day.problem))
            problem = replace(day.problem, fleet=fleet, name=f"{base.name} {name}".strip())
            suite[name] = Day(problem, day.sampler)
    return suite


def numbered_days(name: str, draw: Callable[[int], Day], days: int, seed: int) -> dict[str, Day]:
    """Draw `days` days, each from a seed of its own, and name them in order."""
    suite = {}
    for number in range(whole_number("days", days, 1, MAX_SUITE)):
        problem, sampler = draw(member_seed(seed, number))
        problem = replace(problem, name=f"{name}-{number:02}")
        suite[problem.name] = Day(problem, sampler)
    return suite


def _percents(levels: Iterable[float]) -> list[int]:
    if not isinstance(levels, Iterable):
        raise ValueError(f"levels must be a list such as [0.2, 0.5], not {levels!r}")
    exact = [100 * real_number("a level of dynamism", level, 0, 1) for level in levels]
    percents = [round(value) for value in exact]
    if not percents or len(set(percents)) < len(percents) or not np.allclose(exact, percents):
        raise ValueError("levels must be one or more distinct multiples of 0.01")
    return percents
