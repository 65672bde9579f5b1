"""Arrays of plans and requests, made and joined faster than NumPy would."""

import numpy as np

from ..allocation import empty
from ..jit import Array, kernel
from .records import NONE, VISIT

# A visit as plain bytes, which NumPy copies many times faster than a record.
_BYTES = np.dtype((np.void, VISIT.itemsize))
_UNSERVED = np.array([(NONE, 0, 0)], VISIT).view(_BYTES)


def blank_plan(*shape: int) -> Array:
    """Return plans that serve nothing."""
    return np.full(shape, _UNSERVED[0]).view(VISIT)


def widened(plans: Array, count: int) -> Array:
    """Return plans (..., n + count) that leave `count` more requests unserved."""
    more = np.full((*plans.shape[:-1], count), _UNSERVED[0])
    return np.concatenate([plans.view(_BYTES), more], axis=-1).view(VISIT)


@kernel
def joined(first: Array, second: Array) -> Array:
    """Concatenate two arrays of records, many times faster than NumPy does."""
    both = empty(len(first) + len(second), first.dtype)
    for index in range(len(first)):
        both[index] = first[index]
    for index in range(len(second)):
        both[len(first) + index] = second[index]
    return both


@kernel
def scenario_rows(
    known: Array, known_visits: Array, future: Array, future_visits: Array, now: float
) -> tuple[Array, Array]:
    """Join known and sampled requests, and their visits, less the sampled ones due by `now`."""
    requests, plan = joined(known, future), joined(known_visits, future_visits)
    count = len(known)
    for index in range(len(known), len(requests)):
        if requests[index]["reveal"] > now:
            requests[count], plan[count] = requests[index], plan[index]
            count += 1
    return requests[:count], plan[:count]
