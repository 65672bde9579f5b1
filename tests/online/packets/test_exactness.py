"""Pools, schedules and the paper's algorithms against SciPy's assignment solver."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from anticipo.instances.packets import MarkovArrivals, PacketProblem, draw_trace
from anticipo.online.packets import arrive, fill_pool, send, simulate, start
from anticipo.strategies.packets import IDLE, consensus, expectation, hedging, local_optimal


def optimum(packets, first_slot):
    """The most weight from (arrival, deadline, weight) packets, from `first_slot` on."""
    if not packets:
        return 0.0
    arrival, deadline, weight = np.array(packets, float).T[:, :, None]
    slots = np.arange(first_slot, deadline.max() + 1)
    gains = ((arrival <= slots) & (slots <= deadline)) * weight
    return gains[linear_sum_assignment(gains, maximize=True)].sum()


def arrivals(problem, counts, first_step):
    return [
        (first_step + step, first_step + step + problem.deadline, problem.weights[packet_class])
        for (step, packet_class), count in np.ndenumerate(counts)
        for _ in range(count)
    ]


def queued(state):
    return [
        (0, slack, state.weights[packet_class])
        for (packet_class, slack), count in np.ndenumerate(state.waiting)
        for _ in range(count)
    ]


def value_if_first(state, packet_class, scenario):
    """Line 7 of algorithm E, for the oldest packet of a class."""
    packet = (0, np.flatnonzero(state.waiting[packet_class])[0], state.weights[packet_class])
    rest = list(scenario)
    rest.remove(packet)
    return packet[2] + optimum(rest, 1)


def random_case(seed, deadline=None):
    """Unsorted weights, often equal, zero or fractional, and a queue that is not empty."""
    rng = np.random.default_rng(seed)
    classes = rng.integers(1, 6)
    weights = rng.choice([0, 0.25, 1, 1, 2.5, 7, 40, 100], classes)
    deadline = int(rng.choice([0, 1, 2, 4, 9, 14])) if deadline is None else deadline
    models = [
        MarkovArrivals(rng.dirichlet([1, 1], 2), rng.dirichlet([1.5 * classes, 1, 0.5], 2))
        for _ in weights
    ]
    problem = PacketProblem(weights, deadline, models)
    waiting = rng.poisson(rng.uniform(0.3, 2) / classes, (classes, deadline + 1)).astype(np.int32)
    waiting[rng.integers(classes), rng.integers(deadline + 1)] += 1
    return problem, start(problem)._replace(waiting=waiting)


def ready(state):
    """The classes waiting, heaviest first."""
    return sorted(np.flatnonzero(state.waiting.any(axis=1)), key=lambda each: -state.weights[each])


@pytest.mark.parametrize("seeds", np.arange(400).reshape(4, -1))
def test_values_and_deviations_are_exact_and_swap_regrets_bound_them(seeds):
    positive = tight = 0
    for seed in seeds:
        problem, state = random_case(seed)
        pool = fill_pool(problem, state, optimizations=5, horizon=seed % 13, seed=seed)
        for index, future in enumerate(pool.futures):
            scenario = queued(state) + arrivals(problem, future, 1)
            best = optimum(scenario, 0)
            assert pool.values[index] == best
            assert value_if_first(state, pool.first_actions[index, 0], scenario) == best
            assert pool.regrets[index, pool.first_actions[index, 0]] == 0
            for packet_class in ready(state):
                deviation = best - value_if_first(state, packet_class, scenario)
                assert pool.deviations[index, packet_class] == deviation
                assert pool.regrets[index, packet_class] >= deviation
                positive += deviation > 0
                tight += 0 < deviation == pool.regrets[index, packet_class]
    assert tight > positive / 2 > 50


def test_every_lane_of_every_block_is_solved():
    problem, state = random_case(7, deadline=6)
    pool = fill_pool(problem, state, optimizations=75, horizon=30)
    scenarios = [queued(state) + arrivals(problem, future, 1) for future in pool.futures]
    assert pool.values.tolist() == [optimum(scenario, 0) for scenario in scenarios]


@pytest.mark.parametrize("budget", [1, 7, 20])
def test_e_h_and_c_match_the_pseudocode(budget):
    for seed in range(60):
        problem, state = random_case(seed)
        pool = fill_pool(problem, state, optimizations=budget, horizon=8, seed=seed)
        samples = [queued(state) + arrivals(problem, future, 1) for future in pool.futures]
        actions = ready(state)
        total, worst, votes = (dict.fromkeys(actions, 0.0) for _ in range(3))
        for scenario in samples[: max(budget // len(actions), 1)]:
            for action in actions:
                value = value_if_first(state, action, scenario)
                total[action] += value
                worst[action] = max(worst[action], abs(optimum(scenario, 0) - value))
        for scenario, (first,) in zip(samples, pool.first_actions, strict=True):
            votes[first] += optimum(scenario, 0)
        assert expectation(state, pool) == max(total, key=total.get)
        assert hedging(state, pool) == min(worst, key=worst.get)
        assert consensus(state, pool) == max(votes, key=votes.get)
        chosen = local_optimal(state, pool)
        assert value_if_first(state, chosen, queued(state)) == optimum(queued(state), 0)


def test_hindsight_has_the_optimal_loss_and_a_schedule_that_achieves_it():
    for seed in range(60):
        problem, _ = random_case(seed)
        trace = draw_trace(problem, 40, seed)
        result = simulate(problem, trace, "hindsight", keep_schedule=True)
        best = optimum(arrivals(problem, trace, 0), 0)
        assert result.loss * 40 == pytest.approx(trace.sum(axis=0) @ problem.weights - best)
        state, sent = start(problem), 0.0
        padded = np.pad(trace, ((0, problem.deadline), (0, 0)))
        for counts, decision in zip(padded, result.schedule, strict=True):
            state = send(arrive(problem, state, counts), decision)
            sent += 0 if decision == IDLE else problem.weights[decision]
        assert sent == best


def test_bursts_that_saturate_sixteen_bits_stay_exact():
    problem = PacketProblem([3, 2, 1], 5, history=[[0, 30_000, 30_000]])
    pool = fill_pool(problem, start(problem), optimizations=1, horizon=10)
    assert pool.values.tolist() == [2 * (10 + 5)]


def test_counts_past_sixteen_bits_stay_exact():
    """Two packets a step for ever: the link never idles, and heavy ones take a slot each."""
    steady = MarkovArrivals([[1]], [[0, 1]])
    problem = PacketProblem([1, 3], 40_000, [steady, steady])
    state = arrive(problem, start(problem), [30_000, 30_000])
    pool = fill_pool(problem, state, optimizations=2, horizon=70_000)
    heavy, slots = 30_000 + 70_000, 70_000 + 40_001
    assert pool.values.tolist() == [3 * heavy + (slots - heavy)] * 2
    assert pool.deviations.tolist() == [[0, 0]] * 2
