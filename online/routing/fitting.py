"""Fitting new requests into the plan that serves every promise."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...instances.routing.problem import RequestId, check_ids, check_requests_fit, check_size
from ...instances.routing.row_checks import MAX_PRIORITY, MAX_REQUESTS, refuse
from ...kernels.jit import Array
from ...kernels.routing.network import Network
from ...kernels.routing.opening import open_search
from ...kernels.routing.plans import joined, widened
from ...kernels.routing.records import NONE, PAIR
from ...kernels.routing.search import Search, insert_unserved, restart
from ...kernels.routing.searches.nearest import follow_nearest
from ...offline.repair import keeps_promises, repair
from ...offline.solvers import NearestNeighbor, Solver
from ...strategies.routing.records import NO_FIT, OPEN, State
from .driving.cargo import planning_rows
from .obstacles import DECLINED, obstacle
from .policies import Budget
from .state import changed, draw, open_promises, warm_pool, whole_plan, with_moves

_BATCH_EFFORT = 10  # a batch gets the repair budget of at most so many single requests


def fit_in(
    state: State,
    requests: Array,
    ids: Sequence[RequestId],
    solver: Solver,
    budget: Budget,
) -> State:
    """Accept as many of the requests as fit, and give each of the others its reason."""
    new = np.arange(len(state.requests), len(state.requests) + np.size(requests))
    state = _with_requests(state, requests, ids)
    state, rngs = draw(state, 1)
    numbers = state.open
    rows, plan = _ranked(planning_rows(state, numbers), len(new)), state.plan.take(numbers)
    network, search = open_search(rows, state.fleet.copy(), state.travel, plan, rngs[0])
    if not (isinstance(solver, NearestNeighbor) and _nearest_decides(state, network, search, new)):
        _fit(state, network, search, len(new), budget.repair_iterations)
    state.requests["required"][new] = True  # The array is still this call's own.
    fitted = replace(state, plan=whole_plan(state, numbers, search.best))
    if all_accepted := with_moves(fitted, numbers, network, search):
        return all_accepted

    plan, status = fitted.plan if keeps_promises(network, search) else state.plan, state.status
    for index in np.flatnonzero(plan["vehicle"][new] == NONE).tolist():
        status[new[index]] = obstacle(state, network, len(numbers) - len(new) + index, new[index])
    return changed(state, plan=plan)


def decline(state: State, requests: Array, ids: Sequence[RequestId]) -> State:
    """Turn requests down. One that no vehicle could have served in any case gets that reason."""
    state = _with_requests(state, requests, ids)
    numbers = state.open
    network, _ = open_promises(state, numbers)
    for node in range(len(numbers) - len(requests), len(numbers)):
        status = obstacle(state, network, node, numbers[node])
        state.status[numbers[node]] = DECLINED if status == NO_FIT else status
    return changed(state)


def check_offer(
    state: State, requests: Array, ids: Sequence[RequestId] | None
) -> tuple[Array, tuple[RequestId, ...]]:
    """Return checked requests that the state can take now, and their ids."""
    rows = check_requests_fit(requests, state.fleet, state.travel)
    future = rows["reveal"] > state.now
    refuse(future, "request", "reveal", rows["reveal"], f"it is only {state.now:g}; advance first")
    for name, unset in (("dispatch_opens", 0), ("dispatch_closes", np.inf)):
        refuse(rows[name] != unset, "request", name, rows[name], "only solve models that")
    if len(state.open) + len(rows) > MAX_REQUESTS:
        raise ValueError(f"a state holds at most {MAX_REQUESTS:,} open requests")
    if (rows["goods"] == PAIR).any():
        check_size(joined(state.requests.take(state.open), rows), state.travel)
    if ids is None:
        ids = range(len(state.ids), len(state.ids) + len(rows))
    ids = check_ids([ids] if isinstance(ids, int | str) else ids, len(rows))
    if taken := set(ids).intersection(state.ids):
        raise ValueError(f"the id {taken.pop()!r} has been offered before")
    return rows, ids


def _with_requests(state: State, requests: Array, ids: Sequence[RequestId]) -> State:
    """Append the requests as open but optional, in no plan yet."""
    rows = requests.copy()
    rows["required"] = False
    return replace(
        state,
        requests=joined(state.requests, rows),
        ids=state.ids + tuple(ids),
        status=np.append(state.status, np.full(len(rows), OPEN, np.int8)),
        plan=widened(state.plan, len(rows)),
        pool=warm_pool(state.pool.scenarios, widened(state.pool.plans, len(rows))),
    )


def _ranked(rows: Array, new: int) -> Array:
    """Let the values of several new requests say which are to fit first, unless priorities do."""
    batch = rows[len(rows) - new :]
    values = batch["value"][batch["value"] < np.inf]
    if new > 1 and values.any() and not batch["priority"].any():
        batch["priority"] = np.minimum(batch["value"] / values.max(), 1) * MAX_PRIORITY
    return rows


def _fit(state: State, network: Network, search: Search, new: int, iterations: int) -> None:
    """Leave in `search.best` a plan with all promises and as many new requests as were fitted."""
    numbers = state.open
    insert_unserved(network, search)
    if search.tally[0]["best_missing"] == 0:
        return
    for plan in state.pool.plans[::-1]:
        restart(network, search, plan.take(numbers))
        insert_unserved(network, search)
        if search.tally[0]["best_missing"] == 0 and keeps_promises(network, search):
            return
    restart(network, search, state.plan.take(numbers))
    weights = np.ones(len(numbers), int) if network.rules is None else network.rules.weights
    nodes = range(len(numbers) - new, len(numbers))
    hopeless = sum(weights[n] for n in nodes if obstacle(state, network, n, numbers[n]) != NO_FIT)
    repair(network, search, iterations * min(new, _BATCH_EFFORT), hopeless)


def _nearest_decides(state: State, network: Network, search: Search, new: Array) -> bool:
    """Apply the paper's rule: accept if playing nearest neighbour forward serves everything.

    It cannot decide on a batch, nor while it fails the promises already made.
    """
    follow_nearest(network, search)
    if search.tally[0]["best_missing"] == 0:
        return True
    promised = state.open[: -len(new)]
    before = open_promises(state, promised)
    follow_nearest(*before)
    restart(network, search, state.plan.take(state.open))
    return len(new) == 1 and before[1].tally[0]["best_missing"] == 0
