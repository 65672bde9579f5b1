"""Checks for single arguments. Each returns the value as a plain Python number."""

import math
from numbers import Integral, Real


def whole_number(name: str, value: object, low: int = 0, high: float = math.inf) -> int:
    """Check that `value` is an integer within [low, high]."""
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        limit = f"of at least {low}" if high == math.inf else f"from {low} to {high:,}"
        raise ValueError(f"{name} must be a whole number {limit}, not {value!r}")
    return int(value)


def real_number(name: str, value: object, low: float = 0.0, high: float = math.inf) -> float:
    """Check that `value` is a finite number within [low, high]."""
    if not isinstance(value, Real) or not (math.isfinite(value) and low <= float(value) <= high):
        limit = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise ValueError(f"{name} must be a finite number {limit}, not {value!r}")
    return float(value)


def positive_number(name: str, value: object) -> float:
    """Check that `value` is a finite number above zero."""
    if not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be a finite number above 0, not {value!r}")
    return float(value)
