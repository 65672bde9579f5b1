"""Expressing who may serve whom in as few skills as is simple."""

import numpy as np

from ....kernels.jit import Array
from ..arguments import SKILLS


def skills_for(allowed: Array) -> tuple[list[Array], list[Array]]:
    """Return each vehicle's and each request's skills, from flags (vehicles, requests).

    A skill is either "may serve this kind of request" or "is not this kind of vehicle", whichever
    has fewer kinds.
    """
    vehicle_kinds, vehicle_kind = _kinds(allowed)
    request_kinds, request_kind = _kinds(allowed.T)
    if (fewest := min(len(vehicle_kinds), len(request_kinds))) > SKILLS:
        raise ValueError(f"who may serve whom takes {fewest} skills, past the limit of {SKILLS}")
    if len(request_kinds) <= len(vehicle_kinds):
        has, needs = request_kinds.T, request_kind
    else:
        has, needs = ~vehicle_kind, ~vehicle_kinds.T
    return [*map(np.flatnonzero, has)], [*map(np.flatnonzero, needs)]


def _kinds(flags: Array) -> tuple[Array, Array]:
    """Return the distinct rows that forbid something, and flags (rows, kinds) for which each is."""
    numbers: dict[bytes, int] = {}
    first = np.array([numbers.setdefault(row.tobytes(), n) for n, row in enumerate(flags)], int)
    kinds = np.unique(first[~flags.all(axis=1)])
    return flags[kinds], first[:, None] == kinds
