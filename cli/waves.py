"""`anticipo waves`: a day of dispatch waves under several strategies."""

from pathlib import Path
from typing import Annotated

import typer

from ..instances.checks import counted
from ..instances.routing import read_problem
from ..instances.waves import competition_day
from ..online.names import HINDSIGHT
from ..online.waves import WaveRun, simulate
from ..online.waves.decision import wave_loads
from ..online.waves.policies import POLICIES, as_policy
from ..studies import plot_waves
from ..studies.plots.figures import check_figure_path
from .common import (
    AsJson,
    Seed,
    Threads,
    load_kernels,
    print_json,
    print_table,
    progress_bar,
    report_faults,
    split_names,
)
from .routing_options import strategy_help


def waves(
    file: Annotated[Path, typer.Argument(help="A VRPLIB file with time windows in seconds.")],
    day_seed: Annotated[int, typer.Option(min=0, help="Seed of the day's requests.")],
    strategy: Annotated[str, typer.Option(help=strategy_help(POLICIES))] = "best",
    seconds: Annotated[float | None, typer.Option(help="For each epoch.")] = None,
    iterations: Annotated[
        int | None, typer.Option(help="Or so many for each epoch.", show_default="500,000")
    ] = None,
    threads: Threads = None,
    plot: Annotated[Path | None, typer.Option(help="Draw each wave's routes to this file.")] = None,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Play a day on which routes leave every hour, choosing which orders go and which wait."""
    policies = [n if n.lower() == HINDSIGHT else as_policy(n) for n in split_names(strategy)]
    day = competition_day(read_problem(file), day_seed)
    if plot:
        check_figure_path(plot)
    load_kernels(wave_loads(), threads)
    runs = []
    for policy in policies:
        with progress_bar(policy if isinstance(policy, str) else policy.name) as progress:
            run = simulate(
                day,
                policy,
                seconds=seconds,
                iterations=iterations,
                seed=seed,
                threads=threads,
                progress=progress,
            )
        runs.append(run)
        if as_json:
            print_json({name: value for name, value in vars(run).items() if name != "day"})
    if not as_json:
        columns = ("strategy", "cost", "routes by wave", "seconds", "audit")
        title = f"{day.name}: {counted(len(day.requests), 'request')}"
        print_table(title, columns, map(_row, runs))
    if plot:
        plot_waves(runs, plot)
    report_faults(runs)


def _row(run: WaveRun) -> tuple[str, ...]:
    routes = " ".join(str(len(routes)) for routes in run.waves.values())
    audit = "FAILED" if run.faults else "clean"
    return run.strategy, f"{run.cost:,.0f}", routes, f"{run.seconds:.1f}", audit
