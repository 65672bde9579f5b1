"""What describes a routing problem: flat arrays with one named row for each request or vehicle.

Times, distances and loads are in any consistent units.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import frozen
from ..jit import Array

NONE = -1  # in place of a vehicle, request or matrix row

LOADS = 4  # dimensions of a load, at most
WINDOWS = 4  # of one stop, at most
BREAKS = 4  # of one vehicle, at most

# Where a request's goods come from. ABOARD ones are on the pinned vehicle, in a live state.
ON_BOARD, FROM_DEPOT, TO_DEPOT, PAIR, ABOARD = range(5)
# When a vehicle drives to its end.
ALWAYS, IF_USED, NEVER = range(3)
# What a leg leads to. RELOAD and BREAK are pauses.
RETURN, DELIVERY, PICKUP, RELOAD, BREAK, RELOCATION = range(6)


def _default(*fields: tuple[str, Any, Any]) -> Array:
    """Return a record (1,) with these names, types and default values."""
    row = np.zeros(1, np.dtype([(name, kind) for name, kind, _ in fields], align=True))
    for name, _, value in fields:
        row[name] = value
    return frozen(row)


DEFAULT_REQUEST = _default(
    ("x", "f8", 0),  # longitude in degrees on the sphere; only drawn when there is a matrix
    ("y", "f8", 0),  # latitude
    ("reveal", "f8", 0),  # no vehicle leaves toward the request, or loads it, before this time
    ("opens", "f8", 0),  # service starts within [opens, closes]
    ("closes", "f8", np.inf),
    ("service", "f8", 0),  # duration
    ("demand", "f8", 0),
    ("dispatch_opens", "f8", 0),  # its route leaves, or its goods are loaded, within this window
    ("dispatch_closes", "f8", np.inf),
    ("place", "i4", NONE),  # row of the travel matrices, or of the streets' nodes
    ("pinned", "i4", NONE),  # the only vehicle that may serve it
    ("required", "?", True),  # served before any number of optional requests
    ("loads", "i1", 1),  # how many dimensions its demand was given in
    # A request that keeps the defaults from here to `value` is plain.
    ("goods", "i2", ON_BOARD),
    ("pickup_place", "i4", NONE),  # the first stop of a PAIR; the fields above are its second
    ("pickup_x", "f8", 0),
    ("pickup_y", "f8", 0),
    ("pickup_opens", "f8", 0),
    ("pickup_closes", "f8", np.inf),
    ("pickup_service", "f8", 0),
    ("longest_ride", "f8", np.inf),  # from the end of the pickup to the start of the delivery
    ("more_demand", ("f8", LOADS - 1), 0),  # in the further dimensions
    ("backhaul", ("f8", LOADS), 0),  # taken from its last stop to the depot
    ("gaps", ("f8", (WINDOWS - 1, 2)), 0),  # between its windows, in order: (from, to)
    ("pickup_gaps", ("f8", (WINDOWS - 1, 2)), 0),
    ("most_late", "f8", 0),  # how long after `closes` service may still start
    ("late_cost", "f8", 0),  # for each unit of time past `closes`
    ("wait_cost", "f8", 0),  # for each unit of time from `reveal` or `opens` to its last stop
    ("skills", "i8", 0),  # a bit for each that it needs
    ("priority", "i8", 0),  # a greater total of it is served before a greater number
    ("value", "f8", np.inf),  # what leaving it unserved costs; inf if it has no price
)

DEFAULT_VEHICLE = _default(
    ("x", "f8", 0),  # where its route starts
    ("y", "f8", 0),
    ("end_x", "f8", 0),  # where its route ends
    ("end_y", "f8", 0),
    ("ready", "f8", 0),  # earliest departure from the start
    ("closes", "f8", np.inf),  # latest arrival at the end
    ("capacity", "f8", np.inf),  # less what visits have used up or collected
    ("place", "i4", NONE),  # rows of the travel matrices
    ("end_place", "i4", NONE),
    ("in_service", "?", True),  # if not, it takes no request and has no route
    ("loads", "i1", 1),  # how many dimensions its capacity was given in
    ("trip", "i2", 0),  # stops at the depot that it has made
    ("depot_place", "i4", NONE),  # where it loads and unloads
    ("depot_x", "f8", 0),
    ("depot_y", "f8", 0),
    ("reload", "f8", 0),  # how long a stop there takes
    ("reloads", "f8", np.inf),  # how many it may still make, besides a first one where it starts
    ("skills", "i8", 0),  # a bit for each that it has
    # A vehicle that keeps the defaults from here on is plain.
    ("returns", "i4", ALWAYS),
    ("profile", "i4", 0),  # which of the travel matrices it drives by
    ("pace", "f8", 1),  # multiplies its driving times
    ("more_capacity", ("f8", LOADS - 1), np.inf),  # in the further dimensions
    ("collected", ("f8", LOADS), 0),  # the room that its next stop at the depot frees
    ("began", "f8", np.inf),  # when it set to work, if it has and that matters
    ("longest_time", "f8", np.inf),  # from then to the end of its route
    ("longest_drive", "f8", np.inf),  # time at the wheel; this and the next two count down
    ("longest_distance", "f8", np.inf),
    ("most_stops", "f8", np.inf),  # at requests
    ("breaks", ("f8", (BREAKS, 3)), 0),  # those still due, in order: (length, opens, closes)
    ("fixed_cost", "f8", 0),  # if it serves a request
    ("distance_cost", "f8", 1),  # for each unit
    ("time_cost", "f8", 0),  # for each unit of working time
    ("driving_cost", "f8", 0),  # for each unit of time at the wheel
)

REQUEST, VEHICLE = DEFAULT_REQUEST.dtype, DEFAULT_VEHICLE.dtype

# A plan has one visit for each request. Positions order a vehicle's stops, and may have gaps. Those
# of a stop that follows k stops at the depot, counting from the day's start, lie in the k-th TRIP.
VISIT = np.dtype([("vehicle", "i4"), ("position", "i4"), ("pickup", "i4")])
TRIP = 2**15

LEG = np.dtype(
    [
        ("vehicle", "i4"),
        ("request", "i4"),  # the one that it serves, or else the next on its route, or NONE
        ("place", "i4"),  # where it leads
        ("x", "f8"),
        ("y", "f8"),
        ("depart", "f8"),
        ("arrive", "f8"),
        ("start", "f8"),  # of service
        ("latest_depart", "f8"),  # for the rest of its route to be in time
        ("distance", "f8"),
        ("driving", "f8"),  # time at the wheel, at a traffic factor of 1
        ("jam", "f8"),  # what traffic adds to that
        ("loaded", "f8"),  # when a delivery's goods came aboard, or NONE
        ("stop", "i4"),  # what it leads to
        ("breaks", "i4"),  # how many it takes on the way
    ],
    align=True,
)

# A stretch of time with one speed on all roads. A table ends with the first period of its next lap.
PERIOD = np.dtype(
    [
        ("begins", "f8"),
        ("factor", "f8"),  # on the speed
        ("share", "f8"),  # that factor over the table's greatest
        ("covered", "f8"),  # the sum of the share over the time before it begins
    ]
)

PLANE, SPHERE, MATRIX, STREETS = range(4)
EARTH_RADIUS = 6371.0088  # mean, in km


class Travel(NamedTuple):
    """How far apart places are. Made by `plane_travel`, `matrix_travel` and their like.

    Kernels never see STREETS: a search opens on the matrices among the places that it needs.
    """

    kind: int  # PLANE, SPHERE, MATRIX or STREETS
    speed: float  # distance per unit of time; 1 where times are given
    distance: Array  # (profiles * places, places), inf where there is no road; or (0, 0)
    duration: Array  # likewise
    rows: Array = frozen(np.zeros(0, np.int32))  # of the matrices, by place; or (0,) if the same
    streets: Any = None  # of STREETS: the graph, whose `among(places)` gives the three above
    traffic: Any = None  # (periods + 1,) PERIOD, from `with_traffic`
    # Of a PLANE that stands for a large file's matrix: the steps in one unit of distance, if any,
    # and the share of a step that is added before truncating
    rounding: tuple[float, float] = (0.0, 0.0)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle_travel, tuple(self)


def _unpickle_travel(*fields: Any) -> Travel:
    # A pickle may drop the read-only flag, and Numba would compile again for the writable type.
    return Travel._make(frozen(f) if isinstance(f, np.ndarray) else f for f in Travel(*fields))
