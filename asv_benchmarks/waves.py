"""Dispatch waves: one decision, and whole days on other seeds than the published ones."""

import numpy as np

from anticipo.instances.routing import make_fleet, make_requests, plane_travel, read_problem
from anticipo.instances.waves import Waves, competition_day
from anticipo.online.waves import decide, simulate

from .public_data import wave_files


def hour_of_orders(seed, now, revealed=None):
    """A hundred orders around the depot, revealed an hour on, with windows of two hours."""
    rng = np.random.default_rng(seed)
    opens = now + 60 * rng.integers(1, 5, 100)
    x, y = rng.uniform(-30, 30, (2, 100))
    return make_requests(x, y, reveal=now + 60, opens=opens, closes=opens + 120, service=10)


class WaveDecisions:
    params, param_names = ["all", "c", "best"], ["strategy"]

    def setup(self, name):
        waves = Waves([0, 60, 120, 180], make_fleet(1, 0, 0, closes=600), plane_travel())
        requests = np.concatenate([hour_of_orders(0, -60), hour_of_orders(1, 0)])
        self.question = waves, 60, requests, hour_of_orders, name
        decide(*self.question, iterations=1)

    def time_decide(self, _):
        decide(*self.question, iterations=100_000, threads=1)

    def peakmem_decide(self, _):
        decide(*self.question, iterations=100_000, threads=1)


class WaveDays:
    params, param_names = ["c", "best"], ["strategy"]

    def setup(self, _):
        self.days = [competition_day(read_problem(path), 1) for path in wave_files()[:4]]

    def track_cost_over_hindsight(self, name):
        def total(policy):
            return sum(simulate(day, policy, iterations=100_000).cost for day in self.days)

        return total(name) / total("hindsight")

    track_cost_over_hindsight.unit = "ratio"
