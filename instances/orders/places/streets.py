"""Orders on a street network, where each point is served from the nearest node."""

from dataclasses import replace

from ...checks import counted
from ...routing.streets.folders import NetworkSource, open_network
from ...routing.streets.places import FARTHEST, is_geographic
from ..options import Units
from .locating import GEOGRAPHIC, Places
from .roads import DEFAULT_SPEED, read_speed


def on_network(places: Places, network: NetworkSource, speed: float | None, units: Units) -> Places:
    """Return places with coordinates, with travel by the streets in place of their own."""
    given = None if speed is None else 60 * read_speed(speed, units)[0]
    travel = open_network(network, given, DEFAULT_SPEED)
    streets = travel.streets
    if not is_geographic(streets) and places.axes == GEOGRAPHIC:
        raise ValueError(
            "the orders have latitude and longitude, but the network is projected; give its nodes "
            "the columns lon and lat, or the orders its x and y"
        )
    km_an_hour = None if len(streets.minutes) else 60 * travel.speed
    pace = f"at {km_an_hour:g} km/h (see --speed)" if km_an_hour else "by the edges' own times"
    size = f"{counted(len(streets.ids), 'node')} and {counted(len(streets.km), 'arc')}"
    description = (
        f"streets of {size} in km, {pace}; each stop is at the nearest node within {FARTHEST:g} km"
    )
    return replace(
        places, travel=travel, distance_unit="km", description=description, speed=km_an_hour
    )
