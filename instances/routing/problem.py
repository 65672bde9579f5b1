"""A routing problem, and a day that pairs one with a sampler of its future."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.fields import loads
from ...kernels.routing.records import ALWAYS, MATRIX, NONE, PAIR, STREETS, Travel
from .row_checks import MAX_REQUESTS, check_fleet, check_requests, refuse
from .travel import check_locations, check_travel, minutes_between, profile_count

RequestId = int | str

# sampler(seed, now, revealed) draws the requests of one possible future, each revealed after
# `now`. `revealed` holds the requests offered so far, for distributions with a memory.
Sampler = Callable[[int, float, Array], Array]


@dataclass(frozen=True, eq=False)
class Problem:
    """Requests, the fleet that may serve them, and the travel between their places."""

    requests: Array  # (n,), from `make_requests`
    fleet: Array  # (vehicles,), from `make_fleet`
    travel: Travel
    ids: Sequence[RequestId] | None = None  # (n,), by default 0 to n - 1
    name: str = ""

    def __post_init__(self) -> None:
        fleet = check_fleet_travel(self.fleet, self.travel)
        requests = check_requests_fit(self.requests, fleet, self.travel)
        object.__setattr__(self, "fleet", fleet)
        object.__setattr__(self, "requests", requests)
        object.__setattr__(self, "ids", check_ids(self.request_ids, len(requests)))

    @property
    def request_ids(self) -> tuple[RequestId, ...]:
        """The id of each request."""
        return tuple(range(len(self.requests)) if self.ids is None else self.ids)


class Day(NamedTuple):
    """What happened, and what could be believed about it beforehand."""

    problem: Problem
    sampler: Sampler | None  # None when nothing is known about the future


def check_day(day: Day) -> None:
    if not (isinstance(day, Day) and isinstance(day.problem, Problem)):
        raise ValueError(f"day must be a Day(problem, sampler), not {type(day).__name__}")


def check_sampler(sampler: Sampler | None) -> None:
    if sampler is not None and not callable(sampler):
        raise ValueError(f"a sampler must be a function (seed, now, revealed), not {sampler!r:.60}")


def check_fleet_travel(fleet: Array, travel: Travel) -> Array:
    """Return a checked copy of a fleet whose places `travel` must know."""
    check_travel(travel)
    fleet = check_fleet(fleet)
    for prefix in ("", "end_", "depot_"):
        check_locations(travel, fleet, "vehicle", prefix)
    profiles, profile = profile_count(travel), fleet["profile"]
    unknown = (profile < 0) | (profile >= profiles)
    refuse(unknown, "vehicle", "profile", profile, f"the travel has profiles 0 to {profiles - 1}")
    if travel.kind in (MATRIX, STREETS):
        way_home = minutes_between(travel, fleet["place"], fleet["end_place"], profile)
        cut_off = np.isinf(way_home) & (fleet["returns"] == ALWAYS)
        refuse(cut_off, "vehicle", "end_place", fleet["end_place"], "no road leads there")
    return fleet


def check_requests_fit(requests: Array, fleet: Array, travel: Travel) -> Array:
    """Return a checked copy of requests whose places, pins and loads must suit the others."""
    requests = check_requests(requests)
    check_size(requests, travel)
    check_locations(travel, requests, "request")
    pinned = requests["pinned"]
    unknown = (pinned < NONE) | (pinned >= len(fleet))
    refuse(unknown, "request", "pinned", pinned, f"there are {len(fleet)} vehicles")
    if (paired := requests["goods"] == PAIR).any():
        check_locations(travel, requests, "request", "pickup_", paired)
    if (requests["loads"] > 1).any() or (fleet["loads"] > 1).any():
        _check_dimensions(requests, fleet)
    return requests


def check_size(requests: Array, travel: Travel) -> None:
    """A search holds a matrix over the stops for each profile."""
    if len(requests) > MAX_REQUESTS:
        raise ValueError(f"{len(requests):,} requests are past the limit of {MAX_REQUESTS:,}")
    stops = len(requests) + np.count_nonzero(requests["goods"] == PAIR)
    if stops > (most := int(MAX_REQUESTS / profile_count(travel) ** 0.5)):
        raise ValueError(
            f"{stops:,} stops are past the limit of {most:,}; a pair has two, and the limit "
            "falls with the square root of the number of travel profiles"
        )


def _check_dimensions(requests: Array, fleet: Array) -> None:
    is_stated = loads(requests, "demand").any(axis=1) | requests["backhaul"].any(axis=1)
    for vehicle in np.flatnonzero(np.isfinite(loads(fleet, "capacity")).any(axis=1)):
        given, count = requests["loads"], fleet["loads"][vehicle]
        rule = f"vehicle {vehicle} has a capacity in {count}"
        refuse(is_stated & (given != count), "request", "the number of dimensions", given, rule)


def check_ids(ids: Iterable[object], count: int) -> tuple[RequestId, ...]:
    """Return `count` distinct ids as plain integers or strings."""
    plain: list[Any] = [given if type(given) in (int, str) else _plain(given) for given in ids]
    if len(plain) != count:
        raise ValueError(f"there are {count} requests but {len(plain)} ids")
    if len(set(plain)) < count:
        raise ValueError(f"the id {Counter(plain).most_common(1)[0][0]!r} is used twice")
    return tuple(plain)


def _plain(given: object) -> RequestId:
    if not isinstance(given, Integral | str):
        raise ValueError(f"an id must be a whole number or a string, not {given!r}")
    return int(given) if isinstance(given, Integral) else str(given)
