"""Days on which fixed sites may each make one request in each period."""

from dataclasses import dataclass

import numpy as np

from ....kernels.jit import Array


@dataclass(frozen=True, eq=False)
class SiteModel:
    """The distribution of a time-window day. Calling it samples a future.

    Within its period, a request arrives uniformly among the times at which a vehicle from the
    depot could still serve it.
    """

    sites: Array  # (sites,) REQUEST: what each would ask for, with its row as `place`
    chances: Array  # (sites, 1 + periods) of a request before the start, then in each period
    depot: tuple[float, float]
    horizon: float

    def __call__(self, seed: int, now: float, revealed: Array | None = None) -> Array:
        """Sample the requests after `now`, given which sites have asked in this period."""
        rng = np.random.default_rng(seed)
        periods = self.chances.shape[1] - 1
        length = self.horizon / periods
        begin = length * np.arange(periods)
        end = np.clip(self.last_calls()[:, None], begin, begin + length)
        # Drawing the time within what is left of a period needs the chance given no request yet.
        passed = np.clip((now - begin) / np.maximum(end - begin, 1e-9), 0, 1)
        prior = self.chances[:, 1:]
        chance = prior * (1 - passed) / np.maximum(1 - prior * passed, 1e-9)
        if revealed is not None:
            seen = revealed[(revealed["reveal"] > 0) & (revealed["reveal"] < self.horizon)]
            seen = seen[(seen["place"] >= 0) & (seen["place"] < len(self.sites))]
            chance[seen["place"], (seen["reveal"] // length).astype(int)] = 0
        site, period = np.nonzero(rng.random(chance.shape) < chance)
        first, last = np.maximum(begin[period], now), end[site, period]
        requests = self.sites.take(site)
        requests["reveal"] = last - (last - first) * rng.random(len(site))
        return requests.take(np.argsort(requests["reveal"]))

    def last_calls(self) -> Array:
        """The latest time (sites,) at which a vehicle could leave the depot for each site."""
        sites = self.sites
        drive = np.hypot(sites["x"] - self.depot[0], sites["y"] - self.depot[1])
        return np.minimum(sites["closes"], self.horizon - drive - sites["service"]) - drive
