"""What describes a routing problem: flat arrays with one named row for each request or vehicle.

Times, distances and loads are in any consistent units.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import frozen
from ..jit import Array

NONE = -1  # in place of a vehicle, request or matrix row

REQUEST = np.dtype(
    [
        ("x", "f8"),  # longitude in degrees on the sphere; only drawn when there is a matrix
        ("y", "f8"),  # latitude
        ("reveal", "f8"),  # no vehicle leaves toward the request before this time
        ("opens", "f8"),  # service starts within [opens, closes]
        ("closes", "f8"),
        ("service", "f8"),  # duration
        ("demand", "f8"),
        ("dispatch_opens", "f8"),  # its whole route leaves within [dispatch_opens, dispatch_closes]
        ("dispatch_closes", "f8"),
        ("place", "i4"),  # row of the travel matrices, or NONE
        ("pinned", "i4"),  # the only vehicle that may serve it, or NONE
        ("required", "?"),  # served before any number of optional requests
    ],
    align=True,
)

VEHICLE = np.dtype(
    [
        ("x", "f8"),  # where its route starts
        ("y", "f8"),
        ("end_x", "f8"),  # where its route ends
        ("end_y", "f8"),
        ("ready", "f8"),  # earliest departure from the start
        ("closes", "f8"),  # latest arrival at the end
        ("capacity", "f8"),  # still free
        ("place", "i4"),  # rows of the travel matrices, or NONE
        ("end_place", "i4"),
        ("in_service", "?"),  # if not, it takes no request and has no route
    ],
    align=True,
)

# A plan has one visit for each request. Positions order a vehicle's visits, and may have gaps.
VISIT = np.dtype([("vehicle", "i4"), ("position", "i4")])

LEG = np.dtype(
    [
        ("vehicle", "i4"),
        ("request", "i4"),  # NONE for a relocation or the return
        ("place", "i4"),  # where it leads
        ("x", "f8"),
        ("y", "f8"),
        ("depart", "f8"),
        ("arrive", "f8"),
        ("start", "f8"),  # of service
        ("latest_depart", "f8"),  # for the rest of its route to be in time
        ("distance", "f8"),
    ],
    align=True,
)

PLANE, SPHERE, MATRIX = range(3)
EARTH_RADIUS = 6371.0088  # mean, in km


class Travel(NamedTuple):
    """How far apart places are. Made by `plane_travel`, `sphere_travel` or `matrix_travel`."""

    kind: int  # PLANE, SPHERE or MATRIX
    speed: float  # distance per unit of time; unused with matrices
    distance: Array  # (places, places), inf where there is no road; (0, 0) without matrices
    duration: Array  # likewise

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle_travel, tuple(self)


def _unpickle_travel(kind: int, speed: float, distance: Array, duration: Array) -> Travel:
    # A pickle may drop the read-only flag, and Numba would compile again for the writable type.
    return Travel(kind, speed, frozen(distance), frozen(duration))
