"""The array records of packet scheduling.

Shapes: C classes, d the deadline, H the horizon, S scenarios in B blocks of LANES, K hidden states,
M possible counts. Inside the kernels classes are sorted by falling weight, and *level* k means
classes 0 to k together. A packet's *slack* is the number of steps it can still wait.
"""

from typing import NamedTuple

import numpy as np

from ..jit import Array
from .lanes import LANES

IDLE = -1  # The decision to send nothing.


class PacketState(NamedTuple):
    """All that a scheduler knows at one step. Classes are in the problem's order."""

    time: int
    weights: Array  # (C,)
    waiting: Array  # (C, d + 1) int32, packets by class and slack
    belief: Array  # (C, K) chance of each hidden state at the next arrivals, or (C, 1) recent rates


class PacketPool(NamedTuple):
    """Solved scenarios for one decision. Only columns of classes that are waiting have meaning."""

    futures: Array  # (S, H, C) sampled arrivals of the next H steps
    first_actions: Array  # (S, 1) the class that each optimal schedule sends now
    values: Array  # (S,) the weight of each optimal schedule
    deviations: Array  # (S, C) exact weight lost by sending a class now
    regrets: Array  # (S, C) upper bounds on the deviations, by swaps
    smoothed: Array  # (S, C) deviations blended with a prior that full queues are at risk


class Traffic(NamedTuple):
    """A distribution of arrivals: hidden Markov models or, if it has rows, a history."""

    states: Array  # (C,) how many of the K states a class uses
    counts: Array  # (C,) how many of the M counts it uses
    transition: Array  # (C, K, K)
    emission: Array  # (C, K, M) chance of 0, 1, ... packets in a step
    transition_cuts: Array  # (C, K, K) int32, cumulative chances out of CERTAIN
    emission_cuts: Array  # (C, K, M) int32
    history: Array  # (T, C) int16
    moments: Array  # (T,) steps of the history, sorted by the load just before them
    loads: Array  # (T,) those loads, in weight a step


class Batch(NamedTuple):
    """Futures, and what the DP finds for each level when it starts from an empty queue."""

    futures: Array  # (B, C, H, LANES) int16
    sent: Array  # (B, C, LANES) int32, packets that the level sends
    room: Array  # (B, C, LANES) int32, backlog that it could take on without losing more
    narrow_surplus: Array  # (H, LANES) int16, scratch: a level's arrivals, less the one it sends
    wide_surplus: Array  # the same as int32


class Survey(NamedTuple):
    """What the waiting packets imply, whatever the future."""

    ready: Array  # (C,) whether a class has a packet waiting
    oldest: Array  # (C,) the slack of its oldest packet
    backlog: Array  # (C,) packets that a level could still send after idling now
    overflow: Array  # (C,) the largest slack at which it would then drop one, or -1
    level_waiting: Array  # (d + 1,) scratch


class Lineup(NamedTuple):
    """The packets of an optimal schedule with no future, oldest first."""

    admitted: Array  # (C, d + 1) int32, by class and slack
    level_size: Array  # (C,) how many belong to each level
    classes: Array  # (d + 1,)
    slacks: Array  # (d + 1,)
    seniority: Array  # (d + 1,) a future that leaves m slots keeps those with seniority < m
    head: Array  # (d + 1,) the first slots of one scenario's schedule, as places in the lineup
    taken: Array  # (d + 1,) int32, scratch
    reserved: Array  # (d + 1,) int32, scratch
    next_seniority: Array  # (C,) scratch


class Votes(NamedTuple):
    """The arrays that the voting rules read, and tables that spare repeated work."""

    first_actions: Array  # (S, 1)
    values: Array  # (S,)
    regrets: Array  # (S, C) of whichever kind was last asked for
    scores: Array  # (C,)
    by_level: Array  # (C + 1, C) deviations, by a scenario's first congested level
    by_head: Array  # (d + 2,) the first scenario whose schedule keeps this many packets, or -1


class Workspace(NamedTuple):
    """Everything that one decision writes to."""

    batch: Batch
    survey: Survey
    lineup: Lineup
    votes: Votes


def new_batch(scenarios: int, classes: int, horizon: int) -> Batch:
    """Allocate a batch in which nothing arrives."""
    blocks = -(-scenarios // LANES)
    return Batch(
        futures=_aligned((blocks, classes, horizon, LANES), np.int16),
        sent=_aligned((blocks, classes, LANES), np.int32),
        room=_aligned((blocks, classes, LANES), np.int32),
        narrow_surplus=_aligned((horizon, LANES), np.int16),
        wide_surplus=_aligned((horizon, LANES), np.int32),
    )


def new_lineup(classes: int, deadline: int) -> Lineup:
    """Allocate a lineup."""
    slots = deadline + 1
    return Lineup(
        admitted=np.zeros((classes, slots), np.int32),
        level_size=np.zeros(classes, np.int64),
        classes=np.zeros(slots, np.int64),
        slacks=np.zeros(slots, np.int64),
        seniority=np.zeros(slots, np.int64),
        head=np.zeros(slots, np.int64),
        taken=np.zeros(slots, np.int32),
        reserved=np.zeros(slots, np.int32),
        next_seniority=np.zeros(classes, np.int64),
    )


def new_workspace(scenarios: int, classes: int, horizon: int, deadline: int) -> Workspace:
    """Allocate for decisions on up to `scenarios` scenarios."""
    survey = Survey(
        ready=np.zeros(classes, np.bool_),
        oldest=np.zeros(classes, np.int64),
        backlog=np.zeros(classes, np.int64),
        overflow=np.zeros(classes, np.int64),
        level_waiting=np.zeros(deadline + 1, np.int64),
    )
    votes = Votes(
        first_actions=np.zeros((scenarios, 1), np.int64),
        values=np.zeros(scenarios),
        regrets=np.zeros((scenarios, classes)),
        scores=np.zeros(classes),
        by_level=np.zeros((classes + 1, classes)),
        by_head=np.zeros(deadline + 2, np.int64),
    )
    return Workspace(
        new_batch(scenarios, classes, horizon), survey, new_lineup(classes, deadline), votes
    )


def heaviest_first(weights: Array) -> Array:
    """Return the classes in the kernels' order. Equal weights keep theirs."""
    return np.argsort(-weights, kind="stable")


def _aligned(shape: tuple[int, ...], dtype: type) -> Array:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)
