"""Each vehicle's way straight to its end."""

import numpy as np

from ..instances.routing.row_checks import refuse
from ..kernels.jit import Array
from ..kernels.routing.network import TOLERANCE
from ..kernels.routing.opening import open_blank
from ..kernels.routing.records import LEG, REQUEST, Travel
from ..kernels.routing.timetable import first_legs


def direct_legs(fleet: Array, travel: Travel) -> Array:
    """Return each vehicle's leg (V,) from where it is straight to its end."""
    legs = np.zeros((2, len(fleet)), LEG)
    first_legs(*open_blank(np.zeros(0, REQUEST), fleet, travel), 0, legs)
    return legs[0]


def late_home(fleet: Array, travel: Travel) -> Array:
    """Mark the vehicles in service that cannot reach their ends in time by the direct road."""
    arrive = direct_legs(fleet, travel)["arrive"]
    return fleet["in_service"] & ((arrive > fleet["closes"] + TOLERANCE) | np.isinf(arrive))


def check_homeward(fleet: Array, travel: Travel) -> None:
    rule = "it cannot drive from its start to its end by then"
    refuse(late_home(fleet, travel), "vehicle", "closes", fleet["closes"], rule)
