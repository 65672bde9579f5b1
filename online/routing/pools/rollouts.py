"""A pool for expectation: plans of the open requests alone, played through common futures."""

import math
import time
from dataclasses import replace

import numpy as np

from ....instances.routing.problem import Sampler
from ....kernels.jit import Array
from ....kernels.routing.network import Network
from ....kernels.routing.opening import open_search
from ....kernels.routing.plans import blank_plan
from ....kernels.routing.records import FROM_DEPOT, LEG, NONE, RELOAD
from ....kernels.routing.search import Search, insert_unserved, restart
from ....kernels.routing.searches.rollout import UNDECIDED, Habit, vary
from ....kernels.routing.timetable import first_legs
from ....offline.solvers import run_iterations
from ....strategies.routing import tuning
from ....strategies.routing.records import Pool, Scenario, State
from ..driving.cargo import planning_rows
from ..policies import Budget, Policy
from ..state import draw, frozen_state, renumbered, whole_plan
from .futures import Futures
from .loading import load_policy
from .scenarios import sample_scenario

STAGES = 0.2, 0.55, 0.85  # shares of a time budget, by which drawing and each of two plays end


def fill_by_rollouts(
    state: State, sampler: Sampler, policy: Policy, budget: Budget, threads: int
) -> State:
    """Return the state with a pool of plans, the best first, and what each is expected to cost."""
    load_policy(policy, state.requests, state.fleet, state.travel)
    drawn_by, rated_by, done_by = time.perf_counter() + np.multiply(
        STAGES, budget.seconds or np.inf
    )
    state, rngs = draw(state, 2)
    numbers, fleet = state.open, state.fleet.copy()
    rows = planning_rows(state, numbers)
    whole = _draw_futures(state, sampler, policy, budget, int(rngs[1, 0] >> 2), drawn_by)
    last_news = max(future["reveal"].max(initial=0.0) for future in whole)
    drawn = [
        future[: int(np.clip(tuning.AHEAD * len(numbers), tuning.FEWEST, tuning.MOST))]
        for future in whole
    ]
    futures = Futures(state, rows, drawn, threads)

    network, search = open_search(
        rows, fleet, state.travel, state.plan.take(numbers), rngs[0], True
    )
    plans = _candidates(
        state, policy, budget, network, search, math.ceil(tuning.VARIED * len(drawn))
    )
    own_costs, first = _read_plans(network, search, plans)
    habit = _habit(state, drawn, own_costs.min() / max(len(numbers), 1))
    expected = futures.play(plans, np.full(first.shape, UNDECIDED), habit, rated_by).mean(axis=0)
    kept = expected.argsort(kind="stable")[: len(drawn)]
    plans, first = plans[kept], renumbered(first[kept], numbers)

    rates = np.bincount(plans[0]["vehicle"], rows["wait_cost"], len(fleet))
    rates = rates + fleet["time_cost"] * (fleet["began"] < np.inf)
    waits = _usual_waits(state, first[0], habit, rates, last_news)
    # Where waiting is free and new requests can join anywhere, the habit measured as well.
    in_doubt = (waits > 0) & ((rates > 0) | (not habit.on_the_road))
    options = first[0][state.idle[in_doubt[state.idle]]]
    options["depart"], whole_plans = 0.0, whole_plan(state, numbers, plans)
    pool = Pool(
        scenarios=tuple(Scenario(f, blank_plan(len(f))) for f in whole[: len(plans)]),
        plans=whole_plans,
        served=np.full(len(plans), len(numbers)),
        distance=expected[kept],
        first=first,
        first_accepted=first,
        swap_costs=np.zeros((len(plans), 0)),
        wait_costs=np.zeros((len(plans), 0)),
        usual_plan=whole_plans[0],
        usual_waits=waits,
        options=options,
        option_costs=_option_costs(futures, plans[0], waits, options, habit, done_by),
    )
    return frozen_state(replace(state, pool=pool))


