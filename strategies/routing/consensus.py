"""Consensus: follow the plan whose first moves most other plans share."""

import numpy as np

from ...kernels.jit import Array
from ...kernels.voting import pick_plan, pick_tuple, tally_votes
from .ballots import cast_ballots
from .records import SAMPLED, Decision, Pool, State


def tuple_consensus(state: State, pool: Pool) -> Decision:
    """Follow the plan whose tuple of next accepted requests has the most votes."""
    ballots = cast_ballots(state, pool, pool.first_accepted)
    return Decision(pool.plans[ballots.scenario[pick_tuple(ballots.actions, ballots.credit)]])


def consensus(state: State, pool: Pool) -> Decision:
    """Pointwise consensus: each vehicle's next accepted request gets its own votes."""
    return Decision(pool.plans[pointwise_winner(state, pool, pool.first_accepted)])


def consensus_least_commitment(state: State, pool: Pool) -> Decision:
    """Pointwise consensus in which a vehicle whose next stop is a sampled request waits."""
    return least_commitment(pool, pointwise_winner(state, pool, pool.first))


def pointwise_winner(state: State, pool: Pool, first: Array) -> int:
    """Return the scenario whose `first` legs (S, V) have the most votes in total."""
    ballots = cast_ballots(state, pool, first)
    tally_votes(ballots.actions, ballots.credit, ballots.scores)
    return ballots.scenario[pick_plan(ballots.actions, ballots.scores)]


def least_commitment(pool: Pool, scenario: int) -> Decision:
    """Follow a scenario's plan. A vehicle waits until it would leave for a sampled request."""
    first = pool.first[scenario]
    waits = np.where(first["request"] == SAMPLED, first["depart"], 0.0)
    return Decision(pool.plans[scenario], waits)
