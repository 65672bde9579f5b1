"""What a generic strategy and a user's own functions see.

Requests are rows of a float array: ARRIVAL, DEADLINE, WEIGHT, then any columns of the user's. One
can be served at any whole step from its arrival to its deadline. A decision (D,) has a row number
or IDLE for each of the D resources.
"""

from typing import NamedTuple

from ...kernels.jit import Array

ARRIVAL, DEADLINE, WEIGHT = range(3)
IDLE = -1  # The paper's ⊥.


class State(NamedTuple):
    """All that has been revealed and decided. A jitted function can take it as it is."""

    now: int
    waiting: Array  # (N, F) requests that can still be served
    served: Array  # (M, F) requests served so far
    served_at: Array  # (M,) the step of each
    served_by: Array  # (M,) its resource


class Pool(NamedTuple):
    """The A decisions open now, and what S solved scenarios say about them.

    A table that the running strategy does not read is left with no rows.
    """

    decisions: Array  # (A, D) rows of `state.waiting`, the heaviest decision first
    local: int  # the decision that is optimal for the waiting requests alone
    first_actions: Array  # (S, D) what each plan does now
    values: Array  # (S,) the weight that each plan serves
    deviations: Array  # (S, A) exact weight lost by each decision
    regrets: Array  # (S, A) the user's bounds on those
    optimizations: int  # the paper's O
