"""Making a tracked state's limits fit its plan again, after anything that moved its times.

Every limit keeps its margin if the plan allows that. Where the plan does not, a short search tries
to move the promise in danger. Failing that, the limit gives way by just what the plan needs, so the
order is still served, and nothing else may make it later.
"""

from dataclasses import replace

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import is_plain
from ....offline.repair import keeps_promises, repair
from ....offline.risk.course import ROUNDING
from ....strategies.routing.records import State
from ..state import changed, draw, open_promises, try_change, whole_plan
from .outlook import Outlook, outlook_of
from .planning import paced, with_shifts
from .progress import believed_factors, tracking_of, with_tracking

RESCUES = 3  # promises in danger that one call tries to move, the worst first
_ITERATIONS = 200  # of each search for that
_SHARES = 1.0, 0.5, 0.2, 0.0  # of the margins, that those searches aim at in turn
_SLIGHT = 0.25  # a shortfall of less than this share of a margin is no danger
_WORSE = 1.5  # after a search has failed, the shortfall must grow by this factor for another
# In allowances of one request: the mean risk that a plan may have unquestioned, and what it may add
_UNQUESTIONED, _TOLERATED = 0.5, 0.5


def settled(state: State, rescues: int = RESCUES) -> State:
    """Return the state with its paces, limits and moves up to date."""
    state, outlook = reviewed(state, rescues)
    if outlook is None:
        raise ValueError("the plan must serve every open request within all limits")
    return changed(state)


def adopted(before: State, state: State) -> State:
    """Settle a strategy's plan, unless it is too risky and the one `before` was less so.

    A strategy plans with the margins of the plan before, which need not suit its own.
    """
    state, outlook = reviewed(state)
    allowance = 1 - tracking_of(state).timing.reliability
    if outlook and (risk := outlook.risks.sum()) > _UNQUESTIONED * allowance * len(state.open):
        kept, former = reviewed(replace(state, plan=before.plan), 0)
        if former and former.risks.sum() + _TOLERATED * allowance < risk:
            state = kept
    return changed(state)


def absorbed(state: State) -> State:
    """Settle a state after news of its vehicles, unless its limits absorb that as they are."""
    has_given_way = (tracking_of(state).shifts > 0).any()
    may_stand = is_plain(state.fleet) and not has_given_way
    return (may_stand and try_change(state)) or settled(state)


def reviewed(state: State, rescues: int = RESCUES) -> tuple[State, Outlook | None]:
    """Do the work of `settled`, but for the moves. There is no outlook if time is not the fault."""
    state = paced(state, believed_factors(state))
    if (outlook := outlook_of(state)) is None:
        return state, None
    state, tried = _fitted(state, outlook), np.zeros(len(outlook.needed))
    tried[: len(tracking_of(state).tried)] = tracking_of(state).tried
    for _ in range(rescues):
        shortfalls = _shortfalls(outlook)
        if not (in_danger := shortfalls > _WORSE * tried + ROUNDING).any():
            break
        row = int(np.argmax(shortfalls * in_danger))
        tried[row] = shortfalls[row]
        state, outlook = _rescued(state, outlook, row)
    return with_tracking(state, tried=np.minimum(tried, _WORSE * _shortfalls(outlook))), outlook


def _fitted(state: State, outlook: Outlook) -> State:
    state = with_shifts(state, np.maximum(outlook.wanted, outlook.needed))
    # A vehicle may be found farther away than its limit allows. The array is still this call's own.
    state.fleet["longest_distance"] = np.maximum(state.fleet["longest_distance"], outlook.distances)
    if not (is_plain(state.fleet) or try_change(state)):  # Breaks are placed by a heuristic.
        state = with_shifts(state, outlook.proven)
    return with_tracking(state, margin=outlook.margin, leave_by=outlook.leave_by)


def _shortfalls(outlook: Outlook) -> Array:
    """Return how much time (V + R,) each vehicle and request lacks."""
    return np.maximum(outlook.needed - (1 - _SLIGHT) * outlook.wanted, 0.0).max(axis=1)


def _rescued(state: State, outlook: Outlook, row: int) -> tuple[State, Outlook]:
    """Look for a plan of less risk in which a vehicle or request has as much margin as may be.

    All others give up as much of theirs, so a promise in great danger can take from safe ones.
    """
    wanted, needed, numbers = outlook.wanted, outlook.needed, state.open
    for share in _SHARES if wanted.any() else [0.0]:
        if (needed[row] <= share * wanted[row] + ROUNDING).all():
            break
        shifts = np.maximum(share * wanted, needed)
        shifts[row] = share * wanted[row]
        state, rngs = draw(state, 1)
        network, search = open_promises(with_shifts(state, shifts), numbers, rngs[0])
        repair(network, search, _ITERATIONS)
        if keeps_promises(network, search):
            moved = replace(state, plan=whole_plan(state, numbers, search.best))
            after = outlook_of(moved)
            if after and after.risks.sum() <= outlook.risks.sum():
                return _fitted(moved, after), after
    return state, outlook
