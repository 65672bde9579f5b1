"""The optimum for a whole trace: the reference that no online strategy can beat."""

from collections.abc import Iterator

import numpy as np

from ...instances.packets.problem import PacketProblem
from ...kernels.jit import Array
from ...kernels.packets.offline import admit_class, count_sent, send_in_order
from ...kernels.packets.records import IDLE, heaviest_first

_STRETCH = 32_768  # Steps between returns to Python. It also bounds the memory of `least_lost`.


def least_lost(problem: PacketProblem, trace: Array) -> Array:
    """Return the packets (C,) of each class that an optimal schedule loses."""
    order = heaviest_first(problem.weights)
    backlog, sent = np.zeros((2, len(order)), np.int64)
    for begin, end in _stretches(len(trace)):
        count_sent(trace[begin:end].take(order, axis=1), problem.deadline, backlog, sent)
    return trace.sum(axis=0, dtype=np.int64) - np.diff(sent, prepend=0)[np.argsort(order)]


def optimal_schedule(problem: PacketProblem, trace: Array) -> Array:
    """Return the class (T + d,) that an optimal schedule sends at each step, or IDLE."""
    order = heaviest_first(problem.weights)
    admitted = np.empty(trace.shape[::-1], np.int32)
    taken, reserved = np.zeros((2, len(trace)), np.int32)
    for offered, packet_class in zip(admitted, order, strict=True):
        offered[:] = trace[:, packet_class]
        admit_class(offered, 0, problem.deadline, taken, reserved)
    ranks, slot = np.full(len(trace) + problem.deadline, IDLE, np.int8), 0
    for begin, end in _stretches(len(trace)):
        slot = send_in_order(admitted, begin, end, slot, ranks)
    return classes_of(ranks, order)


def classes_of(ranks: Array, order: Array) -> Array:
    """Turn decisions from the kernels' order of classes to the problem's."""
    return np.append(order, IDLE).astype(np.int8)[ranks]


def _stretches(steps: int) -> Iterator[tuple[int, int]]:
    return ((begin, min(begin + _STRETCH, steps)) for begin in range(0, steps, _STRETCH))
