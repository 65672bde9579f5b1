"""Time and quality of static solves with pairs and with trips, on generated problems."""

import numpy as np

from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
from anticipo.online.routing import solve

ITERATIONS = 10_000


def generated(kind, count=100):
    """Requests in a square of 60 km, with windows of two hours in a day of ten."""
    rng = np.random.default_rng(0)
    x, y, pickup_x, pickup_y = rng.uniform(0, 60, (4, count))
    opens = rng.uniform(60, 400, count)
    goods = {
        "pairs": {"pickup_x": pickup_x, "pickup_y": pickup_y, "pickup_opens": opens - 60},
        "trips": {"goods": "from-depot", "dispatch_opens": opens * rng.uniform(0, 0.8, count)},
    }[kind]
    stop = {"opens": opens, "closes": opens + 120, "service": 5}
    requests = make_requests(x, y, demand=rng.integers(1, 6, count), **stop, **goods)
    fleet = make_fleet(count // 6, 30, 30, closes=600, capacity=15, reload=10)
    return Problem(requests, fleet, plane_travel())


class Solves:
    params, param_names = ["pairs", "trips"], ["kind"]
    timeout = 600  # The first set-up compiles.

    def setup(self, kind):
        self.problem = generated(kind)
        solve(self.problem, iterations=1)

    def time_annealing(self, _):
        solve(self.problem, iterations=ITERATIONS)

    def track_distance(self, _):
        solution = solve(self.problem, iterations=ITERATIONS)
        return np.nan if solution.unserved else solution.distance

    track_distance.unit = "km"
