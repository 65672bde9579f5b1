"""A whole run of one strategy on one trace: the loop of the paper's Figure 1."""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...instances.checks import whole_number
from ...instances.packets.arrays import packet_counts
from ...instances.packets.problem import PacketProblem
from ...instances.packets.traffic import traffic_of
from ...kernels.jit import Array
from ...kernels.packets.records import IDLE, heaviest_first
from ...kernels.packets.run import Rule, run_steps
from ...strategies.packets.rules import PacketStrategy
from .hindsight import classes_of, least_lost, optimal_schedule
from .link import check_budget, make_link, make_workspace
from .names import HINDSIGHT, RULES, STRATEGIES, full_name
from .steps import arrive, fill_pool, send, start

_SLICE_SECONDS = 0.01  # A busy stretch costs far more than a quiet one, so aim well below 0.1 s.
_SLICE_WORK = 100_000_000  # Cells of futures and queue that one compiled call may touch.
_SLICE_STEPS = 4096

# Plays some steps (T, C), and returns the classes sent (T,) and the scenarios solved.
_Player = Callable[[Array], tuple[Array, int]]


class PacketResult(NamedTuple):
    """What one strategy made of one trace."""

    strategy: str
    loss: float  # weight lost, for each step of the trace
    lost: Array  # (C,) packets
    scenarios: int  # solved in all
    seconds: float  # without compiling
    schedule: Array | None  # (T + d,) the class sent at each step or IDLE, if it was asked for


def simulate(
    problem: PacketProblem,
    trace: ArrayLike,
    strategy: str | PacketStrategy = "best",
    *,
    optimizations: int = 100,
    horizon: int = 50,
    seed: int = 0,
    keep_schedule: bool = False,
    progress: Callable[[float], None] | None = None,
) -> PacketResult:
    """Reveal a trace step by step to a strategy, then give it d more steps to empty its queue.

    Args:
        problem: The weights, the deadline and the distribution that futures are drawn from.
        trace: (T, C) packets that arrive at each step.
        strategy: A built-in one's name, "hindsight", or any function `(state, pool) -> class`.
        optimizations: The paper's O: offline solves for each decision.
        horizon: Steps in a sampled future.
        seed: Of the futures. With one seed, all strategies see the same ones.
        keep_schedule: Also return every decision.
        progress: Called now and then with the share of the run that is done.
    """
    check_budget(problem, optimizations, horizon)
    whole_number("seed", seed)
    arrivals = packet_counts("trace", trace, 2, len(problem.weights))
    if isinstance(strategy, str):
        if full_name(strategy) == HINDSIGHT:
            return _hindsight(problem, arrivals, keep_schedule)
        strategy = STRATEGIES[full_name(strategy)]
    if not callable(strategy):
        raise ValueError(f"strategy must be a name or a function (state, pool), not {strategy!r}")

    rule = next((rule for built_in, rule in RULES.items() if built_in is strategy), None)
    if rule is None:
        play = _stepwise_player(problem, strategy, optimizations, horizon, seed)
    else:
        play = _compiled_player(problem, rule, optimizations, horizon, seed)
    steps, classes = len(arrivals) + problem.deadline, len(problem.weights)
    step_work = classes * (max(optimizations, 32) * (horizon + classes) + 32 * problem.deadline)
    schedule = np.full(steps, IDLE, np.int8) if keep_schedule else None
    lost, scenarios = arrivals.sum(axis=0, dtype=np.int64), 0

    began = time.perf_counter()
    for begin, end in _slices(steps, min(_SLICE_WORK // step_work + 1, _SLICE_STEPS)):
        stretch = np.zeros((end - begin, classes), np.int16)
        stretch[: max(len(arrivals) - begin, 0)] = arrivals[begin:end]
        sent, solved = play(stretch)
        lost -= np.bincount(sent[sent != IDLE], minlength=classes)
        scenarios += solved
        if schedule is not None:
            schedule[begin:end] = sent
        drained = rule is not None and end > len(arrivals) and sent[-1] == IDLE
        if progress:
            progress(1.0 if drained else end / steps)
        if drained:  # A built-in strategy idles only on an empty queue.
            break
    seconds = time.perf_counter() - began
    name = getattr(strategy, "__name__", type(strategy).__name__)
    return PacketResult(name, _loss(problem, lost, arrivals), lost, scenarios, seconds, schedule)


def _slices(steps: int, longest: int) -> Iterator[tuple[int, int]]:
    """Cut a run into stretches that each take about _SLICE_SECONDS to play."""
    begin, length = 0, 1
    while begin < steps:
        began, end = time.perf_counter(), min(begin + length, steps)
        yield begin, end
        quick = time.perf_counter() - began < _SLICE_SECONDS
        begin, length = end, min(2 * length, longest) if quick else max(length // 2, 1)


def _compiled_player(
    problem: PacketProblem, rule: Rule, optimizations: int, horizon: int, seed: int
) -> _Player:
    traffic, order, now = traffic_of(problem), heaviest_first(problem.weights), 0
    link = make_link(problem, start(problem), seed)
    work = make_workspace(problem, optimizations, horizon)

    def play(stretch: Array) -> tuple[Array, int]:
        nonlocal now
        ranks = np.empty(len(stretch), np.int8)
        solved = run_steps(rule, traffic, link, now, stretch.take(order, axis=1), work, ranks)
        now += len(stretch)
        return classes_of(ranks, order), solved

    play(np.zeros((0, len(order)), np.int16))  # Compiles before the clock starts.
    return play


def _stepwise_player(
    problem: PacketProblem, strategy: PacketStrategy, optimizations: int, horizon: int, seed: int
) -> _Player:
    state = start(problem)

    def play(stretch: Array) -> tuple[Array, int]:
        nonlocal state
        sent, solved = np.empty(len(stretch), np.int8), 0
        for step, counts in enumerate(stretch):
            state, decision = arrive(problem, state, counts), IDLE
            if state.waiting.any():
                pool = fill_pool(
                    problem, state, optimizations=optimizations, horizon=horizon, seed=seed
                )
                decision, solved = strategy(state, pool), solved + len(pool.values)
            state = send(state, decision)
            sent[step] = decision
        return sent, solved

    rehearsal = arrive(problem, state, np.ones(len(problem.weights), int))
    fill_pool(problem, rehearsal, optimizations=1, horizon=0)  # Compiles, as does the next line.
    send(rehearsal, 0)
    return play


def _hindsight(problem: PacketProblem, trace: Array, keep_schedule: bool) -> PacketResult:
    least_lost(problem, trace[:1])  # Compiles before the clock starts.
    began = time.perf_counter()
    lost = least_lost(problem, trace)
    seconds = time.perf_counter() - began
    schedule = optimal_schedule(problem, trace) if keep_schedule else None
    return PacketResult(HINDSIGHT, _loss(problem, lost, trace), lost, 0, seconds, schedule)


def _loss(problem: PacketProblem, lost: Array, trace: Array) -> float:
    return float(lost @ problem.weights) / len(trace)
