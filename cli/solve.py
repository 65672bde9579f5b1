"""`anticipo solve`: a static problem from a file."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ..instances.routing import Problem, VroomFile
from ..instances.routing.formats.static.solutions import node_routes, nodes_of
from ..instances.routing.formats.static_files import read_static
from ..offline.sectors import LARGEST_WHOLE
from ..offline.solve import loads_of
from ..online import routing
from .common import AsJson, Seed, Threads, load_kernels, note, print_json, progress_bar
from .routing_options import (
    EXACT,
    Padding,
    Reliability,
    Search,
    SearchName,
    ServiceBias,
    ServiceNoise,
    SharedNoise,
    Traffic,
    TrafficStart,
    TravelBias,
    TravelNoise,
    in_traffic,
    solver_named,
    timing_of,
)

_FIGURES = ("cost", "costs", "distance", "iterations", "seconds")


class Rounding(StrEnum):
    nearest = "nearest"
    dimacs = "dimacs"
    exact = "exact"
    none = "none"


def solve(
    file: Annotated[Path, typer.Argument(help="A VRPLIB, Solomon, Li and Lim or VROOM file.")],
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
    speed: Annotated[
        float | None,
        typer.Option(help="In km/h, for a VROOM file without matrices.", show_default="30"),
    ] = None,
    traffic: Traffic = None,
    traffic_start: TrafficStart = None,
    vehicles_first: Annotated[
        bool, typer.Option("--vehicles-first", help="Use few vehicles, whatever that costs.")
    ] = False,
    search: Search = SearchName.annealing,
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
    """Solve a problem whose requests are all known, and print a VRPLIB or VROOM solution."""
    timing = timing_of(
        travel_noise, service_noise, reliability, padding, shared_noise, travel_bias, service_bias
    )
    found = read_static(file, rounding and rounding.value, speed, LARGEST_WHOLE)
    found = in_traffic(found, traffic, traffic_start)
    problem = found.problem if isinstance(found, VroomFile) else found
    load_kernels(loads_of(problem, solver_named(search), vehicles_first), threads)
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
            timing=timing,
        )
    answer = found.answer(solution.legs) if isinstance(found, VroomFile) else None
    if as_json:
        print_json(_record(problem, solution) | ({"vroom": answer} if answer else {}))
        return
    if answer:
        print_json(answer)
    else:
        _print_routes(problem, solution)
    if chances := _chances(problem, solution):
        least, mean = min(chances.values()), sum(chances.values()) / len(chances)
        note(f"A stop is on time with a chance of {mean:.1%} on average, and {least:.1%} at least.")
    note(f"{solution.iterations:,} iterations in {solution.seconds:.2f} s")


def _record(problem: Problem, solution: routing.Solution) -> dict[str, Any]:
    routes = node_routes(problem, solution.routes)
    chances = _chances(problem, solution)
    return {
        "routes": [route for route in routes if route],
        "vehicles": [vehicle for vehicle, route in enumerate(routes) if route],
        "unserved": nodes_of(problem, solution.unserved),
        **{key: getattr(solution, key) for key in _FIGURES},
        **({"on_time": chances} if chances else {}),
    }


def _chances(problem: Problem, solution: routing.Solution) -> dict[int, float]:
    """Return the chance that each node is reached in time, if durations are uncertain."""
    legs = solution.legs.drop_nulls("request")
    if "on_time" not in legs:
        return {}
    stops = [[id_ for id_ in route if id_ is not None] for route in solution.routes]
    nodes = (node for route in node_routes(problem, stops) for node in route)
    return dict(zip(nodes, legs["on_time"].to_list(), strict=True))


def _print_routes(problem: Problem, solution: routing.Solution) -> None:
    routes = node_routes(problem, solution.routes)
    # Route k belongs to vehicle k, so idle vehicles are listed unless all are alike.
    alike = len({vehicle.tobytes() for vehicle in problem.fleet}) <= 1
    for number, route in enumerate(filter(None, routes) if alike else routes, 1):
        print(f"Route #{number}:", *route)
    print(f"Cost {solution.cost:.12g}")
    if unserved := nodes_of(problem, solution.unserved):
        note(f"No route serves these customers: {', '.join(map(str, unserved))}")
