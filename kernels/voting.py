"""The paper's voting rules, written once for every problem.

A tally turns the pool's arrays into a score for each action, higher being better. A pick turns
scores into an action, or into the plan whose actions go best together.

Shapes: S scenarios, A actions, D simultaneous decisions (1 unless there are several resources).
Actions that must be counted apart, such as one request on two vehicles, have different numbers.
"""

import numpy as np

from .jit import Array, hot


@hot
def tally_votes(first_actions: Array, credit: Array, scores: Array) -> None:
    """Consensus: each plan gives its `credit` (S,) to each of its `first_actions` (S, D)."""
    scores[:] = 0.0
    for scenario in range(first_actions.shape[0]):
        for action in first_actions[scenario]:
            scores[action] += credit[scenario]


@hot
def tally_total_regret(regrets: Array, scores: Array) -> None:
    """Expectation and regret: an action loses the sum of its `regrets` (S, A)."""
    scores[:] = 0.0
    for scenario in range(regrets.shape[0]):
        for action in range(regrets.shape[1]):
            scores[action] -= regrets[scenario, action]


@hot
def tally_worst_regret(regrets: Array, scores: Array) -> None:
    """Hedging: an action loses the largest of its `regrets` (S, A)."""
    scores[:] = np.inf
    for scenario in range(regrets.shape[0]):
        for action in range(regrets.shape[1]):
            scores[action] = min(scores[action], -regrets[scenario, action])


@hot
def pick_action(scores: Array, allowed: Array) -> int:
    """Return the first `allowed` (A,) action with the top score, or -1 if none is allowed."""
    best = -1
    for action in range(len(scores)):
        if allowed[action] and (best < 0 or scores[action] > scores[best]):
            best = action
    return best


@hot
def pick_plan(first_actions: Array, scores: Array) -> int:
    """Pointwise choice: return the first plan whose actions have the top total score."""
    best, best_total = 0, -np.inf
    for scenario in range(first_actions.shape[0]):
        total = 0.0
        for action in first_actions[scenario]:
            total += scores[action]
        if total > best_total:
            best, best_total = scenario, total
    return best


@hot
def pick_tuple(first_actions: Array, credit: Array) -> int:
    """Consensus over tuples: return the first plan whose whole row has the most credit."""
    count, decisions = first_actions.shape
    best, best_total = 0, -np.inf
    for scenario in range(count):
        total = 0.0
        for other in range(count):
            agreed = 0
            for decision in range(decisions):
                agreed += first_actions[scenario, decision] == first_actions[other, decision]
            if agreed == decisions:
                total += credit[other]
        if total > best_total:
            best, best_total = scenario, total
    return best
