"""The `packets` command."""

from pathlib import Path
from typing import Annotated

import typer

from ..instances.checks import whole_number
from ..instances.packets import PacketProblem, draw_trace, read_trace, reference_problem
from ..instances.packets.files import is_packet_file, read_packets
from ..instances.packets.generate import DEADLINE
from ..online.packets import PacketResult, simulate
from ..online.packets.names import HINDSIGHT, SHORT_NAMES, full_name
from .common import AsJson, Seed, print_json, print_table, progress_bar, split_names

STEPS = 200_000
_COMPARED = "greedy,local_optimal,expectation,hedging,consensus,regret,best,hindsight"
_NAMES = ", ".join(f"{full} ({short.replace('_', '-')})" for short, full in SHORT_NAMES.items())
_RECORDED = "Recorded traces"


def _recorded(text: str) -> typer.models.OptionInfo:
    return typer.Option(help=text, rich_help_panel=_RECORDED)


def packets(
    file: Annotated[
        Path | None,
        typer.Argument(help="A generated file, or a trace with columns time and class."),
    ] = None,
    strategy: Annotated[
        str, typer.Option(help=f"Any of {_NAMES}, best, hindsight.", show_default="the main ones")
    ] = _COMPARED,
    optimizations: Annotated[int, typer.Option(help="Offline solves for each decision.")] = 100,
    steps: Annotated[
        int | None, typer.Option(help="Steps to run.", show_default=f"{STEPS:,}, or all of a file")
    ] = None,
    horizon: Annotated[int, typer.Option(help="Steps in a sampled future.")] = 50,
    deadline: Annotated[
        int | None,
        typer.Option(
            help="Steps that a packet can wait.", show_default=f"{DEADLINE}, or the file's"
        ),
    ] = None,
    weights: Annotated[
        str | None, typer.Option(help="Of the classes: 9,5,1 or, for a file, voice=9,bulk=1.")
    ] = None,
    history: Annotated[float, _recorded("Share of the trace to sample futures from.")] = 0.5,
    step: Annotated[float | None, _recorded("Length of a step, in the file's time unit.")] = None,
    encoding: Annotated[str | None, _recorded("Of a text file, such as cp1252.")] = None,
    sheet: Annotated[str | None, _recorded("Of a workbook.")] = None,
    decimal: Annotated[str | None, _recorded("The decimal mark: . or ,")] = None,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Compare packet schedulers on a reference problem, or on a recorded trace."""
    names = [full_name(name) for name in split_names(strategy)]
    given = None if weights is None else _parse_weights(weights)
    steps = None if steps is None else whole_number("steps", steps, 1)
    is_recorded = file is not None and not is_packet_file(file)
    if not is_recorded and (history, step, encoding, sheet, decimal) != (0.5, *[None] * 4):
        raise ValueError(
            "--history, --step, --encoding, --sheet and --decimal need a recorded trace"
        )
    if file is None:
        problem = _adjusted(reference_problem(seed), given, deadline)
        trace = draw_trace(problem, steps or STEPS, seed)
        classes = [str(index) for index in range(len(problem.weights))]
    elif not is_recorded:
        problem, trace = read_packets(file)
        problem, trace = _adjusted(problem, given, deadline), trace[:steps]
        classes = [str(index) for index in range(len(problem.weights))]
    else:
        problem, trace, classes = read_trace(
            file,
            given,
            deadline=DEADLINE if deadline is None else deadline,
            history=history,
            step=step,
            encoding=encoding,
            sheet=sheet,
            decimal=decimal,
        )
        trace = trace[:steps]

    results = []
    for name in names:
        with progress_bar(name) as progress:
            result = simulate(
                problem,
                trace,
                name,
                optimizations=optimizations,
                horizon=horizon,
                seed=seed,
                progress=progress,
            )
        results.append(result)
        if as_json:
            lost = dict(zip(classes, result.lost.tolist(), strict=True))
            record = {"strategy": name, "loss": result.loss, "seconds": result.seconds}
            print_json(record | {"steps": len(trace), "lost": lost, "scenarios": result.scenarios})
    if not as_json:
        _print_comparison(f"{len(trace):,} steps, {optimizations:,} optimizations a step", results)


def _adjusted(
    problem: PacketProblem, weights: dict[str, float] | list[float] | None, deadline: int | None
) -> PacketProblem:
    deadline = problem.deadline if deadline is None else deadline
    if weights is None:
        return PacketProblem(problem.weights, deadline, problem.models)
    if isinstance(weights, dict) or len(weights) != len(problem.weights):
        raise ValueError(f"for this problem, --weights takes {len(problem.weights)} plain numbers")
    return PacketProblem(weights, deadline, problem.models)


def _parse_weights(text: str) -> dict[str, float] | list[float]:
    parts = [part.rpartition("=") for part in split_names(text)]
    names = [name.strip() for name, _, _ in parts]
    try:
        values = [float(value) for _, _, value in parts]
    except ValueError:
        raise ValueError(f"--weights must be like 9,5,1 or voice=9,bulk=1, not {text!r}") from None
    if not any(names):
        return values
    if not all(names) or len(set(names)) < len(names):
        raise ValueError(f"--weights must name every class once, or none, not {text!r}")
    return dict(zip(names, values, strict=True))


def _print_comparison(title: str, results: list[PacketResult]) -> None:
    losses = {result.strategy: result.loss for result in results}
    gap = losses["greedy"] - losses[HINDSIGHT] if {"greedy", HINDSIGHT} <= set(losses) else 0.0
    rows = [
        [
            result.strategy,
            f"{result.loss:,.3f}",
            *([f"{(losses['greedy'] - result.loss) / gap:.0%}"] if gap > 0 else []),
            f"{result.lost.sum():,}",
            f"{result.seconds:.2f}",
        ]
        for result in results
    ]
    closed = ["gap closed"] if gap > 0 else []
    print_table(title, ["strategy", "loss a step", *closed, "packets lost", "seconds"], rows)
