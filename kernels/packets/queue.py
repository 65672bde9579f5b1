"""The waiting packets, held as counts (C, d + 1) by class and slack."""

from ..jit import Array, hot
from .records import IDLE, Survey


@hot
def send_and_age(waiting: Array, sent_class: int) -> None:
    """Send the oldest packet of a class, and end the step: those with no slack left expire."""
    deadline = waiting.shape[1] - 1
    if sent_class != IDLE:
        oldest = 0
        while waiting[sent_class, oldest] == 0:
            oldest += 1
        waiting[sent_class, oldest] -= 1
    for packet_class in range(len(waiting)):
        for slack in range(deadline):
            waiting[packet_class, slack] = waiting[packet_class, slack + 1]
        waiting[packet_class, deadline] = 0


@hot
def find_ready(waiting: Array, survey: Survey) -> int:
    """Fill `survey.ready` and `survey.oldest`, and return the number of classes waiting."""
    count = 0
    for packet_class in range(len(waiting)):
        slack = 0
        while slack < waiting.shape[1] and waiting[packet_class, slack] == 0:
            slack += 1
        survey.oldest[packet_class] = slack
        survey.ready[packet_class] = slack < waiting.shape[1]
        count += survey.ready[packet_class]
    return count


@hot
def find_backlogs(waiting: Array, survey: Survey) -> None:
    """Fill `survey.backlog` and `survey.overflow`."""
    level_waiting = survey.level_waiting
    level_waiting[:] = 0
    for level in range(len(waiting)):
        backlog, overflow = 0, -1
        for slack in range(waiting.shape[1]):
            level_waiting[slack] += waiting[level, slack]
            backlog += level_waiting[slack]
            overflow = slack if backlog > slack else overflow
            backlog = min(backlog, slack)
        survey.backlog[level], survey.overflow[level] = backlog, overflow
