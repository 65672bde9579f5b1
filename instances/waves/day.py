"""A depot that sends routes at fixed times, and a day of requests at it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.fields import is_plain
from ...kernels.routing.records import NONE, Travel
from ..checks import real_number
from ..routing.problem import RequestId, Sampler, check_fleet_travel, check_ids, check_requests_fit
from ..routing.row_checks import MAX_VALUE, refuse

MAX_WAVES = 1_000


@dataclass(frozen=True, eq=False)
class Waves:
    """When routes may leave, and with what. The fleet is unlimited."""

    times: Sequence[float]  # rising
    vehicle: Array  # one row from `make_fleet`: the depot, its closing time and the capacity
    travel: Travel

    def __post_init__(self) -> None:
        if np.ndim(self.times) != 1 or not 0 < len(self.times) <= MAX_WAVES:
            raise ValueError(f"times must be a list of 1 to {MAX_WAVES:,} departure times")
        times = tuple(real_number("a wave's time", time, 0, MAX_VALUE) for time in self.times)
        vehicle = check_fleet_travel(self.vehicle, self.travel)
        if len(vehicle) != 1:
            raise ValueError(f"vehicle must be a fleet of one, which is copied, not {len(vehicle)}")
        if any(vehicle[name] != vehicle[f"end_{name}"] for name in _located_by(vehicle)):
            raise ValueError("the vehicle must end where it starts")
        if self.travel.traffic is not None:
            raise ValueError("waves take a travel without traffic")
        if not is_plain(vehicle):
            raise ValueError("waves take a vehicle with one capacity, and no further rule or cost")
        opens, closes = vehicle["ready"][0], vehicle["closes"][0]
        if (np.diff(times) <= 0).any() or not opens <= times[0] <= times[-1] <= closes:
            raise ValueError(f"times must rise, within the vehicle's shift of {opens:g}-{closes:g}")
        object.__setattr__(self, "times", times)
        object.__setattr__(self, "vehicle", vehicle)


@dataclass(frozen=True, eq=False)
class WaveDay:
    """The requests of one day. Each may leave with any wave at or after its `reveal`."""

    waves: Waves
    requests: Array
    sampler: Sampler | None
    ids: Sequence[RequestId] = field(default=())  # by default 0 to n - 1
    first_epoch: int = 0  # the number of the first wave, in results
    name: str = ""

    def __post_init__(self) -> None:
        requests = check_wave_requests(self.waves, self.requests)
        ids = check_ids(self.ids if len(self.ids) else range(len(requests)), len(requests))
        object.__setattr__(self, "requests", requests)
        object.__setattr__(self, "ids", ids)


def check_wave_requests(waves: Waves, requests: Array) -> Array:
    """Return a checked copy of requests for these waves."""
    if not isinstance(waves, Waves):
        raise ValueError(f"waves must be a Waves, not {type(waves).__name__}")
    rows = check_requests_fit(requests, waves.vehicle, waves.travel)
    for name, unset in (("pinned", NONE), ("dispatch_opens", 0), ("dispatch_closes", np.inf)):
        refuse(rows[name] != unset, "request", name, rows[name], "waves do not take that")
    if not is_plain(rows):
        raise ValueError("waves take requests with one stop, one window and one load, and no costs")
    return rows


def _located_by(vehicle: Array) -> tuple[str, ...]:
    return ("place",) if np.isnan(vehicle["x"][0]) else ("x", "y", "place")
