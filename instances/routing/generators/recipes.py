"""Drawing time-window days from a static problem, in the six classes of the public days."""

from dataclasses import replace

import numpy as np

from ...checks import whole_number
from ..problem import Day, Problem
from ..rows import make_fleet, make_requests
from ..travel import plane_travel
from .sites import SiteModel

# The percent chance of a request before the start, and in each third of the day. The rows are
# for a site whose window closes in the first, second and last third.
_RECIPES = {
    1: ((100, 0, 0, 0), (50, 50, 0, 0), (50, 40, 10, 0)),
    2: ((100, 0, 0, 0), (50, 50, 0, 0), (50, 10, 40, 0)),
    4: ((100, 0, 0, 0), (50, 50, 0, 0), (20, 20, 60, 0)),
    5: ((100, 0, 0, 0), (10, 90, 0, 0), (10, 10, 80, 0)),
    6: ((0, 0, 0, 0), (0, 100, 0, 0), (0, 30, 70, 0)),
}
_MIXED = 3  # each site follows class 1 or class 2, by the toss of a coin
CLASSES = (1, 2, 3, 4, 5, 6)
_SITE_STREAM, _DAY_STREAM = 2, 3


def time_window_day(base: Problem, day_class: int, seed: int) -> Day:
    """Draw a day on the customers of `base`, with a vehicle for each request."""
    rng = np.random.default_rng([whole_number("seed", seed), _DAY_STREAM])
    model = site_model(base, day_class, rng)
    known = model.sites.compress(rng.random(len(model.sites)) < model.chances[:, 0])
    later = model(int(rng.integers(2**62)), 0.0)
    requests = np.concatenate([known, later], dtype=known.dtype)
    capacity = base.fleet["capacity"][0]
    fleet = make_fleet(max(len(requests), 1), *model.depot, closes=model.horizon, capacity=capacity)
    return Day(Problem(requests, fleet, plane_travel(), name=base.name), model)


def site_model(base: Problem, day_class: int, rng: np.random.Generator) -> SiteModel:
    """Give each customer of `base` its chances under a class's recipe."""
    whole_number("the class", day_class, min(CLASSES), max(CLASSES))
    _check_base(base)
    customers, depot = base.requests, base.fleet[0]
    kept = {name: customers[name] for name in ("x", "y", "opens", "closes", "service", "demand")}
    sites = make_requests(**kept, place=np.arange(len(customers)))
    horizon = float(depot["closes"])
    model = SiteModel(sites, np.zeros(0), (float(depot["x"]), float(depot["y"])), horizon)
    closing_third = np.searchsorted([horizon / 3, 2 * horizon / 3], sites["closes"])
    # A far site may be out of reach before a period begins, and then must not ask in it.
    reachable_periods = np.searchsorted([0, horizon / 3], model.last_calls())
    rows = np.minimum(closing_third, reachable_periods)
    classes = rng.integers(1, 3, len(sites)) if day_class == _MIXED else [day_class] * len(sites)
    percent = [_RECIPES[each][row] for each, row in zip(classes, rows, strict=True)]
    return replace(model, chances=np.array(percent) / 100)


def own_sites() -> Problem:
    """Return 100 fixed customers in the style of Solomon's RC1 set, for a user who has no file.

    Half lie in five clusters. Three in four have a window 30 long, and the rest have none.
    """
    rng, horizon, service = np.random.default_rng(_SITE_STREAM), 240, 10
    clustered = rng.normal(rng.uniform(15, 85, (5, 2)).repeat(10, axis=0), 4)
    x, y = np.vstack([clustered, rng.uniform(10, 90, (50, 2))]).round().T
    drive = np.ceil(np.hypot(x - 50, y - 50))
    latest = horizon - service - drive
    opens, free = rng.uniform(drive, latest - 30).round(), rng.random(100) < 0.25
    requests = make_requests(
        x,
        y,
        opens=np.where(free, 0, opens),
        closes=np.where(free, latest, opens + 30),
        service=service,
        demand=rng.integers(2, 33, 100),
    )
    fleet = make_fleet(25, 50, 50, closes=horizon, capacity=200)
    return Problem(requests, fleet, plane_travel(), name="mixed100")


def _check_base(base: Problem) -> None:
    if not isinstance(base, Problem):
        raise ValueError(f"the base must be a Problem, as from read_problem, not {base!r:.40}")
    name, fleet = base.name or "the base", base.fleet
    if len(base.requests) == 0 or len(fleet) == 0:
        raise ValueError(f"{name} needs customers and vehicles")
    if np.isnan(base.requests["x"]).any():
        raise ValueError(f"{name} has no coordinates")
    if fleet["ready"][0] != 0 or not 0 < fleet["closes"][0] < np.inf:
        raise ValueError(f"{name} needs a depot that opens at 0 and closes, as in a Solomon file")
