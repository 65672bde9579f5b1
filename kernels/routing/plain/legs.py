"""The legs of a plain route, with their times."""

from typing import Any

from ...jit import Array, part, subroutine
from ..network import Network, drive_time
from ..records import DELIVERY, NONE, RETURN
from ..routes import Routes
from ..traffic import end_of_drive, has_traffic, start_of_drive, top_factor
from .routes import retime_route


@part
def write_legs(network: Network, routes: Routes, vehicle: int, legs: Array) -> int:
    """Write a route's legs, and return their number."""
    retime_route(network, routes, vehicle)
    count = routes.summary[vehicle]["size"] + 1
    for position in range(count):
        _describe(network, routes, vehicle, position, legs[position])
    return count


@subroutine
def write_first_leg(network: Network, routes: Routes, vehicle: int, leg: Any) -> None:
    retime_route(network, routes, vehicle)
    _describe(network, routes, vehicle, 0, leg)


@subroutine
def _describe(network: Network, routes: Routes, vehicle: int, position: int, leg: Any) -> None:
    origin, target = routes.stops[vehicle, position], routes.stops[vehicle, position + 1]
    node, traffic = network.nodes[target["node"]], network.traffic
    drive = drive_time(network, origin["node"], target["node"])
    leg["vehicle"] = vehicle
    leg["request"] = int(target["node"]) if position < routes.summary[vehicle]["size"] else NONE
    leg["stop"] = RETURN if leg["request"] == NONE else DELIVERY
    leg["driving"], leg["loaded"], leg["breaks"] = drive * top_factor(traffic), NONE, 0
    leg["x"], leg["y"], leg["place"] = node["x"], node["y"], node["place"]
    leg["distance"] = origin["leg"]
    leg["depart"] = max(origin["earliest_departure"], node["reveal"])
    leg["arrive"] = end_of_drive(traffic, leg["depart"], drive)
    leg["jam"] = leg["arrive"] - leg["depart"] - leg["driving"] if has_traffic(traffic) else 0.0
    leg["start"] = max(leg["arrive"], node["opens"])
    leg["latest_depart"] = start_of_drive(traffic, target["latest_start"], drive, 0.0)
