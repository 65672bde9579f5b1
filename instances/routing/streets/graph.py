"""A directed graph of streets, in km and minutes. A place is a row of its nodes."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....kernels.arrays import frozen
from ....kernels.jit import Array
from ....kernels.routing.records import NONE, STREETS, Travel
from ...checks import positive_number
from ..row_checks import MAX_VALUE, refuse
from .known import Matrices, known_places

# The arrays that make up a graph, as files store them.
ARRAYS = {
    "ids": "i8",
    "x": "f8",
    "y": "f8",
    "tail": "i4",
    "head": "i4",
    "km": "f8",
    "minutes": "f8",
}


@dataclass(frozen=True)
class Streets:
    """Graphs with the same content are equal, so that copies share the paths already found."""

    ids: Array = field(compare=False)  # (nodes,) ascending
    x: Array = field(compare=False)  # (nodes,) NaN if not known
    y: Array = field(compare=False)
    tail: Array = field(compare=False)  # (arcs,) the place that each leads from
    head: Array = field(compare=False)  # and to
    km: Array = field(compare=False)  # (arcs,) rounded by `summable`
    minutes: Array = field(compare=False)  # likewise; or (0,) if all are driven at one speed
    digest: str = field(init=False)

    def __post_init__(self) -> None:
        digest = hashlib.sha256()
        for name, kind in ARRAYS.items():
            values = frozen(np.array(getattr(self, name), kind, order="C"))
            object.__setattr__(self, name, values)
            digest.update(repr(values.shape).encode() + values.tobytes())
        object.__setattr__(self, "digest", digest.hexdigest())
        _check(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Streets, tuple(getattr(self, name) for name in ARRAYS)

    def among(self, places: Array) -> Matrices:
        """Return matrices that hold the quickest paths between these places, and others."""
        return known_places(self).among(places)

    def places_of(self, ids: Array) -> Array:
        """Return the place of each node id, or NONE."""
        return find(self.ids, ids)

    def location(self, places: Array) -> dict[str, Array]:
        return {"x": self.x[places], "y": self.y[places], "place": places}


def on_streets(streets: Streets, speed: float) -> Travel:
    """Travel at `speed` km a minute, which is 1 if the arcs have their own minutes."""
    empty = frozen(np.zeros((0, 0)))
    return Travel(STREETS, positive_number("speed", speed), empty, empty, streets=streets)


def streets_of(travel: Travel) -> Streets:
    if not (isinstance(travel, Travel) and isinstance(travel.streets, Streets)):
        raise ValueError("travel must be made by street_travel or read_network")
    return travel.streets


def find(ascending: Array, ids: Array) -> Array:
    """Return the index of each id, or NONE."""
    index = np.minimum(np.searchsorted(ascending, ids), len(ascending) - 1)
    return np.where(ascending[index] == ids, index, NONE)


def summable(weights: Array) -> Array:
    """Round to the last bit of their total, so that every sum of them is exact.

    A path then has one length, whether it was found from its start or from its end.
    """
    unit = np.spacing(2 * weights.sum())
    return np.round(weights / unit) * unit


def _check(streets: Streets) -> None:
    nodes, arcs = streets.ids.size, streets.km.size
    if not (
        streets.ids.shape == streets.x.shape == streets.y.shape == (nodes,)
        and streets.tail.shape == streets.head.shape == streets.km.shape == (arcs,)
        and streets.minutes.shape in ((0,), (arcs,))
    ):
        raise ValueError("the arrays of the streets do not fit together")
    if nodes == 0 or (streets.ids[1:] <= streets.ids[:-1]).any():
        raise ValueError("streets need one or more nodes, with ascending ids")
    for name in ("tail", "head"):
        ends = getattr(streets, name)
        refuse((ends < 0) | (ends >= nodes), "arc", name, ends, f"there are {nodes} nodes")
    for name in ("km", "minutes"):
        weights = getattr(streets, name)
        valid = (weights >= 0) & (weights <= MAX_VALUE)
        refuse(~valid, "arc", name, weights, f"must be a number from 0 to {MAX_VALUE:g}")
