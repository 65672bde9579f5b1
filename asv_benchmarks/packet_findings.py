"""The paired differences behind each finding of the paper's section 6.

`python -m asv_benchmarks.packet_findings FOLDER` reads the runs of `anticipo study packet-loss`.
"""

from pathlib import Path

import polars as pl
import typer

from anticipo.instances.packets import PacketProblem, packet_suite
from anticipo.studies import run_grid, summarize

AGAINST = {
    "greedy": ("local_optimal", "expectation", "hedging", "regret"),
    "local_optimal": ("expectation", "hedging"),
    "expectation": ("hedging", "consensus", "regret"),
    "hedging": ("regret",),
    "consensus": ("regret",),
    "regret": ("best",),
}


def print_differences(runs, against):
    for baseline, strategies in against.items():
        summary = summarize(runs, baseline, by=["budget"], metrics=["loss"])
        for strategy in strategies:
            rows = summary.filter(strategy=strategy)["budget", "difference", "difference_margin"]
            cells = (f"O = {o}: {mean:.1f} ± {margin:.1f}" for o, mean, margin in rows.rows())
            print(f"{strategy} − {baseline} |", " | ".join(cells))


def print_gap_closed(runs):
    losses = runs.pivot("strategy", index=["instance", "budget"], values="loss")
    greedy = pl.col("greedy")
    closed = losses.with_columns(
        strategy=pl.lit("best"),
        closed=100 * (greedy - pl.col("best")) / (greedy - pl.col("hindsight")),
    )
    print("Gap from greedy to hindsight that best closes, %")
    print(summarize(closed, by=["budget"], metrics=["closed"])["budget", "mean", "margin"])
    print(
        "best loses more than regret in",
        (losses["best"] > losses["regret"]).sum(),
        "of",
        len(losses),
    )


def print_without_light_classes(budgets):
    """Consensus counts a gain of 1 like a loss of 800. Is that why it does not beat E?"""
    heavy = {
        name: (PacketProblem(full.weights[:3], full.deadline, full.models[:3]), trace[:, :3])
        for name, (full, trace) in packet_suite(10, 40_000).items()
    }
    runs, _ = run_grid(heavy, ["g", "lo", "e", "c"], budgets)
    print("The three heavy classes alone, over 40,000 steps")
    print_differences(runs, {"greedy": ["local_optimal"], "expectation": ["consensus"]})


def main(folder: Path):
    study = pl.read_csv(folder / "runs.csv")
    print_differences(study, AGAINST)
    print_gap_closed(study)
    print_without_light_classes(study["budget"].unique().to_list())


if __name__ == "__main__":
    typer.run(main)
