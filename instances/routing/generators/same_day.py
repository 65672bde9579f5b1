"""Same-day delivery: orders come in all day, and their goods wait at the depot."""

from dataclasses import dataclass

import numpy as np

from ....kernels.jit import Array
from ...checks import positive_number, real_number, whole_number
from ..problem import Day, Problem
from ..row_checks import MAX_REQUESTS, MAX_VALUE, MAX_VEHICLES
from ..rows import make_fleet, make_requests
from ..travel import plane_travel
from .seeds import day_rng

_BLANK = make_requests(0, 0, demand=1, goods="from-depot")


@dataclass(frozen=True)
class SameDayModel:
    """The distribution of same-day delivery days, in km and minutes. Calling it samples a future.

    Orders are a Poisson process, uniform over a square with the depot at its centre. With the
    defaults, a fleet that does not anticipate rejects about a fifth of them.
    """

    customers: float = 120  # expected in a day
    vehicles: int = 3
    capacity: float = 15  # orders on one trip
    horizon: float = 480.0  # the last order comes in by then
    due_within: float = 120.0  # of its placing; vehicles are back that long after the horizon
    reload: float = 10.0  # each stop at the depot
    service: float = 3.0
    side: float = 20.0
    speed: float = 30.0  # km/h

    def __post_init__(self) -> None:
        real_number("customers", self.customers, 0, 0.9 * MAX_REQUESTS)
        whole_number("vehicles", self.vehicles, 0, MAX_VEHICLES)
        for name in ("capacity", "horizon", "due_within", "reload", "service", "side"):
            real_number(name, getattr(self, name), 0, MAX_VALUE)
        for name in ("horizon", "due_within", "side", "speed"):
            positive_number(name, getattr(self, name))

    def __call__(self, seed: int, now: float, revealed: Array | None = None) -> Array:
        """Sample the orders that come in after `now`. Arrivals have no memory."""
        return self._orders(np.random.default_rng(seed), now)

    def _orders(self, rng: np.random.Generator, now: float) -> Array:
        remaining = max(self.horizon - now, 0.0)
        orders = _BLANK.repeat(rng.poisson(self.customers * remaining / self.horizon))
        orders["x"], orders["y"] = rng.uniform(0, self.side, (2, len(orders)))
        orders["reveal"] = np.sort(self.horizon - remaining * rng.random(len(orders)))
        orders["closes"], orders["service"] = orders["reveal"] + self.due_within, self.service
        return orders


def same_day(model: SameDayModel = SameDayModel(), seed: int = 0) -> Day:
    """Draw a day from `model`, which is also its sampler.

    >>> orders = same_day(SameDayModel(due_within=180), seed=1).problem.requests
    >>> float((orders["closes"] - orders["reveal"]).mean().round())
    180.0
    """
    if not isinstance(model, SameDayModel):
        raise ValueError(f"model must be a SameDayModel, not {model!r}")
    orders, centre = model._orders(day_rng(seed), 0.0), model.side / 2
    fleet = make_fleet(
        model.vehicles,
        centre,
        centre,
        closes=model.horizon + model.due_within,
        capacity=model.capacity,
        reload=model.reload,
    )
    travel = plane_travel(model.speed / 60)
    return Day(Problem(orders, fleet, travel, name=f"same-day delivery {seed}"), model)
