"""Playing plans of a plain day through common futures, so that their costs can be compared."""

import threading
import time

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.opening import for_kernels
from ....kernels.routing.plain.rehearsal import BY_HABIT, DRIVER, Candidates, rehearse
from ....kernels.routing.plans import joined
from ....kernels.routing.records import DEFAULT_REQUEST, RELOCATION, VEHICLE
from ....offline.threads import in_threads
from ....strategies.routing import tuning
from ....strategies.routing.records import State
from ..driving.cargo import planning_rows
from ..policies import has_windows

LOCATION = ["x", "y", "place"]
_NO_FLEET = np.zeros(0, VEHICLE)
_BROKEN = 1e15  # the distance of a candidate that breaks a promise, small enough to average


def lay_out(state: State, plans: Array) -> Candidates:
    """Return plans (C, R) as candidates that never wait. Each route has room for one more stop."""
    fleet, visits = state.fleet, plans.take(state.open, axis=1)
    ends = joined(_places(fleet), _places(fleet, "end_"))
    places = joined(planning_rows(state, state.open), ends)
    count, vehicles = visits.shape[1], np.arange(len(fleet))
    order = np.lexsort((visits["position"], visits["vehicle"]))
    carries = np.take_along_axis(visits["vehicle"], order, 1)[..., None] == vehicles
    plan, rank, vehicle = carries.nonzero()
    sizes = carries.sum(axis=1)
    routes = np.empty((*sizes.shape, sizes.max(initial=0) + 3), np.int64)
    routes[:], routes[..., 0] = (count + len(fleet) + vehicles)[:, None], count + vehicles
    routes[plan, vehicle, carries.cumsum(axis=1)[carries]] = order[plan, rank]

    drivers = np.zeros(sizes.shape, DRIVER)
    drivers["last"], drivers["leaves"] = (sizes + 1) * fleet["in_service"], BY_HABIT
    drivers["free"], drivers["closes"] = fleet["ready"], fleet["closes"]
    drivers["room"] = fleet["capacity"] - places["demand"][routes].sum(axis=-1)
    drivers["reserve"], drivers["most_time"] = tuning.RESERVES[-1], np.inf
    return Candidates(places, routes, drivers)


def picked(candidates: Candidates, indices: Array) -> Candidates:
    """Return copies of some candidates. One may be named many times."""
    places, routes, drivers = candidates
    return Candidates(places, routes.take(indices, axis=0), drivers.take(indices, axis=0))


def with_options(candidates: Candidates, options: Array) -> Candidates:
    """Return the first candidate, followed by a variation of it for each option (LEG)."""
    places, routes, drivers = picked(candidates, np.zeros(len(options) + 1, int))
    rows, vehicles = np.arange(1, len(routes)), options["vehicle"]
    drivers["leaves"][rows, vehicles] = options["depart"]
    moves = options["stop"] == RELOCATION
    rows, vehicles = rows[moves], vehicles[moves]
    routes[rows, vehicles, 2:] = routes[rows, vehicles, 1:-1]
    routes[rows, vehicles, 1] = len(places) + np.arange(len(rows))
    drivers["last"][rows, vehicles] += 1
    return Candidates(joined(places, _places(options[moves])), routes, drivers)


def race(
    state: State, candidates: Candidates, futures: list[Array], threads: int, deadline: float
) -> tuple[Array, Array]:
    """Return the finalists, and what each costs more (futures, finalists) than the first.

    All play a heat of a few futures. The first candidate and the best of the others play the rest.
    """
    heat = int(np.ceil(tuning.HEAT * len(futures)))
    outcomes = _play(state, candidates, futures[:heat], threads, deadline)
    whole_day = state.legs["distance"].sum() + np.median(outcomes[..., 0])
    mean_cost = whole_day / max(len(state.requests) + len(futures[0]), 1)
    is_strict = has_windows(state.requests, state.fleet)
    missed = tuning.MISSED_WITH_WINDOWS if is_strict else tuning.MISSED_ON_PLAIN_DAYS
    rates = np.array([1.0, missed * mean_cost])
    others = 1 + (outcomes[:, 1:] @ rates).mean(axis=0).argsort(kind="stable")
    finalists = np.append(0, others[: max(tuning.FINALISTS, len(others) // tuning.ONE_IN)])
    outcomes = outcomes[:, finalists]
    if heat < len(futures) and len(finalists) > 1 and time.perf_counter() < deadline:
        final = _play(state, picked(candidates, finalists), futures[heat:], threads, deadline)
        outcomes = np.concatenate([outcomes, final])
    costs = outcomes @ rates
    return finalists, costs - costs[:, :1]


def _play(
    state: State, candidates: Candidates, futures: list[Array], threads: int, deadline: float
) -> Array:
    """Return distance and missed requests (futures, C, 2), in at least one future."""

    def play_one(index: int, _: threading.Event) -> Array | None:
        if index and time.perf_counter() > deadline:
            return None
        rows = joined(candidates.places, futures[index])
        outcomes = np.empty((len(candidates.routes), 2))
        rehearse(candidates, rows, _NO_FLEET, for_kernels(state.travel, rows, _NO_FLEET), outcomes)
        return outcomes

    played = in_threads(play_one, len(futures), threads)
    return np.minimum([outcomes for outcomes in played if outcomes is not None], _BROKEN)


def _places(locations: Array, prefix: str = "") -> Array:
    places = DEFAULT_REQUEST.repeat(len(locations))
    for name in LOCATION:
        places[name] = locations[prefix + name]
    return places
