"""Deciding one wave: which open requests go now, and on which routes."""

import functools
from typing import NamedTuple

import numpy as np

from ...instances.checks import whole_number
from ...instances.routing.problem import Sampler, check_sampler
from ...instances.routing.row_checks import refuse
from ...instances.waves.day import Waves, check_wave_requests
from ...kernels.jit import Array
from ...kernels.voting import tally_votes
from ...offline.solvers import Annealing, load_kernels
from .budget import open_budget
from .policies import WavePolicy, as_policy
from .question import Question
from .rounds import choose
from .search import route
from .timing import last_waves

# Improving the routes that are sent gets so many iterations a request, within these shares.
ROUTING_ITERATIONS, ROUTING_SHARES = 100, (0.04, 0.5)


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
    check_sampler(sampler)
    seed = whole_number("seed", seed)
    load_wave_kernels()
    budget, wave = open_budget(seconds, iterations, threads), waves.times.index(now)
    last = last_waves(waves, requests)
    numbers = np.flatnonzero(last >= wave)
    known, send, plan = requests[numbers], last[numbers] == wave, None
    wanted = ROUTING_ITERATIONS * len(known) / max(budget.iterations, 1)
    choosing = 1 - float(np.clip(wanted, *ROUTING_SHARES))
    if not send.all():
        question = Question(waves, wave, known, send, sampler)
        chosen, plan = choose(question, policy, budget.part(0, choosing), seed)
        send = send | chosen
    if plan is not None:
        plan, budget = plan[send], budget.part(choosing, 1)
    routes, cost = route(waves, now, known[send], plan, budget, seed)
    routes = [numbers[send][stops].tolist() for stops in routes]
    return Wave(routes, numbers[~send].tolist(), np.flatnonzero(last < wave).tolist(), cost)


@functools.cache
def load_wave_kernels() -> None:
    """Compile or load the kernels before any clock starts."""
    load_kernels(Annealing(), False)
    tally_votes(np.zeros((0, 0), np.int64), np.zeros(0), np.zeros(0))
