"""Random numbers from an explicit state, so that a result never depends on the thread.

The state is a uint64 array of length 1. The generator is SplitMix64 (Steele, Lea and Flood).
"""

import numpy as np

from .jit import Array, inline


def random_states(count: int, *key: int) -> Array:
    """Return `count` independent states, shape (count, 1), that depend only on `key`."""
    return np.random.SeedSequence(key).generate_state(count, np.uint64).reshape(count, 1)


@inline
def random_bits(rng: Array) -> np.uint64:
    """Draw 64 bits."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(rng: Array) -> float:
    """Draw from [0, 1)."""
    return float(np.int64(random_bits(rng) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Array, bound: int) -> int:
    """Draw from 0, 1, ..., bound - 1."""
    return int(uniform(rng) * bound)
