"""Which waves a request can leave with."""

import numpy as np

from ...instances.waves.day import Waves
from ...kernels.jit import Array
from ...kernels.routing.plans import blank_plan
from ...kernels.routing.search import open_search


def first_waves(waves: Waves, requests: Array) -> Array:
    """Return the first wave (n,) by which each request is revealed."""
    return np.searchsorted(waves.times, requests["reveal"])


def last_waves(waves: Waves, requests: Array) -> Array:
    """Return the last wave (n,) with which each request could be served alone, or -1."""
    rng, vehicle = np.zeros(1, np.uint64), waves.vehicle.copy()
    network, _ = open_search(requests.copy(), vehicle, waves.travel, blank_plan(len(requests)), rng)
    depot, count = network.start[0], len(requests)
    there, back = network.duration[depot, :count], network.duration[:count, depot]
    latest_start = np.minimum(
        requests["closes"], vehicle["closes"] - requests["service"] - back * network.pace
    )
    possible = (requests["opens"] <= latest_start) & (requests["demand"] <= vehicle["capacity"])
    possible &= there + back < np.inf
    latest = np.where(possible, latest_start, -1) - there * network.pace
    return np.searchsorted(waves.times, latest, "right") - 1


def released(waves: Waves, requests: Array, earliest: float) -> Array:
    """Turn each `reveal` into a dispatch window, for vehicles that leave at `earliest` or later."""
    rows, times = requests.copy(), np.append(waves.times, np.inf)
    first = times[first_waves(waves, rows)]
    # A window that no vehicle would feel is left out, which makes the search quicker.
    rows["dispatch_opens"] = np.where(first > earliest, first, 0.0)
    rows["reveal"], rows["required"] = 0.0, True
    return rows


def copies(waves: Waves, ready: float, count: int) -> Array:
    fleet = waves.vehicle.repeat(count)
    fleet["ready"] = ready
    return fleet
