"""Compiling or loading a policy's kernels ahead, so that no budget is spent on that."""

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import is_rich
from ....kernels.routing.moves import USUAL_MOVES
from ....kernels.routing.plain.rehearsal import DRIVER, Candidates, rehearse
from ....kernels.routing.plans import blank_plan
from ....kernels.routing.records import LEG, REQUEST, VEHICLE, Travel
from ....kernels.routing.searches.batch import TASK, Batch, Effort, anneal_batch
from ....kernels.routing.searches.needs import NEED, measure_needs
from ....kernels.routing.searches.regret import swap_costs
from ....kernels.routing.searches.rollout import Habit, roll_out, vary
from ....offline.loading import Load, any_travel, load, open_nothing, search_loads
from ....offline.solvers import Annealing
from ..policies import Policy, can_rehearse, in_force
from .batches import can_batch


def load_policy(policy: Policy, requests: Array, fleet: Array, travel: Travel) -> None:
    """Load what the policy needs to decide on these requests."""
    load(policy_loads(policy, requests, fleet, travel))


def first_and_last_known(requests: Array) -> tuple[Array, Array]:
    """Return what a day's first decision knows, and its last. They may need different kernels."""
    return requests.compress(requests["reveal"] <= 0), requests


def policy_loads(policy: Policy, requests: Array, fleet: Array, travel: Travel) -> list[Load]:
    rich, in_traffic = is_rich(requests, fleet), travel.traffic is not None
    deciding = in_force(policy, requests, fleet)
    wanted = {
        (_load_batches, in_traffic): can_batch(policy, requests, fleet, travel),
        (_load_regrets, rich, in_traffic): policy.regrets,
        (_load_needs, rich, in_traffic): policy.selects,
        (_load_rehearsals, in_traffic): can_rehearse(deciding, requests, fleet),
    }
    loads = search_loads(policy.solver, rich, in_traffic, *filter(wanted.get, wanted))
    if deciding.rollouts:
        loads += search_loads(Annealing(), True, in_traffic, (_load_rollouts, in_traffic))
    return loads


def _load_batches(in_traffic: bool) -> None:
    nobody, rngs, legs = np.zeros(0, REQUEST), np.zeros((0, 1), np.uint64), np.zeros((0, 2, 0), LEG)
    batch = Batch(np.zeros(0, TASK), rngs, blank_plan(0, 0), nobody, blank_plan(0), legs)
    effort = Effort(USUAL_MOVES, 0, 1.0, 1.0)
    anneal_batch(batch, nobody, np.zeros(0, VEHICLE), any_travel(in_traffic), effort)


def _load_regrets(rich: bool, in_traffic: bool) -> None:
    swap_costs(*open_nothing(rich, in_traffic))


def _load_needs(rich: bool, in_traffic: bool) -> None:
    measure_needs(*open_nothing(rich, in_traffic), np.arange(0), np.zeros(0, NEED))


def _load_rehearsals(in_traffic: bool) -> None:
    nobody, no_fleet = np.zeros(0, REQUEST), np.zeros(0, VEHICLE)
    none = Candidates(nobody, np.zeros((0, 0, 0), np.int64), np.zeros((0, 0), DRIVER))
    rehearse(none, nobody, no_fleet, any_travel(in_traffic), np.zeros((0, 2)))


def _load_rollouts(in_traffic: bool) -> None:
    nothing = open_nothing(True, in_traffic)
    vary(*nothing, blank_plan(0, 0), 0, 1.0)
    roll_out(*nothing, blank_plan(0, 0), np.zeros((0, 0)), 0, Habit(0.0, 0.0, True))
