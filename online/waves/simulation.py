"""A whole day of waves."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...instances.checks import whole_number
from ...instances.routing.problem import RequestId
from ...instances.waves.day import WaveDay
from ...kernels.jit import Array
from ...offline.loading import load
from ..names import HINDSIGHT
from .audit import audit
from .budget import WaveBudget, open_budget
from .decision import decide, wave_loads
from .policies import WavePolicy, as_policy
from .search import route
from .timing import first_waves, last_waves


@dataclass(frozen=True, eq=False)
class WaveRun:
    """One strategy's day."""

    day: WaveDay
    strategy: str
    waves: dict[int, list[list[RequestId]]]  # routes by epoch
    cost: float  # as the audit counts it
    unserved: list[RequestId]  # no wave could have served them
    seconds: float
    longest_decision: float  # seconds
    faults: list[str]


def simulate(
    day: WaveDay,
    policy: WavePolicy | str = "best",
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> WaveRun:
    """Call `decide` at each wave, with this budget each time, and audit the result.

    "hindsight" solves the day with everything known, with the budget of all its waves.
    """
    if not isinstance(day, WaveDay):
        raise ValueError(f"day must be a WaveDay, not {type(day).__name__}")
    load(wave_loads())
    marks = [time.perf_counter()]
    if isinstance(policy, str) and policy.lower() == HINDSIGHT:
        budget = open_budget(seconds, iterations, threads).part(0, len(day.waves.times))
        name, routes = HINDSIGHT, _hindsight(day, budget, whole_number("seed", seed), progress)
        marks.append(time.perf_counter())
    else:
        name, routes, waiting = as_policy(policy).name, [], np.zeros(0, int)
        first = first_waves(day.waves, day.requests)
        ask = partial(decide, seconds=seconds, iterations=iterations, seed=seed, threads=threads)
        for wave, now in enumerate(day.waves.times):
            waiting = np.append(waiting, np.flatnonzero(first == wave))
            answer = ask(day.waves, now, day.requests[waiting], day.sampler, policy)
            routes.append([waiting[stops] for stops in answer.routes])
            waiting = waiting[answer.held]
            marks.append(time.perf_counter())
            if progress:
                progress(len(routes) / len(day.waves.times))

    sent = {
        epoch: [[day.ids[number] for number in stops] for stops in wave]
        for epoch, wave in enumerate(routes, day.first_epoch)
    }
    served = {number for wave in routes for stops in wave for number in stops}
    unserved = [id_ for number, id_ in enumerate(day.ids) if number not in served]
    (cost, faults), longest = audit(day, sent), float(np.diff(marks).max())
    return WaveRun(day, name, sent, cost, unserved, marks[-1] - marks[0], longest, faults)


def _hindsight(
    day: WaveDay, budget: WaveBudget, seed: int, progress: Callable[[float], None] | None
) -> list[list[Array]]:
    """Solve the day at once. Each route leaves as soon as its last request is known."""
    waves = day.waves
    first, last = first_waves(waves, day.requests), last_waves(waves, day.requests)
    possible = np.flatnonzero(first <= last)
    requests = day.requests[possible]
    requests["dispatch_closes"] = np.take(waves.times, last[possible])
    found, _ = route(waves, waves.times[0], requests, None, budget, seed, progress)
    routes = [possible[stops] for stops in found]
    return [[r for r in routes if first[r].max() == wave] for wave in range(len(waves.times))]
