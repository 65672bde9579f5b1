"""Compiling or loading a policy's kernels ahead, so that no budget is spent on that."""

import functools

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import is_plain
from ....kernels.routing.records import Travel
from ....kernels.routing.searches.needs import NEED, measure_needs
from ....offline.solvers import load_kernels, open_nothing
from ..policies import Policy, in_force
from .rollouts import load_rollouts
from .stage import load_rehearsals


def load_policy(policy: Policy, requests: Array, fleet: Array, travel: Travel) -> None:
    """Load what the policy needs to decide on these requests."""
    rich, in_traffic = not (is_plain(requests) and is_plain(fleet)), travel.traffic is not None
    load_kernels(policy.solver, rich, in_traffic)
    if policy.rehearses and not rich:
        load_rehearsals(in_traffic)
    if policy.selects:
        load_needs(rich, in_traffic)
    if in_force(policy, requests, fleet).rollouts:
        load_rollouts(in_traffic)


@functools.cache
def load_needs(rich: bool, in_traffic: bool) -> None:
    measure_needs(*open_nothing(rich, in_traffic), np.arange(0), np.zeros(0, NEED))
