"""Optimal schedules' first slots, and the paper's regret by swapping packets within them.

A scenario's optimal schedule starts with its *head*: the waiting packets that it keeps. Taking the
heaviest and oldest first, every scenario keeps a prefix of the same list. So heads differ only in
length, and each length is built and priced once.
"""

from ..jit import Array, hot, inline
from .lanes import LANES
from .offline import admit_class
from .records import Batch, Lineup, Survey, Votes

SWAPS = 3  # Packets that may move to a later slot to make way for another first packet.


@hot
def line_up(waiting: Array, lineup: Lineup) -> None:
    """Choose the packets to send if nothing more arrives, and list them oldest first."""
    classes, slots = waiting.shape
    admitted, next_seniority = lineup.admitted, lineup.next_seniority
    lineup.taken[:] = 0
    size = 0
    for packet_class in range(classes):
        next_seniority[packet_class] = size
        for slack in range(slots):
            admitted[packet_class, slack] = waiting[packet_class, slack]
        # Slack 0 arrived d steps ago, and the d slots since then are gone.
        admit_class(admitted[packet_class], slots - 1, slots - 1, lineup.taken, lineup.reserved)
        for count in admitted[packet_class]:
            size += count
        lineup.level_size[packet_class] = size
    place = 0
    for slack in range(slots):
        for packet_class in range(classes):
            for _ in range(admitted[packet_class, slack]):
                lineup.classes[place], lineup.slacks[place] = packet_class, slack
                lineup.seniority[place] = next_seniority[packet_class]
                next_seniority[packet_class] += 1
                place += 1


@hot
def build_head(lineup: Lineup, length: int) -> int:
    """Fill `lineup.head` with `length` >= 1 packets, and return the class of the first.

    Of the packets that can go first at no loss, the heaviest does. The rest follow oldest first.
    """
    head, slot = lineup.head, 0
    for place in range(lineup.level_size[-1]):
        if lineup.seniority[place] < length:
            head[slot] = place
            slot += 1
    first = 0
    for slot in range(length):
        if lineup.classes[head[slot]] < lineup.classes[head[first]]:
            first = slot
        if lineup.slacks[head[slot]] == slot:  # It cannot be delayed, so nothing overtakes it.
            break
    for slot in range(first, 0, -1):
        head[slot], head[slot - 1] = head[slot - 1], head[slot]
    return int(lineup.classes[head[0]])


@inline
def _head_length(batch: Batch, lineup: Lineup, scenario: int) -> int:
    """Count the waiting packets kept: each class gets the slots that heavier futures leave."""
    block, lane = divmod(scenario, LANES)
    length = lineup.level_size[0]
    for level in range(1, len(lineup.level_size)):
        slots = batch.room[block, level - 1, lane] + 1
        length = max(length, min(lineup.level_size[level], slots))
    return length


@inline
def _reach(lineup: Lineup, length: int) -> int:
    """Return the last slot of the head that the first packet can vacate by SWAPS moves."""
    reach, seen = 0, 0
    for _ in range(SWAPS):
        stop = min(reach + 1, length)
        for slot in range(seen, stop):
            reach = max(reach, int(lineup.slacks[lineup.head[slot]]))
        seen = stop
    return min(reach, length - 1)


@hot
def _price_swaps(
    lineup: Lineup, length: int, survey: Survey, weights: Array, regrets: Array
) -> None:
    """Fill `regrets` (C,) with the weight lost by forcing each class to the front of the head.

    The displaced packet moves to a later slot, whose packet moves on in turn. The chain ends for
    free in the slot that the forced packet left, or else by dropping the lightest within reach.
    """
    head, reach = lineup.head, _reach(lineup, length)
    lightest = 0
    for slot in range(reach + 1):
        lightest = max(lightest, lineup.classes[head[slot]])
    for packet_class in range(len(weights)):
        regrets[packet_class] = max(weights[lightest] - weights[packet_class], 0.0)
    for slot in range(length - 1, -1, -1):
        packet_class = lineup.classes[head[slot]]
        if lineup.slacks[head[slot]] == survey.oldest[packet_class]:
            regrets[packet_class] = 0.0 if slot <= reach else weights[lightest]


@hot
def swap_regrets(
    batch: Batch, lineup: Lineup, survey: Survey, weights: Array, votes: Votes, scenarios: int
) -> None:
    """Fill `votes.first_actions` and `votes.regrets`. Some packet must be waiting."""
    first_actions, regrets, by_head = votes.first_actions, votes.regrets, votes.by_head
    by_head[:] = -1
    for scenario in range(scenarios):
        length = _head_length(batch, lineup, scenario)
        twin = by_head[length]
        if twin < 0:
            by_head[length] = scenario
            first_actions[scenario, 0] = build_head(lineup, length)
            _price_swaps(lineup, length, survey, weights, regrets[scenario])
        else:
            first_actions[scenario, 0] = first_actions[twin, 0]
            for packet_class in range(len(weights)):
                regrets[scenario, packet_class] = regrets[twin, packet_class]
