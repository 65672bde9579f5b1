"""Which waves a request can leave with."""

import numpy as np

from ...instances.waves.day import Waves
from ...kernels.jit import Array
from ...kernels.routing.opening import open_blank


def first_waves(waves: Waves, requests: Array) -> Array:
    """Return the first wave (n,) by which each request is revealed."""
    return np.searchsorted(waves.times, requests["reveal"])


def last_waves(waves: Waves, requests: Array) -> Array:
    """Return the last wave (n,) with which each request could be served alone, or -1."""
    network, _ = open_blank(requests, waves.vehicle, waves.travel)
    vehicle, depot, count = waves.vehicle, network.start[0], len(requests)
    there, back = network.duration[depot, :count], network.duration[:count, depot]
    latest_start = np.minimum(
        requests["closes"], vehicle["closes"] - requests["service"] - back * network.pace
    )
    possible = (requests["opens"] <= latest_start) & (requests["demand"] <= vehicle["capacity"])
    possible &= there + back < np.inf
    latest = np.where(possible, latest_start, -1) - there * network.pace
    return np.searchsorted(waves.times, latest, "right") - 1
