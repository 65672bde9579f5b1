"""Checks for single arguments, which return plain Python numbers, and counts for messages."""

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


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return a count with its noun, whose plural is by default made with an s.

    >>> counted(1, "row"), counted(1200, "row"), counted(2, "row is", "rows are")
    ('1 row', '1,200 rows', '2 rows are')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
