"""A problem's distribution as the kernels take it, with the classes heaviest first."""

from weakref import WeakKeyDictionary

import numpy as np

from ...kernels.jit import Array
from ...kernels.packets.belief import track_load
from ...kernels.packets.records import Traffic, heaviest_first
from ...kernels.packets.sampling import CERTAIN
from .problem import PacketProblem

_packed: WeakKeyDictionary[PacketProblem, Traffic] = WeakKeyDictionary()


def traffic_of(problem: PacketProblem) -> Traffic:
    """Return the kernels' record, which is built once for each problem."""
    if not isinstance(problem, PacketProblem):
        raise ValueError(f"problem must be a PacketProblem, not {type(problem).__name__}")
    if problem not in _packed:
        _packed[problem] = _pack(problem)
    return _packed[problem]


def first_belief(problem: PacketProblem) -> Array:
    """Return the belief (C, K) before anything has arrived, in the problem's order."""
    if problem.history is not None:
        return problem.history.mean(axis=0).reshape(-1, 1)
    return _stack([model.initial[None] for model in problem.models])[:, 0].copy()


def _pack(problem: PacketProblem) -> Traffic:
    order = heaviest_first(problem.weights)
    models = [problem.models[index] for index in order] if problem.models else []
    transition = _stack([model.transition for model in models])
    emission = _stack([model.emission for model in models])
    history, loads = np.zeros((0, len(order)), np.int16), np.zeros(0)
    if problem.history is not None:
        history, loads = problem.history.take(order, axis=1), np.zeros(len(problem.history))
        arrived_weight = np.einsum("tc,c->t", history, problem.weights[order])
        track_load(arrived_weight, arrived_weight.mean(), loads)
    moments = np.argsort(loads, kind="stable")
    return Traffic(
        states=np.array([model.emission.shape[0] for model in models], np.int64),
        counts=np.array([model.emission.shape[1] for model in models], np.int64),
        transition=transition,
        emission=emission,
        transition_cuts=_cuts(transition),
        emission_cuts=_cuts(emission),
        history=history,
        moments=moments,
        loads=loads[moments],
    )


def _stack(tables: list[Array]) -> Array:
    """Stack tables of different sizes, padded with zeros. Rows are rescaled to sum to 1."""
    rows, columns = np.max([(1, 1), *(table.shape for table in tables)], axis=0)
    stacked = np.zeros((len(tables), rows, columns))
    for padded, table in zip(stacked, tables, strict=True):
        padded[: table.shape[0], : table.shape[1]] = table / table.sum(axis=1, keepdims=True)
    return stacked


def _cuts(chances: Array) -> Array:
    return np.rint(chances.cumsum(axis=-1) * CERTAIN).astype(np.int32)
