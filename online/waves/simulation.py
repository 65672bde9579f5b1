"""A whole day of waves."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...instances.routing.problem import Problem, RequestId
from ...instances.waves.day import WaveDay
from ..routing.policies import HINDSIGHT
from ..routing.solve import solve
from .audit import audit
from .budget import open_budget
from .decision import decide, load_wave_kernels
from .policies import WavePolicy, as_policy
from .timing import copies, first_waves, last_waves, released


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
    load_wave_kernels()
    options = {"seconds": seconds, "iterations": iterations, "seed": seed, "threads": threads}
    marks = [time.perf_counter()]
    if isinstance(policy, str) and policy.lower() == HINDSIGHT:
        name, routes = HINDSIGHT, _hindsight(day, progress, **options)
        marks.append(time.perf_counter())
    else:
        name, routes, waiting = as_policy(policy).name, [], np.zeros(0, int)
        first = first_waves(day.waves, day.requests)
        for wave, now in enumerate(day.waves.times):
            waiting = np.append(waiting, np.flatnonzero(first == wave))
            answer = decide(day.waves, now, day.requests[waiting], day.sampler, policy, **options)
            routes.append([waiting[route].tolist() for route in answer.routes])
            waiting = waiting[answer.held]
            marks.append(time.perf_counter())
            if progress:
                progress(len(routes) / len(day.waves.times))

    sent = {
        epoch: [[day.ids[number] for number in route] for route in wave]
        for epoch, wave in enumerate(routes, day.first_epoch)
    }
    served = {number for wave in routes for route in wave for number in route}
    unserved = [id_ for number, id_ in enumerate(day.ids) if number not in served]
    (cost, faults), longest = audit(day, sent), float(np.diff(marks).max())
    return WaveRun(day, name, sent, cost, unserved, marks[-1] - marks[0], longest, faults)


def _hindsight(
    day: WaveDay, progress: Callable[[float], None] | None, seed: int, **options: Any
) -> list[list[list[int]]]:
    """Solve the day at once. Each route leaves as soon as its last request is known."""
    waves, budget = day.waves, open_budget(**options)
    first, last = first_waves(waves, day.requests), last_waves(waves, day.requests)
    possible = np.flatnonzero(first <= last)
    rows = released(waves, day.requests[possible], waves.times[0])
    rows["dispatch_closes"] = np.take(waves.times, last[possible])
    problem = Problem(
        rows, copies(waves, waves.times[0], len(rows)), waves.travel, possible.tolist()
    )
    seconds = options["seconds"] and options["seconds"] * len(waves.times)
    iterations = None if seconds else budget.iterations * len(waves.times)
    solution = solve(
        problem,
        seconds=seconds,
        iterations=iterations,
        seed=seed,
        threads=budget.threads,
        progress=progress,
    )
    routes = [[int(number) for number in route] for route in solution.routes if route]
    return [[r for r in routes if first[r].max() == wave] for wave in range(len(waves.times))]
