"""Deciding one wave: which open requests go now, and on which routes."""

import functools
import time
from typing import NamedTuple

import numpy as np

from ...instances.checks import whole_number
from ...instances.routing.problem import Problem, Sampler
from ...instances.routing.rows import refuse
from ...instances.waves.day import Waves, check_wave_requests
from ...kernels.jit import Array
from ...kernels.voting import tally_votes
from ..routing.solve import solve
from ..routing.solvers import Annealing, load_kernels
from .budget import open_budget
from .policies import WavePolicy, as_policy
from .rounds import POOL_SHARE, choose
from .timing import copies, last_waves, released


class Wave(NamedTuple):
    """One wave's answer. A request is named by its position in the call."""

    routes: list[list[int]]
    held: list[int]  # to be passed in again at the next wave
    unserved: list[int]  # no vehicle leaving now could serve them, even alone
    cost: float  # distance


def decide(
    waves: Waves,
    now: float,
    requests: Array,
    sampler: Sampler | None,
    policy: WavePolicy | str = "best",
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Wave:
    """Choose and route the requests that leave at `now`. All that cannot wait are among them.

    Args:
        now: One of `waves.times`.
        requests: The open ones: new, or held at earlier waves.
        sampler: `sampler(seed, now, requests)` draws the requests revealed after `now`.
        seconds, iterations: The budget for it all; by default 500,000 iterations.
    """
    policy, requests = as_policy(policy), check_wave_requests(waves, requests)
    if now not in waves.times:
        raise ValueError(f"now must be one of the waves' times, not {now!r}")
    early = requests["reveal"] > now
    refuse(early, "request", "reveal", requests["reveal"], f"it is only {now:g}")
    load_wave_kernels()
    budget, wave = open_budget(seconds, iterations, threads), waves.times.index(now)
    last = last_waves(waves, requests)
    numbers = np.flatnonzero(last >= wave)
    known, send = requests[numbers], last[numbers] == wave
    if not send.all():
        seed = whole_number("seed", seed)
        send = send | choose(waves, wave, known, send, sampler, policy, budget, seed)

    rows = released(waves, known[send], now)
    problem = Problem(rows, copies(waves, now, len(rows)), waves.travel, numbers[send].tolist())
    deadline = budget.deadline(1)
    solution = solve(
        problem,
        seconds=deadline and max(deadline - time.perf_counter(), 1e-4),
        iterations=None if deadline else int(budget.iterations * (1 - POOL_SHARE)),
        seed=seed,
        threads=budget.threads,
    )
    routes = [[int(number) for number in route] for route in solution.routes if route]
    return Wave(
        routes, numbers[~send].tolist(), np.flatnonzero(last < wave).tolist(), solution.cost
    )


@functools.cache
def load_wave_kernels() -> None:
    """Compile or load the kernels before any clock starts."""
    load_kernels(Annealing())
    tally_votes(np.zeros((0, 0), np.int64), np.zeros(0), np.zeros(0))
