"""What the arrivals so far say about those to come, and the true process that they come from."""

from ..jit import Array, hot, inline
from ..random import uniform
from .records import Traffic

RECENCY = 1 / 8  # The share of the latest step in a recent rate: short, so that bursts show.


@hot
def observe(traffic: Traffic, arrivals: Array, belief: Array, scratch: Array) -> None:
    """Update `belief` with one step's `arrivals` (C,). `scratch` has shape (K,)."""
    for packet_class in range(len(arrivals)):
        count = arrivals[packet_class]
        if len(traffic.history):
            belief[packet_class, 0] += RECENCY * (count - belief[packet_class, 0])
        else:
            _filter(traffic, packet_class, count, belief[packet_class], scratch)


@inline
def _filter(
    traffic: Traffic, packet_class: int, count: int, belief: Array, posterior: Array
) -> None:
    """One step of the forward algorithm. A count that the model rules out teaches nothing."""
    states, evidence = traffic.states[packet_class], 0.0
    if count < traffic.counts[packet_class]:
        for state in range(states):
            posterior[state] = belief[state] * traffic.emission[packet_class, state, count]
            evidence += posterior[state]
    for state in range(states):
        posterior[state] = posterior[state] / evidence if evidence > 0 else belief[state]
    for target in range(states):
        chance = 0.0
        for state in range(states):
            chance += posterior[state] * traffic.transition[packet_class, state, target]
        belief[target] = chance


@hot
def track_load(arrived_weight: Array, load: float, loads: Array) -> None:
    """Fill `loads` (T,) with the recent weight a step just before each step, from `load`."""
    for step in range(len(loads)):
        loads[step] = load
        load += RECENCY * (arrived_weight[step] - load)


@inline
def _pick(chances: Array, rng: Array) -> int:
    draw, outcome = uniform(rng), 0
    while outcome < len(chances) - 1 and draw >= chances[outcome]:
        draw -= chances[outcome]
        outcome += 1
    return outcome


@hot
def run_chain(transition: Array, emission: Array, state: int, rng: Array, counts: Array) -> int:
    """Fill `counts` (T,) with one class's true arrivals, and return its next hidden state."""
    for step in range(len(counts)):
        counts[step] = _pick(emission[state], rng)
        state = _pick(transition[state], rng)
    return state
