"""Independent streams of random numbers from one seed."""

import numpy as np

from ...checks import whole_number

# Sets a day's own draws apart from those of a sampler that is given the same seed.
_DAY_STREAM = 1


def day_rng(seed: int) -> np.random.Generator:
    """Return the generator that draws a whole day."""
    return np.random.default_rng([whole_number("seed", seed), _DAY_STREAM])


def member_seed(seed: int, *position: int) -> int:
    """Return an independent seed for one member of a set."""
    sequence = np.random.SeedSequence(whole_number("seed", seed), spawn_key=position)
    return int(sequence.generate_state(1)[0])
