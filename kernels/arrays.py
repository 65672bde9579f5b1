"""Small helpers for the arrays that records share."""

from .jit import Array


def frozen(array: Array) -> Array:
    """Make `array` read-only."""
    array.flags.writeable = False
    return array
