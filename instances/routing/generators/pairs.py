"""Courier days with pickups and deliveries, by the rules of the Rnd8 days.

See Mitrović-Minić, Krishnamurti and Laporte, Transportation Research B 38, 2004.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ....kernels.jit import Array
from ...checks import whole_number
from ..problem import Day, Problem
from ..row_checks import MAX_REQUESTS
from ..rows import make_fleet, make_requests
from ..travel import plane_travel
from .seeds import day_rng

# In km and minutes, at 1 km a minute.
DEPOT, SIDE, HORIZON = (20.0, 30.0), 60.0, 600.0
# The three kinds of request, the most urgent first.
_DUE_WITHIN = np.array([60.0, 120.0, 240.0])
_SHARES = np.array([0.28, 0.30, 0.42])
_LONGEST_RIDE = np.array([30.0, 90.0, 180.0])
_LONGEST_REACH = np.array([45.0, 105.0, 210.0])  # from the depot, by way of the pickup
_LAST_CALL = HORIZON - _DUE_WITHIN
# The published fleets. Sizes between them are interpolated.
_SIZES, _FLEETS = (0, 100, 500, 1000), (5, 20, 60, 80)

_BLANK = make_requests(0, 0, pickup_x=0, pickup_y=0)


@dataclass(frozen=True)
class PairModel:
    """The distribution of Rnd8 days of one size. Calling it samples a future.

    Requests come at even intervals over nine hours, and are due within one, two or four.
    """

    requests: int = 100

    def __post_init__(self) -> None:
        whole_number("requests", self.requests, 0, MAX_REQUESTS // 2)

    def __call__(self, seed: int, now: float, revealed: Array | None = None) -> Array:
        """Sample the requests that come in after `now`. They do not depend on earlier ones."""
        times = self._times()
        return _pairs(np.random.default_rng(seed), times[times > now])

    def _times(self) -> Array:
        return np.arange(self.requests) * _LAST_CALL[0] // max(self.requests, 1)


def pair_day(model: PairModel = PairModel(), seed: int = 0) -> Day:
    """Draw a day from `model`, which is also its sampler.

    >>> problem = pair_day(PairModel(500), seed=1).problem
    >>> len(problem.requests), len(problem.fleet)
    (500, 60)
    """
    if not isinstance(model, PairModel):
        raise ValueError(f"model must be a PairModel, not {model!r}")
    return on_pair_fleet(_pairs(day_rng(seed), model._times()), f"pair day {seed}")


def on_pair_fleet(requests: Array, name: str) -> Day:
    """Give requests the fleet and sampler for their number."""
    vehicles = round(np.interp(len(requests), _SIZES, _FLEETS))
    # The day's end does not bind the way home. Only requests that break the rules move this time.
    way_home = np.hypot(requests["x"] - DEPOT[0], requests["y"] - DEPOT[1])
    latest = requests["closes"] + requests["service"] + way_home
    fleet = make_fleet(vehicles, *DEPOT, closes=latest.max(initial=HORIZON + _LONGEST_REACH[-1]))
    return Day(Problem(requests, fleet, plane_travel(), name=name), PairModel(len(requests)))


def _pairs(rng: np.random.Generator, times: Array) -> Array:
    bounds = _kind_chances()[(times[:, None] >= _LAST_CALL[1:]).sum(axis=1)].cumsum(axis=1)
    kind = (rng.random((len(times), 1)) >= bounds[:, :-1]).sum(axis=1)
    pickup, delivery = _places(rng, kind)
    ride, due = np.ceil(np.abs(delivery - pickup)), times + _DUE_WITHIN[kind]
    requests = _BLANK.repeat(len(times))
    requests["pickup_x"], requests["pickup_y"] = np.real(pickup), np.imag(pickup)
    requests["x"], requests["y"] = np.real(delivery), np.imag(delivery)
    requests["reveal"] = requests["pickup_opens"] = times
    requests["pickup_closes"], requests["opens"], requests["closes"] = due - ride, times + ride, due
    return requests


@cache
def _kind_chances() -> Array:
    """Return the chance (periods, kinds) of each kind, between one last call and the next.

    Each kind, from the least urgent, takes its share evenly from what the others have left.
    """
    lengths = np.diff(_LAST_CALL[::-1], prepend=0) / _LAST_CALL[0]
    chances = np.zeros((len(lengths), len(_SHARES)))
    for periods, kind in enumerate(reversed(range(len(_SHARES))), 1):
        left = 1 - chances[:periods].sum(axis=1)
        chances[:periods, kind] = left * _SHARES[kind] / (left @ lengths[:periods])
    return chances


def _places(rng: np.random.Generator, kind: Array) -> tuple[Array, Array]:
    """Return pickups and deliveries as x + iy: anywhere, or if too far, where none can be."""

    def within(radius: Array) -> Array:
        area, turn = rng.random((2, len(radius)))
        return radius * np.sqrt(area) * np.exp(2j * np.pi * turn)

    depot, longest, reach = complex(*DEPOT), _LONGEST_RIDE[kind], _LONGEST_REACH[kind]
    pickup, delivery = rng.uniform(0, SIDE, (2, 2 * len(kind))).view(complex)
    ride = np.abs(delivery - pickup)
    far = (ride > longest) | (np.abs(pickup - depot) + ride > reach)
    pickup[far] = depot + within((reach - longest)[far])
    delivery[far] = pickup[far] + within(longest[far])
    return pickup, delivery
