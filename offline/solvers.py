"""The offline solvers, and running one for a number of iterations or until a deadline."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..instances.checks import positive_number, real_number, whole_number
from ..kernels.routing.network import Network
from ..kernels.routing.search import Search
from ..kernels.routing.searches.annealing import anneal
from ..kernels.routing.searches.discrepancy import search_discrepancies
from ..kernels.routing.searches.nearest import follow_nearest


@dataclass(frozen=True)
class Annealing:
    """The default search: string removal, greedy insertion and simulated annealing.

    Temperatures are in units of the mean length of a leg.
    """

    start_temperature: float = 0.9
    end_temperature: float = 0.04

    def __post_init__(self) -> None:
        positive_number("start_temperature", self.start_temperature)
        positive_number("end_temperature", self.end_temperature)


@dataclass(frozen=True)
class PaperSearch:
    """The paper's search: relatedness removal and limited-discrepancy reinsertion."""

    max_removed: int = 30  # requests removed at once
    attempts: int = 100  # failures in a row before removing one more
    determinism: float = 15.0  # the higher, the more surely the most related request is removed
    discrepancies: int = 4

    def __post_init__(self) -> None:
        whole_number("max_removed", self.max_removed, 1, 100)
        whole_number("attempts", self.attempts, 1, 10**9)
        real_number("determinism", self.determinism, 1)
        whole_number("discrepancies", self.discrepancies, 0, 100)


@dataclass(frozen=True)
class NearestNeighbor:
    """No search: each vehicle always takes the revealed request that it can start soonest."""


Solver = Annealing | PaperSearch | NearestNeighbor


class Allowance(NamedTuple):
    """A search, and what it may spend."""

    solver: Solver
    iterations: int
    deadline: float  # on `time.perf_counter`. If finite, it holds in place of the iterations.
    progress: Callable[[float], None] | None


# A slice of a search is one kernel call. Between slices, Python sees Ctrl-C and the clock.
_SLICE_WORK = 500_000  # iterations times requests: a few hundredths of a second at most
_SLICE_SECONDS = 0.02
_SLICES = 40  # at least this many before a deadline, for the temperature to follow the clock


def check_solver(solver: Solver) -> None:
    if not isinstance(solver, Solver):
        raise ValueError(
            f"solver must be Annealing(), PaperSearch() or NearestNeighbor(), not {solver!r}"
        )


def slice_size(requests: int) -> int:
    """Return the most iterations of the annealing that one kernel call should make."""
    return _SLICE_WORK // (requests + 50)


def run_iterations(
    solver: Solver,
    network: Network,
    search: Search,
    iterations: int,
    stop: threading.Event | None = None,
    cooling: tuple[float, float] = (0.0, 1.0),
    progress: Callable[[float], None] | None = None,
    deadline: float = np.inf,
) -> int:
    """Search for so many iterations, or until `stop` or `deadline`. Return those that were made.

    `cooling` is the part of the temperature schedule that they cover.
    """
    if isinstance(solver, NearestNeighbor):
        follow_nearest(network, search)
        return 0
    size = slice_size(len(search.best)) if isinstance(solver, Annealing) else 1
    for done in range(0, iterations, size):
        if (stop and stop.is_set()) or time.perf_counter() > deadline:
            return done
        count = min(size, iterations - done)
        begin, rate = cooling[0], (cooling[1] - cooling[0]) / iterations
        run_slice(
            solver, network, search, count, begin + rate * done, begin + rate * (done + count)
        )
        if progress:
            progress(done / iterations)
    return iterations


def run_until(
    solver: Solver,
    network: Network,
    search: Search,
    deadline: float,
    stop: threading.Event | None = None,
    cooling: tuple[float, float] = (0.0, 1.0),
) -> int:
    """Search until `deadline` on `time.perf_counter`, and return the iterations made."""
    if isinstance(solver, NearestNeighbor):
        follow_nearest(network, search)
        return 0
    if len(search.best) == 0 or len(network.fleet) == 0:
        return 0
    began, done = time.perf_counter(), 0
    count = 8 if isinstance(solver, Annealing) else 1
    while (now := time.perf_counter()) < deadline and not (stop and stop.is_set()):
        share = cooling[0] + (cooling[1] - cooling[0]) * (now - began) / (deadline - began)
        run_slice(solver, network, search, count, share, share)
        done += count
        after = time.perf_counter()
        if isinstance(solver, Annealing):
            target = min(_SLICE_SECONDS, max((deadline - began) / _SLICES, 3e-4), deadline - after)
            count = max(1, min(8 * count, int(count * target / max(after - now, 1e-6))))
    return done


def run_slice(
    solver: Solver, network: Network, search: Search, iterations: int, begin: float, end: float
) -> None:
    """Make one kernel call, covering the shares `begin` to `end` of the whole search."""
    if isinstance(solver, Annealing):
        hot, ratio = solver.start_temperature, solver.end_temperature / solver.start_temperature
        anneal(network, search, iterations, hot * ratio**begin, hot * ratio**end)
    elif isinstance(solver, PaperSearch):
        limits = int(solver.max_removed), int(solver.attempts)
        determinism, discrepancies = float(solver.determinism), int(solver.discrepancies)
        search_discrepancies(network, search, iterations, *limits, determinism, discrepancies)
    else:
        follow_nearest(network, search)
