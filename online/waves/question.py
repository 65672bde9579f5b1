"""What one wave has to decide, and the futures that are drawn for it."""

from typing import NamedTuple

import numpy as np

from ...instances.files.documents import at
from ...instances.routing.problem import Sampler
from ...instances.waves.day import Waves, check_wave_requests
from ...kernels.jit import Array
from ...strategies.waves import WaveDecision
from .timing import first_waves, last_waves

# A sampler gets the same seed, and may add a small number to it: [seed, 0] is even the stream of
# `seed` itself. Thinning with a sampler's own draws would keep only, say, its western requests.
_THINNING_STREAM = 0x9D2C5680


class Question(NamedTuple):
    """A strategy is asked only if some request can wait, so that there is a next wave."""

    waves: Waves
    wave: int
    requests: Array  # (n,) the open ones
    must_go: Array  # (n,) bool
    sampler: Sampler | None

    @property
    def now(self) -> float:
        return self.waves.times[self.wave]

    @property
    def next_wave(self) -> float:
        return self.waves.times[self.wave + 1]


def sample_future(question: Question, lookahead: float, seed: int) -> Array:
    """Draw the requests of the next `lookahead` waves. A fraction thins the last one out."""
    waves, wave, known, _, sampler = question
    if sampler is None:
        return known[:0]
    future = drawn_future(waves, sampler, seed, question.now, known)
    ahead = first_waves(waves, future) - wave
    luck = np.random.default_rng([seed, _THINNING_STREAM]).random(len(future))
    future = future[(ahead > 0) & (ahead - 1 + luck < lookahead)]
    return future[first_waves(waves, future) <= last_waves(waves, future)]


def drawn_future(waves: Waves, sampler: Sampler, seed: int, now: float, known: Array) -> Array:
    drawn = sampler(seed, now, known)
    with at("the sampler drew a bad future"):
        return check_wave_requests(waves, drawn)


def fixed_sides(question: Question, decision: WaveDecision) -> tuple[Array, Array]:
    """Return the requests (n,) that every plan has to send, and those that it has to hold."""
    fixed = question.must_go if decision.fixed is None else question.must_go | decision.fixed
    go = fixed & (decision.send | question.must_go)
    return go, fixed & ~go
