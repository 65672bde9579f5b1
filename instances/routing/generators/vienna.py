"""Days on a street network with far more requests than the fleet can serve.

See Zhang, Luo, Florio and Van Woensel, European Journal of Operational Research, 2023.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.records import DEFAULT_REQUEST, EARTH_RADIUS, Travel
from ...checks import real_number, whole_number
from ..problem import Day, Problem
from ..row_checks import MAX_REQUESTS
from ..rows import make_fleet
from ..streets.graph import Streets, streets_of
from ..streets.places import nearest_places
from .seeds import day_rng

KINDS = ("UTI", "CTI", "CTD")
HORIZON = 600.0  # minutes
# Longitude and latitude
_DEPOT = (16.438460, 48.178808)
_CENTRES, _RADIUS = ((16.443487, 48.249999), (16.315842, 48.192414)), 3.0  # km
_CLUSTERED = 0.5  # share of the requests
_SECOND_SHARE = (0.2, 0.8)  # of the clustered ones in CTD, as the day begins and as it ends
_SERVICE = (10.0, 2.5)  # mean and standard deviation


@dataclass(frozen=True, eq=False)
class ViennaModel:
    """A Poisson process of requests at the nodes of Vienna's streets. Calling it samples a future.

    In `UTI` all nodes are alike. In `CTI` half of the requests come from the nodes of two
    clusters. In `CTD` that half moves from the first cluster to the second through the day.
    """

    travel: Travel  # from `read_network`
    rate: float = 0.4  # requests a minute
    kind: str = "UTI"

    def __post_init__(self) -> None:
        streets = streets_of(self.travel)
        real_number("rate", self.rate, 0, MAX_REQUESTS // HORIZON)
        if self.kind not in KINDS:
            raise ValueError(f"kind must be one of {', '.join(KINDS)}, not {self.kind!r:.40}")
        if self.kind != "UTI" and not all(map(len, _regions(streets))):
            raise ValueError(f"{self.kind} needs nodes in each of Vienna's clusters, and outside")

    def __call__(self, seed: int, now: float, revealed: Array | None = None) -> Array:
        """Sample the requests that come in after `now`. They do not depend on earlier ones."""
        return self._after(np.random.default_rng(seed), now)

    def _after(self, rng: np.random.Generator, now: float) -> Array:
        left = max(HORIZON - now, 0.0)
        times = np.sort(HORIZON - left * rng.random(rng.poisson(self.rate * left)))
        return _drawn(self.travel, rng, times, self._places(rng, times))

    def _places(self, rng: np.random.Generator, times: Array) -> Array:
        if self.kind == "UTI":
            return rng.integers(len(self.travel.streets.ids), size=len(times))
        regions = first, second, _ = _regions(self.travel.streets)
        share = len(second) / (len(first) + len(second))
        if self.kind == "CTD":
            share = np.interp(times, (0, HORIZON), _SECOND_SHARE)
        clustered, in_second = rng.random((2, len(times)))
        region = np.where(clustered < _CLUSTERED, in_second < share, 2)
        places = np.empty(len(times), int)
        for number, nodes in enumerate(regions):
            places[region == number] = rng.choice(nodes, np.count_nonzero(region == number))
        return places


def vienna_day(model: ViennaModel, vehicles: int, seed: int = 0, known: int = 40) -> Day:
    """Draw a day from `model`, which is also its sampler, with `known` requests at the start."""
    if not isinstance(model, ViennaModel):
        raise ValueError(f"model must be a ViennaModel, not {model!r:.60}")
    rng, times = day_rng(seed), np.zeros(whole_number("known", known, 0, MAX_REQUESTS))
    places = rng.integers(len(model.travel.streets.ids), size=known)
    requests = np.concatenate([_drawn(model.travel, rng, times, places), model._after(rng, 0.0)])
    name = f"Vienna {model.rate:g}-{model.kind} {seed}"
    return on_vienna_fleet(requests.astype(DEFAULT_REQUEST.dtype), model, vehicles, name)


def on_vienna_fleet(requests: Array, model: ViennaModel, vehicles: int, name: str) -> Day:
    streets = model.travel.streets
    depot = streets.location(nearest_places(streets, *np.array(_DEPOT)[:, None])[0][0])
    fleet = make_fleet(vehicles, **depot, closes=HORIZON)
    return Day(Problem(requests, fleet, model.travel, name=name), model)


def vienna_requests(travel: Travel, times: Array, places: Array, service: Array) -> Array:
    """Only those known at the start must be served."""
    requests = DEFAULT_REQUEST.repeat(len(times))
    for name, values in travel.streets.location(places).items():
        requests[name] = values
    requests["reveal"], requests["service"], requests["required"] = times, service, times == 0
    return requests


def _drawn(travel: Travel, rng: np.random.Generator, times: Array, places: Array) -> Array:
    return vienna_requests(travel, times, places, np.abs(rng.normal(*_SERVICE, len(times))))


@lru_cache(1)
def _regions(streets: Streets) -> tuple[Array, Array, Array]:
    """Return the places of the first cluster, of the second, and all others."""

    def around(x: float, y: float) -> Array:
        degrees = np.hypot((streets.x - x) * np.cos(np.radians(y)), streets.y - y)
        return EARTH_RADIUS * np.radians(degrees) <= _RADIUS

    first, second = (around(*centre) for centre in _CENTRES)
    return np.flatnonzero(first), np.flatnonzero(second), np.flatnonzero(~(first | second))
