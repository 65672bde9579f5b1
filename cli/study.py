"""`anticipo study`: one of the ready-made studies, on this machine or a cluster."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import polars as pl
import typer

from ..studies.experiments.ready import STUDIES, design, run_study
from ..studies.grid import NOT_RUN
from .common import AsJson, Seed, note, numbers_in, print_json, print_table, split_names
from .running import Scheduler, Workers, running


def _size(text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="Size (by default, the paper's)")


def _budget(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Routing budget")


def study(
    name: Annotated[str, typer.Argument(help=f"One of {', '.join(STUDIES)}.")],
    out: Annotated[Path, typer.Option(help="Folder of the results. The same command resumes.")],
    quick: Annotated[bool, typer.Option("--quick", help="A small size, for a first look.")] = False,
    strategy: Annotated[str | None, _size("Names, with commas. The first is the baseline.")] = None,
    repeats: Annotated[int | None, _size("Runs on each instance.")] = None,
    levels: Annotated[str | None, _size("Of dynamism, as in 0.2,0.5.")] = None,
    days: Annotated[int | None, _size("At each level, class, or rate and fleet.")] = None,
    many: Annotated[int | None, _size("dynamism: times the scenarios, for c-nn-many.")] = None,
    factors: Annotated[str | None, _size("robustness: times the true rate, as in 0.5,2.")] = None,
    problems: Annotated[int | None, _size("packet-loss: reference problems.")] = None,
    steps: Annotated[int | None, _size("packet-loss: steps in a trace.")] = None,
    optimizations: Annotated[str | None, _size("packet-loss: budgets, as in 1,10,100.")] = None,
    classes: Annotated[str | None, _size("Of time-window days, as in 1,4.", "--class")] = None,
    data: Annotated[Path | None, _size("Of a study of public files: their folder.")] = None,
    seconds: Annotated[str | None, _size("waves: for each epoch, as in 5,20.")] = None,
    threads: Annotated[int | None, _size("waves: for each run.")] = None,
    rates: Annotated[str | None, _size("vienna: requests a minute, as in 0.2,0.4.")] = None,
    vehicles: Annotated[str | None, _size("vienna: sizes of the fleet, as in 3,5.")] = None,
    noises: Annotated[str | None, _size("punctuality: of travel, as in 0.1,0.3.")] = None,
    reliabilities: Annotated[str | None, _size("punctuality: as in 0.9,0.99.")] = None,
    paddings: Annotated[str | None, _size("punctuality: as in 1,1.2.")] = None,
    scenarios: Annotated[int | None, _budget("Plans in the pool.")] = None,
    iterations: Annotated[int | None, _budget("Of search on each plan, at each decision.")] = None,
    start_scenarios: Annotated[int | None, _budget("In each stage that opens the day.")] = None,
    start_iterations: Annotated[int | None, _budget("On each of those.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Run one of the ready-made experiments, and write its table and plot."""
    options = _given(
        strategies=None if strategy is None else split_names(strategy),
        repeats=repeats,
        levels=numbers_in("--levels", levels, float),
        days=days,
        many=many,
        factors=numbers_in("--factors", factors, float),
        problems=problems,
        steps=steps,
        optimizations=numbers_in("--optimizations", optimizations, int),
        classes=numbers_in("--class", classes, int),
        data=data,
        seconds=numbers_in("--seconds", seconds, float),
        threads=threads,
        noises=numbers_in("--noises", noises, float),
        reliabilities=numbers_in("--reliabilities", reliabilities, float),
        paddings=numbers_in("--paddings", paddings, float),
        rates=numbers_in("--rates", rates, float),
        vehicles=numbers_in("--vehicles", vehicles, int),
    )
    effort = _given(
        scenarios=scenarios,
        iterations=iterations,
        start_scenarios=start_scenarios,
        start_iterations=start_iterations,
    )
    budget = getattr(design(name, quick, **options), "budget", None)
    if effort and budget is None:
        raise ValueError(f"{name} takes its budgets from --optimizations or --seconds")
    if effort and budget:
        options["budget"] = replace(budget, **effort)
    with running(name, out, workers, scheduler) as runner:
        runs, summary = run_study(name, out, quick=quick, seed=seed, **runner, **options)
    if as_json:
        for row in summary.iter_rows(named=True):
            print_json(row)
    elif summary.height:
        _print_summary(summary)
        if name == "punctuality":
            _print_savings(pl.read_csv(out / "against_padding.csv"))
        note(f"Wrote runs.csv, summary.csv and plot.png to {out}.")
    if (runs["error"] != NOT_RUN).any():
        note(f"The failures are in {out / 'runs.csv'}. The same command tries them again.")
    if runs["error"].count():
        raise typer.Exit(1)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _print_summary(summary: pl.DataFrame) -> None:
    level, *others, compared = summary.columns[: summary.columns.index("metric")]
    shown = summary.filter(pl.col("metric") != "cpu_seconds").sort(level, maintain_order=True)
    for subject, table in shown.group_by("metric", *others, maintain_order=True):
        rows = [
            [
                str(row[compared]),
                str(row[level]),
                _interval(row["mean"], row["margin"]),
                _interval(row["difference"], row["difference_margin"], "+"),
            ]
            for row in table.iter_rows(named=True)
        ]
        title = f"{' of '.join(subject)}, paired with {summary['baseline'][0]} (95% intervals)"
        print_table(title, [compared, level, "mean", "difference"], rows)


def _print_savings(table: pl.DataFrame) -> None:
    def text(form: str, *values: float | None) -> str:
        return "" if None in values else form.format(*values)

    for (strategy,), plans in table.group_by("strategy", maintain_order=True):
        rows = [
            [
                row["plan"],
                str(row["noise"]),
                text("{:,.2f}", row["rejected"]),
                text("{:,.2f}", row["rejected_by_padding"]),
                text("{:.0f}%", row["saving_percent"]),
                text("{:.0f}% to {:.0f}%", row["saving_low"], row["saving_high"]),
            ]
            for row in plans.iter_rows(named=True)
        ]
        columns = ["plan", "noise", "rejected", "by padding", "saving", "95% interval"]
        print_table(f"{strategy}, against a padding that is as punctual", columns, rows)


def _interval(mean: float | None, margin: float | None, sign: str = "") -> str:
    if mean is None:
        return ""
    return f"{mean:{sign},.2f}" + ("" if margin is None else f" ± {margin:,.2f}")
