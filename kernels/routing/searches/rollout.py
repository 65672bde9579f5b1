"""Playing a plan forward through one future, whose requests come in one by one.

Unlike a scenario's plan, a rollout never uses a request before it is revealed. A stop that a
vehicle has left for is locked, by narrowing its window to the moment at which it is served.
"""

from typing import NamedTuple

import numpy as np

from ...allocation import zeros
from ...jit import Array, hot, kernel, part, subroutine
from ...linking import by_address
from .. import search as searching
from ..kinds import cheapest_insertion, insert, load_plan, refresh_route, store_plan
from ..network import Network, request_count
from ..records import FROM_DEPOT, NONE
from ..rich.network import is_reload, request_of
from ..rich.records import start_of
from ..routes import total_distance
from ..search import Search
from ..traffic import end_of_drive, start_of_drive
from . import annealing

UNDECIDED = -1.0  # in place of a time of departure
_LEEWAY = 1e-6  # of a locked window

anneal = by_address(annealing.anneal)
restart = by_address(searching.restart)


class Habit(NamedTuple):
    """How long a vehicle waits at each stop, unless it is told otherwise."""

    reserve: float  # time that it keeps in hand
    outlay: float  # the most that one wait may cost, in its customers' and its driver's time
    on_the_road: bool  # if not, new requests can only join at the depot, so it waits only there


class Clock(NamedTuple):
    locked: Array  # (vehicles,) how many of its stops
    leaves: Array  # (vehicles,) when it leaves for the next, or UNDECIDED


@hot
def vary(network: Network, search: Search, plans: Array, iterations: int, heat: float) -> None:
    """Replace each plan (plans, n) by where a short, warm walk from it ends."""
    for index in range(len(plans)):
        plan = plans[index]  # Iterating gives rows of another type, for which Numba compiles anew.
        restart(network, search, plan)
        anneal(network, search, iterations, heat, heat)
        store_plan(network, search.routes, plan)


@kernel
def roll_out(
    network: Network, search: Search, plans: Array, leaves: Array, known: int, habit: Habit
) -> Array:
    """Return the cost and the requests missed (plans, 2) if the day goes on from each plan.

    The routes are rich. Requests from `known` on are the future's, in the order that they come.
    Each vehicle first departs at `leaves` (plans, vehicles), or else by its habit.
    """
    routes, original = search.routes, network.nodes[: network.rules.first_depot].copy()
    outcomes, locked = zeros((len(plans), 2)), zeros(len(network.fleet), np.int64)
    for index in range(len(plans)):
        load_plan(network, routes, plans[index])
        clock = Clock(locked, leaves[index].copy())
        for request in range(known, request_count(network)):
            for vehicle in range(routes.frontier[0]):
                if locked[vehicle] < routes.summary[vehicle]["size"]:
                    _drive_until(
                        network, search, clock, vehicle, original[request]["reveal"], habit
                    )
            place = cheapest_insertion(network, routes, request, -np.inf, search.rng)
            if place.vehicle != NONE:
                insert(network, routes, request, place)
                clock.leaves[place.vehicle] = UNDECIDED
        outcomes[index, 0], outcomes[index, 1] = _settle_up(network, search, original)
        locked[:] = 0
    return outcomes


@subroutine
def _drive_until(
    network: Network, search: Search, clock: Clock, vehicle: int, now: float, habit: Habit
) -> None:
    """Lock the stops that a vehicle leaves for before `now`, and let it wait until then."""
    stops, route = search.routes.stops[vehicle], search.routes.summary[vehicle]
    while clock.locked[vehicle] < route["size"]:
        position = clock.locked[vehicle] + 1
        stop = stops[position]
        loads = is_reload(network, stop["node"])
        drive = 0.0 if loads else stops[position - 1]["drive"]
        soonest = start_of_drive(network.traffic, start_of(stop), drive, 0.0)
        latest = start_of_drive(network.traffic, stop["latest_start"], drive, 0.0)
        if clock.leaves[vehicle] == UNDECIDED:
            affordable = habit.outlay / _cost_of_waiting(network, search, vehicle, position)
            clock.leaves[vehicle] = min(
                latest - habit.reserve, soonest + affordable * (loads or habit.on_the_road)
            )
        leaves = max(min(clock.leaves[vehicle], latest), soonest)
        _hold(network, stops, position, route["size"], min(leaves, now), leaves < now)
        if min(leaves, now) > soonest or leaves < now:
            refresh_route(network, search.routes, vehicle)
        if leaves >= now:
            return
        clock.locked[vehicle], clock.leaves[vehicle] = position, UNDECIDED


@part
def _cost_of_waiting(network: Network, search: Search, vehicle: int, first: int) -> float:
    """For each unit of time, if it delays all the stops from `first` on. It is never 0."""
    limits, rate = network.fleet[vehicle], 1e-12
    for position in range(first, search.routes.summary[vehicle]["size"] + 1):
        if network.rules.has_delay_costs:
            rate += network.nodes[search.routes.stops[vehicle, position]["node"]]["wait_cost"]
    return rate + limits["time_cost"] * (first > 1 or limits["began"] < np.inf)


@part
def _hold(
    network: Network, stops: Array, position: int, size: int, until: float, is_locked: bool
) -> None:
    """Keep a vehicle from leaving for a stop, or from loading, before `until`."""
    stop = stops[position]
    if not is_reload(network, stop["node"]):
        node = network.nodes[stop["node"]]
        arrives = end_of_drive(network.traffic, until, stops[position - 1]["drive"])
        if node["goods"] == FROM_DEPOT:  # A later reveal would hold its loading back too.
            node["opens"] = max(node["opens"], arrives)
        else:
            node["reveal"] = max(node["reveal"], until)
        if is_locked:
            node["closes"] = max(arrives, start_of(stop)) + _LEEWAY
        return
    for later in range(position + 1, size + 1):
        if request_of(network, stops[later]["node"]) == NONE:
            break
        node = network.nodes[stops[later]["node"]]
        if node["goods"] == FROM_DEPOT:
            node["dispatch_opens"] = until
            node["dispatch_closes"] = until + _LEEWAY if is_locked else np.inf


@part
def _settle_up(network: Network, search: Search, original: Array) -> tuple[float, float]:
    """Return the cost and the number unserved, and give the nodes their own terms back."""
    cost, missed = total_distance(search.routes), 0.0
    for index in range(len(original)):
        node, was = network.nodes[index], original[index]
        held = max(node["reveal"], node["opens"]) - max(was["reveal"], was["opens"])
        cost += node["wait_cost"] * held
        missed += index < request_count(network) and search.routes.vehicle_of[index] == NONE
        node["reveal"], node["opens"], node["closes"] = was["reveal"], was["opens"], was["closes"]
        node["dispatch_opens"], node["dispatch_closes"] = (
            was["dispatch_opens"],
            was["dispatch_closes"],
        )
    return cost, missed
