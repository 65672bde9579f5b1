"""What a rich route caches at each stop, and for the whole."""

from typing import Any, NamedTuple

import numpy as np

from ...jit import Array, part
from ..records import BREAKS, LOADS

STOP = np.dtype(
    [
        ("node", "u4"),
        ("breaks", "u2"),  # taken before service here starts
        ("trip_end", "u2"),  # the last position before the next reload, or before the end
        ("leg", "f8"),  # cost of driving to the next stop
        ("earliest_departure", "f8"),
        ("latest_start", "f8"),  # by the windows alone, so a bound where other rules apply
        ("drive", "f8"),  # time to the next stop, at top speed
        ("opens", "f8"),  # its window, held back for goods, rides and working time
        ("closes", "f8"),
        ("service", "f8"),
        ("elapsed", "f8"),  # driving and service from the route's departure to this stop's
        ("room", "f8", LOADS),  # as the vehicle leaves
    ],
    align=True,
)

ROUTE = np.dtype(
    [
        ("size", "i8"),  # stops, with pickups and reloads
        ("reloads", "i8"),
        ("fault", "i8"),  # the position at which a rule was found broken
        ("distance", "f8"),  # its whole cost
        ("duration", "f8"),  # working time that is still to come
        ("put_off", "f8"),  # how much later than it could the vehicle leaves, to save on that
        ("jam", "f8"),  # what traffic adds to its time at the wheel, where that matters
    ]
)

# The earliest that a vehicle can be somewhere with so many breaks taken, and before which stops.
LABEL = np.dtype([("time", "f8"), ("positions", "i8", BREAKS)])


class RichRoutes(NamedTuple):
    """`Routes`, with scratch space. The last row of `stops` is for trials."""

    stops: Array
    summary: Array
    vehicle_of: Array
    frontier: Array
    trial: Array  # (1,) ROUTE
    position: Array  # (nodes,) of each pickup, on the route that was last measured
    labels: Array  # (BREAKS + 1,) LABEL
    detours: Array  # (stops + 2,)


@part
def start_of(stop: Any) -> float:
    return stop["earliest_departure"] - stop["service"]
