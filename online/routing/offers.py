"""Accepting and rejecting requests, with a service guarantee."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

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
from ...offline.solvers import NearestNeighbor
from ...strategies.routing.records import NO_FIT, OPEN, State
from .driving.cargo import planning_rows
from .obstacles import REASONS, RISKY, obstacle
from .policies import Budget, Policy, as_policy, check_budget
from .state import changed, check_state, draw, open_promises, warm_pool, whole_plan, with_moves
from .tracking.acceptance import offer_with_care

_BATCH_EFFORT = 10  # a batch gets the repair budget of at most so many single requests


class Answer(NamedTuple):
    """The answer to one request.

    The reason for a rejection is "too_large" (no vehicle has that much capacity left),
    "unreachable" (none could serve it in its window and get back, even with nothing else to do)
    or "no_fit" (no place was found beside the current promises). A further rule that is in the
    way is named: "skill", "too_large:1" for the second of several loads, "ride_time", "breaks",
    "working_time", "driving_time", "distance", "stops" or "reloads". Under a reliability, "risky"
    means that it fits, but would leave too many promises late.
    """

    id: RequestId
    accepted: bool
    reason: str | None


def offer(
    state: State,
    requests: Array,
    ids: Sequence[RequestId] | None = None,
    *,
    policy: Policy | str = "best",
    budget: Budget = Budget(),
) -> tuple[State, list[Answer]]:
    """Accept or reject requests that have just come in. An accepted one will be served.

    Each is first inserted into the current plan, then into the pool's plans, and last a short
    search rearranges the routes. Of several requests, as many are accepted as can be.

    Args:
        requests: One or more, from `make_requests`. Their `reveal` must not be in the future.
        ids: One for each, new to this day. By default, their numbers in the order offered.
    """
    check_state(state)
    check_budget(budget)
    if not (state.tracking and state.tracking.timing.is_cautious):
        return _offer(state, requests, ids, policy, budget)
    known, attempt = len(state.ids), partial(_offer, requests=requests, ids=ids, policy=policy)
    state = offer_with_care(state, attempt, budget, RISKY)
    answers = zip(state.ids[known:], state.status[known:].tolist(), strict=True)
    return state, [Answer(id_, status == OPEN, REASONS.get(status)) for id_, status in answers]


def _offer(
    state: State,
    requests: Array,
    ids: Sequence[RequestId] | None,
    policy: Policy | str,
    budget: Budget,
) -> tuple[State, list[Answer]]:
    solver = as_policy(policy).solver
    new = np.arange(len(state.requests), len(state.requests) + np.size(requests))
    state = _with_requests(state, requests, new.tolist() if ids is None else ids)
    state, rngs = draw(state, 1)
    numbers = state.open
    rows, plan = _ranked(planning_rows(state, numbers), len(new)), state.plan.take(numbers)
    network, search = open_search(rows, state.fleet.copy(), state.travel, plan, rngs[0])
    if not (isinstance(solver, NearestNeighbor) and _nearest_decides(state, network, search, new)):
        _fit(state, network, search, len(new), budget.repair_iterations)
    state.requests["required"][new] = True  # The array is still this call's own.
    fitted = replace(state, plan=whole_plan(state, numbers, search.best))
    if all_accepted := with_moves(fitted, numbers, network, search):
        return all_accepted, [Answer(state.ids[number], True, None) for number in new]

    plan, status = fitted.plan if keeps_promises(network, search) else state.plan, state.status
    for index in np.flatnonzero(plan["vehicle"][new] == NONE).tolist():
        status[new[index]] = obstacle(state, network, len(numbers) - len(new) + index, new[index])
    answers = [Answer(state.ids[n], bool(status[n] == OPEN), REASONS.get(status[n])) for n in new]
    return changed(state, plan=plan), answers


def ask(
    state: State, requests: Array, *, policy: Policy | str = "best", budget: Budget = Budget()
) -> list[Answer]:
    """Say what `offer` would answer to each request on its own, and commit to nothing.

    To test time slots, pass one request with a window for each slot. An answer's id is the
    request's position.
    """
    check_state(state)
    requests = check_requests_fit(requests, state.fleet, state.travel)
    unused = ["?" + max(map(str, state.ids), key=len, default="")]
    answers = (offer(state, row, unused, policy=policy, budget=budget)[1][0] for row in requests)
    return [answer._replace(id=index) for index, answer in enumerate(answers)]


def _with_requests(state: State, requests: Array, ids: Sequence[RequestId]) -> State:
    """Append the requests as open but optional, in no plan yet."""
    rows = check_requests_fit(requests, state.fleet, state.travel).copy()
    future = rows["reveal"] > state.now
    refuse(future, "request", "reveal", rows["reveal"], f"it is only {state.now:g}; advance first")
    for name, unset in (("dispatch_opens", 0), ("dispatch_closes", np.inf)):
        refuse(rows[name] != unset, "request", name, rows[name], "only solve models that")
    if len(state.open) + len(rows) > MAX_REQUESTS:
        raise ValueError(f"a state holds at most {MAX_REQUESTS:,} open requests")
    if (rows["goods"] == PAIR).any():
        check_size(joined(state.requests.take(state.open), rows), state.travel)
    ids = check_ids([ids] if isinstance(ids, int | str) else ids, len(rows))
    if taken := set(ids).intersection(state.ids):
        raise ValueError(f"the id {taken.pop()!r} has been offered before")
    rows["required"] = False
    return replace(
        state,
        requests=joined(state.requests.copy(), rows),
        ids=state.ids + ids,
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
