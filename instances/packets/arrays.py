"""Checks for the arrays of a packet problem, and its size limits."""

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.arrays import frozen
from ...kernels.jit import Array

MAX_CLASSES = 64
MAX_DEADLINE = 100_000
MAX_STEPS = 20_000_000
MAX_TRACE_CELLS = 200_000_000  # steps × classes, at 2 bytes each
MAX_COUNT = 32_767  # packets of one class in one step, which must fit an int16
MAX_WEIGHT = 1e100  # so that no total overflows


def numbers(name: str, values: ArrayLike, dimensions: int, high: float) -> Array:
    """Check that `values` is an array of numbers in [0, high]. It is not copied."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length") from None
    if array.dtype.kind not in "biuf" or array.ndim != dimensions:
        raise ValueError(
            f"{name} must be a {dimensions}-dimensional array of numbers, "
            f"not {array.dtype} of shape {array.shape}"
        )
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if not (array.min() >= 0 and float(array.max()) <= high):
        _refuse(name, array, ~((array >= 0) & (array <= high)), f"from 0 to {high:g}")
    return array


def probabilities(name: str, values: ArrayLike, dimensions: int) -> Array:
    """Return a read-only copy of `values`, whose rows must each sum to 1."""
    array = numbers(name, values, dimensions, 1 + 1e-6).astype(float, order="C")
    for row, total in enumerate(np.atleast_1d(array.sum(axis=-1))):
        if abs(total - 1) > 1e-6:
            place = f"row {row} of {name}" if dimensions > 1 else name
            raise ValueError(f"probabilities must sum to 1, but {place} sums to {total:.7g}")
    return frozen(array)


def packet_counts(name: str, values: ArrayLike, dimensions: int, classes: int | None) -> Array:
    """Check counts with a column for each class, and return them as int16."""
    array = numbers(name, values, dimensions, MAX_COUNT)
    if classes is not None and array.shape[-1] != classes:
        raise ValueError(f"{name} has counts for {array.shape[-1]} classes, not {classes}")
    check_trace_size(array.size // array.shape[-1], array.shape[-1])
    if array.dtype.kind == "f" and (array % 1).any():
        _refuse(name, array, array % 1 != 0, "a whole number")
    return array.astype(np.int16, copy=False)


def check_trace_size(steps: int, classes: int) -> None:
    """Refuse a trace past the limits."""
    if classes > MAX_CLASSES:
        raise ValueError(f"there are {classes} classes, and the limit is {MAX_CLASSES}")
    limit = min(MAX_STEPS, MAX_TRACE_CELLS // classes)
    if steps > limit:
        raise ValueError(f"a trace of {classes} classes may have {limit:,} steps, not {steps:,}")


def _refuse(name: str, array: Array, wrong: Array, expected: str) -> None:
    place = np.argwhere(wrong)[0].tolist()
    raise ValueError(f"{name}{place} must be {expected}, not {array[tuple(place)]}")
