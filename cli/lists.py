"""Options that hold a list of numbers."""

from typing import TypeVar

from .common import split_names

Number = TypeVar("Number", int, float)


def numbers_in(option: str, text: str | None, kind: type[Number]) -> tuple[Number, ...] | None:
    """Parse a comma-separated option, if it was given."""
    try:
        return None if text is None else tuple(kind(word) for word in split_names(text))
    except ValueError:
        wanted = "whole numbers" if kind is int else "numbers"
        raise ValueError(f"{option} takes {wanted} with commas between, not {text!r}") from None
