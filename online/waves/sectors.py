"""Cutting a wave of very many requests into sectors around the depot, which are decided apart."""

import math
from functools import partial

import numpy as np

from ...instances.routing.problem import Sampler
from ...instances.waves.day import Waves
from ...kernels.jit import Array
from ...offline.sectors import SECTOR, bearings, has_bearings
from .question import drawn_future

LARGEST_WHOLE = 1_000  # open requests; each scenario has a matrix of them and its own


def sectors_of(
    waves: Waves, known: Array, sampler: Sampler | None
) -> list[tuple[Array, Sampler | None]]:
    """Return the rows of each sector, and a sampler of the requests that fall into it."""
    depot = waves.vehicle[0]
    if len(known) <= LARGEST_WHOLE or not has_bearings(known, depot):
        return [(np.arange(len(known)), sampler)]
    angles, count = bearings(known, depot), math.ceil(len(known) / SECTOR)
    edges = np.unique(np.sort(angles)[np.arange(1, count) * len(known) // count])

    def sample(sector: int, whole: Sampler, seed: int, now: float, _: Array) -> Array:
        future = drawn_future(waves, whole, seed, now, known)
        return future[np.digitize(bearings(future, depot), edges) == sector]

    owners = np.digitize(angles, edges)
    return [
        (np.flatnonzero(owners == sector), sampler and partial(sample, sector, sampler))
        for sector in np.unique(owners).tolist()
    ]
