"""A backtest as tables for a terminal."""

from collections.abc import Mapping
from typing import Any

from ..instances.checks import counted
from ..instances.orders import OrderLog
from ..studies import Backtest
from ..studies.backtests.measures import COST_COLUMNS, Measure, measures_of
from ..studies.backtests.results import ENOUGH_DAYS
from .common import print_text, print_wide_table


def print_totals(result: Backtest, log: OrderLog, name: str, may_be_late: bool = False) -> None:
    """Print a row for each strategy, and what its columns mean."""
    measures, totals = measures_of(result.days), result.totals.rows(named=True)
    title = (
        f"{name}: {counted(totals[0]['requests'], 'order')} on {counted(totals[0]['days'], 'day')}"
    )
    if log.skipped.height:
        title += f" ({counted(log.skipped.height, 'row')} left out)"
    columns = ["strategy", *(measure.label(log.distance_unit) for measure in measures)]
    print_wide_table(title, columns, [[row["strategy"], *_cells(row, measures)] for row in totals])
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
        parts = [Measure(name, part, "", 1) for part, name in COST_COLUMNS.items()]
        parts = [part for part in parts if any(row[part.name] for row in totals)]
        rows = [[row["strategy"], *_cells(row, parts)] for row in totals]
        print_wide_table("Parts of the cost", ["strategy", *(part.title for part in parts)], rows)


def print_days(result: Backtest, log: OrderLog) -> None:
    """Print a table for each strategy, with a row for each day."""
    measures = measures_of(result.days)
    columns = ["day", "orders", *(measure.label(log.distance_unit) for measure in measures)]
    for (strategy,), days in result.days.group_by("strategy", maintain_order=True):
        rows = [
            [row["day"], f"{row['requests']:,}", *_cells(row, measures)]
            for row in days.rows(named=True)
        ]
        print_wide_table(f"{strategy}, by day", columns, rows)


def print_differences(result: Backtest, log: OrderLog) -> None:
    """Print how each strategy differs from the first, and how sure that is."""
    differences, days = result.differences(), result.days["day"].n_unique()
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
            rows.append([strategy if index == 0 else "", label, _interval(row), row["verdict"]])
    title = f"Against {differences['baseline'][0]}, on the mean day of {days:,}"
    print_wide_table(title, ["strategy", "measure", "difference", "verdict"], rows, names=2)
    print()
    print_text(
        "± gives a 95% interval, paired by day. A difference is unclear if its interval holds 0."
        + " Orders carried over link the days, so the intervals may be too narrow."
        * ("waiting" in measures)
    )


def _cells(row: Mapping[str, Any], measures: list[Measure]) -> list[str]:
    return ["-" if row[m.name] is None else f"{row[m.name]:,.{m.digits}f}" for m in measures]


def _interval(row: Mapping[str, Any]) -> str:
    if row["margin"] is None:
        return "-"
    digits = 0 if row["margin"] >= 10 else 1
    return f"{row['difference']:+z,.{digits}f} ± {row['margin']:,.{digits}f}"
