"""Accepting requests so that a share of the day's promises is kept.

A request is first tried with every margin, and then with less. Each promise has an allowance of
risk, which is 1 less the reliability. A request may exceed its own only by what safer ones have
left of theirs. And the lateness that it adds, to itself and to others, must be within what the day
can still afford after its luck so far. The constants were tuned on generated time-window days.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import is_plain
from ....kernels.routing.plans import widened
from ....kernels.routing.records import NONE
from ....offline.risk.course import ROUNDING, stops_of
from ....strategies.routing.records import DISPATCHED, OPEN, State
from ..policies import Budget
from ..state import changed, try_change
from .outlook import outlook_of
from .planning import with_caution
from .progress import tracking_of, with_tracking
from .settling import RESCUES, reviewed, settled

# The share of the margins that each attempt keeps, and its share of the search's budget
_ATTEMPTS = (1.0, 0.05), (0.4, 0.1), (0.0, 1.0)
_AT_ONCE = 0.8  # of an allowance. The rest is for the risk that later plans and waits add.
# Most requests add almost no risk, so one may add several times its own allowance. That falls as
# the day overspends, but gently: a rejection costs a whole order, and saves part of a late one.
_MULTIPLE = 6.0
_PATIENCE = 5.0  # late requests over the day's allowance, at which the multiple is down to 1 / e
_STAKE = 0.5  # or it may add this share of what the day has not spent

Attempt = Callable[..., State]  # offers the requests, given a state and a `budget`


def offer_with_care(state: State, attempt: Attempt, budget: Budget, too_risky: int) -> State:
    """Return the state after the attempt that accepts the most.

    Args:
        too_risky: The status of a request that fits, but is not accepted.
    """
    known, best = len(state.requests), None
    for caution, effort in _ATTEMPTS:
        share = replace(budget, repair_iterations=int(effort * budget.repair_iterations))
        relaxed = with_caution(state, caution)
        if best and not (is_plain(state.fleet) or try_change(relaxed)):
            continue  # Breaks are placed by a heuristic, which looser limits can lead astray.
        trial = _affordable(state, attempt(relaxed, budget=share), too_risky)
        if best is None or len(trial.open) > len(best.open) or len(best.open) == len(state.open):
            best = trial
        if (best.status[known:] == OPEN).all():
            break
    assert best is not None
    return changed(best) if len(best.open) > len(state.open) else settled(best, 0)


def _affordable(before: State, state: State, too_risky: int) -> State:
    """Turn down the riskiest new requests, until the rest add no more than is allowed."""
    known, tracking, rescues = len(before.requests), tracking_of(before), True
    allowance, former_risk = 1 - tracking.timing.reliability, cache(lambda: _risk(before))
    while len(new := known + np.flatnonzero(state.status[known:] == OPEN)):
        state, outlook = reviewed(state, (RESCUES + len(new) - 1) * rescues)
        if outlook is None:
            state = _turned_down(state, new, too_risky)
            break
        own, risk, rescues = outlook.risks[new], outlook.risks.sum(), False
        credit = tracking.credit + float((_AT_ONCE * allowance - own).sum())
        if (credit >= 0 or own.mean() <= allowance) and (
            risk <= _allowed(before, state, risk)  # It then fits, whatever the risk was before.
            or risk - former_risk() <= _allowed(before, state, former_risk())
        ):
            return with_tracking(state, credit=credit)
        state = _turned_down(state, new[[own.argmax()]], too_risky)
    plan = widened(before.plan, len(state.requests) - known)
    return replace(state, plan=plan, tracking=tracking)


def _risk(state: State) -> float:
    outlook = outlook_of(state)
    return outlook.risks.sum() if outlook else 0.0


def _allowed(before: State, state: State, risk: float) -> float:
    """Return how many late requests the new ones may be expected to add to the `risk` before."""
    allowance = 1 - tracking_of(before).timing.reliability
    promises = np.count_nonzero((state.status == OPEN) | (state.status == DISPATCHED))
    new = np.count_nonzero(state.status[len(before.requests) :] == OPEN)
    unspent = allowance * promises - _late_so_far(before) - risk
    multiple = max(_MULTIPLE * math.exp(min(unspent, 0.0) / _PATIENCE), 1.0)
    return max((multiple + new - 1) * allowance, _STAKE * unspent)


def _turned_down(state: State, numbers: Array, reason: int) -> State:
    status, plan = state.status.copy(), state.plan.copy()
    status[numbers], plan["vehicle"][numbers] = reason, NONE
    return replace(state, status=status, plan=plan)


def _late_so_far(state: State) -> int:
    tracking = tracking_of(state)
    legs = state.legs.compress(tracking.progress["end"] <= state.now)
    stops = stops_of(legs, state.requests, tracking.fleet)
    is_late = legs["start"] > stops.closes + stops.grace + ROUNDING
    return len(set(stops.request[is_late].tolist()) - {NONE})
