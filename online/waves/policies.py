"""Named ways to decide a wave."""

from dataclasses import dataclass

from ...instances.checks import whole_number
from ...strategies.waves import (
    progressive_hedging,
    send_everything,
    send_what_must_go,
    threshold_consensus,
)
from ...strategies.waves.records import WaveStrategy
from ..routing.policies import look_up


@dataclass(frozen=True)
class WavePolicy:
    """A strategy, with the pool that it decides from."""

    name: str
    strategy: WaveStrategy
    rounds: int = 30  # of solving the scenarios and asking the strategy; 0 needs no scenarios
    scenarios: int = 24  # at most; a short budget gets fewer
    lookahead: int = 2  # later waves whose requests a scenario holds

    def __post_init__(self) -> None:
        if not callable(self.strategy):
            raise ValueError(f"strategy must be a function (state, pool), not {self.strategy!r}")
        whole_number("rounds", self.rounds, 0, 10_000)
        whole_number("scenarios", self.scenarios, 1, 1_000)
        whole_number("lookahead", self.lookahead, 1)


POLICIES = {
    "all": WavePolicy("send_everything", send_everything, rounds=0),
    "must": WavePolicy("send_what_must_go", send_what_must_go, rounds=0),
    "c": WavePolicy("consensus", threshold_consensus, rounds=4, lookahead=1),
    "best": WavePolicy("best", progressive_hedging),
}


def as_policy(policy: WavePolicy | str) -> WavePolicy:
    return policy if isinstance(policy, WavePolicy) else look_up(policy, POLICIES)
