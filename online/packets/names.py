"""The built-in strategies by name, and the compiled rule that decides as each one does."""

from ...kernels.packets.run import DEVIATIONS, QUEUE, SMOOTHED, SWAP_REGRETS, VOTES, WEIGHTS, Rule
from ...strategies.packets import rules

HINDSIGHT = "hindsight"

RULES: dict[rules.PacketStrategy, Rule] = {
    rules.greedy: Rule(WEIGHTS),
    rules.local_optimal: Rule(QUEUE),
    rules.expectation: Rule(DEVIATIONS, splits_budget=True),
    rules.hedging: Rule(DEVIATIONS, hedges=True, splits_budget=True),
    rules.consensus: Rule(VOTES),
    rules.regret: Rule(SWAP_REGRETS),
    rules.regret_hedging: Rule(SWAP_REGRETS, hedges=True),
    rules.exact_expectation: Rule(DEVIATIONS),
    rules.exact_hedging: Rule(DEVIATIONS, hedges=True),
    rules.best: Rule(SMOOTHED),
}
STRATEGIES = {strategy.__name__: strategy for strategy in RULES}
SHORT_NAMES = {
    "g": "greedy",
    "lo": "local_optimal",
    "e": "expectation",
    "h": "hedging",
    "c": "consensus",
    "r": "regret",
    "r_h": "regret_hedging",
    "exact_e": "exact_expectation",
    "exact_h": "exact_hedging",
}


def full_name(name: str) -> str:
    """Return the full name for a full or short one, such as `exact-e`."""
    key = name.strip().lower().replace("-", "_")
    key = SHORT_NAMES.get(key, key)
    if key != HINDSIGHT and key not in STRATEGIES:
        known = ", ".join([*STRATEGIES, HINDSIGHT])
        raise ValueError(f"unknown packet strategy {name!r}; choose from {known}")
    return key
