"""Named ways to run a day, and how much they may compute."""

from dataclasses import dataclass, replace

import numpy as np

from ...instances.checks import positive_number, real_number, whole_number
from ...kernels.jit import Array
from ...kernels.routing.fields import is_rich
from ...kernels.routing.records import FROM_DEPOT, PAIR
from ...offline.solvers import Annealing, NearestNeighbor, Solver, check_solver
from ...strategies.routing import (
    consensus,
    consensus_least_commitment,
    expectation,
    hedging_least_commitment,
    local_optimization,
    nearest_neighbor,
    regret_least_commitment,
    tuning,
    tuple_consensus,
)
from ...strategies.routing.expectation import expectation_or_patience
from ...strategies.routing.records import Strategy
from ..names import look_up

MAX_SCENARIOS = 10_000
# Plans are improved again at every decision, so each search is short and starts cool.
_WARM_SEARCH = Annealing(start_temperature=0.3, end_temperature=0.04)


@dataclass(frozen=True)
class Policy:
    """A strategy, with the kind of pool that it decides from."""

    name: str
    strategy: Strategy
    solver: Solver = _WARM_SEARCH
    anticipates: bool = True  # if not, the pool is one plan with no sampled requests
    regrets: bool = False  # whether the pool gets `swap_costs` and `wait_costs`
    # In this last share of the day, scenarios hold twice the sampled requests. A plan that knows
    # its future would otherwise leave no room for the late ones, which are the hardest to fit.
    closing_rush: float = 0.0
    rollouts: bool = False  # whether the pool is one of rollouts, in place of scenarios' plans
    # The policy that takes over once a day has pairs, goods from the depot, or a price on time
    for_goods: "Policy | None" = None
    # Whether a plain day's scenario plans are rated by rollouts. If there are requests and none has
    # a window, a closing rush takes their place, as it misses fewer of the last requests, and the
    # plans are searched more lightly.
    rehearses: bool = False
    selects: bool = False  # whether `offer` declines what would crowd out more than it brings

    def __post_init__(self) -> None:
        if not callable(self.strategy):
            raise ValueError(f"strategy must be a function (state, pool), not {self.strategy!r}")
        check_solver(self.solver)
        if not isinstance(self.for_goods, Policy | None):
            raise ValueError(f"for_goods must be a Policy or None, not {self.for_goods!r}")
        real_number("closing_rush", self.closing_rush, 0, 1)


@dataclass(frozen=True)
class Budget:
    """How much a day may compute. Counted in iterations, a seed always gives the same day."""

    scenarios: int = 32  # plans in the pool
    iterations: int = 200  # of search on each plan, at each decision
    renewed: int = 2  # how many of the oldest scenarios each decision replaces
    start_scenarios: int = 25  # in each of the two stages that open the day
    start_iterations: int = 2_000  # on each of those
    repair_iterations: int = 10_000  # at most, to fit in a request before rejecting it
    full_size: int = 300  # past so many requests in a scenario, the day counts as large
    seconds: float | None = None  # for each refill of the pool, in place of its iterations

    def __post_init__(self) -> None:
        whole_number("scenarios", self.scenarios, 1, MAX_SCENARIOS)
        whole_number("start_scenarios", self.start_scenarios, 1, MAX_SCENARIOS)
        whole_number("full_size", self.full_size, 1)
        for name in ("iterations", "renewed", "start_iterations", "repair_iterations"):
            whole_number(name, getattr(self, name))
        if self.seconds is not None:
            positive_number("seconds", self.seconds)


_EXPECTATION = Policy("expectation", expectation, rollouts=True)
_BEST = Policy(
    "best",
    expectation_or_patience,
    closing_rush=tuning.CLOSING_RUSH,
    for_goods=_EXPECTATION,
    rehearses=True,
)
POLICIES = {
    "nn": Policy("nearest_neighbor", nearest_neighbor, NearestNeighbor(), anticipates=False),
    "lo": Policy("local_optimization", local_optimization, anticipates=False),
    "c-tuple": Policy("tuple_consensus", tuple_consensus),
    "c": Policy("consensus", consensus),
    "c-lc": Policy("consensus_least_commitment", consensus_least_commitment),
    "c-nn": Policy("consensus_nearest_neighbor", consensus, NearestNeighbor()),
    "r-lc": Policy("regret_least_commitment", regret_least_commitment, regrets=True),
    "h-lc": Policy("hedging_least_commitment", hedging_least_commitment, regrets=True),
    "e": _EXPECTATION,
    "best": _BEST,
    "selective": replace(_BEST, name="selective", closing_rush=0.0, selects=True),
}


def as_policy(policy: Policy | str) -> Policy:
    """Return the policy with this short or full name, or the given one."""
    return policy if isinstance(policy, Policy) else look_up(policy, POLICIES)


def in_force(policy: Policy | str, requests: Array, fleet: Array) -> Policy:
    """Return the policy that decides on a day that has had these requests."""
    policy = as_policy(policy)
    if not is_rich(requests, fleet):
        is_timed = len(requests) == 0 or has_windows(requests, fleet)
        return replace(policy, closing_rush=0.0) if policy.rehearses and is_timed else policy
    if policy.for_goods is None:
        return policy
    carried = (requests["goods"] == PAIR) | (requests["goods"] == FROM_DEPOT)
    takes_over = carried.any() or requests["wait_cost"].any() or fleet["time_cost"].any()
    return replace(policy.for_goods, solver=policy.solver) if takes_over else policy


def can_rehearse(policy: Policy, requests: Array, fleet: Array) -> bool:
    """Whether the policy in force rates its plans by rollouts on this day."""
    return policy.rehearses and not policy.closing_rush and is_plain_shift(requests, fleet)


def is_plain_shift(requests: Array, fleet: Array) -> bool:
    """Whether the day is plain, and every vehicle's shift has an end."""
    return not is_rich(requests, fleet) and bool((fleet["closes"] < np.inf).all())


def has_windows(requests: Array, fleet: Array) -> bool:
    return bool((requests["closes"] < fleet["closes"].max(initial=0.0)).any())


def check_budget(budget: Budget) -> None:
    if not isinstance(budget, Budget):
        raise ValueError(f"budget must be a Budget, not {budget!r}")
