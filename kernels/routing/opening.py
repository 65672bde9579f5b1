"""Setting up a search, on the plain kernels if the problem allows it."""

import numpy as np

from ..jit import Array, kernel
from .fields import is_rich
from .network import Network, build_network
from .plain.routes import empty_routes
from .plans import blank_plan
from .records import DEFAULT_REQUEST, MATRIX, PAIR, REQUEST, STREETS, VEHICLE, Travel
from .rich.network import build_rich_network
from .rich.routes import empty_rich_routes
from .search import Search, new_search


def open_search(
    requests: Array, fleet: Array, travel: Travel, plan: Array, rng: Array, rich: bool = False
) -> tuple[Network, Search]:
    """Set up a search that starts from what still fits of `plan`."""
    travel = for_kernels(travel, requests, fleet)
    if not (rich or is_rich(requests, fleet)):
        return open_plain(requests, fleet, travel, plan, rng)
    words = fleet[:, None].view(np.int64)
    return _open_rich(requests, fleet, np.ascontiguousarray(words), travel, plan, rng)


def open_blank(
    requests: Array, fleet: Array, travel: Travel, rich: bool = False
) -> tuple[Network, Search]:
    """Set up a search that serves nothing, only to read distances and times from it."""
    nothing, rng = blank_plan(len(requests)), np.zeros(1, np.uint64)
    return open_search(requests.copy(), fleet.copy(), travel, nothing, rng, rich)


def interpreted_blank(travel: Travel, rich: bool) -> tuple[Network, Search]:
    """Set up a search over nothing, in Python. Kernels can be compiled for its types at once."""
    nobody, no_fleet, rng = np.zeros(0, REQUEST), np.zeros(0, VEHICLE), np.zeros(1, np.uint64)
    if rich:
        network = build_rich_network(nobody, no_fleet, np.zeros((0, 0), np.int64), travel)
    else:
        network = build_network(nobody, no_fleet, travel)
    routes = (empty_rich_routes if rich else empty_routes)(network)
    return network, new_search(network, routes, blank_plan(0), rng)


def distances_among(locations: Array, travel: Travel) -> Array:
    """Return the matrix of distances among records that have an `x`, a `y` and a `place`."""
    rows = DEFAULT_REQUEST.repeat(len(locations))
    for name in ("x", "y", "place"):
        rows[name] = locations[name]
    return open_blank(rows, np.zeros(0, VEHICLE), travel)[0].distance


def for_kernels(travel: Travel, requests: Array, fleet: Array) -> Travel:
    """Turn streets into matrices that hold every place of these requests and vehicles."""
    if travel.kind != STREETS:
        return travel
    stops = requests["place"], requests["pickup_place"][requests["goods"] == PAIR]
    places = np.concatenate([*stops, fleet["place"], fleet["end_place"], fleet["depot_place"]])
    distance, duration, rows = travel.streets.among(places)
    return travel._replace(
        kind=MATRIX, distance=distance, duration=duration, rows=rows, streets=None
    )


@kernel
def open_plain(
    requests: Array, fleet: Array, travel: Travel, plan: Array, rng: Array
) -> tuple[Network, Search]:
    network = build_network(requests, fleet, travel)
    return network, new_search(network, empty_routes(network), plan, rng)


@kernel
def _open_rich(
    requests: Array, fleet: Array, fleet_words: Array, travel: Travel, plan: Array, rng: Array
) -> tuple[Network, Search]:
    network = build_rich_network(requests, fleet, fleet_words, travel)
    return network, new_search(network, empty_rich_routes(network), plan, rng)
