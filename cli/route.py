"""`anticipo route`: one day of dynamic routing under several strategies."""

from pathlib import Path
from typing import Annotated

import polars as pl
import typer

from ..instances.routing import CourierModel, Day, courier_day, read_day
from ..online.routing import Budget, Run, simulate
from ..studies import plot_runs
from ..studies.day_measures import has_costs, lateness_measures, mean_wait
from ..studies.features import day_loads
from ..studies.plots.figures import check_figure_path
from .common import (
    AsJson,
    Seed,
    Threads,
    load_kernels,
    note,
    print_json,
    print_table,
    print_wide_table,
    progress_bar,
    report_faults,
)
from .routing_options import (
    DEFAULT,
    EXACT,
    Iterations,
    Padding,
    Reliability,
    Scenarios,
    Search,
    SearchName,
    ServiceBias,
    ServiceNoise,
    SharedNoise,
    Strategies,
    Traffic,
    TrafficStart,
    TravelBias,
    TravelNoise,
    in_traffic,
    policies_named,
    timing_of,
)


def _courier(help: str, default: object) -> typer.models.OptionInfo:
    return typer.Option(help=help, show_default=str(default), rich_help_panel="Without a file")


def route(
    file: Annotated[
        Path | None,
        typer.Argument(
            help="A day file, or a time-window, Rnd8 or Vienna day.", show_default="a courier day"
        ),
    ] = None,
    strategy: Strategies = "nn,lo,best,hindsight",
    dynamism: Annotated[
        float | None, _courier("Share of customers that come in later.", 0.5)
    ] = None,
    customers: Annotated[int | None, _courier("Expected customers.", 160)] = None,
    vehicles: Annotated[
        int | None, typer.Option(help="In the fleet.", show_default="the file's, or 4")
    ] = None,
    network: Annotated[
        Path | None,
        typer.Option(help="The folder of a Vienna day's streets.", show_default="the file's own"),
    ] = None,
    arrivals: Annotated[
        str | None,
        typer.Option(
            help="A Vienna day's rate and kind, such as 0.4-UTI.", show_default="from its name"
        ),
    ] = None,
    traffic: Traffic = None,
    traffic_start: TrafficStart = None,
    scenarios: Scenarios = DEFAULT.scenarios,
    iterations: Iterations = DEFAULT.iterations,
    search: Search = SearchName.annealing,
    threads: Threads = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw routes and timelines to this file.")
    ] = None,
    travel_noise: TravelNoise = 0.0,
    service_noise: ServiceNoise = 0.0,
    reliability: Reliability = None,
    padding: Padding = 1.0,
    shared_noise: SharedNoise = EXACT.shared,
    travel_bias: TravelBias = 1.0,
    service_bias: ServiceBias = 1.0,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Play a day on which requests keep coming in, and compare strategies."""
    policies, budget = policies_named(strategy, search), Budget(scenarios, iterations)
    timing = timing_of(
        travel_noise, service_noise, reliability, padding, shared_noise, travel_bias, service_bias
    )
    day = _day(file, seed, vehicles, network, arrivals, dynamism=dynamism, customers=customers)
    day = in_traffic(day, traffic, traffic_start)
    if plot:
        check_figure_path(plot)
    if not as_json:
        note(f"Playing {day.problem.name}: {len(day.problem.requests)} requests.")
    load_kernels(day_loads(day.problem, policies), threads)
    runs = []
    for policy in policies:
        with progress_bar(policy if isinstance(policy, str) else policy.name) as progress:
            runs.append(
                simulate(
                    day,
                    policy,
                    budget,
                    seed=seed,
                    threads=threads,
                    progress=progress,
                    timing=timing,
                )
            )
        if as_json:
            print_json(_record(runs[-1]))
    if not as_json:
        _print_comparison(runs, not timing.is_exact)
    if plot:
        plot_runs(runs, plot)
    report_faults(runs)


def _day(
    file: Path | None,
    seed: int,
    vehicles: int | None,
    network: Path | None,
    arrivals: str | None,
    **options: float | None,
) -> Day:
    given = {name: value for name, value in options.items() if value is not None}
    if file is None:
        if network is not None or arrivals is not None:
            raise ValueError("--network and --arrivals need the file of a Vienna day")
        given |= {} if vehicles is None else {"vehicles": vehicles}
        return courier_day(CourierModel(**given), seed)  # pyright: ignore[reportArgumentType]
    if given:
        raise ValueError(
            f"--{next(iter(given))} shapes a drawn day, and cannot be used with a file"
        )
    return read_day(file, vehicles=vehicles, network=network, arrivals=arrivals)


def _record(run: Run) -> dict[str, object]:
    legs = run.legs
    if streets := run.problem.travel.streets:
        legs = legs.with_columns(place=pl.Series(streets.ids).gather(legs["place"]))
    return run.summary.row(0, named=True) | {
        "rejected": run.rejected,
        "faults": run.faults,
        "mean_wait": mean_wait(run),
        **lateness_measures(run),
        "late_requests": run.lateness.late,
        "costs": run.costs,
        "legs": legs.to_dicts(),
    }


def _print_comparison(runs: list[Run], may_be_late: bool) -> None:
    problem = runs[0].problem
    rows = [
        {
            "strategy": run.strategy,
            "rejected": str(len(run.rejected)),
            "distance": _number(run.distance),
            "mean wait": _number(mean_wait(run)),
            "seconds": _number(run.seconds),
            "audit": "FAILED" if run.faults else "clean",
        }
        for run in runs
    ]
    print_table(problem.name, list(rows[0]), [list(row.values()) for row in rows])
    if may_be_late or any(run.lateness.late for run in runs):
        print_table(
            "Punctuality",
            ["strategy", "late", "on time", "minutes late", "overtime"],
            [*map(_punctuality, runs)],
        )
    if has_costs(problem):
        parts = [(run.strategy, *map(_number, [run.cost, *run.costs.values()])) for run in runs]
        print_wide_table("The cost and its parts", ("strategy", "cost", *runs[0].costs), parts)
    for run in runs:
        known = run.requests.filter(reveal=0, accepted=False)["request"]
        if len(known):
            note(f"{run.strategy} left out requests known at the start: {known.to_list()}")


def _punctuality(run: Run) -> list[str]:
    (late, *times), served = run.lateness, run.requests.height - len(run.rejected)
    on_time = f"{1 - len(late) / served:.1%}" if served else ""
    return [run.strategy, str(len(late)), on_time, *map(_number, times)]


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:,.1f}"