def _draw_futures(
    state: State, sampler: Sampler, policy: Policy, budget: Budget, seed: int, deadline: float
) -> list[Array]:
    """Return futures whose requests are in the order that they come."""
    size, drawn = len(state.open), []
    count = (
        math.ceil(budget.scenarios * min(budget.full_size / (tuning.WEIGHT * size), 1))
        if size
        else 1
    )
    while len(drawn) < count and not (drawn and time.perf_counter() > deadline):
        future = sample_scenario(state, sampler, policy, seed + 2 * len(drawn)).future
        drawn.append(future.take(future["reveal"].argsort(kind="stable")))
    return drawn


def _candidates(
    state: State, policy: Policy, budget: Budget, network: Network, search: Search, varied: int
) -> Array:
    """Return the shortest plan found, the one in force, the last best, and variations."""
    in_force = last_best = search.best.copy()
    if len(state.pool.plans):
        restart(network, search, state.pool.plans[0].take(state.open))
        insert_unserved(network, search)
        last_best = search.best.copy()
        restart(network, search, in_force)
    run_iterations(policy.solver, network, search, budget.iterations * 3 // 2)
    plans = np.array([search.best, in_force, last_best])[[0, 1, 2, *np.arange(varied) % 2]]
    vary(network, search, plans[3:], math.ceil(tuning.WALK * budget.iterations), tuning.WALK_HEAT)
    whole = {plan.tobytes(): plan for plan in plans if (plan["vehicle"] != NONE).all()}
    return np.array(list(whole.values()))


def _read_plans(network: Network, search: Search, plans: Array) -> tuple[Array, Array]:
    """Return each plan's cost (plans,) with no future, and its first legs (plans, V)."""
    costs, legs = np.zeros(len(plans)), np.zeros((len(plans), 2, len(network.fleet)), LEG)
    for index, plan in enumerate(plans):
        restart(network, search, plan)
        costs[index] = search.tally[0]["distance"]
        first_legs(network, search, len(plan), legs[index])
    return costs, legs[:, 0]


def _habit(state: State, drawn: list[Array], mean_cost: float) -> Habit:
    closes = state.fleet["closes"].max(initial=0.0)
    allowed = np.concatenate([np.minimum(f["closes"], closes) - f["reveal"] for f in drawn])
    typical = max(float(np.median(allowed)), 0.0) if len(allowed) else 0.0
    on_the_road = any((future["goods"] != FROM_DEPOT).any() for future in drawn)
    return Habit(
        tuning.RESERVE * typical if typical < np.inf else 0.0,
        tuning.OUTLAY * mean_cost,
        on_the_road,
    )


def _usual_waits(state: State, first: Array, habit: Habit, rates: Array, last_news: float) -> Array:
    """Return until when (V,) each vehicle waits by habit, if a unit of time costs it `rates`."""
    affordable = state.fleet["ready"] + habit.outlay / np.maximum(rates, 1e-12)
    waits = np.minimum(np.minimum(first["latest_depart"] - habit.reserve, affordable), last_news)
    may_wait = np.where(first["stop"] == RELOAD, first["distance"] == 0, habit.on_the_road)
    may_wait &= first["request"] != NONE
    soon = state.now + max(tuning.SHORTEST_HOLD * habit.reserve, 1e-3 * (last_news - state.opened))
    return np.where(may_wait & (waits > soon), waits, 0.0)


def _option_costs(
    futures: Futures, plan: Array, waits: Array, options: Array, habit: Habit, deadline: float
) -> Array:
    """Return what it adds (futures, options) if one vehicle leaves at another time."""
    if len(options) == 0:
        return np.zeros((0, 0))
    leaves = np.tile(waits, (len(options) + 1, 1))
    leaves[np.arange(1, len(leaves)), options["vehicle"]] = options["depart"]
    costs = futures.play(np.array([plan] * len(leaves)), leaves, habit, deadline)
    return costs[:, 1:] - costs[:, :1]
