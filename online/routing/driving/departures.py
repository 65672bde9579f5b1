"""Beginning a leg: what it does to its vehicle, its request and the goods aboard."""

from typing import Any

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import is_plain
from ....kernels.routing.plans import joined
from ....kernels.routing.records import (
    BREAK,
    DEFAULT_VEHICLE,
    DELIVERY,
    FROM_DEPOT,
    LEG,
    NEVER,
    NONE,
    PAIR,
    PICKUP,
    RELOAD,
    RELOCATION,
    RETURN,
    TRIP,
)
from ....offline.homeward import direct_legs
from ....strategies.routing.records import CARRIED, DISPATCHED, OPEN, State
from ..tracking.progress import with_begun
from .cargo import collect, take_on
from .moves import break_leg, take_break

LOCATION: tuple[str, ...] = ("x", "y", "place")


class Departures:
    """A draft of the fields that change as vehicles set off."""

    def __init__(self, state: State) -> None:
        self.state, self.legs = state, list[np.void]()
        self.fleet, self.status, self.plan = (
            state.fleet.copy(),
            state.status.copy(),
            state.plan.copy(),
        )
        self.aboard = {
            request: (vehicle, since) for request, vehicle, since in state.aboard.tolist()
        }

    def changes(self) -> dict[str, Any]:
        return {
            "fleet": self.fleet,
            "status": self.status,
            "plan": self.plan,
            "aboard": np.array([(r, *carried) for r, carried in self.aboard.items()], CARRIED),
            "legs": joined(self.state.legs, np.array(self.legs, LEG)),
            "tracking": self.state.tracking and with_begun(self.state, self.legs),
        }

    def begin(self, leg: np.void) -> None:
        number, stop = int(leg["vehicle"]), leg["stop"]
        vehicle, free = self.fleet[number], leg["depart"]
        for _ in range(1 if stop == BREAK else leg["breaks"]):
            self.legs.append(break_leg(leg, vehicle, take_break(vehicle, free)))
            self.legs[-1]["request"], free = NONE, vehicle["ready"]
            self.legs[-1]["latest_depart"] = free  # A break that has begun keeps its end there.
        if stop == BREAK:
            return
        service = 0.0
        if stop == RETURN:
            vehicle["in_service"] = False
            if not self._is_driven(leg, vehicle):
                return
        else:
            if stop in (PICKUP, DELIVERY):
                service = self._serve(leg, vehicle)
            elif stop == RELOAD:
                service = self._reload(leg, vehicle)
            self._clock_in(leg, self.fleet[number : number + 1])
        if stop not in (PICKUP, DELIVERY):
            leg["request"] = NONE
        place_vehicle(vehicle, leg, leg["start"] + service)
        self.legs.append(leg)

    def _is_driven(self, leg: np.void, vehicle: np.void) -> bool:
        """Whether a return is a leg at all."""
        legs = self.state.legs
        has_moved = leg["distance"] > 0 or leg["vehicle"] in legs["vehicle"][legs["stop"] != BREAK]
        return bool(has_moved and leg["distance"] < np.inf and vehicle["returns"] != NEVER)

    def _serve(self, leg: np.void, vehicle: np.void) -> float:
        number = int(leg["request"])
        request, visit = self.state.requests[number], self.plan[number]
        picks_up = leg["stop"] == PICKUP and request["goods"] == PAIR
        vehicle["trip"] = max(visit["pickup" if picks_up else "position"] // TRIP, vehicle["trip"])
        vehicle["most_stops"], vehicle["fixed_cost"] = vehicle["most_stops"] - 1, 0.0
        # A margin may have planned the start before the opening.
        leg["start"] = max(leg["start"], request["pickup_opens" if picks_up else "opens"])
        pace = self.state.tracking.service_pace if self.state.tracking else 1.0
        if picks_up:
            self.aboard[number] = leg["vehicle"], leg["start"]
            return request["pickup_service"] * pace
        leg["loaded"] = self.aboard.pop(number, (NONE, NONE))[1]
        self.status[number], visit["vehicle"] = DISPATCHED, NONE
        take_on(vehicle, request)
        return request["service"] * pace

    def _reload(self, leg: np.void, vehicle: np.void) -> float:
        """Unload all that is not to be delivered, and load the goods of the next trip."""
        number, plan, first = int(leg["vehicle"]), self.plan, int(leg["request"])
        collect(vehicle, -vehicle["collected"])
        self.aboard = {
            request: carried
            for request, carried in self.aboard.items()
            if carried[0] != number or self.status[request] == OPEN
        }
        is_pickup = self.state.requests["goods"][first] == PAIR and first not in self.aboard
        vehicle["trip"] = plan["pickup" if is_pickup else "position"][first] // TRIP
        on_trip = (plan["vehicle"] == number) & (plan["position"] // TRIP == vehicle["trip"])
        for request in np.flatnonzero(on_trip & (self.state.requests["goods"] == FROM_DEPOT)):
            self.aboard.setdefault(int(request), (number, leg["start"]))
        vehicle["reloads"] -= vehicle["began"] < np.inf
        return vehicle["reload"]

    @staticmethod
    def _clock_in(leg: np.void, vehicles: Array) -> None:
        """Count a leg against its vehicle (1,). One without limits stays plain."""
        if vehicles["reloads"] < np.inf or not is_plain(vehicles):
            vehicles["began"] = np.minimum(vehicles["began"], leg["depart"])
            used = {
                "longest_distance": leg["distance"],
                "longest_drive": leg["driving"] + leg["jam"],
            }
            for limit, amount in used.items():
                vehicles[limit] = np.maximum(vehicles[limit] - amount, 0.0)


def drive_between(state: State, vehicle: int, origin: np.void, target: np.void) -> np.void:
    """Return the relocation of a vehicle that sets off from `origin` when it is next free."""
    trip = DEFAULT_VEHICLE.copy()
    for name in ("ready", "pace", "profile"):
        trip[name] = state.fleet[name][vehicle]
    for name in LOCATION:
        trip[name] = origin[name]
        trip[f"end_{name}"] = trip[f"depot_{name}"] = target[name]
    leg = direct_legs(trip, state.travel)[0]
    leg["vehicle"], leg["stop"] = vehicle, RELOCATION
    return leg


def place_vehicle(vehicle: np.void, leg: np.void, ready: float) -> None:
    """Put a row of the fleet at the end of a leg."""
    for name in LOCATION:
        vehicle[name] = leg[name]
    vehicle["ready"] = ready
