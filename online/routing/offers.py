"""Accepting and rejecting requests, with a service guarantee."""

from collections.abc import Sequence
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

from ...instances.routing.problem import RequestId, Sampler, check_requests_fit, check_sampler
from ...kernels.jit import Array
from ...strategies.routing.records import OPEN, State
from ...strategies.routing.selection import declines, displaced, expected_costs
from .fitting import check_offer, decline, fit_in
from .obstacles import REASONS, RISKY
from .policies import Budget, Policy, as_policy, check_budget
from .pools.market import survey
from .state import check_state
from .tracking.acceptance import offer_with_care


class Answer(NamedTuple):
    """The answer to one request.

    The reason for a rejection is "too_large" (no vehicle has that much capacity left),
    "unreachable" (none could serve it in its window and get back, even with nothing else to do)
    or "no_fit" (no place was found beside the current promises). A further rule that is in the
    way is named: "skill", "too_large:1" for the second of several loads, "ride_time", "breaks",
    "working_time", "driving_time", "distance", "stops" or "reloads". Under a reliability, "risky"
    means that it fits, but would leave too many promises late. `selective` answers "declined" if
    a request would crowd out more than it brings, and then does not search for a fit.
    """

    id: RequestId
    accepted: bool
    reason: str | None


class Quote(NamedTuple):
    """An `Answer`, with what accepting the request is expected to cost."""

    id: RequestId
    accepted: bool
    reason: str | None
    # Its mean detour at the fleet's rates, and `displaced` if requests have values; inf if no
    # route passes during its window
    cost: float
    displaced: float  # the value of the later requests that it crowds out, or else their number


def offer(
    state: State,
    requests: Array,
    ids: Sequence[RequestId] | None = None,
    *,
    policy: Policy | str = "best",
    budget: Budget = Budget(),
    sampler: Sampler | None = None,
    threads: int | None = None,
) -> tuple[State, list[Answer]]:
    """Accept or reject requests that have just come in. An accepted one will be served.

    Each is first inserted into the current plan, then into the pool's plans, and last a short
    search rearranges the routes. Of several requests, as many are accepted as can be.

    Args:
        requests: One or more, from `make_requests`. Their `reveal` must not be in the future.
        ids: One for each, new to this day. By default, their numbers in the order offered.
        policy: With "selective", it first declines those that would crowd out more than they bring.
        sampler: For that, while the pool is still empty.
    """
    check_state(state)
    check_budget(budget)
    check_sampler(sampler)
    policy, known = as_policy(policy), len(state.ids)
    requests, ids = check_offer(state, requests, ids)
    rest = ids
    if policy.selects:
        declined = declines(survey(state, requests, sampler, policy, budget, threads, True))
        if declined.any():
            state = decline(state, requests[declined], list(compress(ids, declined)))
            requests, rest = requests[~declined], list(compress(ids, ~declined))
    if rest or not ids:
        attempt = partial(fit_in, requests=requests, ids=rest, solver=policy.solver)
        if state.tracking and state.tracking.timing.is_cautious:
            state = offer_with_care(state, attempt, budget, RISKY)
        else:
            state = attempt(state, budget=budget)
    statuses = dict(zip(state.ids[known:], state.status[known:].tolist(), strict=True))
    return state, [Answer(id_, statuses[id_] == OPEN, REASONS.get(statuses[id_])) for id_ in ids]


def ask(
    state: State,
    requests: Array,
    *,
    policy: Policy | str = "best",
    budget: Budget = Budget(),
    sampler: Sampler | None = None,
    costs: bool = False,
) -> list[Any]:
    """Say what `offer` would answer to each request on its own, and commit to nothing.

    To test time slots, pass one request with a window for each slot. An answer's id is the
    request's position. With `costs`, each `Answer` is a `Quote`, by which to steer or price slots.
    """
    check_state(state)
    requests = check_requests_fit(requests, state.fleet, state.travel)
    unused = ["?" + max(map(str, state.ids), key=len, default="")]
    alone = partial(offer, state, ids=unused, policy=policy, budget=budget, sampler=sampler)
    answers = [alone(row)[1][0]._replace(id=index) for index, row in enumerate(requests)]
    if not (costs and answers):
        return answers
    market = survey(state, requests, sampler, as_policy(policy), budget, None, False)
    figures = zip(
        expected_costs(market, state.fleet).tolist(), displaced(market).tolist(), strict=True
    )
    return [Quote(*answer, *each) for answer, each in zip(answers, figures, strict=True)]
