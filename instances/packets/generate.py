"""Seeded reference problems, and true arrivals for any problem with models."""

import numpy as np

from ...kernels.jit import Array
from ...kernels.packets.belief import run_chain
from ...kernels.random import random_states
from ..checks import whole_number
from .arrays import check_trace_size
from .problem import MarkovArrivals, PacketProblem

WEIGHTS = (2000, 1000, 800, 10, 5, 2, 1)
DEADLINE = 20
LOADS = ((3, 0.9), (4, 0.6))  # Heavy classes, then light: how many, and their packets a step.

# One seed may be used for a problem, its trace and a run's scenarios. These keep them independent.
PROBLEM_STREAM, TRACE_STREAM, SCENARIO_STREAM = 1, 2, 3
_STRETCH = 100_000  # Steps drawn between returns to Python.


def reference_problem(seed: int = 0) -> PacketProblem:
    """Draw a 7-class problem in the style of the paper's section 6.

    Each class cycles through a quiet, a moderate and a busy state.
    """
    rng = np.random.default_rng([PROBLEM_STREAM, whole_number("seed", seed)])
    models = [model for classes, load in LOADS for model in _rings(classes, load, rng)]
    return PacketProblem(WEIGHTS, DEADLINE, models)


def _rings(classes: int, load: float, rng: np.random.Generator) -> list[MarkovArrivals]:
    stay = rng.uniform(0.9, 1.0, (classes, 3))
    rates = rng.uniform((0.0, 0.2, 0.7), (0.01, 0.5, 1.0), (classes, 3))
    dwell = 1 / (1 - stay)
    stationary = dwell / dwell.sum(axis=1, keepdims=True)
    rates = np.minimum(rates * load / (stationary * rates).sum(), 1.0)
    return [
        MarkovArrivals(
            transition=np.diag(stay[index]) + np.roll(np.diag(1 - stay[index]), 1, axis=1),
            emission=np.column_stack([1 - rates[index], rates[index]]),
            initial=stationary[index],
        )
        for index in range(classes)
    ]


def draw_trace(problem: PacketProblem, steps: int = 200_000, seed: int = 0) -> Array:
    """Draw the packets (steps, C) that arrive at each step. A longer trace extends a shorter."""
    if not isinstance(problem, PacketProblem) or not problem.models:
        raise ValueError("drawing a trace needs a PacketProblem with models")
    steps, classes = whole_number("steps", steps, 1), len(problem.models)
    check_trace_size(steps, classes)
    rngs = random_states(2 * classes, TRACE_STREAM, whole_number("seed", seed))
    trace = np.zeros((steps, classes), np.int16)
    counts = np.zeros(_STRETCH, np.int16)
    for index, model in enumerate(problem.models):
        draw = int(rngs[2 * index, 0]) / 2**64
        state = int(np.sum(draw >= model.initial.cumsum()[:-1]))
        transition, emission = model.transition.copy(), model.emission.copy()
        for start in range(0, steps, _STRETCH):
            stretch = counts[: steps - start]
            state = run_chain(transition, emission, state, rngs[2 * index + 1], stretch)
            trace[start : start + _STRETCH, index] = stretch
    return trace
