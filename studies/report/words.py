"""Strategies and reasons in the words of someone who runs a fleet."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from ...online.names import HINDSIGHT
from ...online.routing.policies import POLICIES
from ..backtests.results import WAITING

COLOURS = ("#c2701c", "#8a63b8", "#1769aa", "#1b8a6b", "#c2457e", "#7a8a1c", "#2aa1b8", "#8c564b")
_GREY = "#7b8494"
_ANTICIPATES = {policy.name: policy.anticipates for policy in POLICIES.values()}
_METHODS = {
    "nearest_neighbor": "Each free vehicle drives to the nearest open order.",
    "local_optimization": "Plans the best routes for the orders known so far.",
    "best": "Plans for likely orders too, which it draws from earlier days.",
    "selective": "Plans like Best, but declines an order that would crowd out more.",
    HINDSIGHT: "Knows all orders in advance. It is a yardstick, which nobody can run.",
}
_REASONS = {
    "no_fit": "No room beside the orders already promised",
    "unreachable": "No vehicle could get there and back in time",
    "declined": "Declined, to leave room for more",
    "risky": "Would put other promises at risk",
    "unserved": "Left out of the plan in hindsight",
    "too_large": "Too large for every vehicle",
    "skill": "No vehicle has the skill",
    "ride_time": "Ruled out by the longest ride",
    "breaks": "Ruled out by the breaks",
    "working_time": "Ruled out by the longest working time",
    "driving_time": "Ruled out by the longest driving time",
    "distance": "Ruled out by the longest distance",
    "stops": "Ruled out by the limit on stops",
    "reloads": "Ruled out by the limit on reloads",
    WAITING: "Still waiting when the log ended",
}


class Strategy(NamedTuple):
    name: str
    title: str
    method: str
    colour: str
    anticipates: bool | None  # None for hindsight, and for a user's own


def introduce(names: Sequence[str]) -> list[Strategy]:
    colours, strategies = cycle(COLOURS), []
    for name in names:
        anticipates = _ANTICIPATES.get(name)
        title = name if anticipates is None and name != HINDSIGHT else name.capitalize()
        method = _METHODS.get(name, _METHODS["best"] if anticipates else "Your own strategy.")
        colour = _GREY if name == HINDSIGHT else next(colours)
        strategies.append(Strategy(name, title.replace("_", " "), method, colour, anticipates))
    return strategies


def explain(reason: str) -> str:
    """Put a reason for a rejection in words.

    >>> explain("skill:crane")
    'No vehicle has the skill (crane)'
    """
    rule, _, detail = reason.partition(":")
    return _REASONS.get(rule, rule) + f" ({detail})" * bool(detail)


def listed(items: Sequence[str]) -> str:
    """Join as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
