"""Arrays of plans and requests, made and joined faster than NumPy would."""

import numpy as np

from ..jit import Array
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


def joined(*parts: Array) -> Array:
    """Concatenate arrays of one kind of record, as bytes."""
    return np.frombuffer(bytearray().join([part.tobytes() for part in parts]), parts[0].dtype)
