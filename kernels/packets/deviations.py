"""Exact deviations of every first action, from the one pass that solved the scenario.

Compare sending a packet now with idling. Each level that holds the packet sends one more if it
would otherwise drop a packet that this one competes with, and no more if not. That happens when
the waiting packets overflow at or after this one's deadline, or when the level is *congested*:
its backlog exceeds the room that the future leaves. Every level after a congested one is congested
too, so the first of them is all that a scenario contributes.
"""

from ..jit import Array, hot, inline
from .lanes import LANES
from .records import Batch, Survey

PRIOR_SCENARIOS = 3  # What the prior counts for. Chosen on reference problems 100 to 107.


@inline
def _overflows_with(survey: Survey, level: int, packet_class: int) -> bool:
    return survey.oldest[packet_class] <= survey.overflow[level]


@hot
def tabulate_deviations(survey: Survey, weights: Array, by_level: Array) -> None:
    """Fill `by_level` (C + 1, C): deviations by first congested level, C meaning none."""
    classes = len(weights)
    for packet_class in range(classes):
        saved = packet_class  # The heaviest class that sending it saves in any future.
        while saved < classes and not _overflows_with(survey, saved, packet_class):
            saved += 1
        for congested in range(classes + 1):
            level = max(packet_class, min(saved, congested))
            useful = survey.ready[packet_class] and level < classes
            by_level[congested, packet_class] = weights[level] if useful else 0.0
    for gains in by_level:
        best = 0.0
        for gain in gains:
            best = max(best, gain)
        for packet_class in range(classes):
            gains[packet_class] = best - gains[packet_class]


@inline
def _first_congested(batch: Batch, survey: Survey, scenario: int) -> int:
    block, lane = divmod(scenario, LANES)
    clear = 0
    for level in range(len(survey.backlog)):
        clear += survey.backlog[level] <= batch.room[block, level, lane]
    return clear


@hot
def exact_deviations(batch: Batch, survey: Survey, by_level: Array, deviations: Array) -> None:
    """Fill `deviations` (S, C)."""
    for scenario in range(len(deviations)):
        congested = _first_congested(batch, survey, scenario)
        for packet_class in range(deviations.shape[1]):
            deviations[scenario, packet_class] = by_level[congested, packet_class]


@hot
def smooth_deviations(survey: Survey, scenarios: int, by_level: Array) -> None:
    """Blend `by_level` with a prior under which a level is as likely congested as it is full.

    A few scenarios often miss a burst that is rare and costly. They then value a heavy packet at
    nothing, and let a light one that is about to expire go first.
    """
    classes, places = len(survey.backlog), len(survey.level_waiting)
    share = PRIOR_SCENARIOS / (PRIOR_SCENARIOS + scenarios)
    for packet_class in range(classes):
        prior, covered = 0.0, 0.0
        for level in range(classes + 1):
            fullness = survey.backlog[level] / places if level < classes else 1.0
            prior += (fullness - covered) * by_level[level, packet_class]
            covered = fullness
        for level in range(classes + 1):
            by_level[level, packet_class] += share * (prior - by_level[level, packet_class])
