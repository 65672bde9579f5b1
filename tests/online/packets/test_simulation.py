import pickle
import tracemalloc

import numpy as np
import pytest

from anticipo.instances.packets import MarkovArrivals, PacketProblem, draw_trace, reference_problem
from anticipo.online.packets import arrive, fill_pool, send, simulate, start
from anticipo.strategies import packets as strategies

NAMES = [name for name in strategies.__all__ if name.islower()]
REFERENCE = reference_problem(3)
SHUFFLED = PacketProblem([5, 800, 0.1, 2000, 800, 1 / 3, 1000], 4, REFERENCE.models)
TRACE = draw_trace(REFERENCE, 150, 3)
RECORDED = PacketProblem(SHUFFLED.weights, 4, history=draw_trace(REFERENCE, 500, 4))


def run(problem, trace, strategy, **options):
    options = {"optimizations": 19, "horizon": 12, "seed": 5, "keep_schedule": True} | options
    return simulate(problem, trace, strategy, **options)


@pytest.mark.parametrize("problem", [REFERENCE, SHUFFLED, RECORDED])
@pytest.mark.parametrize("name", NAMES)
def test_the_compiled_run_decides_as_the_steps_do(problem, name):
    compiled = run(problem, TRACE, name)
    stepwise = run(problem, TRACE, lambda state, pool: getattr(strategies, name)(state, pool))
    assert compiled.schedule.tolist() == stepwise.schedule.tolist()
    assert compiled.loss == stepwise.loss >= run(problem, TRACE, "hindsight").loss


@pytest.mark.parametrize("problem", [REFERENCE, RECORDED])
@pytest.mark.parametrize("name", NAMES)
def test_changing_the_future_changes_no_earlier_decision(problem, name):
    other = np.vstack([TRACE[:80], draw_trace(REFERENCE, 200, 9)])
    first, second = (run(problem, trace, name).schedule.tolist() for trace in (TRACE, other))
    assert first[:80] == second[:80]
    assert first[80:150] != second[80:150]


def test_a_worked_example():
    """Greedy sends the heavy packet that could wait, and the light one expires."""
    problem = PacketProblem([1, 10], 1, history=[[0, 0]])
    trace = [[1, 1], [0, 1]]
    assert run(problem, trace, "g").schedule.tolist() == [1, 1, -1]
    assert run(problem, trace, "g").loss == 0.5
    assert run(problem, trace, "lo").schedule.tolist() == [1, 0, 1]
    assert run(problem, trace, "lo").loss == 0


def test_with_one_class_or_no_slack_every_strategy_is_optimal():
    bursts = MarkovArrivals([[1]], [[0.6, 0.1, 0.1, 0.2]])
    for problem in PacketProblem([2], 3, [bursts]), PacketProblem([1, 5, 2], 0, [bursts] * 3):
        trace = draw_trace(problem, 200)
        least = run(problem, trace, "hindsight").loss
        assert least > 0
        assert {run(problem, trace, name).loss for name in NAMES} == {least}


def test_best_closes_most_of_the_gap_and_beats_regret_on_one_scenario():
    trace = draw_trace(REFERENCE, 10_000, 3)
    greedy, best, least = (simulate(REFERENCE, trace, x).loss for x in ("g", "best", "hindsight"))
    assert greedy - best >= 0.75 * (greedy - least)
    few = {name: simulate(REFERENCE, trace, name, optimizations=1).loss for name in ("best", "r")}
    assert few["best"] < few["r"]


def test_e_pays_for_each_action():
    problem = PacketProblem([3, 2, 1], 0, history=[[1, 1, 1]])
    solved = {name: run(problem, [[1, 1, 1]], name).scenarios for name in ("e", "h", "c", "r", "g")}
    assert solved == {"e": 6, "h": 6, "c": 19, "r": 19, "g": 0}


def test_memory_does_not_grow_with_the_trace():
    peaks = []
    for steps in 100, 40_000, 400_000:
        trace = draw_trace(REFERENCE, steps)
        tracemalloc.start()
        simulate(REFERENCE, trace, "g")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 100_000


def test_a_pickled_problem_runs_alike_and_progress_reaches_one():
    shares = []
    copy = run(pickle.loads(pickle.dumps(SHUFFLED)), TRACE, "best", progress=shares.append)
    assert copy.schedule.tolist() == run(SHUFFLED, TRACE, "best").schedule.tolist()
    assert shares == sorted(shares) and shares[-1] == 1


def test_an_empty_queue_idles():
    state = start(REFERENCE)
    pool = fill_pool(REFERENCE, state, optimizations=3)
    assert {getattr(strategies, name)(state, pool) for name in NAMES} == {strategies.IDLE}


@pytest.mark.parametrize(
    ("trace", "options", "cause"),
    [
        (TRACE[:0], {}, "trace is empty"),
        (TRACE[:, :3], {}, "3 classes, not 7"),
        (-TRACE, {}, r"trace\[\d+, \d\] must be from 0"),
        (TRACE / 2, {}, "whole number, not 0.5"),
        (TRACE * np.nan, {}, "not nan"),
        (TRACE, {"optimizations": 0}, "optimizations must be"),
        (TRACE, {"horizon": -1}, "horizon must be"),
        (TRACE, {"seed": -1}, "seed must be"),
        (TRACE, {"optimizations": 100_000, "horizon": 100_000}, "the limit for this problem"),
        (TRACE, {"strategy": "fifo"}, "unknown packet strategy 'fifo'"),
        (TRACE, {"strategy": lambda state, pool: 7}, "decision must be"),
        (TRACE, {"strategy": lambda state, pool: 0}, "no packet of class 0 is waiting"),
    ],
)
def test_bad_input_is_refused(trace, options, cause):
    with pytest.raises(ValueError, match=cause):
        simulate(REFERENCE, trace, **options)


def test_steps_refuse_a_foreign_state_and_a_second_arrival():
    with pytest.raises(ValueError, match="another problem"):
        fill_pool(REFERENCE, start(SHUFFLED))
    state = arrive(REFERENCE, start(REFERENCE), [1] * 7)
    with pytest.raises(ValueError, match="already has its arrivals"):
        arrive(REFERENCE, state, [1] * 7)
    assert send(state, 0).waiting.sum() == 6
    assert state.waiting.sum() == 7
