"""Deciding one wave: which open requests go now, and on which routes."""

from typing import NamedTuple

import numpy as np

from ...instances.checks import whole_number
from ...instances.routing.problem import Sampler, check_sampler
from ...instances.routing.row_checks import refuse
from ...instances.waves.day import Waves, check_wave_requests
from ...kernels.jit import Array
from ...kernels.voting import tally_votes
from ...offline.loading import Load, load, search_loads
from ...offline.solvers import Annealing
from .budget import WaveBudget, open_budget
from .policies import WavePolicy, as_policy
from .question import Question
from .rounds import choose
from .search import route
from .sectors import sectors_of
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
    load(wave_loads())
    budget, wave = open_budget(seconds, iterations, threads), waves.times.index(now)
    last = last_waves(waves, requests)
    numbers = np.flatnonzero(last >= wave)
    routes, sent, cost, done = [], np.zeros(len(requests), bool), 0.0, 0
    for rows, own_sampler in sectors_of(waves, requests[numbers], sampler):
        own, total = numbers[rows], max(len(numbers), 1)
        share, done = budget.part(done / total, (done + len(own)) / total), done + len(own)
        question = Question(waves, wave, requests[own], last[own] == wave, own_sampler)
        sent[own], found, distance = _settle(question, policy, share, seed)
        routes += [own[sent[own]][stops].tolist() for stops in found]
        cost += distance
    held, unserved = numbers[~sent[numbers]], np.flatnonzero(last < wave)
    return Wave(routes, held.tolist(), unserved.tolist(), round(cost, 9))


def _settle(
    question: Question, policy: WavePolicy, budget: WaveBudget, seed: int
) -> tuple[Array, list[Array], float]:
    """Return which requests (n,) go now, their routes as rows among those, and the distance."""
    known, send, plan = question.requests, question.must_go, None
    wanted = ROUTING_ITERATIONS * len(known) / max(budget.iterations, 1)
    choosing = 1 - float(np.clip(wanted, *ROUTING_SHARES))
    if not send.all():
        chosen, plan = choose(question, policy, budget.part(0, choosing), seed)
        send = send | chosen
    if plan is not None:
        plan, budget = plan[send], budget.part(choosing, 1)
    return send, *route(question.waves, question.now, known[send], plan, budget, seed)


def wave_loads() -> list[Load]:
    return search_loads(Annealing(), False, False, (_load_votes,))


def _load_votes() -> None:
    tally_votes(np.zeros((0, 0), np.int64), np.zeros(0), np.zeros(0))
