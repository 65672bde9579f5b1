"""Named ways to decide a wave."""

from dataclasses import dataclass

from ...instances.checks import positive_number, whole_number
from ...strategies.waves import (
    progressive_hedging,
    send_everything,
    send_what_must_go,
    threshold_consensus,
)
from ...strategies.waves.records import WaveStrategy
from ..names import look_up


@dataclass(frozen=True)
class WavePolicy:
    """A strategy, with the pool that it decides from."""

    name: str
    strategy: WaveStrategy
    rounds: int = 4  # at most, of searching the pool and asking the strategy; 0 needs no pool
    scenarios: int = 30  # at most; a short budget gets fewer
    lookahead: float = 1  # later waves whose requests a scenario holds; a fraction thins the last
    # Whether this wave's routes are searched apart from the scenarios, with prices in between.
    priced: bool = False

    def __post_init__(self) -> None:
        if not callable(self.strategy):
            raise ValueError(f"strategy must be a function (state, pool), not {self.strategy!r}")
        whole_number("rounds", self.rounds, 0, 10_000)
        whole_number("scenarios", self.scenarios, 1, 1_000)
        positive_number("lookahead", self.lookahead)


POLICIES = {
    "all": WavePolicy("send_everything", send_everything, rounds=0),
    "must": WavePolicy("send_what_must_go", send_what_must_go, rounds=0),
    "c": WavePolicy("consensus", threshold_consensus),
    "best": WavePolicy(
        "best", progressive_hedging, rounds=150, scenarios=100, lookahead=1.3, priced=True
    ),
}


def as_policy(policy: WavePolicy | str) -> WavePolicy:
    return policy if isinstance(policy, WavePolicy) else look_up(policy, POLICIES)
