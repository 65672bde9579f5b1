"""Expectation on plain days: the scenarios' plans are candidates, rated on common futures.

Three questions are settled in turn: how much time vehicles should keep in hand, which plan to
follow, and what else each idle vehicle could do.
"""

import time
from dataclasses import replace

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.plans import joined
from ....kernels.routing.records import LEG, NONE, RELOCATION
from ....kernels.routing.timetable import first_legs
from ....offline.solvers import Solver, run_iterations
from ....strategies.routing import tuning
from ....strategies.routing.consensus import pointwise_winner
from ....strategies.routing.expectation import doubted
from ....strategies.routing.records import SAMPLED, State
from ..policies import Policy
from ..state import draw, open_promises, renumbered, whole_plan
from .futures import spliced
from .stage import LOCATION, lay_out, picked, race, with_options

_STAGES = 0.25, 0.75, 1.0  # shares of the time, by which each question is settled


def rehearsed(
    state: State, policy: Policy, iterations: int, threads: int, deadline: float | None
) -> State:
    """Add the usual plan, the usual waits and the rated options to a pool of scenarios' plans."""
    drawn = [scenario.future for scenario in state.pool.scenarios]
    futures = spliced(drawn, tuning.FUTURES)
    last_news = max(future["reveal"].max(initial=0.0) for future in futures)
    if last_news <= state.now:
        return state
    began = time.perf_counter()
    ends = began + np.multiply(_STAGES, (deadline or np.inf) - began)
    plans, first = _distinct_plans(state, policy.solver, iterations)
    candidates, habits = lay_out(state, plans), _habits(state, policy)

    tried = picked(candidates, np.zeros(len(habits), int))
    tried.drivers["reserve"], tried.drivers["most_time"] = habits.T[..., None]
    finalists, added = race(state, tried, futures, threads, ends[0])
    reserve, most_time = habits[finalists[added.mean(axis=0).argmin()]]
    candidates.drivers["reserve"], candidates.drivers["most_time"] = reserve, most_time

    finalists, added = race(state, candidates, futures, threads, ends[1])
    chosen = finalists[doubted(added).argmin()]

    soon = state.now + tuning.SHORTEST_WAIT * (last_news - state.opened)
    waits = _usual_waits(state, first[chosen], reserve, soon, last_news)
    options = _options(state, first[chosen], waits, soon, last_news)
    usual = picked(candidates, np.array([chosen]))
    usual.drivers["leaves"][:, state.idle] = waits[state.idle]
    finalists, added = race(state, with_options(usual, options), futures, threads, ends[2])
    rated = {"options": options[finalists[1:] - 1], "option_costs": added[:, 1:]}
    pool = replace(state.pool, usual_plan=plans[chosen], usual_waits=waits, **rated)
    return replace(state, pool=pool)


def _habits(state: State, policy: Policy) -> Array:
    """Return pairs (n, 2) of a reserve and the most time to spend on a request."""
    spare = (state.fleet["closes"] - state.fleet["ready"])[state.fleet["in_service"]].sum()
    limits = np.multiply(tuning.LIMITS, spare / max(state.pool.served.mean(), 1))
    habits = [(reserve, np.inf) for reserve in tuning.RESERVES]
    # A fleet that declines requests has no time for waiting.
    return np.array(habits + [(tuning.RESERVES[-1], limit) for limit in limits] * policy.selects)


def _distinct_plans(state: State, solver: Solver, iterations: int) -> tuple[Array, Array]:
    """Return the plan that wins the vote, the one in force and the others, with first legs."""
    pool = state.pool
    winner = pointwise_winner(state, pool, pool.first)
    numbers, legs = state.open, np.zeros((2, len(state.fleet)), LEG)
    network, search = open_promises(state, numbers, draw(state, 1)[1][0])
    run_iterations(solver, network, search, tuning.SHORTEST_EFFORT * iterations)
    first_legs(network, search, len(numbers), legs)
    plans = [
        pool.plans[winner],
        state.plan,
        whole_plan(state, numbers, search.best),
        *pool.plans[::-1],
    ]
    first = [
        pool.first_accepted[winner],
        state.moves,
        renumbered(legs[0], numbers),
        *pool.first_accepted[::-1],
    ]
    seen: dict[bytes, int] = {}
    for index, plan in enumerate(plans):
        visits = plan.take(state.open)
        order = np.lexsort((visits["position"], visits["vehicle"]))
        seen.setdefault(order.tobytes() + visits["vehicle"].tobytes(), index)
    kept = list(seen.values())[: tuning.MOST_PLANS]
    return np.array([plans[index] for index in kept]), np.array([first[index] for index in kept])


def _usual_waits(state: State, first: Array, reserve: float, soon: float, last: float) -> Array:
    """Return until when (V,) the habit has each vehicle wait, if that is worth a decision."""
    latest = first["latest_depart"]
    waits = np.minimum(latest - reserve * (state.fleet["closes"] - latest), last)
    return np.where(waits > soon, waits, 0.0)


def _options(state: State, first: Array, waits: Array, soon: float, last: float) -> Array:
    """List what else the idle vehicles could do: leave at another time, or relocate."""
    options, wishes = [], state.pool.first[::-1]
    for vehicle in state.idle.tolist():
        leg, targets = first[vehicle], wishes[:, vehicle]
        targets = targets.compress((targets["request"] == SAMPLED) & (targets["distance"] > 0))
        if leg["request"] != NONE:
            on_opening = max(state.requests["opens"][leg["request"]] - leg["driving"], state.now)
            times = on_opening + np.multiply(tuning.WAITS, leg["latest_depart"] - on_opening)
            times = times[(soon < times) & (times < last)].tolist() + [0.0] * bool(waits[vehicle])
            options.append(leg[None].repeat(len(times)))
            options[-1]["depart"] = times
            if on_opening > soon and leg["distance"] > 0:
                targets = joined(leg[None], targets)
        places = {place: index for index, place in enumerate(targets[LOCATION].tolist())}
        options.append(targets.take(list(places.values())[: tuning.RELOCATIONS]))
        options[-1]["stop"], options[-1]["depart"] = RELOCATION, 0.0
    return joined(np.zeros(0, LEG), *options)
