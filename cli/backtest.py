"""`anticipo backtest`: what anticipation would have saved on a user's own orders."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import polars as pl
import typer

from ..instances.orders import Dialect, Limits, Prices, Units, read_orders, write_legs
from ..instances.orders.export import check_legs_path, is_geographic
from ..instances.routing import Timing
from ..online.routing import Budget
from ..online.routing.policies import POLICIES
from ..studies import backtest as replay
from ..studies import plot_backtest, sweep_fleet, write_report
from ..studies.backtests.replay import USUAL, caveats, checked_policies
from ..studies.backtests.results import strategy_among
from ..studies.cells import strategy_name
from ..studies.features import day_loads
from ..studies.plots.figures import check_figure_path
from ..studies.report.checks import check_report
from .backtest_tables import print_days, print_differences, print_records, print_sweep, print_totals
from .common import AsJson, Seed, Threads, load_kernels, note, numbers_in, progress_bar
from .routing_options import (
    DEFAULT,
    EXACT,
    TRAFFIC_HELP,
    Iterations,
    Padding,
    Reliability,
    Scenarios,
    ServiceBias,
    ServiceNoise,
    SharedNoise,
    TravelBias,
    TravelNoise,
    policies_named,
    strategy_help,
    timing_of,
)
from .running import Scheduler, Workers, running


def _panel(title: str) -> Callable[..., Any]:
    def option(help: str, *names: str, metavar: str | None = None) -> Any:
        return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=title)

    return option


_fleet, _goods = _panel("Fleet and travel"), _panel("Goods")
_limit, _price = _panel("Limits, where no column gives them"), _panel("Costs")
_spelling, _output = _panel("How the files are written"), _panel("Output")
_USUAL_STRATEGIES = f"{','.join(USUAL)}; and selective if best rejects orders"


def backtest(
    orders: Annotated[
        list[Path], typer.Argument(help="Past orders: CSV, Excel or Parquet; one file or several.")
    ],
    vehicles: Annotated[str | None, _fleet("How many; or sizes to sweep, as in 2,3,4.")] = None,
    depot: Annotated[str | None, _fleet("LATITUDE,LONGITUDE or X,Y or a label.")] = None,
    capacity: Annotated[
        str | None, _fleet("Such as 20 or '900 kg, 8 m3'; by default unlimited.")
    ] = None,
    shift: Annotated[str | None, _fleet("Such as 08:00-17:00; by default all day.")] = None,
    fleet: Annotated[Path | None, _fleet("A table with a row for each vehicle.")] = None,
    speed: Annotated[float | None, _fleet("In km/h, or mph with miles; by default 40.")] = None,
    service: Annotated[str | None, _fleet("Service time of stops that state none.")] = None,
    durations: Annotated[Path | None, _fleet("A matrix, or a saved OSRM table reply.")] = None,
    distances: Annotated[Path | None, _fleet("A matrix.")] = None,
    network: Annotated[Path | None, _fleet("A folder with a street network.")] = None,
    traffic: Annotated[Path | None, _fleet(TRAFFIC_HELP)] = None,
    profile: Annotated[list[str] | None, _fleet("NAME=FILE: some vehicles' own durations.")] = None,
    places: Annotated[Path | None, _fleet("A table of the places that orders name.")] = None,
    goods: Annotated[str, _goods("on-board, from-depot or to-depot.")] = "on-board",
    reload: Annotated[str | None, _goods("For a stop at the depot.", metavar="MINUTES")] = None,
    split: Annotated[bool, _goods("Split orders that no vehicle can carry.", "--split")] = False,
    longest_ride: Annotated[str | None, _limit("Of a pair.", metavar="MINUTES")] = None,
    longest_time: Annotated[str | None, _limit("At work.", metavar="MINUTES")] = None,
    longest_drive: Annotated[str | None, _limit("At the wheel.", metavar="MINUTES")] = None,
    longest_distance: Annotated[float | None, _limit("In km, or miles with miles.")] = None,
    most_stops: Annotated[int | None, _limit("Of a vehicle in a day.")] = None,
    breaks: Annotated[
        list[str] | None, _limit("Such as '30 min 11:30-13:30'; may be repeated.", "--break")
    ] = None,
    open_routes: Annotated[bool, _limit("End at the last stop.", "--open-routes")] = False,
    fixed_cost: Annotated[float | None, _price("For a vehicle's day.")] = None,
    distance_cost: Annotated[float | None, _price("For a km, or mile; by default 1.")] = None,
    hour_cost: Annotated[float | None, _price("For an hour of a vehicle's work.")] = None,
    wait_cost: Annotated[float | None, _price("For a minute that a customer waits.")] = None,
    late_cost: Annotated[float | None, _price("For a minute past a deadline.")] = None,
    most_late: Annotated[str | None, _price("The limit on lateness.", metavar="MINUTES")] = None,
    column: Annotated[list[str] | None, _spelling("FIELD=TITLE; may be repeated.")] = None,
    time_unit: Annotated[str | None, _spelling("s, min or h.")] = None,
    matrix_time_unit: Annotated[str | None, _spelling("s, min or h.")] = None,
    distance_unit: Annotated[str | None, _spelling("m, km or mi.")] = None,
    dates: Annotated[str | None, _spelling("day-first, month-first, year-first or excel.")] = None,
    timezone: Annotated[str | None, _spelling("Such as Europe/Berlin.")] = None,
    decimal: Annotated[str | None, _spelling("The decimal mark.")] = None,
    encoding: Annotated[str | None, _spelling("Such as cp1250.")] = None,
    sheet: Annotated[str | None, _spelling("The workbook's sheet of orders.")] = None,
    strict: Annotated[
        bool, _spelling("Refuse a row that cannot be used, rather than leave it out.", "--strict")
    ] = False,
    due_within: Annotated[
        str | None,
        typer.Option(metavar="MINUTES", help="From its placing, for an order with no deadline."),
    ] = None,
    carry_over: Annotated[
        bool, typer.Option("--carry-over", help="Offer unserved orders again until they are due.")
    ] = False,
    strategy: Annotated[
        str | None, typer.Option(help=strategy_help(POLICIES), show_default=_USUAL_STRATEGIES)
    ] = None,
    baseline: Annotated[
        str | None, typer.Option(help="The strategy to compare with.", show_default="the first")
    ] = None,
    last: Annotated[int | None, typer.Option(help="Replay only the last so many days.")] = None,
    scenarios: Scenarios = DEFAULT.scenarios,
    iterations: Iterations = DEFAULT.iterations,
    threads: Threads = None,
    out: Annotated[
        Path | None, typer.Option(help="Folder of a sweep's runs, to resume from.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    report: Annotated[Path | None, _output("A page for a browser.", metavar="FILE.html")] = None,
    tiles: Annotated[
        str | None, _output("Streets behind its maps: https://HOST/{z}/{x}/{y}.png", metavar="URL")
    ] = None,
    legs: Annotated[Path | None, _output("Write them: .csv, .parquet, .geojson.")] = None,
    by_day: Annotated[bool, _output("Also give each day's figures.", "--by-day")] = False,
    plot: Annotated[Path | None, _output("Draw each measure by day: .png, .svg, .pdf.")] = None,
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
    """Replay each day of your orders, knowing only the days before it, and compare strategies."""
    policies = USUAL if strategy is None else policies_named(strategy)
    names = [*map(strategy_name, checked_policies(policies))]
    baseline, budget = strategy_among(names, baseline), Budget(scenarios, iterations)
    sizes = numbers_in("--vehicles", vehicles, int) or ()
    timing = timing_of(
        travel_noise, service_noise, reliability, padding, shared_noise, travel_bias, service_bias
    )
    if plot:
        check_figure_path(plot)
    if report:
        check_report(report, names, tiles)
    elif tiles:
        raise ValueError("--tiles needs --report")
    log = read_orders(
        orders,
        fleet,
        vehicles=None if fleet and len(sizes) > 1 else max(sizes, default=None),
        depot=depot,
        capacity=capacity,
        shift=shift,
        speed=speed,
        service=service,
        durations=durations,
        distances=distances,
        units=Units(time=time_unit, distance=distance_unit, matrix_time=matrix_time_unit),
        dialect=Dialect(
            _named("--column", "FIELD=TITLE", column), encoding, sheet, decimal, dates, timezone
        ),
        due_within=due_within,
        strict=strict,
        places=places,
        network=network,
        traffic=traffic,
        profiles=_named("--profile", "NAME=FILE", profile),
        goods=goods,
        reload=reload,
        split=split,
        limits=Limits(
            longest_ride=longest_ride,
            longest_time=longest_time,
            longest_drive=longest_drive,
            longest_distance=longest_distance,
            most_stops=most_stops,
            most_late=most_late,
            breaks=";".join(breaks) if breaks else None,
            returns=not open_routes,
        ),
        prices=Prices(fixed_cost, distance_cost, hour_cost, wait_cost, late_cost),
    )
    name = " to ".join(dict.fromkeys([orders[0].name, orders[-1].name]))
    if not log.days:
        raise ValueError(f"{name}: there are no orders")
    if legs:
        check_legs_path(legs, is_geographic(log.days[0]))
    note(log.description)
    for caveat in caveats(log, last):
        note(caveat)
    load_kernels([] if scheduler else day_loads(log.days[-1].problem, policies), threads)
    how: dict[str, Any] = {"last": last, "carry_over": carry_over, "seed": seed, "timing": timing}
    sweep = None
    if len(sizes) > 1 or out or workers or scheduler:
        sizes = sizes or [max(len(day.vehicle_ids) for day in log.days)]
        workers = workers or (None if scheduler else threads)
        with running("replaying", out, workers, scheduler) as runner:
            sweep = sweep_fleet(log, sizes, policies, budget, **how, folder=out, **runner)
        result, sweep = sweep.backtests[sizes[0]], sweep if len(sizes) > 1 else None
    else:
        with progress_bar("replaying") as progress:
            result = replay(log, policies, budget, **how, threads=threads, progress=progress)
    by_size = sweep.backtests if sweep else {None: result}
    if as_json:
        for size, each in by_size.items():
            print_records(each, log, by_day, baseline, size)
    elif sweep:
        print_sweep(sweep, log, name, by_day)
    else:
        if by_day:
            print_days(result, log)
        print_totals(result, log, name, not timing.is_exact)
        print_differences(result, log, baseline)
    if legs:
        write_legs(result.legs, legs)
    if plot:
        plot_backtest(result, plot, log.distance_unit)
    if report:
        notes = [_settings(budget, timing, seed)]
        write_report(
            sweep or result, log, report, baseline=baseline, title=name, notes=notes, tiles=tiles
        )
        note(f"Wrote {report}.")
    days = pl.concat(each.days["day", "faults"] for each in by_size.values())
    if days["faults"].sum():
        note(f"The audit failed on: {days.filter(pl.col('faults') > 0)['day'].to_list()}")
        raise typer.Exit(1)


def _settings(budget: Budget, timing: Timing, seed: int) -> str:
    settings = {"scenarios": budget.scenarios, "iterations": budget.iterations, "seed": seed}
    settings |= {name: value for name, value in vars(timing).items() if value != vars(EXACT)[name]}
    named = (f"{name.replace('_', ' ')} {value}" for name, value in settings.items())
    return f"The run had {', '.join(named)}."


def _named(option: str, form: str, pairs: list[str] | None) -> dict[str, str]:
    for pair in pairs or []:
        if "=" not in pair:
            raise ValueError(f"{option} takes {form}, not {pair!r}")
    return dict(pair.split("=", 1) for pair in pairs or [])
