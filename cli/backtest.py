"""`anticipo backtest`: what anticipation would have saved on a user's own orders."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import polars as pl
import typer

from ..instances.orders import Dialect, Limits, OrderLog, Prices, Units, read_orders, write_legs
from ..instances.orders.export import check_legs_path, is_geographic
from ..online.routing import Budget
from ..studies import Backtest, plot_backtest
from ..studies import backtest as replay
from ..studies.backtests.measures import COST_COLUMNS
from ..studies.plots.figures import check_figure_path
from .backtest_tables import print_days, print_differences, print_totals
from .common import AsJson, Seed, Threads, note, print_json, progress_bar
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
    Strategies,
    TravelBias,
    TravelNoise,
    policies_named,
    timing_of,
)


def _panel(title: str) -> Callable[..., Any]:
    def option(help: str, *names: str, metavar: str | None = None) -> Any:
        return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=title)

    return option


_fleet, _goods = _panel("Fleet and travel"), _panel("Goods")
_limit, _price = _panel("Limits, where no column gives them"), _panel("Costs")
_spelling, _output = _panel("How the files are written"), _panel("Output")


def backtest(
    orders: Annotated[
        list[Path], typer.Argument(help="Past orders: CSV, Excel or Parquet; one file or several.")
    ],
    vehicles: Annotated[int | None, _fleet("How many.")] = None,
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
    strategy: Strategies = "nn,lo,best,hindsight",
    last: Annotated[int | None, typer.Option(help="Replay only the last so many days.")] = None,
    scenarios: Scenarios = DEFAULT.scenarios,
    iterations: Iterations = DEFAULT.iterations,
    threads: Threads = None,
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
    policies, budget = policies_named(strategy), Budget(scenarios, iterations)
    timing = timing_of(
        travel_noise, service_noise, reliability, padding, shared_noise, travel_bias, service_bias
    )
    if plot:
        check_figure_path(plot)
    log = read_orders(
        orders,
        fleet,
        vehicles=vehicles,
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
    if last is None or last >= len(log.days):
        note(f"Day {log.days[0].name} has no history before it, so it runs without scenarios.")
    if [day.problem.requests["reveal"].any() for day in log.days[-2:]] == [True, False]:
        note(f"Day {log.days[-1].name} may be incomplete: the log ends before its shift starts.")
    with progress_bar("replaying") as progress:
        result = replay(
            log,
            policies,
            budget,
            last=last,
            carry_over=carry_over,
            seed=seed,
            threads=threads,
            progress=progress,
            timing=timing,
        )
    if as_json:
        _print_records(result, log, by_day)
    else:
        if by_day:
            print_days(result, log)
        print_totals(result, log, name, not timing.is_exact)
        print_differences(result, log)
    if legs:
        write_legs(result.legs, legs)
    if plot:
        plot_backtest(result, plot, log.distance_unit)
    if result.days["faults"].sum():
        note(f"The audit failed on: {result.days.filter(pl.col('faults') > 0)['day'].to_list()}")
        raise typer.Exit(1)


def _print_records(result: Backtest, log: OrderLog, by_day: bool) -> None:
    lists = {"rejected": result.rejected, "differences": result.differences()}
    if by_day:
        lists["by_day"] = result.days
    for record in result.totals.iter_rows(named=True):
        record |= {"distance_unit": log.distance_unit, "skipped": log.skipped.height}
        record["costs"] = {part: record.pop(name) for part, name in COST_COLUMNS.items()}
        for key, frame in lists.items():
            record[key] = frame.filter(strategy=record["strategy"]).drop("strategy").to_dicts()
        print_json(record)


def _named(option: str, form: str, pairs: list[str] | None) -> dict[str, str]:
    for pair in pairs or []:
        if "=" not in pair:
            raise ValueError(f"{option} takes {form}, not {pair!r}")
    return dict(pair.split("=", 1) for pair in pairs or [])
