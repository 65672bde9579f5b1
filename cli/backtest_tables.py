"""A backtest as tables for a terminal, or as JSON."""

from ..instances.checks import counted
from ..instances.orders import OrderLog
from ..studies import Backtest, Sweep
from ..studies.backtests.measures import (
    COST_COLUMNS,
    SERVED,
    cells_of,
    cost_parts,
    measures_of,
    with_share_served,
)
from ..studies.backtests.results import ENOUGH_DAYS, extent, show_difference
from ..studies.backtests.sweeps import advice
from .common import print_json, print_text, print_wide_table


def print_totals(result: Backtest, log: OrderLog, name: str, may_be_late: bool = False) -> None:
    """Print a row for each strategy, and what its columns mean."""
    measures, totals = measures_of(result.days), result.totals.rows(named=True)
    title = _title(result, log, name)
    columns = ["strategy", *(measure.label(log.distance_unit) for measure in measures)]
    print_wide_table(
        title, columns, [[row["strategy"], *cells_of(row, measures)] for row in totals]
    )
    notes = [
        "Waits are of served orders, and 95% waited no longer than the 95% wait. The shift wait is "
        "the mean for orders placed during the shift. Vehicle hours run from leaving to finishing."
    ]
    if "waiting" in result.days:
        notes.append("Orders still waiting were neither served nor due when the log ended.")
    if may_be_late:
        kept = (
            f"{row['strategy']} {1 - row['late'] / max(row['served'], 1):.1%}" for row in totals
        )
        notes.append(f"Served orders that were on time: {', '.join(kept)}.")
    if "hindsight" in result.days["strategy"]:
        notes.append("Hindsight knows each day's orders in advance, so no dispatcher can run it.")
    print()
    print_text(" ".join(notes))
    if any(measure.name == "cost" for measure in measures):
        parts = cost_parts(result.totals)
        rows = [[row["strategy"], *cells_of(row, parts)] for row in totals]
        print_wide_table("Parts of the cost", ["strategy", *(part.title for part in parts)], rows)


def print_days(result: Backtest, log: OrderLog, fleet: str = "") -> None:
    """Print a table for each strategy, with a row for each day."""
    measures = measures_of(result.days)
    columns = ["day", "orders", *(measure.label(log.distance_unit) for measure in measures)]
    for (strategy,), days in result.days.group_by("strategy", maintain_order=True):
        rows = [
            [row["day"], f"{row['requests']:,}", *cells_of(row, measures)]
            for row in days.rows(named=True)
        ]
        print_wide_table(f"{strategy}{fleet}, by day", columns, rows)


def print_differences(result: Backtest, log: OrderLog, baseline: str) -> None:
    """Print how each strategy differs from the baseline, and how sure that is."""
    differences, days = result.differences(baseline), result.days["day"].n_unique()
    if differences.is_empty():
        return
    if days < ENOUGH_DAYS:
        print()
        print_text(
            f"{counted(days, 'day is', 'days are')} too few to tell these differences from chance. "
            f"Replay at least {ENOUGH_DAYS}."
        )
        return
    measures = {measure.name: measure for measure in measures_of(result.days)}
    rows = []
    for (strategy,), own in differences.group_by("strategy", maintain_order=True):
        for index, row in enumerate(own.rows(named=True)):
            measure = measures[row["measure"]]
            label = measure.label(log.distance_unit)
            rows.append(
                [strategy if index == 0 else "", label, show_difference(row), row["verdict"]]
            )
    title = f"Against {baseline}, on the mean day of {days:,}"
    print_wide_table(title, ["strategy", "measure", "difference", "verdict"], rows, names=2)
    print()
    print_text(
        "± gives a 95% interval, paired by day. A difference is unclear if its interval holds 0."
        + " Orders carried over link the days, so the intervals may be too narrow."
        * ("waiting" in measures)
    )


def print_sweep(sweep: Sweep, log: OrderLog, name: str, by_day: bool) -> None:
    """Print a row for each strategy and size of the fleet, and which size is enough."""
    for size, result in sweep.backtests.items() if by_day else ():
        print_days(result, log, f" with {counted(size, 'vehicle')}")
    totals, rows = with_share_served(sweep.totals), []
    measures = [SERVED, *measures_of(totals)]
    for (strategy,), own in totals.group_by("strategy", maintain_order=True):
        for index, row in enumerate(own.sort("vehicles").rows(named=True)):
            rows.append(["" if index else strategy, str(row["vehicles"]), *cells_of(row, measures)])
    columns = ["strategy", "vehicles", *(each.label(log.distance_unit) for each in measures)]
    print_wide_table(_title(next(iter(sweep.backtests.values())), log, name), columns, rows, 2)
    print()
    print_text(advice(sweep, {}))


def print_records(
    result: Backtest, log: OrderLog, by_day: bool, baseline: str, vehicles: int | None
) -> None:
    """Print a line of JSON for each strategy."""
    lists = {"rejected": result.rejected, "differences": result.differences(baseline)}
    if by_day:
        lists["by_day"] = result.days
    for record in result.totals.iter_rows(named=True):
        record |= {"distance_unit": log.distance_unit, "skipped": log.skipped.height}
        record |= {} if vehicles is None else {"vehicles": vehicles}
        record["costs"] = {part: record.pop(name) for part, name in COST_COLUMNS.items()}
        for key, frame in lists.items():
            record[key] = frame.filter(strategy=record["strategy"]).drop("strategy").to_dicts()
        print_json(record)


def _title(result: Backtest, log: OrderLog, name: str) -> str:
    skipped = f" ({counted(log.skipped.height, 'row')} left out)" if log.skipped.height else ""
    return f"{name}: {extent(result)}{skipped}"
