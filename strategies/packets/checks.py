"""States and pools can be built by hand, so they are checked before a kernel reads them."""

import numpy as np

from ...kernels.jit import Array
from ...kernels.packets.records import PacketPool, PacketState


def check_state(state: PacketState) -> PacketState:
    """Return `state` if its weights and queue are well formed."""
    if not isinstance(state, PacketState):
        raise ValueError(f"state must be a PacketState, not {type(state).__name__}")
    weights, waiting = state.weights, state.waiting
    if not (_is_array(weights, np.float64, 1) and weights.min() >= 0 and weights.max() < np.inf):
        raise ValueError("state.weights must be a float64 array of finite numbers of at least 0")
    if not (_is_array(waiting, np.int32, 2) and len(waiting) == len(weights)):
        raise ValueError("state.waiting must be an int32 array (classes, deadline + 1)")
    if waiting.min() < 0:
        raise ValueError("state.waiting has a negative count")
    return state


def check_regrets(state: PacketState, regrets: Array) -> Array:
    """Return a pool's deviations or regrets in the form that the voting rules take."""
    table = np.array(regrets, float, order="C")
    if table.shape[1:] != state.weights.shape or not len(table) or np.isnan(table).any():
        raise ValueError(
            f"the pool must have a number for each scenario and each of {len(state.weights)} "
            f"classes, but its table has shape {table.shape} or holds NaN"
        )
    return table


def check_first_actions(state: PacketState, pool: PacketPool) -> tuple[Array, Array]:
    """Return a pool's first actions and values in the form that the voting rules take."""
    actions, values = np.array(pool.first_actions, np.int64), np.array(pool.values, float)
    if values.ndim != 1 or actions.shape != (len(values), 1) or not np.isfinite(values).all():
        raise ValueError("the pool must have a first action and a finite value for each scenario")
    if not np.isin(actions, np.flatnonzero(state.waiting.any(axis=1))).all():
        raise ValueError("the pool starts with a class that is not waiting; fill it for this state")
    return actions, values


def _is_array(value: object, dtype: type, dimensions: int) -> bool:
    return (
        isinstance(value, np.ndarray)
        and value.dtype == dtype
        and value.ndim == dimensions
        and value.size > 0
    )
