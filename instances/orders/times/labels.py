"""Working days that are named by labels, such as 3, Tue, Mar 30 or Week 2 Day 1."""

import re
import warnings
from itertools import pairwise
from typing import Any

from ...files.columns import Column
from .dates import first_of_season, readings, settle_readings
from .words import weekday_numbers

_NUMBER = re.compile(r"(?:^-)?\d+(?:\.\d+)?")
_WORD = re.compile(r"[^\W\d_]+")
_WEEK_WORDS = ("week", "wk", "w", "kw", "cw", "woche", "semaine", "semana")
_DAY_SETS = {"weekdays": "mon-fri", "weekends": "sat-sun", "weekend": "sat-sun", "daily": "mon-sun"}


def order_labels(column: Column, style: str | None) -> list[str]:
    """Return a column's labels from the earliest day to the latest."""
    labels = column.texts().unique(maintain_order=True).to_list()
    texts = [label.lower() for label in labels]
    keys = _by_calendar(column, texts, style) or _by_weekday(texts) or _by_number(texts)
    if keys:
        return [labels[index] for index in sorted(range(len(labels)), key=keys.__getitem__)]
    if len(labels) > 1:
        warnings.warn(
            f"{column.source}, column {column.title!r}: the days' names do not tell their order, "
            f"so they are played as they first appear, from {labels[0]!r} to {labels[-1]!r}",
            stacklevel=2,
        )
    return labels


def weekdays_in(text: str) -> set[int] | None:
    """Return the weekdays that text names, from 0 on Monday, or None if it is something else.

    >>> sorted(weekdays_in("Mon-Wed, Sat"))
    [0, 1, 2, 5]
    """
    text = _DAY_SETS.get(text.lower(), text.lower())
    spans = re.findall(r"(\w+)\.?(?:(?:\s*[-–]\s*|\s+to\s+)(\w+))?", text)
    ends = weekday_numbers([word for first, last in spans for word in (first, last or first)])
    if not ends:
        return None
    pairs = zip(ends[::2], ends[1::2], strict=True)
    return {(first + step) % 7 for first, last in pairs for step in range((last - first) % 7 + 1)}


def _by_calendar(column: Column, texts: list[str], style: str | None) -> list[Any] | None:
    def as_date(text: str) -> str:
        return text + "." if re.fullmatch(r"\d\d?\.\d\d?", text) else text

    others = [text for text in texts if not readings(as_date(text), style)]
    if 2 * len(others) >= len(texts):
        return None
    column.refuse(
        column.texts().str.to_lowercase().is_in(others), "is not a date, as most days are"
    )
    spelled = column.texts().str.to_lowercase().replace({text: as_date(text) for text in texts})
    settled = settle_readings([column.holding(spelled)], style)[0]
    days = [settled[as_date(text)].day for text in texts]
    first = first_of_season(days)
    return [(day < first, day) for day in days]


def _by_weekday(texts: list[str]) -> list[Any] | None:
    words = [_WORD.findall(text) for text in texts]
    names = ["".join(word for word in each if word not in _WEEK_WORDS) for each in words]
    days = weekday_numbers(names)
    if not days:
        return None
    if all(set(each) & set(_WEEK_WORDS) for each in words):
        return [(_numbers(text), day) for text, day in zip(texts, days, strict=True)]
    if len(set(days)) < len(days):
        return None
    if days == sorted(days):
        return days
    # A week may start on any day, so a list that runs round it, either way, shows the first.
    forward = sum((after - before) % 7 for before, after in pairwise(days))
    backward = sum((before - after) % 7 for before, after in pairwise(days))
    first = 0 if min(forward, backward) >= 7 else days[0] if forward < backward else days[-1]
    return [(day - first) % 7 for day in days]


def _by_number(texts: list[str]) -> list[Any] | None:
    """Labels that differ only in their numbers, or in a weekday beside them, sort by those."""
    numbers = [_numbers(text) for text in texts]
    words = {" ".join(_WORD.findall(text)) for text in texts}
    alike = len(words) == 1 or weekday_numbers(list(words))
    return numbers if alike and len(set(numbers)) == len(numbers) else None


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, _NUMBER.findall(text)))
