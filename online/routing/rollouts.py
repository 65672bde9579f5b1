"""Filling a pool for expectation: plans of the open requests, each played through common futures.

A scenario's own plan knows its future, and so says little about which pair to pick up or when to
leave the depot. Here no plan holds a sampled request. The constants were tuned on generated days
with pairs and of same-day delivery.
"""

import math
import threading
import time
from dataclasses import replace

import numpy as np

from ...instances.routing.problem import Sampler
from ...kernels.jit import Array
from ...kernels.routing.opening import open_search
from ...kernels.routing.plans import blank_plan, joined, widened
from ...kernels.routing.records import FROM_DEPOT, LEG, NONE, RELOAD
from ...kernels.routing.search import insert_unserved, restart
from ...kernels.routing.searches.rollout import UNDECIDED, Habit, roll_out, vary
from ...kernels.routing.timetable import first_legs
from ...offline.solvers import run_iterations
from ...offline.threads import in_threads
from ...strategies.routing.records import Pool, Scenario, State
from .cargo import planning_rows
from .policies import Budget, Policy
from .scenarios import sample_scenario
from .state import draw, frozen_state, renumbered, whole_plan

AHEAD, FEWEST, MOST = 0.4, 8, 24  # requests of a future: for each open one, and within these
HEAT, WALK = 0.5, 0.15  # of the walks that vary a plan: temperature, and share of the iterations
VARIED, TRUST = 0.4, 0.7
HEATS = ((0.25, 0.25), (1.0, 0.0))  # shares: of the futures that plans have then met, of plans kept
RESERVE = 0.125  # of the time that a typical request allows, which a waiting vehicle keeps in hand
OUTLAY = 0.3  # of a request's mean cost, which one wait may cost
MISSED = 5.0  # what a missed request costs, in requests' mean costs
WEIGHT = 5  # a request here costs as much time as so many in a scenario, for `Budget.full_size`


class Futures:
    """The first requests of sampled futures, each set up behind the open ones."""

    def __init__(self, state: State, drawn: list[Array], threads: int, deadline: float) -> None:
        self.state, self.drawn, self.threads, self.deadline = state, drawn, threads, deadline
        self.rows, self.searches = planning_rows(state, state.open), {}

    def play(self, plans: Array, leaves: Array, habit: Habit, first: int, end: int) -> Array:
        """Return the costs (futures, plans) in futures `first` to `end`, or as many as time allows."""

        def one(offset: int, _: threading.Event) -> Array | None:
            if offset and time.perf_counter() > self.deadline:
                return None
            future, state = self.drawn[first + offset], self.state
            if first + offset not in self.searches:
                rows, rng = joined(self.rows, future), np.zeros(1, np.uint64)
                self.searches[first + offset] = open_search(
                    rows, state.fleet.copy(), state.travel, blank_plan(len(rows)), rng, rich=True
                )
            wide = widened(plans, len(future))
            return roll_out(*self.searches[first + offset], wide, leaves, len(self.rows), habit)

        played = [each for each in in_threads(one, end - first, self.threads) if each is not None]
        costs, missed = np.moveaxis(np.array(played), -1, 0)
        count = len(self.rows) + len(self.drawn[first])
        return costs + missed * MISSED * costs.mean() / max(count, 1)


