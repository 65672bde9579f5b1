"""Options that the routing commands share."""

from collections.abc import Mapping
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ..instances.orders import with_traffic
from ..instances.routing import Timing
from ..online.names import HINDSIGHT
from ..online.routing import Annealing, Budget, PaperSearch, Policy
from ..online.routing.policies import POLICIES, as_policy
from .common import note, split_names


class SearchName(StrEnum):
    annealing = "annealing"
    paper = "paper"


def strategy_help(policies: Mapping[str, Any]) -> str:
    names = [p.name + f" ({short})" * (short != p.name) for short, p in policies.items()]
    return f"Any of these, with commas between: {', '.join(names)}, {HINDSIGHT}."


Strategies = Annotated[str, typer.Option(help=strategy_help(POLICIES))]
Search = Annotated[SearchName, typer.Option(help="The fast search, or the paper's.")]
Scenarios = Annotated[int, typer.Option(help="Plans in the pool.")]
Iterations = Annotated[int, typer.Option(help="Of search on each plan, at each decision.")]
DEFAULT = Budget()
TRAFFIC_HELP = "A table of speed factors: from, to, factor and perhaps weekday."
Traffic = Annotated[Path | None, typer.Option(help=TRAFFIC_HELP)]
TrafficStart = Annotated[
    str | None,
    typer.Option(help="The table's clock at time 0, such as 'Mon 08:00'.", show_default="00:00"),
]


def in_traffic(subject: Any, table: Path | None, start: str | None) -> Any:
    if table is None and start is not None:
        raise ValueError("--traffic-start needs --traffic")
    return subject if table is None else with_traffic(subject, table, start=start)


def _timing(help: str, metavar: str) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel="Durations")


TravelNoise = Annotated[float, _timing("A drive's standard deviation over its mean.", "CV")]
ServiceNoise = Annotated[float, _timing("Likewise for a service.", "CV")]
SharedNoise = Annotated[float, _timing("The part of the noise that a whole day shares.", "SHARE")]
TravelBias = Annotated[float, _timing("The mean of real over stated driving time.", "FACTOR")]
ServiceBias = Annotated[float, _timing("Likewise for a service.", "FACTOR")]
Reliability = Annotated[float | None, _timing("The share of promises to keep, as in 0.95.", "P")]
Padding = Annotated[float, _timing("Plan with all durations multiplied by this.", "FACTOR")]
EXACT = Timing()


def timing_of(*options: Any) -> Timing:
    """Return the timing with these fields, and say so if an option can have no effect."""
    timing = Timing(*options)
    if timing.reliability is not None and not timing.is_noisy:
        note("--reliability changes nothing without --travel-noise or --service-noise.")
    return timing


def solver_named(search: SearchName) -> Annealing | PaperSearch:
    return PaperSearch() if search == SearchName.paper else Annealing()


def policies_named(names: str, search: SearchName = SearchName.annealing) -> list[Policy | str]:
    """Look up every strategy before the first one runs."""
    policies: list[Policy | str] = []
    for name in split_names(names):
        policy = HINDSIGHT if name.lower() == HINDSIGHT else as_policy(name)
        by_paper = search == SearchName.paper
        if by_paper and isinstance(policy, Policy) and isinstance(policy.solver, Annealing):
            policy = replace(policy, solver=PaperSearch())
        policies.append(policy)
    return policies
