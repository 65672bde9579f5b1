"""One sampled future, solved again in each round under new prices.

The first vehicles leave now and the rest with the next wave, or later if a request's dispatch
window says so. The routing kernel's tolls carry the prices of sending and of holding a request.
"""

import numpy as np

from ...instances.waves.day import Waves
from ...kernels.jit import Array
from ...kernels.routing.plans import blank_plan, joined
from ...kernels.routing.records import LEG, NONE
from ...kernels.routing.search import insert_unserved, open_search, restart
from ...kernels.routing.timetable import first_legs
from .timing import copies, released

_SPARE_VEHICLES = 4


class Scenario:
    """The search of one scenario. It lives only within one decision."""

    def __init__(
        self, waves: Waves, wave: int, known: Array, must_go: Array, future: Array, rng: Array
    ) -> None:
        now, self.next_wave = waves.times[wave], waves.times[wave + 1]
        self.known = len(known)
        # Enough for routes of three stops. Only the vote rests on it, and not the routes sent.
        vehicles = int(must_go.sum()) // 3 + _SPARE_VEHICLES
        requests = released(waves, joined(known, future), self.next_wave)
        fleet = joined(
            copies(waves, now, vehicles),
            copies(waves, self.next_wave, len(requests) // 3 + vehicles),
        )
        network, self.search = open_search(
            requests, fleet, waves.travel, blank_plan(len(requests)), rng
        )
        tolls = np.zeros((len(requests), 2))
        tolls[self.known :, 0] = np.inf
        self.network = network._replace(tolls=tolls, second_class=vehicles)
        self.plan = blank_plan(len(requests))

    def reprice(self, prices: Array) -> None:
        """Charge `prices` (n,) for sending each open request, and mend the plan to suit."""
        tolls, plan = self.network.tolls, self.plan
        tolls[: self.known, 0], tolls[: self.known, 1] = (
            np.maximum(prices, 0),
            np.maximum(-prices, 0),
        )
        later = (plan["vehicle"] >= self.network.second_class).astype(int)
        plan["vehicle"][tolls[np.arange(len(plan)), later] == np.inf] = NONE
        restart(self.network, self.search, plan)
        insert_unserved(self.network, self.search)

    def vote(self) -> Array:
        """Take the search's best plan, and return which open requests (n,) it sends now."""
        self.plan = self.search.best.copy()
        self._move_whole_routes()
        vehicle = self.plan["vehicle"][: self.known]
        return (vehicle != NONE) & (vehicle < self.network.second_class)

    @property
    def mean_leg(self) -> float:
        return self.search.tally[0]["best_distance"] / len(self.plan)

    def _move_whole_routes(self) -> None:
        """Hold each route that can wait at no cost, and send each that is paid to go.

        Moving a few requests at a time, the search would seldom find either.
        """
        network, vehicle = self.network, self.plan["vehicle"]
        count, split = len(network.fleet), network.second_class
        legs = np.zeros((2, count), LEG)
        first_legs(network, self.search, len(vehicle), legs)
        sending, holding = (
            np.bincount(vehicle + 1, tolls, count + 1)[1:] for tolls in network.tolls.T
        )
        used, early = legs[0]["request"] != NONE, np.arange(count) < split
        can_wait = legs[0]["latest_depart"] >= self.next_wave
        label = np.append(np.arange(count), NONE)
        for side, better in ((early, can_wait & (holding <= sending)), (~early, sending < holding)):
            for source, target in zip(
                np.flatnonzero(used & side & better), np.flatnonzero(~used & ~side), strict=False
            ):
                label[source] = target
        vehicle[:] = label[vehicle]
