"""Choosing what goes now: solve the scenarios, ask the strategy, and repeat under its prices."""

import threading
import time
from itertools import pairwise

import numpy as np

from ...instances.routing.problem import Sampler
from ...instances.waves.day import Waves, check_wave_requests
from ...kernels.jit import Array
from ...kernels.random import random_states
from ...strategies.waves import WaveDecision, WavePool, WaveState
from ..routing.solvers import Annealing, run_iterations, run_until
from ..routing.threads import in_threads, share_of_time
from .budget import WaveBudget
from .policies import WavePolicy
from .scenario import Scenario
from .timing import first_waves, last_waves

POOL_SHARE = 0.9  # of the budget; the rest routes what is sent
FIRST_ROUND = 0.2  # at least this share of the pool's part, since it starts from nothing
SOLVER = Annealing(0.5, 0.05)  # cooled once, over all the rounds
# A short budget is spread over fewer scenarios and rounds, rather than too thinly.
SCENARIO_ITERATIONS = 40_000
ROUND_ITERATIONS = 500


def choose(
    waves: Waves,
    wave: int,
    known: Array,
    must_go: Array,
    sampler: Sampler | None,
    policy: WavePolicy,
    budget: WaveBudget,
    seed: int,
) -> Array:
    """Return which of the open requests `known` (n,) the strategy sends with this wave."""
    if policy.rounds == 0:
        state = WaveState(must_go, np.zeros((0, len(known))), 0, 0, 0.0)
        return _ask(policy, state, WavePool(np.zeros((0, len(known)), bool))).send
    effort = int(budget.iterations * POOL_SHARE)
    count = min(max(effort // SCENARIO_ITERATIONS, 2), policy.scenarios)
    rounds = min(max(effort // count // ROUND_ITERATIONS, 1), policy.rounds)
    scenarios = [
        Scenario(
            waves, wave, known, must_go, _future(waves, wave, known, sampler, policy, rng), rng
        )
        for rng in random_states(count, seed, wave)
    ]
    decision = WaveDecision(must_go, np.zeros((count, len(known))))
    marks = [0.0, *np.linspace(max(FIRST_ROUND, 1 / rounds), 1, rounds)]
    mean_leg = 0.0
    for number, cooling in enumerate(pairwise(marks), 1):
        prices = decision.prices
        sends = _solve_round(scenarios, np.where(must_go, -np.inf, prices), cooling, budget)
        mean_leg = mean_leg or float(np.mean([scenario.mean_leg for scenario in scenarios]))
        decision = _ask(
            policy, WaveState(must_go, prices, number, rounds, mean_leg), WavePool(sends)
        )
        if (deadline := budget.deadline(POOL_SHARE)) and time.perf_counter() > deadline:
            break
    return decision.send


def _solve_round(
    scenarios: list[Scenario], prices: Array, cooling: tuple[float, float], budget: WaveBudget
) -> Array:
    """Spend the shares `cooling` of the pool's budget, and return each scenario's vote (S, n)."""
    deadline = budget.deadline(POOL_SHARE * cooling[1])
    iterations = int(budget.iterations * POOL_SHARE * (cooling[1] - cooling[0]) / len(scenarios))

    def solve(index: int, stop: threading.Event) -> Array:
        scenario = scenarios[index]
        until = deadline and share_of_time(deadline, len(scenarios) - index, budget.threads)
        scenario.reprice(prices[index])
        if until:
            run_until(SOLVER, scenario.network, scenario.search, until, stop, cooling)
        else:
            run_iterations(SOLVER, scenario.network, scenario.search, iterations, stop, cooling)
        return scenario.vote()

    return np.array(in_threads(solve, len(scenarios), budget.threads))


def _future(
    waves: Waves, wave: int, known: Array, sampler: Sampler | None, policy: WavePolicy, rng: Array
) -> Array:
    """Sample the requests that can leave with the next few waves."""
    if sampler is None:
        return known[:0]
    drawn = sampler(int(rng[0] >> 2), waves.times[wave], known)
    try:
        future = check_wave_requests(waves, drawn)
    except ValueError as error:
        raise ValueError(f"the sampler drew a bad future: {error}") from None
    first = first_waves(waves, future)
    future = future[(wave < first) & (first <= wave + policy.lookahead)]
    return future[first_waves(waves, future) <= last_waves(waves, future)]


def _ask(policy: WavePolicy, state: WaveState, pool: WavePool) -> WaveDecision:
    decision = policy.strategy(state, pool)
    if not isinstance(decision, WaveDecision) or np.shape(decision.send) != state.must_go.shape:
        raise ValueError("a strategy must return a WaveDecision with a `send` for each request")
    prices = np.broadcast_to(np.asarray(decision.prices, float), state.prices.shape)
    if np.isnan(prices).any():
        raise ValueError("a strategy's prices must not be NaN")
    return WaveDecision(np.asarray(decision.send, bool), prices)
