"""The loop of Figure 1 for the built-in strategies, without returning to Python at each step."""

from typing import NamedTuple

import numpy as np

from ..jit import Array, hot
from ..voting import pick_action, tally_total_regret, tally_votes, tally_worst_regret
from .belief import observe
from .deviations import exact_deviations, smooth_deviations, tabulate_deviations
from .offline import solve_futures, weigh_schedules
from .queue import find_backlogs, find_ready, send_and_age
from .records import Traffic, Workspace
from .sampling import sample_futures
from .swaps import build_head, line_up, swap_regrets

# What a rule looks at. Those after QUEUE sample futures, and the first two of them need schedules.
WEIGHTS, QUEUE, VOTES, SWAP_REGRETS, DEVIATIONS, SMOOTHED = range(6)


class Rule(NamedTuple):
    """A built-in strategy."""

    evidence: int
    hedges: bool = False  # It minimises the worst regret, not the total.
    splits_budget: bool = False  # It pays one optimization for each action of each scenario.


class Link(NamedTuple):
    """A run in progress. Its arrays change in place."""

    weights: Array  # (C,)
    key: np.uint64  # of the scenarios
    waiting: Array  # (C, d + 1) int32
    belief: Array  # (C, K)
    posterior: Array  # (K,) scratch


@hot
def weigh_actions(evidence: int, link: Link, work: Workspace, scenarios: int) -> None:
    """Fill `work.votes` from solved futures, after `find_ready` has found a packet waiting."""
    batch, survey, lineup, votes = work
    if evidence <= SWAP_REGRETS:
        line_up(link.waiting, lineup)
        swap_regrets(batch, lineup, survey, link.weights, votes, scenarios)
        if evidence == VOTES:
            weigh_schedules(batch, link.weights, lineup.level_size, votes.values[:scenarios])
        return
    find_backlogs(link.waiting, survey)
    tabulate_deviations(survey, link.weights, votes.by_level)
    if evidence == SMOOTHED:
        smooth_deviations(survey, scenarios, votes.by_level)
    exact_deviations(batch, survey, votes.by_level, votes.regrets[:scenarios])


@hot
def _vote(rule: Rule, work: Workspace, scenarios: int) -> int:
    votes = work.votes
    if rule.evidence == VOTES:
        tally_votes(votes.first_actions[:scenarios], votes.values[:scenarios], votes.scores)
    elif rule.hedges:
        tally_worst_regret(votes.regrets[:scenarios], votes.scores)
    else:
        tally_total_regret(votes.regrets[:scenarios], votes.scores)
    return pick_action(votes.scores, work.survey.ready)


@hot
def _decide(
    rule: Rule, traffic: Traffic, link: Link, time: int, work: Workspace
) -> tuple[int, int]:
    """Return the class to send and the number of scenarios solved."""
    choices = find_ready(link.waiting, work.survey)
    if choices <= 1 or rule.evidence == WEIGHTS:
        return pick_action(link.weights, work.survey.ready), 0
    if rule.evidence == QUEUE:
        line_up(link.waiting, work.lineup)
        return build_head(work.lineup, work.lineup.level_size[-1]), 0
    budget = len(work.votes.values)
    scenarios = max(budget // choices, 1) if rule.splits_budget else budget
    sample_futures(traffic, link.weights, link.belief, link.key, time, work.batch, scenarios)
    solve_futures(work.batch, scenarios, link.waiting.shape[1] - 1)
    weigh_actions(rule.evidence, link, work, scenarios)
    return _vote(rule, work, scenarios), scenarios


@hot
def run_steps(
    rule: Rule, traffic: Traffic, link: Link, time: int, trace: Array, work: Workspace, sent: Array
) -> int:
    """Play `trace` (T, C) from `time`, fill `sent` (T,), and return the scenarios solved."""
    solved = 0
    for step in range(len(trace)):
        for packet_class in range(len(link.weights)):
            link.waiting[packet_class, -1] = trace[step, packet_class]
        if rule.evidence > QUEUE:
            observe(traffic, trace[step], link.belief, link.posterior)
        sent[step], scenarios = _decide(rule, traffic, link, time + step, work)
        send_and_age(link.waiting, sent[step])
        solved += scenarios
    return solved
