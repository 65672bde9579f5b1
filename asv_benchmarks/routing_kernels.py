"""Time, memory and quality of the routing kernels, on generated problems and on public ones."""

import numpy as np

from anticipo.instances.routing import CourierModel, courier_day, read_problem
from anticipo.kernels.routing.opening import open_search
from anticipo.kernels.routing.plans import blank_plan
from anticipo.kernels.routing.search import insert_unserved, restart
from anticipo.kernels.routing.searches.nearest import follow_nearest
from anticipo.kernels.routing.searches.regret import swap_costs
from anticipo.kernels.routing.timetable import all_legs
from anticipo.online.routing import PaperSearch, audit_routes, solve

from . import peer_solvers
from .public_data import static_files


def courier_problem(customers):
    model = CourierModel(customers, dynamism=0, vehicles=customers // 20, capacity=25)
    return courier_day(model).problem


def iteration_seconds(problem):
    solution = solve(problem, iterations=100_000)
    return solution.seconds / solution.iterations


class Kernels:
    params, param_names = [100, 1000], ["customers"]

    def setup(self, customers):
        self.problem, self.blank = courier_problem(customers), blank_plan(customers)
        self.arrays = self.problem.requests.copy(), self.problem.fleet.copy(), self.problem.travel
        self.search = open_search(*self.arrays, self.blank, np.zeros(1, np.uint64))
        self.time_nearest_neighbor(customers)
        self.time_swap_regrets(customers)
        solve(self.problem, iterations=1)
        solve(self.problem, iterations=1, solver=PaperSearch())

    def time_build_network(self, _):
        open_search(*self.arrays, self.blank, np.zeros(1, np.uint64))

    def time_greedy_insertion(self, _):
        restart(*self.search, self.blank)
        insert_unserved(*self.search)

    def time_nearest_neighbor(self, _):
        follow_nearest(*self.search)

    def time_route_cost_and_times(self, _):
        all_legs(*self.search)

    def time_swap_regrets(self, _):
        swap_costs(*self.search)

    def time_annealing(self, _):
        solve(self.problem, iterations=10_000)

    def time_paper_search(self, _):
        solve(self.problem, iterations=1_000, solver=PaperSearch())

    def peakmem_annealing(self, _):
        solve(self.problem, iterations=10_000)

    def track_distance_of_annealing(self, _):
        return solve(self.problem, iterations=10_000).cost

    def track_distance_of_paper_search(self, _):
        return solve(self.problem, iterations=1_000, solver=PaperSearch()).cost

    track_distance_of_annealing.unit = track_distance_of_paper_search.unit = "km"


class PublicFiles:
    def setup(self):
        self.files = {path.stem: (read_problem(path), cost) for path, cost in static_files()}
        self.small = [file for file in self.files.values() if len(file[0].requests) < 1000]

    def track_gap_at_100_000_iterations(self):
        return 100 * np.mean([solve(p, iterations=100_000).cost / c - 1 for p, c in self.small])

    def track_gap_over_pyvrp_at_300_ms(self):
        def gap(solver):
            costs = [audit_routes(p, solver(p, 0.3, 0))[0] / best for p, best in self.small]
            return np.mean(costs) - 1

        return gap(peer_solvers.anticipo) / gap(peer_solvers.pyvrp)

    def track_iteration_at_1000_over_100_capacitated(self):
        return self._ratio("X-n1001-k43", "X-n101-k25")

    def track_iteration_at_1000_over_100_time_windows(self):
        return self._ratio("RC1_10_1", "RC104")

    def _ratio(self, *names):
        seconds = [[iteration_seconds(self.files[name][0]) for name in names] for _ in range(5)]
        return float(np.divide(*np.median(seconds, axis=0)))

    track_gap_at_100_000_iterations.unit = "%"
    track_gap_over_pyvrp_at_300_ms.unit = "ratio"
    track_iteration_at_1000_over_100_capacitated.unit = "ratio"
    track_iteration_at_1000_over_100_time_windows.unit = "ratio"
