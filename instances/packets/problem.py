"""A packet problem: weights, a deadline and a distribution of arrivals. Never the arrivals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ..checks import whole_number
from .arrays import (
    MAX_CLASSES,
    MAX_DEADLINE,
    MAX_WEIGHT,
    numbers,
    packet_counts,
    probabilities,
)

MAX_STATES = 32
MAX_MODEL_COUNT = 255


@dataclass(frozen=True, eq=False, init=False)
class MarkovArrivals:
    """A hidden Markov model of one class. At each step it emits packets, then changes state.

    Args:
        transition: (K, K) chance of moving from the row's state to the column's.
        emission: (K, M) chance, in each state, of 0, 1, ..., M - 1 packets in a step.
        initial: (K,) chance of each state at step 0. Equal by default.
    """

    transition: Array
    emission: Array
    initial: Array

    def __init__(
        self, transition: ArrayLike, emission: ArrayLike, initial: ArrayLike | None = None
    ) -> None:
        moves = probabilities("transition", transition, 2)
        counts = probabilities("emission", emission, 2)
        states = whole_number("the number of hidden states", len(moves), 1, MAX_STATES)
        whole_number("a model's most packets in a step", counts.shape[1] - 1, 0, MAX_MODEL_COUNT)
        first = np.full(states, 1 / states) if initial is None else initial
        first = probabilities("initial", first, 1)
        if not moves.shape[1] == len(counts) == len(first) == states:
            raise ValueError(
                "transition, emission and initial must have shapes (K, K), (K, M) and (K,), "
                f"not {moves.shape}, {counts.shape} and {first.shape}"
            )
        vars(self).update(transition=moves, emission=counts, initial=first)


@dataclass(frozen=True, eq=False, init=False)
class PacketProblem:
    """One link that sends a packet a step. Give either `models` or `history`.

    Args:
        weights: (C,) the value of a packet of each class, in any order.
        deadline: A packet that arrives at step t can be sent from t to t + deadline.
        models: One `MarkovArrivals` for each class.
        history: (T, C) packets that arrived at each step of an earlier period. Futures are
            stretches of it that followed a load like the present one.
    """

    weights: Array
    deadline: int
    models: tuple[MarkovArrivals, ...]
    history: Array | None

    def __init__(
        self,
        weights: ArrayLike,
        deadline: int,
        models: Sequence[MarkovArrivals] = (),
        history: ArrayLike | None = None,
    ) -> None:
        values = frozen(numbers("weights", weights, 1, MAX_WEIGHT).astype(float))
        classes = whole_number("the number of classes", len(values), 1, MAX_CLASSES)
        deadline = whole_number("deadline", deadline, 0, MAX_DEADLINE)
        if not isinstance(models, Sequence) or not all(
            isinstance(model, MarkovArrivals) for model in models
        ):
            raise ValueError("models must be a list of MarkovArrivals, one for each class")
        if history is not None and models:
            raise ValueError("give models or a history, not both")
        if history is None and len(models) != classes:
            raise ValueError(
                f"{classes} weights need {classes} models or a history, not {len(models)} models"
            )
        past = None
        if history is not None:
            past = frozen(packet_counts("history", history, 2, classes).copy())
        vars(self).update(weights=values, deadline=deadline, models=tuple(models), history=past)
