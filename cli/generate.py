"""`anticipo generate`: seeded instances, one to a file or a whole set to a folder."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..instances.packets import draw_trace, packet_suite, reference_problem, write_packets
from ..instances.routing import (
    CourierModel,
    Day,
    PairModel,
    SameDayModel,
    courier_day,
    courier_suite,
    pair_day,
    read_problem,
    same_day,
    time_window_suite,
    write_day,
    write_hindsight,
)
from ..instances.routing.formats.days.statable import check_statable
from ..instances.routing.generators.fleet_size import with_vehicles
from ..instances.routing.generators.recipes import CLASSES
from ..instances.routing.generators.suites import LEVELS, numbered_days
from .common import AsJson, Seed, note, numbers_in, print_json

generate = typer.Typer(help="Write seeded instances: one to a file, or a set to a folder.")

Out = Annotated[
    str,
    typer.Option(
        metavar="PATH", help="A name with a suffix, such as day.json, or a folder for the set."
    ),
]
Days = Annotated[int | None, typer.Option(help="In the set.", show_default="15")]
Vrplib = Annotated[bool, typer.Option("--vrplib", help="Also write hindsight problems, as .vrp.")]


@generate.command()
def courier(
    out: Out,
    dynamism: Annotated[
        str | None,
        typer.Option(help="Levels, as in 0.2,0.5.", show_default="0.5, or 0 to 1 in steps of 0.05"),
    ] = None,
    days: Annotated[int | None, typer.Option(help="At each level.", show_default="15")] = None,
    customers: Annotated[int, typer.Option(help="Expected in a day.")] = 160,
    vehicles: Annotated[int, typer.Option(help="Each for 50 customers.")] = 4,
    vrplib: Vrplib = False,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """The paper's courier days."""
    levels = numbers_in("--dynamism", dynamism, float)
    if _is_file(out, days, levels):
        model = CourierModel(customers, levels[0] if levels else 0.5, vehicles)
        files = {Path(out): courier_day(model, seed)}
    else:
        model = CourierModel(customers, vehicles=vehicles)
        suite = courier_suite(levels or LEVELS, _or(days, 15), model=model, seed=seed)
        files = {Path(out, f"{name}.json"): day for name, day in suite.items()}
    _write_days(files, out, vrplib, as_json)


@generate.command()
def time_windows(
    out: Out,
    file: Annotated[
        Path | None, typer.Argument(help="A Solomon file.", show_default="100 customers of our own")
    ] = None,
    day_class: Annotated[
        str | None,
        typer.Option("--class", help="Classes from 1 to 6, as in 1,4.", show_default="4, or all"),
    ] = None,
    days: Annotated[int | None, typer.Option(help="In each class.", show_default="5")] = None,
    vehicles: Annotated[
        int | None, typer.Option(help="In the fleet.", show_default="as in the public days")
    ] = None,
    vrplib: Vrplib = False,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Dynamic days on the customers of a Solomon file."""
    classes, base = numbers_in("--class", day_class, int), file and read_problem(file)
    if _is_file(out, days, classes):
        (day,) = time_window_suite(base, classes or [4], 1, vehicles=vehicles, seed=seed).values()
        files = {Path(out): day}
    else:
        size = classes or CLASSES, _or(days, 5)
        suite = time_window_suite(base, *size, vehicles=vehicles, seed=seed)
        files = {Path(out, f"{name}.json"): day for name, day in suite.items()}
    _write_days(files, out, vrplib, as_json)


@generate.command()
def pairs(
    out: Out,
    days: Days = None,
    requests: Annotated[int, typer.Option(help="In a day.")] = PairModel.requests,
    vehicles: Annotated[
        int | None, typer.Option(help="In the fleet.", show_default="as in the public days")
    ] = None,
    vrplib: Vrplib = False,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Courier days with pickups and deliveries, like the Rnd8 days."""

    def draw(seed: int) -> Day:
        day = pair_day(PairModel(requests), seed)
        return day if vehicles is None else with_vehicles(day, vehicles)

    _write_days(_drawn(out, "pairs", draw, days, seed), out, vrplib, as_json)


@generate.command("same-day")
def same_days(
    out: Out,
    days: Days = None,
    customers: Annotated[float, typer.Option(help="Expected in a day.")] = SameDayModel.customers,
    vehicles: Annotated[int, typer.Option(help="In the fleet.")] = SameDayModel.vehicles,
    capacity: Annotated[float, typer.Option(help="Orders on a trip.")] = SameDayModel.capacity,
    due_within: Annotated[
        float, typer.Option(help="Minutes from an order to its deadline.")
    ] = SameDayModel.due_within,
    reload: Annotated[float, typer.Option(help="Minutes at the depot.")] = SameDayModel.reload,
    vrplib: Vrplib = False,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Same-day delivery days, whose goods are loaded at the depot."""
    model = SameDayModel(customers, vehicles, capacity, due_within=due_within, reload=reload)
    _write_days(_drawn(out, "same-day", partial(same_day, model), days, seed), out, vrplib, as_json)


@generate.command()
def packets(
    out: Out,
    problems: Annotated[int | None, typer.Option(help="In the set.", show_default="10")] = None,
    steps: Annotated[int, typer.Option(help="In each trace.")] = 200_000,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Reference packet problems, each with a trace."""
    if _is_file(out, problems, None):
        problem = reference_problem(seed)
        files = {Path(out): (problem, draw_trace(problem, steps, seed))}
    else:
        suite = packet_suite(_or(problems, 10), steps, seed=seed)
        files = {Path(out, f"{name}.json"): instance for name, instance in suite.items()}
    for path, (problem, trace) in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_packets(problem, trace, path)
    _report(list(files), out, as_json)


def _is_file(out: str, count: int | None, kinds: tuple[float, ...] | None) -> bool:
    path = Path(out)
    if not path.suffix or path.is_dir() or out.endswith(("/", "\\")):
        if not out or (path.exists() and not path.is_dir()):
            raise ValueError(f"cannot write a set to {out!r}: it is not a folder")
        return False
    if count not in (None, 1) or len(kinds or ()) > 1:
        raise ValueError(f"{out} has a suffix, so it holds one instance; name a folder for a set")
    if path.suffix.lower() == ".vrp":
        raise ValueError(f"a .vrp cannot hold a distribution; use --out {path.stem}.json --vrplib")
    return True


def _drawn(
    out: str, name: str, draw: Callable[[int], Day], days: int | None, seed: int
) -> dict[Path, Day]:
    if _is_file(out, days, None):
        return {Path(out): draw(seed)}
    suite = numbered_days(name, draw, _or(days, 15), seed)
    return {Path(out, f"{name}.json"): day for name, day in suite.items()}


def _or(given: int | None, default: int) -> int:
    return default if given is None else given


def _write_days(files: Mapping[Path, Day], out: str, vrplib: bool, as_json: bool) -> None:
    written = []
    for day in files.values() if vrplib else ():
        check_statable(day.problem)  # before any file is written
    for path, day in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_day(day, path)
        written.append(path)
        if vrplib:
            written.append(path.with_suffix(".vrp"))
            write_hindsight(day, written[-1])
    _report(written, out, as_json)


def _report(written: list[Path], out: str, as_json: bool) -> None:
    if as_json:
        for path in written:
            print_json({"file": path})
    elif len(written) <= 2:
        note(f"Wrote {' and '.join(map(str, written))}.")
    else:
        note(f"Wrote {len(written):,} files to {out}.")
