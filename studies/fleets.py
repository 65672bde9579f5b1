"""Sets of time-window days. Sizing their fleets takes the solver, which instances cannot import."""

from collections.abc import Iterable
from dataclasses import replace

from ..instances.checks import whole_number
from ..instances.routing import Day, Problem
from ..instances.routing.recipes import CLASSES, own_sites, time_window_day
from ..instances.routing.rows import MAX_VEHICLES
from ..instances.routing.suites import MAX_SUITE, member_seed
from ..online.routing import solve

_SPARE_VEHICLES = 2
_ITERATIONS = 20_000  # for each size of fleet that is tried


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
        vehicles: By default, two more than the fewest that serve the day in hindsight.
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
            size = vehicles or least_fleet(day.problem) + _SPARE_VEHICLES
            problem = replace(_with_fleet(day.problem, size), name=f"{base.name} {name}".strip())
            suite[name] = Day(problem, day.sampler)
    return suite


def least_fleet(problem: Problem) -> int:
    """Return the fewest equal vehicles with which the solver serves as much as with all of them."""
    solution = solve(problem, iterations=_ITERATIONS)
    unservable = len(solution.unserved)
    while (used := sum(map(bool, solution.routes))) > 1:
        solution = solve(_with_fleet(problem, used - 1), iterations=_ITERATIONS)
        if len(solution.unserved) > unservable:
            break
    return used


def _with_fleet(problem: Problem, size: int) -> Problem:
    return replace(problem, fleet=problem.fleet[:1].repeat(size))
