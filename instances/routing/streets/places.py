"""Finding places on the streets: by node id, by coordinates, and for sampled requests."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ....kernels.jit import Array
from ....kernels.routing.records import EARTH_RADIUS, NONE, PAIR, Travel
from ...checks import positive_number
from ..row_checks import MAX_VALUE, refuse
from .graph import Streets, streets_of
from .known import known_places

FARTHEST = 1.0  # km from a node, past which a point is not on the map
# A degree is longer than this wherever there are streets, and the unit of a plane is shorter.
_LEAST_DEGREE = 10.0  # km


def street_places(
    travel: Travel,
    nodes: ArrayLike | None = None,
    *,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    within: float = FARTHEST,
) -> dict[str, Array]:
    """Return the `x`, `y` and `place` of nodes, as `make_requests` and `make_fleet` take them.

    Args:
        nodes: Their ids. `travel.streets.ids[place]` leads back from a place to its id.
        x, y: Or points, each of which goes to the nearest node of the network's main part: the
            largest in which every node can be reached from every other.
        within: How many km a point may be from that node.
    """
    streets = streets_of(travel)
    if (nodes is None) == (x is None) or (x is None) != (y is None):
        raise ValueError("give either nodes, or both x and y")
    if nodes is not None:
        ids = np.asarray(nodes)
        if ids.dtype.kind not in "iu" and ids.size:
            raise ValueError(f"nodes must be whole numbers, not {nodes!r:.60}")
        places = streets.places_of(ids.astype(np.int64))
        if (unknown := ids[places == NONE]).size:
            raise ValueError(f"the network has no node {unknown[0]}")
        return streets.location(places)
    east, north = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    for name, values in (("x", east.ravel()), ("y", north.ravel())):
        refuse(~(np.abs(values) <= MAX_VALUE), "point", name, values, "must be a finite number")
    places, km = nearest_places(streets, east.ravel(), north.ravel())
    rule = f"must be within {positive_number('within', within):g}"
    refuse(km > within, "point", "the distance in km to the streets", km, rule)
    return streets.location(places.reshape(east.shape))


def nearest_places(streets: Streets, x: Array, y: Array) -> tuple[Array, Array]:
    """Return the node of the main part that is nearest to each point, and how many km off."""
    main, tree, scale = _index(streets)
    apart, nearest = tree.query(_in_space(x, y, scale))
    if scale is None:
        apart = 2 * EARTH_RADIUS * np.arcsin(np.minimum(apart / (2 * EARTH_RADIUS), 1.0))
    return main[nearest], apart


def least_minutes(travel: Travel, origin: Array, target: Array) -> Array:
    """Return the time in a straight line at the top speed, between places that broadcast."""
    streets, scale = travel.streets, _index(travel.streets)[2]
    here, there = (_in_space(streets.x[p], streets.y[p], scale) for p in (origin, target))
    timed = np.flatnonzero(streets.minutes)
    speed = (streets.km[timed] / streets.minutes[timed]).max(initial=0.0) or travel.speed
    return np.linalg.norm(there - here, axis=-1) / speed


def is_geographic(streets: Streets) -> bool:
    """Whether x and y are longitude and latitude."""
    return _index(streets)[2] is None


def move_to_stand_ins(sampled: Array, travel: Travel) -> None:
    """Move sampled requests, in place, to the few nodes whose paths are kept for them."""
    if travel.streets is None or len(sampled) == 0:
        return
    stand_ins = known_places(travel.streets).stand_ins
    for prefix, among in (("", slice(None)), ("pickup_", sampled["goods"] == PAIR)):
        places = stand_ins[sampled[prefix + "place"][among]]
        moves = places != sampled[prefix + "place"][among]
        rows = np.arange(len(sampled))[among][moves]
        for name, values in travel.streets.location(places[moves]).items():
            sampled[prefix + name][rows] = values


@lru_cache(1)
def _index(streets: Streets) -> tuple[Array, Any, float | None]:
    from scipy.spatial import KDTree

    if np.isnan(streets.x + streets.y).any():
        raise ValueError("the network's nodes need x and y, for points to be placed on it")
    main, scale = known_places(streets).main_part, _km_a_unit(streets)
    return main, KDTree(_in_space(streets.x[main], streets.y[main], scale)), scale


def _km_a_unit(streets: Streets) -> float | None:
    """Return the scale of plane coordinates as the arcs show it, or None for degrees."""
    x, y = streets.x, streets.y
    spans = np.hypot(x[streets.head] - x[streets.tail], y[streets.head] - y[streets.tail])
    telling = (spans > 0) & (streets.km > 0)
    scale = float(np.median(streets.km[telling] / spans[telling])) if telling.any() else None
    may_be_degrees = np.abs(x).max() <= 180 and np.abs(y).max() <= 90
    return None if may_be_degrees and (scale or np.inf) > _LEAST_DEGREE else scale or 1.0


def _in_space(x: Array, y: Array, scale: float | None) -> Array:
    if scale is not None:
        return scale * np.stack([x, y], -1)
    east, north = np.radians(x), np.radians(y)
    ring = np.cos(north)
    return EARTH_RADIUS * np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)], -1)
