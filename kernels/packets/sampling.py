"""Drawing futures, a block of scenarios at a time.

Scenario i of step t depends only on (key, t, i) and the belief. So every strategy and every budget
sees the same scenarios, and a step that needs none can skip them.
"""

import numpy as np

from ..jit import Array, hot, inline
from .lanes import LANES, Lanes, load, spread, store, where
from .records import Batch, Traffic

CERTAIN = 2**30  # Draws are uniform below this.
NEIGHBOURHOOD = 0.1  # The share of a history, nearest in load, that futures are drawn from.
_SAME_LOAD = 1e-9  # Relative: loads that differ only by rounding.
_STRIDE = 0x9E3779B9  # Odd, so a lane's counter visits every 32-bit value.
_SPREADER = 0x915F77F5  # Pairs (x, x times this) cover the square evenly, about 2**-16 apart.


@inline
def _lane_seed(key: np.uint64, time: int, scenario: int) -> int:
    """Hash to 31 bits with SplitMix64's finaliser. Scenarios number fewer than 2**20."""
    bits = key + np.uint64((time << 20) + scenario) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits >> np.uint64(33)))


@inline
def _draw_pair(counter: Lanes) -> tuple[Lanes, Lanes]:
    """Hash counters to two draws each. It is two rounds of MurmurHash3's finaliser."""
    bits = (counter ^ (counter >> 16)) * 0x85EBCA6B
    bits = (bits ^ (bits >> 13)) * 0xC2B2AE35
    return bits >> 2, (bits * _SPREADER) >> 2


@inline
def _outcome(draw: Lanes, state: Lanes, cuts: Array, states: int, outcomes: int) -> Lanes:
    """Invert each lane's row of `cuts`. For a few states, selecting beats a gather."""
    outcome = spread(0, cuts)
    for column in range(outcomes - 1):
        cut = spread(cuts[0, column], cuts)
        for row in range(1, states):
            cut = where(state == row, cuts[row, column], cut)
        outcome = outcome + (draw >= cut)
    return outcome


@inline
def _first_state(draw: Lanes, belief: Array, states: int) -> Lanes:
    state, chance = draw * 0, 0.0
    for row in range(states - 1):
        chance += belief[row]
        state = state + (draw >= int(chance * CERTAIN + 0.5))
    return state


@inline
def _sample_class(
    model: tuple[Array, Array], states: int, counts: int, belief: Array, counter: Lanes, out: Array
) -> Lanes:
    """Fill `out` (H, LANES) from one model's (transition, emission) cuts. Returns the counter."""
    transition, emission = model
    state = _first_state(_draw_pair(counter)[0], belief, states)
    for step in range(len(out)):
        counter = counter + _STRIDE
        to_emit, to_move = _draw_pair(counter)
        store(out[step], _outcome(to_emit, state, emission, states, counts))
        state = _outcome(to_move, state, transition, states, states)
    return counter + _STRIDE


@hot
def _sample_markov(traffic: Traffic, belief: Array, seeds: Array, futures: Array) -> None:
    """Fill one block of `futures` (C, H, LANES) from the hidden Markov models."""
    counter = load(seeds)
    for index in range(len(futures)):
        states, counts = traffic.states[index], traffic.counts[index]
        model = traffic.transition_cuts[index], traffic.emission_cuts[index]
        if states == 3 and counts == 2:  # With constant sizes, LLVM unrolls the selects.
            counter = _sample_class(model, 3, 2, belief[index], counter, futures[index])
        elif states == 2 and counts == 2:
            counter = _sample_class(model, 2, 2, belief[index], counter, futures[index])
        else:
            counter = _sample_class(model, states, counts, belief[index], counter, futures[index])


@hot
def _sample_history(traffic: Traffic, load_now: float, seeds: Array, futures: Array) -> None:
    """Fill one block with what followed moments of a similar load. The history wraps around."""
    history, length = traffic.history, len(traffic.history)
    half = int(NEIGHBOURHOOD * length / 2) + 1
    # Moments of the very same load, as in steady or silent traffic, are all equally near.
    low = max(_count_below(traffic.loads, load_now * (1 - _SAME_LOAD)) - half, 0)
    just_above = np.nextafter(load_now * (1 + _SAME_LOAD), np.inf)
    high = min(_count_below(traffic.loads, just_above) + half, length)
    for lane in range(LANES):
        moment = traffic.moments[low + ((seeds[lane] * (high - low)) >> 31)]
        for step in range(futures.shape[1]):
            for packet_class in range(len(futures)):
                futures[packet_class, step, lane] = history[moment, packet_class]
            moment = moment + 1 if moment + 1 < length else 0


@inline
def _count_below(ascending: Array, value: float) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ascending[middle] < value else (low, middle)
    return low


@hot
def sample_futures(
    traffic: Traffic,
    weights: Array,
    belief: Array,
    key: np.uint64,
    time: int,
    batch: Batch,
    scenarios: int,
) -> None:
    """Fill the first `scenarios` of `batch.futures` with arrivals of the steps after `time`."""
    for block in range(-(-scenarios // LANES)):
        seeds = batch.room[block, 0]  # Free until the block is solved.
        for lane in range(LANES):
            seeds[lane] = _lane_seed(key, time, block * LANES + lane)
        if len(traffic.history):
            load_now = 0.0
            for packet_class in range(len(weights)):
                load_now += weights[packet_class] * belief[packet_class, 0]
            _sample_history(traffic, load_now, seeds, batch.futures[block])
        else:
            _sample_markov(traffic, belief, seeds, batch.futures[block])
