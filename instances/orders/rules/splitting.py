"""Splitting orders that no vehicle can carry whole."""

from collections.abc import Sequence

import numpy as np

from ....kernels.arrays import frozen
from ....kernels.jit import Array
from ....kernels.routing.fields import loads
from ...routing.problem import RequestId

MAX_PARTS = 100  # An order that needs more is likelier to be in another unit, and stays whole.
_ROUNDING = 1e-9
_SHARED = ("demand", "more_demand", "service", "pickup_service", "value")


def split_orders(requests: Array, fleet: Array) -> tuple[Array, Array]:
    """Return requests in which each oversized one is full loads and a rest, and each one's origin.

    A part has its share of the order's load, service times and value.
    """
    demands = loads(requests, "demand")
    fitting = np.zeros(len(requests))  # the largest share that some vehicle can take
    for *capacity, skills in {(*loads(row, "capacity"), row["skills"]) for row in fleet}:
        shares = np.divide(capacity, demands, out=np.ones_like(demands), where=demands > capacity)
        able = requests["skills"] & ~skills == 0
        fitting = np.maximum(fitting, able * shares.min(axis=1))
    fitting[fitting * MAX_PARTS < 1] = 1.0
    counts = np.ceil(1 / fitting - _ROUNDING).astype(int)
    origin = np.arange(len(requests)).repeat(counts)
    share = fitting[origin]
    share[counts.cumsum() - 1] = 1 - (counts - 1) * fitting
    parts, is_part = requests.take(origin), counts[origin] > 1
    for name in _SHARED:
        parts[name][is_part] = (parts[name].T * share).T[is_part].round(9)
    return frozen(parts), origin


def part_ids(ids: Sequence[RequestId], origin: Array) -> list[RequestId]:
    """Name the parts of order 7 as 7/1, 7/2 and so on."""
    counts, firsts = np.bincount(origin), origin.searchsorted(origin)
    return [
        ids[order] if counts[order] == 1 else f"{ids[order]}/{index - first + 1}"
        for index, (order, first) in enumerate(zip(origin.tolist(), firsts.tolist(), strict=True))
    ]