def fill_by_rollouts(
    state: State, sampler: Sampler, policy: Policy, budget: Budget, threads: int
) -> State:
    """Return the state with a pool of plans, and what each is expected to cost."""
    deadline = time.perf_counter() + 0.8 * (budget.seconds or np.inf)
    state, rngs = draw(state, 2)
    numbers, vehicles = state.open, len(state.fleet)
    count = math.ceil(budget.scenarios * min(budget.full_size / WEIGHT / max(len(numbers), 1), 1))
    length, seed = int(np.clip(AHEAD * len(numbers), FEWEST, MOST)), int(rngs[1, 0] >> 2)
    whole = [sample_scenario(state, sampler, policy, seed + 2 * s).future for s in range(count)]
    drawn = [future.take(future["reveal"].argsort()[:length]) for future in whole]
    futures = Futures(state, drawn, threads, deadline)

    rows, guarantee = futures.rows, state.plan.take(numbers)
    network, search = open_search(rows, state.fleet.copy(), state.travel, guarantee, rngs[0], True)
    plans = _first_plans(state, policy, budget, network, search, math.ceil(VARIED * count))
    vary(network, search, plans[3:], math.ceil(WALK * budget.iterations), HEAT)
    mean_cost = search.tally[0]["best_distance"] / max(len(numbers), 1)
    habit = Habit(
        RESERVE * _typical_allowance(state, drawn),
        OUTLAY * mean_cost,
        any((f["goods"] != FROM_DEPOT).any() for f in drawn),
    )
    plans = _distinct(plans[(plans["vehicle"] != NONE).all(axis=1)])
    leaves = np.full((len(plans), vehicles), UNDECIDED)
    played = futures.play(plans, leaves, habit, 0, count).mean(axis=0)
    own = np.array([_cost(network, search, plan) for plan in plans])
    expected = own + TRUST * (played - own)
    order = expected.argsort(kind="stable")[: min(count, 4)]
    plans, expected = plans[order], expected[order]

    legs = np.zeros((len(plans), 2, vehicles), LEG)
    for plan, its_legs in zip(plans, legs, strict=True):
        restart(network, search, plan)
        first_legs(network, search, len(numbers), its_legs)
    first = renumbered(legs, numbers)[:, 0]
    waits = _usual_waits(state, rows, plans[0], first[0], habit, whole)
    haste = _cost_of_haste(futures, plans[0], waits, habit)
    pool = Pool(
        scenarios=tuple(Scenario(f, blank_plan(len(f))) for f in drawn[: len(plans)]),
        plans=whole_plan(state, numbers, plans),
        served=np.full(len(plans), len(numbers)),
        distance=expected,
        first=first,
        first_accepted=first,
        swap_costs=np.zeros((len(plans), 0)),
        wait_costs=np.zeros((len(plans), 0)),
        usual_waits=waits,
        haste_costs=haste,
    )
    return frozen_state(replace(state, pool=pool))


def _first_plans(state, policy, budget, network, search, count) -> Array:
    """Return plans that are, by turns, the one in force, the pool's last best, and a short one."""
    sources = [search.best.copy()] * 2
    if len(state.pool.plans):
        restart(network, search, state.pool.plans[0].take(state.open))
        insert_unserved(network, search)
        sources[1] = search.best.copy()
        restart(network, search, sources[0])
    run_iterations(policy.solver, network, search, budget.iterations * 3 // 2)
    return np.array([search.best, *sources])[[0, 1, 2, *np.arange(count) % 2]]


def _distinct(plans: Array) -> Array:
    seen: dict[bytes, int] = {}
    for index, plan in enumerate(plans):
        keys = np.where(plan["pickup"] > 0, plan["pickup"], 0)
        seen.setdefault(
            plan["vehicle"].tobytes() + plan["position"].tobytes() + keys.tobytes(), index
        )
    return plans[list(seen.values())]


def _cost(network, search, plan) -> float:
    restart(network, search, plan)
    return search.tally[0]["distance"]


def _typical_allowance(state: State, drawn: list[Array]) -> float:
    """The median time from a sampled request's coming to its deadline, or to closing time."""
    closes = state.fleet["closes"].max(initial=0.0)
    allowed = np.concatenate([np.minimum(f["closes"], closes) - f["reveal"] for f in drawn])
    typical = float(np.median(allowed)) if len(allowed) else 0.0
    return typical if typical < np.inf else 0.0


def _usual_waits(state, rows, plan, first, habit, whole) -> Array:
    """Return until when (V,) each vehicle waits by habit. None waits past the last news."""
    fleet = state.fleet
    rate = np.bincount(plan["vehicle"], rows["wait_cost"], len(fleet)) + 1e-12
    rate += fleet["time_cost"] * (fleet["began"] < np.inf)
    last_news = max(future["reveal"].max(initial=0.0) for future in whole)
    waits = np.minimum(first["latest_depart"] - habit.reserve, fleet["ready"] + habit.outlay / rate)
    may_wait = np.where(first["stop"] == RELOAD, first["distance"] == 0, habit.on_the_road)
    waits[~may_wait] = 0.0
    waits = np.minimum(waits, last_news)
    return np.where(waits > state.now + 0.15 * habit.reserve, waits, 0.0)


def _cost_of_haste(futures: Futures, plan: Array, waits: Array, habit: Habit) -> Array:
    """Return what it adds in each future (S, V) if one waiting vehicle leaves at once."""
    state = futures.state
    waiting = [v for v in state.idle if waits[v] > state.now and v in plan["vehicle"]]
    if not waiting or not HASTE:
        return np.zeros((0, len(waits)))
    leaves = np.tile(waits, (len(waiting) + 1, 1))
    leaves[np.arange(1, len(leaves)), waiting] = 0.0
    costs = futures.play(np.array([plan] * len(leaves)), leaves, habit, 0, len(futures.drawn))
    added = np.zeros((len(costs), len(waits)))
    added[:, waiting] = costs[:, 1:] - costs[:, :1]
    return added


HASTE = True
