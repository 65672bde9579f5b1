"""What a routing strategy sees and what it answers.

Shapes: R requests offered so far, V vehicles, S scenarios.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.records import LEG, VISIT, Travel

SAMPLED = -2  # in place of a leg's request, when that is a sampled one

# What has become of a request. An OPEN one is accepted, and no vehicle has left for its last stop.
# TOO_LARGE and all higher numbers are reasons for a rejection.
OPEN, DISPATCHED, CANCELLED, BROKEN, TOO_LARGE, UNREACHABLE, NO_FIT = range(7)

# Goods that a vehicle has, or has left to pick up, and `since` when.
CARRIED = np.dtype([("request", "i4"), ("vehicle", "i4"), ("since", "f8")])


class Scenario(NamedTuple):
    """One sampled future, and where its requests lie in the scenario's plan."""

    future: Array  # (F,) REQUEST
    visits: Array  # (F,) VISIT


@dataclass(frozen=True, eq=False)
class Pool:
    """A plan for each sampled future, oldest first. Every plan serves all open requests."""

    scenarios: tuple[Scenario, ...]
    plans: Array  # (S, R) VISIT, without the sampled requests
    served: Array  # (S,) open and sampled requests that the plan serves
    distance: Array  # (S,), or the plan's whole cost where costs are given
    first: Array  # (S, V) LEG, each vehicle's first
    first_accepted: Array  # (S, V) LEG, its first once the sampled requests are left out
    # Distance added by swapping a request with the first on its vehicle; inf if infeasible.
    swap_costs: Array  # (S, R), or (S, 0) unless the policy asks for regrets
    wait_costs: Array  # (S, V), the least for any sampled request on the vehicle; likewise
    # The rest is empty unless plans were played through common futures. A pool of rollouts alone
    # holds plans without sampled requests, and `distance` is each one's mean cost in those.
    usual_plan: Array = field(default_factory=lambda: np.zeros(0, VISIT))  # (R,) the cheapest
    usual_waits: Array = field(default_factory=lambda: np.zeros(0))  # (V,) until when, by habit
    # What else one `vehicle` could do: `depart` at another time, or make a RELOCATION now
    options: Array = field(default_factory=lambda: np.zeros(0, LEG))  # (A,) LEG
    option_costs: Array = field(default_factory=lambda: np.zeros((0, 0)))  # (futures, A), added


@dataclass(frozen=True, eq=False)
class Tracking:
    """What a state keeps when durations may differ from the plan.

    The state's `travel` and `fleet` are then those to plan with: at the pace that is expected, and
    with limits that keep a margin, or that allow for lateness which cannot be avoided.
    """

    timing: Any  # a `Timing`
    awaits_reports: bool  # whether a vehicle stays busy until it is reported free
    speed: float  # of the travel as it was given
    fleet: Array  # (V,) VEHICLE, with the limits that were given
    service_pace: float  # multiplies the service times to plan with
    margin: float  # kept before the deadline of a request that is in no plan yet
    shifts: Array  # (V + up to R, 3) by which each vehicle's and request's limits are moved
    leave_by: Array  # (V,) until when each can wait, with little risk to the stops on its route
    tried: Array  # (V + up to R,) how short of time each was when a repair last failed it
    progress: Array  # (legs,) what was expected and reported of each
    credit: float = 0.0  # the chance to be late that the promises so far were allowed, and left


@dataclass(frozen=True, eq=False)
class State:
    """All that is known at one moment of a day. It holds no request that is not yet revealed."""

    now: float
    opened: float  # when the first vehicle was ready
    travel: Travel
    fleet: Array  # (V,) VEHICLE: each at the place it last left for, `ready` when it is free there
    requests: Array  # (R,) REQUEST
    ids: tuple[int | str, ...]  # (R,)
    status: Array  # (R,)
    plan: Array  # (R,) VISIT, serves every open request: the service guarantee
    wait_until: Array  # (V,) from the last decision
    moves: Array  # (V,) LEG, each vehicle's next, unless a new decision comes first
    legs: Array  # LEG, all that have begun, in order of departure for each vehicle
    pool: Pool
    seed: int
    draws: int  # how many calls have drawn random numbers; with `seed`, it keys the next
    aboard: Array = field(default_factory=lambda: np.zeros(0, CARRIED))  # (any,) CARRIED
    tracking: Tracking | None = None  # None while everything takes as long as planned

    @property
    def open(self) -> Array:
        """The numbers of the accepted requests whose last stop no vehicle has left for."""
        return np.flatnonzero(self.status == OPEN)

    @property
    def idle(self) -> Array:
        """The numbers of the vehicles that could leave now."""
        return np.flatnonzero(self.fleet["in_service"] & (self.fleet["ready"] <= self.now))


class Decision(NamedTuple):
    """The plan to follow from now on, and which vehicles do not follow it yet.

    No vehicle waits or relocates if that would break a promise.
    """

    plan: Array  # (R,) VISIT, serving every open request
    wait_until: Array | None = None  # (V,) earliest departure
    relocations: Array | None = None  # LEG: `vehicle` leaves now for `x`, `y` and `place`


Strategy = Callable[[State, Pool], Decision]
