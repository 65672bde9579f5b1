"""How real durations differ from those that a problem states, and what to do about that."""

from dataclasses import dataclass
from numbers import Real

from ..checks import real_number

MAX_NOISE = 3.0  # past this, a duration's mean lies in draws too rare to sample
FACTORS = 0.01, 100.0  # the least and greatest bias or padding


@dataclass(frozen=True)
class Timing:
    """Each real duration is the stated one times a log-normal factor, whose mean is the bias.

    The logarithm of a factor is the sum of two normal parts: the day's, which all drives (or all
    services) share, and its own. A reload counts as a service, and a break takes its stated time.

    >>> Timing(travel_noise=0.2, reliability=0.95).is_exact
    False
    """

    travel_noise: float = 0.0  # a drive's standard deviation, over its mean
    service_noise: float = 0.0
    reliability: float | None = None  # the share of promises to keep; None plans on the means
    padding: float = 1.0  # multiplies every duration that is planned with
    shared: float = 0.25  # the day's share in the variance of the logarithm
    travel_bias: float = 1.0  # the mean of real over stated time
    service_bias: float = 1.0

    def __post_init__(self) -> None:
        ranges = {"travel_noise": (0, MAX_NOISE), "service_noise": (0, MAX_NOISE), "shared": (0, 1)}
        ranges |= dict.fromkeys(("padding", "travel_bias", "service_bias"), FACTORS)
        for name, (low, high) in ranges.items():
            value = real_number(name.replace("_", " "), getattr(self, name), low, high)
            object.__setattr__(self, name, value)
        if (share := self.reliability) is not None:
            if not (isinstance(share, Real) and 0 < share < 1):
                raise ValueError(
                    f"reliability must be above 0 and below 1, such as 0.95, not {share!r}"
                )
            object.__setattr__(self, "reliability", float(share))

    @property
    def is_noisy(self) -> bool:
        return self.travel_noise > 0 or self.service_noise > 0

    @property
    def is_cautious(self) -> bool:
        """Whether plans keep margins."""
        return self.is_noisy and self.reliability is not None

    @property
    def is_exact(self) -> bool:
        """Whether everything is planned to take, and does take, just as long as stated."""
        return not self.is_noisy and self.padding == self.travel_bias == self.service_bias == 1


def check_timing(timing: Timing | None) -> None:
    if not isinstance(timing, Timing | None):
        raise ValueError(f"timing must be a Timing, not {timing!r:.60}")
