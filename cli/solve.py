"""`anticipo solve`: a static problem from a VRPLIB or Solomon file."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..instances.routing import read_problem
from ..online import routing
from .common import AsJson, Seed, Threads, note, print_json, progress_bar
from .routing_options import Search, SearchName, solver_named


class Rounding(StrEnum):
    nearest = "nearest"
    dimacs = "dimacs"
    none = "none"


def solve(
    file: Annotated[Path, typer.Argument(help="A VRPLIB or Solomon file.")],
    seconds: Annotated[float | None, typer.Option(help="Search for this long.")] = None,
    iterations: Annotated[
        int | None,
        typer.Option(help="Or for so many iterations, on one thread.", show_default="200,000"),
    ] = None,
    threads: Threads = None,
    rounding: Annotated[
        Rounding | None,
        typer.Option("--round", help="How to round distances.", show_default="as is usual"),
    ] = None,
    search: Search = SearchName.annealing,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Solve a problem whose requests are all known, and print it as a VRPLIB solution."""
    problem = read_problem(file, rounding and rounding.value)
    with progress_bar("solving") as progress:
        solution = routing.solve(
            problem,
            iterations=iterations,
            seconds=seconds,
            solver=solver_named(search),
            seed=seed,
            threads=threads,
            progress=progress,
        )
    routes = [route for route in solution.routes if route]
    if as_json:
        keys = ("cost", "unserved", "iterations", "seconds")
        print_json({"routes": routes, **{key: getattr(solution, key) for key in keys}})
        return
    for number, route in enumerate(routes, 1):
        print(f"Route #{number}:", *route)
    print(f"Cost {solution.cost:.12g}")
    note(f"{solution.iterations:,} iterations in {solution.seconds:.2f} s")
    if solution.unserved:
        note(f"No place was found for these customers: {', '.join(map(str, solution.unserved))}")
