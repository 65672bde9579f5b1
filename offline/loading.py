"""Compiling or loading kernels on an empty problem, so that no budget is spent on that.

Two processes can share a list of loads, each working from one end. So the search is at its front,
and the opening at its back, each followed by the kernels that have the same helpers.
"""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..instances.routing.traffic import arrival, driven, in_periods
from ..instances.routing.travel import plane_travel
from ..kernels.routing.network import Network
from ..kernels.routing.opening import interpreted_blank, open_blank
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
    """Return what a search needs. `more` go in the middle, as they may need both ends."""
    kind = rich, in_traffic
    front = [(_search, type(solver), *kind), (_insertion, *kind)]
    return [*front, *more, (_legs, *kind), (_opening, *kind)]


def solve_loads(solver: Solver, rich: bool, in_traffic: bool) -> list[Load]:
    return search_loads(solver, rich, in_traffic, *[(_squeeze, in_traffic)] * rich)


def any_travel(in_traffic: bool) -> Travel:
    return in_periods(plane_travel(), [0, 1], [0.5 if in_traffic else 1])


def open_nothing(rich: bool, in_traffic: bool) -> tuple[Network, Search]:
    """Set up an empty search of the kind that needs these kernels."""
    return interpreted_blank(any_travel(in_traffic), rich)


def _opening(rich: bool, in_traffic: bool) -> None:
    travel = any_travel(in_traffic)
    arrival(travel, 0.0, driven(travel, 0.0, 0.0))
    network, search = open_blank(np.zeros(0, REQUEST), np.zeros(0, VEHICLE), travel, rich)
    restart(network, search, search.best)


def _search(solver: type[Solver], rich: bool, in_traffic: bool) -> None:
    run_slice(solver(), *open_nothing(rich, in_traffic), 0, 0.0, 0.0)


def _insertion(rich: bool, in_traffic: bool) -> None:
    insert_unserved(*open_nothing(rich, in_traffic))


def _legs(rich: bool, in_traffic: bool) -> None:
    network, search = open_nothing(rich, in_traffic)
    all_legs(network, search)
    first_legs(network, search, 0, np.zeros((2, 0), LEG))


def _squeeze(in_traffic: bool) -> None:
    squeeze(*open_nothing(True, in_traffic), 0, 1.0)
