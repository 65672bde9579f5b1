"""The findings of the paper's section 6, on ten reference problems that were not used for tuning.

Run `python -m asv_benchmarks.packet_findings [STEPS]`.
"""

import sys

import numpy as np
from scipy import stats

from anticipo.instances.packets import PacketProblem, draw_trace, reference_problem
from anticipo.online.packets import simulate

SEEDS = range(10)
BUDGETS = (1, 3, 10, 15, 30, 100)
OBLIVIOUS = ("g", "lo", "hindsight")
SAMPLING = ("e", "h", "c", "r", "r-h", "exact-e", "exact-h", "best")
PAIRS = (
    *[(first, second) for first in ("e", "h") for second in ("g", "lo")],
    ("lo", "g"),
    ("c", "e"),
    *[("r", other) for other in ("g", "lo", "e", "h", "c", "exact-e")],
    ("best", "r"),
)


def measure(steps, classes=7, sampling=SAMPLING):
    """Return the losses (budgets, problems) of each strategy."""
    losses = {name: np.zeros((len(BUDGETS), len(SEEDS))) for name in OBLIVIOUS + sampling}
    for column, seed in enumerate(SEEDS):
        full = reference_problem(seed)
        problem = PacketProblem(full.weights[:classes], full.deadline, full.models[:classes])
        trace = draw_trace(problem, steps, seed)
        for name in OBLIVIOUS:
            losses[name][:, column] = simulate(problem, trace, name).loss
        for name in sampling:
            for row, budget in enumerate(BUDGETS):
                result = simulate(problem, trace, name, optimizations=budget, seed=seed)
                losses[name][row, column] = result.loss
    return losses


def interval(values):
    """A mean with its 95% confidence interval."""
    return f"{values.mean():.1f} ± {stats.t.ppf(0.975, len(values) - 1) * stats.sem(values):.1f}"


def print_table(title, rows):
    print(f"\n| {title} |", " | ".join(f"O = {budget}" for budget in BUDGETS), "|")
    print("|---" * (len(BUDGETS) + 1) + "|")
    for name, cells in rows.items():
        print(f"| {name} |", " | ".join(cells), "|")


def print_without_light_classes(steps):
    """Consensus counts a gain of 1 like a loss of 800. Is that why it does not beat E?"""
    losses = measure(steps, classes=3, sampling=("e", "c"))
    rows = {name: [f"{x:.1f}" for x in each.mean(1)] for name, each in losses.items()}
    print_table("Heavy classes only", rows | {"c − e": map(interval, losses["c"] - losses["e"])})


def main(steps=40_000):
    losses = measure(steps)
    print_table("Loss", {name: [f"{x:.1f}" for x in each.mean(1)] for name, each in losses.items()})
    differences = {f"{a} − {b}": map(interval, losses[a] - losses[b]) for a, b in PAIRS}
    print_table("Difference", differences)
    gap = losses["g"] - losses["hindsight"]
    closed = {name: 100 * (losses["g"] - losses[name]) / gap for name in ("r", "best")}
    print_table("Gap closed, %", {name: map(interval, each) for name, each in closed.items()})
    wins = [str(count) for count in (losses["best"] <= losses["r"]).sum(axis=1)]
    print_table("Problems", {"best ≤ r": wins})
    print_without_light_classes(steps)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
