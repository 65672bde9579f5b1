"""A long budget on a small problem: many short annealings, and crossing their plans.

One long annealing settles on a layout of routes early, and spends the rest on its details. Here a
child takes a region's routes from one parent and the others from another, as in Nagata and
Kobayashi's route exchange (PPSN, 2010). It is annealed gently, and rivals the plan most like it.
"""

import threading
import time
from typing import NamedTuple

import numpy as np

from ..kernels.jit import Array
from ..kernels.routing.network import Network
from ..kernels.routing.plans import blank_plan
from ..kernels.routing.records import NONE
from ..kernels.routing.search import Search, insert_unserved, restart
from .race import objective, twin
from .solvers import Allowance, Annealing, run_iterations
from .threads import in_threads

# Tuned on the mean gap over six X files, at 3 million iterations
LEAST_BUDGET = 30  # iterations, times the square of the number of requests
FOUNDING = 0.3  # the share of the budget for plans from nothing
FEWEST_MEMBERS, MOST_MEMBERS = 8, 30
CHILD, CHILD_SEARCH = 20, Annealing(0.1, 0.02)  # iterations for each request
ALIKE = 0.15  # at first, plans that differ in a smaller share of their legs rival each other
_ITERATION_SECONDS = 3.5e-6  # roughly; used only to size the population


class _Member(NamedTuple):
    objective: tuple[int, float]
    plan: Array  # (n,) VISIT
    beside: Array  # (2, n) the request before and after each, or NONE


def can_breed(network: Network, allowed: Allowance) -> bool:
    """Whether the budget is that long, and any vehicle can drive any route."""
    count = len(network.neighbours)
    is_free = network.first_spare == 0 and len(network.fleet) > 1
    return is_free and count >= 50 and _iterations(allowed) >= LEAST_BUDGET * count**2


def breed(
    network: Network, search: Search, twin_rngs: Array, allowed: Allowance
) -> tuple[Network, Search, int]:
    """Leave the best plan in the search, and return it with the iterations made."""
    count, began, is_timed = len(search.best), time.perf_counter(), allowed.deadline < np.inf
    searches = [(network, search), *(twin(network, search, rng) for rng in twin_rngs if is_timed)]
    total = _iterations(allowed) * len(searches)
    size = int(np.clip((total / count / 150) ** 0.5, FEWEST_MEMBERS, MOST_MEMBERS))
    members, lock, done = [_member(search)], threading.Lock(), [0] * len(searches)

    def gone() -> float:
        if is_timed:
            return (time.perf_counter() - began) / (allowed.deadline - began)
        return done[0] / total

    def work(thread: int, stop: threading.Event) -> None:
        network, search = searches[thread]
        rng = np.random.default_rng(int(search.rng[0]))
        while gone() < 1 and not stop.is_set():
            with lock:
                parents = [members[index] for index in rng.permutation(len(members))[:2]]
            if is_founder := gone() < FOUNDING or len(parents) < 2:
                solver, plan, effort = allowed.solver, blank_plan(count), FOUNDING * total / size
            else:
                solver, plan, effort = CHILD_SEARCH, _cross(network, parents, rng), CHILD * count
            restart(network, search, plan)
            insert_unserved(network, search)
            effort = int(effort if is_timed else min(effort + 1, total - done[0]))
            made = run_iterations(solver, network, search, effort, stop, deadline=allowed.deadline)
            with lock:
                done[thread] += made
                _admit(members, _member(search), size, 0 if is_founder else ALIKE * (1 - gone()))
            if allowed.progress and thread == 0:
                allowed.progress(min(gone(), 1.0))

    in_threads(work, len(searches), len(searches))
    restart(network, search, min(members, key=lambda member: member.objective).plan)
    return network, search, sum(done)


def _iterations(allowed: Allowance) -> int:
    if allowed.deadline == np.inf:
        return allowed.iterations
    return int((allowed.deadline - time.perf_counter()) / _ITERATION_SECONDS)


def _member(search: Search) -> _Member:
    plan = search.best.copy()
    order = np.lexsort((plan["position"], plan["vehicle"]))
    follows = (np.diff(plan["vehicle"][order]) == 0) & (plan["vehicle"][order[1:]] != NONE)
    beside = np.full((2, len(plan)), NONE)
    beside[0, order[1:][follows]] = order[:-1][follows]
    beside[1, order[:-1][follows]] = order[1:][follows]
    return _Member(objective(search), plan, beside)


def _cross(network: Network, parents: list[_Member], rng: np.random.Generator) -> Array:
    """Put one parent's routes around a random request in place of the other's most like them."""
    giver, taker = parents
    given, own, vehicles = giver.plan["vehicle"], taker.plan["vehicle"], len(network.fleet)
    nearest = given[network.distance[rng.integers(len(given)), : len(given)].argsort()]
    routes = list(dict.fromkeys(nearest[nearest != NONE].tolist()))
    routes = routes[: 1 + rng.integers(max(len(routes) // 2, 1))]
    is_given, served = np.isin(given, routes), own != NONE
    sizes = np.bincount(own[served], minlength=vehicles)
    shared = np.bincount(own[served & is_given], minlength=vehicles) / np.maximum(sizes, 1)
    freed = np.argsort(-shared, kind="stable")[: len(routes)]
    renumbered = np.full(vehicles, NONE)
    renumbered[routes] = freed
    child = taker.plan.copy()
    child["vehicle"][np.isin(own, freed)] = NONE
    child[is_given] = giver.plan[is_given]
    child["vehicle"][is_given] = renumbered[given[is_given]]
    return child


def _admit(members: list[_Member], new: _Member, size: int, alike: float) -> None:
    """Let a plan displace all that are like it if it beats them, and otherwise the worst."""
    apart = [(new.beside[1] != old.beside).all(axis=0).mean() for old in members]
    rivals = [index for index, share in enumerate(apart) if share <= alike]
    if all(new.objective < members[index].objective for index in rivals):
        members[:] = [old for index, old in enumerate(members) if index not in rivals] + [new]
        members.sort(key=lambda member: member.objective)
        del members[size:]
