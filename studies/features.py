"""Which kernels each feature needs, and compiling them all."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..instances.orders import with_traffic
from ..instances.packets import PacketProblem, draw_trace, reference_problem
from ..instances.routing import (
    CourierModel,
    Day,
    PairModel,
    Problem,
    SameDayModel,
    courier_day,
    pair_day,
    same_day,
)
from ..kernels.cache import cache_folder
from ..kernels.routing.fields import is_rich
from ..offline.loading import Load
from ..offline.solve import loads_of
from ..online import packets, routing
from ..online.names import HINDSIGHT
from ..online.packets.names import STRATEGIES
from ..online.routing import Budget, PaperSearch, Policy
from ..online.routing.policies import POLICIES, as_policy
from ..online.routing.pools.loading import first_and_last_known, policy_loads
from ..online.waves.decision import wave_loads
from ..strategies.routing import consensus
from .compiling import load_side_by_side

_TINY = Budget(2, 2, start_scenarios=2, start_iterations=2, repair_iterations=2)


def compile_kernels(
    processes: int | None = None, progress: Callable[[float], None] | None = None
) -> Path:
    """Compile every kernel that is not yet in the cache, and return the cache's folder.

    After that, no call of any process waits for the compiler.

    Args:
        processes: By default, one for each core.
        progress: Called with the share that is done, perhaps from another thread.
    """
    if (folder := cache_folder()) is None:
        raise OSError("no folder can hold the kernels; set NUMBA_CACHE_DIR to a writable one")
    policies = [*POLICIES.values(), replace(POLICIES["c"], solver=PaperSearch()), HINDSIGHT]
    by_traffic: list[list[Load]] = [[], []]
    for in_traffic, rich in itertools.product((False, True), repeat=2):
        by_traffic[in_traffic] += day_loads(_tiny_days(rich, in_traffic)[-1].problem, policies)
    days = [(_play_tiny_days, policy, False, False) for policy in POLICIES.values()]
    middle = [*days, *wave_loads(), (_play_packets,)]
    load_side_by_side([*by_traffic[0], *middle, *by_traffic[1][::-1]], processes, progress)
    return folder


def day_loads(problem: Problem, policies: Iterable[Policy | str]) -> list[Load]:
    """Return the loads of several policies, with the searches first and the rest in its order."""
    lists = [
        loads_of(problem)
        if str(policy).lower() == HINDSIGHT
        else policy_loads(as_policy(policy), known, problem.fleet, problem.travel)
        for policy in policies
        for known in first_and_last_known(problem.requests)
    ]
    # The policies that search hardest are usually named last.
    ranks = {each: rank / len(loads) for loads in lists[::-1] for rank, each in enumerate(loads)}
    return sorted(ranks, key=ranks.__getitem__)


def warm_up(problem: Problem, policy: Policy | str) -> Load:
    """Return a load after which even the first run is not slowed. It runs no code of a user's."""
    is_ours = isinstance(policy, str) or policy in POLICIES.values()
    stand_in = policy if is_ours else replace(as_policy(policy), strategy=consensus)
    rich = is_rich(problem.requests, problem.fleet)
    return _play_tiny_days, stand_in, rich, problem.travel.traffic is not None


def _tiny_days(rich: bool, in_traffic: bool) -> list[Day]:
    """Return days so crowded that requests are also rejected."""
    days = [courier_day(CourierModel(customers=8, vehicles=2, capacity=3))]
    if rich:
        days += [pair_day(PairModel(3)), same_day(SameDayModel(8, 1, 2, horizon=20, due_within=60))]
    return [with_traffic(d, {"hour": [0], "factor": [0.9]}) for d in days] if in_traffic else days


def _play_tiny_days(policy: Policy | str, rich: bool, in_traffic: bool) -> None:
    for day in _tiny_days(rich, in_traffic):
        routing.simulate(day, policy, _TINY, threads=1)


def _play_packets() -> None:
    modelled = reference_problem()
    trace = draw_trace(modelled, 20)
    recorded = PacketProblem(modelled.weights, modelled.deadline, history=np.tile(trace, (5, 1)))
    for problem in (modelled, recorded):
        for name in [*STRATEGIES, HINDSIGHT]:
            packets.simulate(problem, trace, name, optimizations=1, keep_schedule=True)
        for rule in STRATEGIES.values():  # Under another name, it is asked step by step.
            packets.simulate(
                problem, trace, lambda *given, rule=rule: rule(*given), optimizations=1
            )
