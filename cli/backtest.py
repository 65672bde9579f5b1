"""`anticipo backtest`: what anticipation would have saved on a user's own orders."""

from pathlib import Path
from typing import Annotated, Any

import polars as pl
import typer

from ..instances.orders import Dialect, OrderLog, Units, read_orders, write_legs
from ..instances.orders.export import check_legs_path
from ..kernels.routing.records import SPHERE
from ..online.routing import Budget
from ..studies import Backtest, plot_backtest
from ..studies import backtest as replay
from ..studies.figures import check_figure_path
from .backtest_tables import print_days, print_differences, print_totals
from .common import AsJson, Seed, Threads, note, print_json, progress_bar
from .routing_options import DEFAULT, Iterations, Scenarios, Strategies, policies_named


def _fleet(help: str) -> Any:
    return typer.Option(help=help, rich_help_panel="Fleet and travel")


def _spelling(help: str, *names: str) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="How the files are written")


def _output(help: str, *names: str) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="Output")


def backtest(
    orders: Annotated[Path, typer.Argument(help="Past orders: CSV, Excel or Parquet.")],
    vehicles: Annotated[int | None, _fleet("How many.")] = None,
    depot: Annotated[str | None, _fleet("LATITUDE,LONGITUDE or X,Y or a matrix label.")] = None,
    capacity: Annotated[float | None, _fleet("Of each vehicle; by default unlimited.")] = None,
    shift: Annotated[str | None, _fleet("Such as 08:00-17:00; by default all day.")] = None,
    fleet: Annotated[Path | None, _fleet("A table with a row for each vehicle.")] = None,
    speed: Annotated[float | None, _fleet("In km/h, or mph with miles; by default 40.")] = None,
    service: Annotated[str | None, _fleet("Service time of orders that state none.")] = None,
    durations: Annotated[Path | None, _fleet("A matrix, or a saved OSRM table reply.")] = None,
    distances: Annotated[Path | None, _fleet("A matrix.")] = None,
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
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Replay each day of your orders, knowing only the days before it, and compare strategies."""
    policies, budget = policies_named(strategy), Budget(scenarios, iterations)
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
        dialect=Dialect(_titles(column or []), encoding, sheet, decimal, dates, timezone),
        due_within=due_within,
        strict=strict,
    )
    if not log.days:
        raise ValueError(f"{orders}: there are no orders")
    if legs:
        check_legs_path(legs, log.days[0].problem.travel.kind == SPHERE)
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
        )
    if as_json:
        _print_records(result, log, by_day)
    else:
        if by_day:
            print_days(result, log)
        print_totals(result, log, orders.name)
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
        for key, frame in lists.items():
            record[key] = frame.filter(strategy=record["strategy"]).drop("strategy").to_dicts()
        print_json(record)


def _titles(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise ValueError(f"--column takes FIELD=TITLE, not {pair!r}")
    return dict(pair.split("=", 1) for pair in pairs)
