"""How much work a decision gets: which scenarios to keep, how many to add, and for how long."""

import math
from typing import NamedTuple

from ....instances.routing.problem import Sampler, check_sampler
from ....kernels.jit import Array
from ....kernels.random import random_states
from ....strategies.routing import tuning
from ....strategies.routing.records import Scenario, State
from ..motion import due_now
from ..policies import Budget, Policy, is_plain_shift
from .scenarios import NO_FUTURE, sample_scenario

_NEW_EFFORT = 3  # a new scenario starts cold, so it gets this many times the iterations
_KEPT_SHARE = 0.75  # of a pool that is over its budget, as after the start


class Renewal(NamedTuple):
    keep: int  # of the newest scenarios
    kept_iterations: int
    add: int
    added_iterations: int
    seconds: float | None  # for it all, in place of the iterations
    is_large: bool  # if so, kept plans are improved near the deciding vehicles


def usual_renewal(state: State, budget: Budget) -> Renewal:
    held, scale = len(state.pool.scenarios), _scale_of(state, budget)
    size = max(math.ceil(budget.scenarios / scale**0.5), int(held * _KEPT_SHARE))
    # A larger day has more decisions, and its plans need longer to ripen.
    chance = random_states(1, state.seed, state.draws).item() / 2**64
    keep = max(min(held, size - int(budget.renewed / scale**1.5 + chance)), 0)
    effort = int(budget.iterations * _NEW_EFFORT * scale)
    return Renewal(keep, budget.iterations, size - keep, effort, budget.seconds, scale > 1)


def opening_renewal(
    state: State, sampler: Sampler | None, policy: Policy, budget: Budget
) -> Renewal:
    """Return the first of the two renewals that open a day."""
    check_sampler(sampler)
    source = sampler if policy.anticipates else None
    drawn = sample_scenario(state, source, policy, state.seed) if source else NO_FUTURE
    scale = _scale_of(state, budget, drawn)
    count, effort = math.ceil(budget.start_scenarios / scale**0.5), budget.start_iterations * scale
    seconds = budget.seconds and budget.seconds / 2
    return Renewal(0, budget.iterations, count, int(effort), seconds, scale > 1)


def lightened(renewal: Renewal) -> Renewal:
    """Return the renewal for plans that only vote, and have many decisions in which to ripen."""
    kept = math.ceil(renewal.kept_iterations * tuning.VOTING_EFFORT)
    added = math.ceil(renewal.added_iterations * tuning.NEW_VOTING_EFFORT)
    return renewal._replace(kept_iterations=kept, added_iterations=added)


def due_vehicles(state: State) -> Array:
    """Return the idle vehicles that were not told to wait any longer, or cannot."""
    return state.idle[((state.wait_until <= state.now) | due_now(state))[state.idle]]


def can_wait(state: State, policy: Policy, budget: Budget) -> bool:
    """Whether all idle vehicles were told to wait, and news has left them time enough for that."""
    slack = (state.moves["latest_depart"] - state.now)[state.idle].min()
    share = tuning.PATIENT_CALM if policy.closing_rush else tuning.CALM
    is_calm = slack > share * (state.fleet["closes"].max() - state.opened)
    is_calm &= is_plain_shift(state.requests, state.fleet)
    return bool((is_calm or _scale_of(state, budget) > 1) and len(due_vehicles(state)) == 0)


def _scale_of(state: State, budget: Budget, scenario: Scenario | None = None) -> float:
    """How many times larger than `full_size` a scenario is, by default the newest; at least 1."""
    future = (scenario or (NO_FUTURE, *state.pool.scenarios)[-1]).future
    return max((len(state.open) + len(future)) / budget.full_size, 1.0)
