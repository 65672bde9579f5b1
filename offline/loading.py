"""Compiling or loading kernels on an empty problem, so that no budget is spent on that.

A list of loads begins with the slowest, and ends with those that need no search to be opened. Two
processes can thus share it, each working from one end.
"""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..instances.routing.traffic import arrival, driven, in_periods
from ..instances.routing.travel import plane_travel
from ..kernels.routing.network import Network
from ..kernels.routing.opening import open_blank
from ..kernels.routing.plans import blank_plan, scenario_rows
from ..kernels.routing.records import LEG, REQUEST, VEHICLE, Travel
from ..kernels.routing.search import Search, insert_unserved, restart
from ..kernels.routing.searches.squeeze import squeeze
from ..kernels.routing.timetable import all_legs, first_legs
from .solvers import Solver, run_slice

Load = tuple[Any, ...]  # a function, and its arguments


@functools.cache
def _load(function: Any, *arguments: Any) -> None:
    function(*arguments)


def load(loads: Iterable[Load]) -> None:
    """Make each load, unless this process has."""
    for each in loads:
        _load(*each)


def search_loads(solver: Solver, rich: bool, in_traffic: bool, *more: Load) -> list[Load]:
    """Return what a search needs. `more` go where the two ends do not wait for each other."""
    kind = rich, in_traffic
    return [(_search, type(solver), *kind), (_repairs, *kind), (_legs, *kind), *more, (_rows,)]


def solve_loads(solver: Solver, rich: bool, in_traffic: bool) -> list[Load]:
    return search_loads(solver, rich, in_traffic, *[(_squeeze, in_traffic)] * rich)


def any_travel(in_traffic: bool) -> Travel:
    return in_periods(plane_travel(), [0, 1], [0.5 if in_traffic else 1])


def open_nothing(rich: bool, in_traffic: bool) -> tuple[Network, Search]:
    """Set up an empty search of the kind that needs these kernels."""
    travel = any_travel(in_traffic)
    arrival(travel, 0.0, driven(travel, 0.0, 0.0))
    return open_blank(np.zeros(0, REQUEST), np.zeros(0, VEHICLE), travel, rich)


def _search(solver: type[Solver], rich: bool, in_traffic: bool) -> None:
    run_slice(solver(), *open_nothing(rich, in_traffic), 0, 0.0, 0.0)


def _repairs(rich: bool, in_traffic: bool) -> None:
    network, search = open_nothing(rich, in_traffic)
    insert_unserved(network, search)
    restart(network, search, search.best)


def _legs(rich: bool, in_traffic: bool) -> None:
    network, search = open_nothing(rich, in_traffic)
    all_legs(network, search)
    first_legs(network, search, 0, np.zeros((2, 0), LEG))


def _squeeze(in_traffic: bool) -> None:
    squeeze(*open_nothing(True, in_traffic), 0, 1.0)


def _rows() -> None:
    nobody = np.zeros(0, REQUEST)
    scenario_rows(nobody, blank_plan(0), nobody, blank_plan(0), 0.0)
