"""The simulator's side of a day: how long things really take, and the drivers who report that.

No state holds any of this. A state learns of a duration only from the report at its end.
"""

import hashlib
from statistics import NormalDist

import numpy as np

from ....instances.routing.problem import Problem
from ....instances.routing.timing import Timing
from ....kernels.jit import Array
from ....kernels.routing.records import BREAK, NONE, PICKUP, RELOAD
from ....offline.risk.course import course_of
from ....offline.risk.factors import Paces, prior_factors
from ....strategies.routing.records import State
from ..driving.departures import LOCATION
from .progress import tracking_of
from .reports import report_arrival, report_finish
from .timeline import drive_around, expectations, retime


class Truth:
    """One day's factors on durations. Each depends on the seed, the day's name and what it is for.

    So every strategy meets the same ones, and they share no stream with a state's draws.
    """

    def __init__(self, timing: Timing, seed: int, name: str) -> None:
        self.timing, self.factors = timing, prior_factors(timing)
        self.key = "real durations", seed, name

    def drive(self, what: object) -> float:
        day, own = self._normal("drives"), self._normal("drive", what)
        return float(self.factors.drive.at(day, own))

    def service(self, what: object) -> float:
        day, own = self._normal("services"), self._normal("service", what)
        return float(self.factors.service.at(day, own))

    def _normal(self, *what: object) -> float:
        digest = hashlib.blake2b(repr((self.key, what)).encode(), digest_size=6).digest()
        return NormalDist().inv_cdf((int.from_bytes(digest) + 0.5) / 2**48)


class Drivers:
    """They drive the legs that they are sent on, and report each arrival and finish on the dot."""

    def __init__(self, truth: Truth, fleet: Array) -> None:
        self.truth, self.factors = truth, list[tuple[float, float]]()
        self.places, self.reloads = fleet[list(LOCATION)].tolist(), [0] * len(fleet)
        self.due: dict[int, tuple[float, bool]] = {}  # by leg: when, and whether it is an arrival

    def factors_of(self, legs: Array, requests: Array) -> Array:
        """Return the factors (legs, 2) on each drive and service. Legs may only be added.

        The way to a stop has that stop's luck wherever it begins, so that strategies share it.
        """
        for leg in legs[len(self.factors) :]:
            vehicle, place = int(leg["vehicle"]), leg[list(LOCATION)].tolist()
            if leg["stop"] == BREAK:
                self.factors.append((1.0, 1.0))
                continue
            what = self.places[vehicle], place
            if leg["stop"] == RELOAD:
                self.reloads[vehicle] += 1
                what = vehicle, self.reloads[vehicle]
            elif leg["request"] != NONE:
                what = place, requests[["reveal", "opens", "closes"]][leg["request"]].tolist()
            self.factors.append((self.truth.drive(what), self.truth.service(what)))
            self.places[vehicle] = place
        return np.array(self.factors).reshape(-1, 2)

    def next_report(self, state: State) -> float:
        """Return when the next report comes, or inf."""
        progress = tracking_of(state).progress
        pending = np.flatnonzero(progress["awaited"])
        firsts = pending[np.unique(state.legs["vehicle"][pending], return_index=True)[1]].tolist()
        if len(self.factors) < len(state.legs):
            self.factors_of(state.legs, state.requests)
        self.due = {index: self.due.get(index) or self._event(state, index) for index in firsts}
        return min((time for time, _ in self.due.values()), default=np.inf)

    def report(self, state: State, now: float) -> State:
        """Make the reports that come by `now`."""
        while (at := self.next_report(state)) <= now and at < np.inf:
            index = min(self.due, key=self.due.__getitem__)
            leg, call = (
                state.legs[index],
                report_arrival if self.due.pop(index)[1] else report_finish,
            )
            request = None if leg["request"] == NONE else state.ids[leg["request"]]
            stop = "pickup" if leg["stop"] == PICKUP else "delivery"
            state = call(state, int(leg["vehicle"]), at, request, stop)
        return state

    def _event(self, state: State, index: int) -> tuple[float, bool]:
        legs, progress = state.legs, tracking_of(state).progress
        leg, row, (drive, service) = legs[index], progress[index], self.factors[index]
        if row["drive"] == 0 or row["arrived"] < np.inf:
            return _after(leg["start"], leg["start"] + row["stated_service"] * service), False
        breaks = np.flatnonzero((legs["vehicle"] == leg["vehicle"]) & (legs["stop"] == BREAK))
        pauses = np.column_stack([legs["start"], progress["end"]])[breaks[breaks < index]].tolist()
        there = drive_around(state.travel, leg["depart"], row["stated_drive"] * drive, pauses)
        return _after(leg["depart"], there), True


def driven_through(problem: Problem, legs: Array, paces: Paces, factors: Array) -> Array:
    """Return legs that were planned at these paces, with the times that factors (legs, 2) give."""
    requests, fleet, travel = problem.requests, problem.fleet, problem.travel
    legs, progress, moves = (
        legs.copy(),
        expectations(legs, requests, fleet, paces),
        legs["stop"] != BREAK,
    )
    progress["sent"][moves] = course_of(legs[moves], requests, fleet, travel, paces).leaves
    progress["drive"] = progress["stated_drive"] * factors[:, 0]
    progress["service"][moves] = (progress["stated_service"] * factors[:, 1])[moves]
    for vehicle in np.unique(legs["vehicle"]):
        own = np.flatnonzero(legs["vehicle"] == vehicle)
        own_legs = legs[own]
        breaks = own[~moves[own]]
        progress["service"][breaks] = fleet["breaks"][vehicle, : len(breaks), 0]
        retime(own_legs, progress[own], requests, travel)
        legs[own] = own_legs
    return legs


def _after(earlier: float, time: float) -> float:
    """A duration too short for the clock still takes one tick of it."""
    return float(max(time, np.nextafter(earlier, np.inf)))
