"""The offline problem: the heaviest set of packets that one link can send in time.

With one deadline d for all, an optimal schedule sends as many packets of every level as a FIFO
queue with d + 1 places would send of that level alone. So its weight needs only counting.
"""

from ..jit import Array, hot, inline
from .lanes import LANES, Lanes, greater, lesser, load, spread, store
from .records import Batch

# While horizon + deadline is below this, 16 bits hold every quantity but the arrivals. Those
# saturate at a number that fills the queue anyway.
NARROW_SPAN = 32_000


@hot
def solve_futures(batch: Batch, scenarios: int, deadline: int) -> None:
    """Fill `batch.sent` and `batch.room` for the first `scenarios` futures."""
    for block in range(-(-scenarios // LANES)):
        if batch.futures.shape[2] + deadline < NARROW_SPAN:
            _solve_block(batch, block, batch.narrow_surplus, deadline)
        else:
            _solve_block(batch, block, batch.wide_surplus, deadline)


@inline
def _solve_block(batch: Batch, block: int, surplus: Array, deadline: int) -> None:
    for step in range(len(surplus)):
        store(surplus[step], spread(-1, surplus))
    for level in range(batch.futures.shape[1]):
        sent, room = _run_queue(batch.futures[block, level], surplus, deadline)
        store(batch.sent[block, level], sent)
        store(batch.room[block, level], room)


@inline
def _run_queue(arrivals: Array, surplus: Array, deadline: int) -> tuple[Lanes, Lanes]:
    """Add a class's `arrivals` (H, LANES) to the level's `surplus`; return `sent` and `room`.

    The queue is tracked by its `lead`: steps so far less packets admitted. The link idles when the
    lead reaches a new high, and the queue is full when the lead is d below that high.
    """
    lead, idle, least_lead = spread(0, surplus), spread(0, surplus), spread(1, surplus)
    for step in range(len(arrivals)):
        extra = load(surplus[step]) + load(arrivals[step])
        store(surplus[step], extra)
        idle = greater(idle, lead)
        lead = greater(lead - extra, idle - deadline)
        least_lead = lesser(least_lead, lead)
    return len(arrivals) - lead, least_lead + deadline


@hot
def weigh_schedules(batch: Batch, weights: Array, level_size: Array, values: Array) -> None:
    """Fill `values` (S,) with each optimum, when `level_size` (C,) packets can start from now."""
    for block in range(-(-len(values) // LANES)):
        totals = values[block * LANES : (block + 1) * LANES]
        for lane in range(len(totals)):
            totals[lane] = 0.0
        for level in range(len(weights)):
            premium = weights[level] - (weights[level + 1] if level + 1 < len(weights) else 0.0)
            sent, room, size = batch.sent[block, level], batch.room[block, level], level_size[level]
            for lane in range(len(totals)):
                totals[lane] += premium * (sent[lane] + min(size, room[lane] + 1))


@hot
def count_sent(trace: Array, deadline: int, backlog: Array, sent: Array) -> None:
    """Carry each level's `backlog` and `sent` (C,) through a stretch of a `trace` (T, C)."""
    for step in range(len(trace)):
        arrivals = 0
        for level in range(len(sent)):
            arrivals += trace[step, level]
            queued = min(backlog[level] + arrivals, deadline + 1)
            sent[level] += queued - backlog[level]
            backlog[level] = max(queued - 1, 0)


@hot
def admit_class(offered: Array, backlog: int, deadline: int, taken: Array, reserved: Array) -> None:
    """Cut one class's `offered` (T,) packets down to those that fit, preferring the oldest.

    `taken` (T,) counts the heavier packets admitted at each step, and gains the new ones.
    `backlog` slots are occupied at the start. `reserved` (T,) is scratch.
    """
    later = 0
    for step in range(len(offered) - 1, -1, -1):
        reserved[step] = later
        later = max(later + taken[step] - 1, 0)
    for step in range(len(offered)):
        free = deadline + 1 - backlog - taken[step] - reserved[step]
        offered[step] = min(offered[step], free)
        taken[step] += offered[step]
        backlog = max(backlog + taken[step] - 1, 0)


@hot
def send_in_order(admitted: Array, start: int, stop: int, slot: int, schedule: Array) -> int:
    """Write the `admitted` (C, T) packets of steps [start, stop) into `schedule`, oldest first.

    Takes and returns the first free slot. Slots that it skips must already hold IDLE.
    """
    for step in range(start, stop):
        slot = max(slot, step)
        for packet_class in range(len(admitted)):
            for _ in range(admitted[packet_class, step]):
                schedule[slot] = packet_class
                slot += 1
    return slot
