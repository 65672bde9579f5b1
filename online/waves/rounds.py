"""Choosing what goes now: search the pool, ask the strategy, and repeat as it steers."""

import math
import threading
from collections.abc import Iterator

import numpy as np

from ...instances.checks import real_number
from ...kernels.jit import Array
from ...kernels.random import random_states
from ...offline.solvers import Annealing, run_iterations, run_until
from ...offline.threads import in_threads, share_of_time
from ...strategies.waves import WaveDecision, WavePool, WaveState
from .budget import WaveBudget
from .policies import WavePolicy
from .priced_plans import PricedPlans
from .question import Question, sample_future
from .search import FROM_A_PLAN, Planner
from .whole_plans import WholePlans

SOLVER = Annealing(0.5, 0.08)  # cooled once, over all the rounds
PROPOSALS = 4
PROPOSAL_EFFORT = 0.6  # the proposals' iterations in a sweep, over the scenarios'
# Shares of the budget: scenarios are added until the first, and the rounds end at the second.
# The rest goes to the proposals alone.
DRAWN_BY, ROUNDS_END = 0.2, 0.92
# More budget buys more scenarios and longer searches in equal parts.
ITERATIONS_FOR_ONE_SCENARIO = 2_000
MOST_PAIRS = 10_000_000  # of requests, over all scenarios; this bounds the pool's memory
SWEEP_ITERATIONS = 100, 2_000  # the least and the most for one scenario


def choose(
    question: Question, policy: WavePolicy, budget: WaveBudget, seed: int
) -> tuple[Array, Array | None]:
    """Return which open requests (n,) the strategy sends, and perhaps a plan (n,) to start from."""
    if policy.rounds == 0:
        nobody = np.zeros((0, len(question.must_go)), bool)
        state = WaveState(question.must_go, 1.0, nobody.astype(float), 0.0)
        return _ask(policy, state, WavePool(nobody, nobody)).send, None
    futures = _futures(question, policy, budget, seed)
    if policy.priced:
        pool = PricedPlans(question, futures, random_states(PROPOSALS, seed, question.wave, 1))
    else:
        pool = WholePlans(question, futures)
    _play_rounds(pool, policy, budget.part(0, ROUNDS_END if pool.proposals else 1))
    _polish(pool.proposals, budget.part(ROUNDS_END, 1))
    return _ask(policy, *pool.read(1.0)).send, pool.visits()


def _futures(
    question: Question, policy: WavePolicy, budget: WaveBudget, seed: int
) -> Iterator[tuple[Array, Array]]:
    """Yield as many futures as the budget can search well, each with a random state."""
    affordable = max(math.isqrt(budget.iterations // ITERATIONS_FOR_ONE_SCENARIO), 1)
    pairs = 0
    for rng in random_states(min(affordable, policy.scenarios), seed, question.wave):
        future = sample_future(question, policy.lookahead, int(rng[0] >> 2))
        yield future, rng
        pairs += (len(question.requests) + len(future)) ** 2
        if budget.spent() > DRAWN_BY or pairs > MOST_PAIRS:
            return


def _play_rounds(pool: PricedPlans | WholePlans, policy: WavePolicy, budget: WaveBudget) -> None:
    """Sweep the pool until the budget is spent. All rounds but the last end by steering it."""
    effort = PROPOSAL_EFFORT * len(pool.scenarios) / max(len(pool.proposals), 1)
    efforts = np.repeat([effort, 1.0], [len(pool.proposals), len(pool.scenarios)])
    length = np.clip(budget.iterations / efforts.sum() / policy.rounds, *SWEEP_ITERATIONS)
    counts, done, steered = np.ceil(efforts * length).astype(int).tolist(), 0, 0
    while (progress := budget.spent(done)) < 1:
        if (ended := int(progress * policy.rounds)) > steered:
            pool.steer(_ask(policy, *pool.read(progress)))
            steered = ended
        _sweep([*pool.proposals, *pool.scenarios], counts, progress, budget)
        done += sum(counts)


def _sweep(planners: list[Planner], counts: list[int], progress: float, budget: WaveBudget) -> None:
    def search(index: int, stop: threading.Event) -> None:
        if budget.spent() < 1:
            run_iterations(SOLVER, *planners[index], counts[index], stop, (progress, progress))

    in_threads(search, len(planners), budget.threads)


def _polish(planners: list[Planner], budget: WaveBudget) -> None:
    def search(index: int, stop: threading.Event) -> None:
        if budget.deadline is None:
            run_iterations(FROM_A_PLAN, *planners[index], budget.iterations // len(planners), stop)
        else:
            until = share_of_time(budget.deadline, len(planners) - index, budget.threads)
            run_until(FROM_A_PLAN, *planners[index], until, stop)

    in_threads(search, len(planners), budget.threads)


def _ask(policy: WavePolicy, state: WaveState, pool: WavePool) -> WaveDecision:
    """Return the strategy's decision, checked."""
    decision, shape = policy.strategy(state, pool), state.must_go.shape
    if not isinstance(decision, WaveDecision) or np.shape(decision.send) != shape:
        raise ValueError("a strategy must return a WaveDecision with a `send` for each request")
    send, fixed, prices, pull = decision
    if fixed is not None and np.shape(fixed) != shape:
        raise ValueError(f"a strategy's `fixed` must have the shape {shape}")
    if prices is not None and not (
        np.shape(prices) in (shape, state.prices.shape) and np.isfinite(prices).all()
    ):
        raise ValueError(f"a strategy's prices must be finite, as {shape} or {state.prices.shape}")
    return WaveDecision(
        np.asarray(send, bool),
        None if fixed is None else np.asarray(fixed, bool),
        None if prices is None else np.array(prices, float),
        real_number("a strategy's pull", pull),
    )
