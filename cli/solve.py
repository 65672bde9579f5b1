"""`anticipo solve`: a static problem from a file."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..instances.routing import Problem, read_problem
from ..instances.routing.formats.static.solutions import node_routes, nodes_of
from ..online import routing
from .common import AsJson, Seed, Threads, note, print_json, progress_bar
from .routing_options import Search, SearchName, solver_named


class Rounding(StrEnum):
    nearest = "nearest"
    dimacs = "dimacs"
    exact = "exact"
    none = "none"


def solve(
    file: Annotated[Path, typer.Argument(help="A VRPLIB, Solomon or Li and Lim file.")],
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
    vehicles_first: Annotated[
        bool, typer.Option("--vehicles-first", help="Use few vehicles, whatever that costs.")
    ] = False,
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
            vehicles_first=vehicles_first,
        )
    _print_nodes(problem, solution, as_json)


def _print_nodes(problem: Problem, solution: routing.Solution, as_json: bool) -> None:
    routes, unserved = node_routes(problem, solution.routes), nodes_of(problem, solution.unserved)
    vehicles = [vehicle for vehicle, route in enumerate(routes) if route]
    used = [routes[vehicle] for vehicle in vehicles]
    if as_json:
        keys = ("cost", "distance", "iterations", "seconds")
        figures = {key: getattr(solution, key) for key in keys}
        print_json({"routes": used, "vehicles": vehicles, "unserved": unserved, **figures})
        return
    # Route k belongs to vehicle k, so idle vehicles are listed unless all are alike.
    alike = len({vehicle.tobytes() for vehicle in problem.fleet}) <= 1
    for number, route in enumerate(used if alike else routes, 1):
        print(f"Route #{number}:", *route)
    print(f"Cost {solution.cost:.12g}")
    note(f"{solution.iterations:,} iterations in {solution.seconds:.2f} s")
    if unserved:
        note(f"No route serves these customers: {', '.join(map(str, unserved))}")
