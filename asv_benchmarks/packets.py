"""Speed of the packet kernels beside SciPy's assignment solver, on the same scenarios.

`python -m asv_benchmarks.packets` prints the figures without asv.
"""

import time
import tracemalloc

import numpy as np
from scipy.optimize import linear_sum_assignment

from anticipo.instances.packets import draw_trace, reference_problem
from anticipo.kernels.packets.lanes import LANES
from anticipo.kernels.packets.offline import solve_futures, weigh_schedules
from anticipo.kernels.packets.records import new_batch
from anticipo.online.packets import fill_pool, simulate, start

SCENARIOS, HORIZON, ROUNDS = 512, 50, 9


def processor_seconds(function):
    """Time a function that returns how many scenarios it solved, for each of them."""
    began = time.thread_time()
    scenarios = function()
    return (time.thread_time() - began) / scenarios


def assignment_matrix(problem, future):
    """A row for each packet and a column for each slot."""
    steps, classes = (np.repeat(index, future[future > 0]) for index in np.nonzero(future))
    wait = np.arange(len(future) + problem.deadline) - steps[:, None]
    return ((wait >= 0) & (wait <= problem.deadline)) * problem.weights[classes, None]


class AgainstScipy:
    """Each ratio times both sides in one process."""

    timeout = 300

    def setup(self):
        self.problem = problem = reference_problem(0)
        futures = fill_pool(problem, start(problem), optimizations=SCENARIOS).futures
        self.matrices = [assignment_matrix(problem, future) for future in futures]
        self.batch = new_batch(SCENARIOS, len(problem.weights), HORIZON)
        self.batch.futures[:] = futures.reshape(-1, LANES, *futures.shape[1:]).transpose(0, 3, 2, 1)
        self.weights, self.values = problem.weights.copy(), np.zeros(SCENARIOS)
        self.nothing_waiting = np.zeros(len(self.weights), np.int64)
        self.solve()
        optima = [each[linear_sum_assignment(each, maximize=True)].sum() for each in self.matrices]
        np.testing.assert_array_equal(self.values, optima)
        self.trace = draw_trace(problem, 5000)
        self.costs = [-each for each in self.matrices]

    def solve(self):
        solve_futures(self.batch, SCENARIOS, self.problem.deadline)
        weigh_schedules(self.batch, self.weights, self.nothing_waiting, self.values)

    def scipy(self):
        return len([linear_sum_assignment(cost) for cost in self.costs])

    def batches(self):
        for _ in range(1000):
            self.solve()
        return 1000 * SCENARIOS

    def run(self, strategy):
        """All of a run's time is charged to its scenarios, at the default O of 100."""
        return lambda: simulate(self.problem, self.trace, strategy).scenarios

    def compare(self, ours):
        """Return the medians of SciPy's time, ours and their ratio, over alternating rounds."""
        ours()
        rounds = [(processor_seconds(self.scipy), processor_seconds(ours)) for _ in range(ROUNDS)]
        return np.median([(theirs, mine, theirs / mine) for theirs, mine in rounds], axis=0)

    def track_batched_solves(self):
        return self.compare(self.batches)[2]

    def track_scenario_in_best(self):
        return self.compare(self.run("best"))[2]

    def track_scenario_in_regret(self):
        return self.compare(self.run("regret"))[2]

    unit = "times SciPy's rate"


class Scaling:
    """`best` at growing numbers of steps and optimizations."""

    params = [[(20_000, 32), (200_000, 32), (2_000_000, 32), (20_000, 320), (20_000, 3200)]]
    param_names = ["steps, optimizations"]
    timeout = 300

    def setup(self, size):
        self.problem = reference_problem(0)
        self.trace = draw_trace(self.problem, size[0])
        simulate(self.problem, self.trace[:1])

    def run(self, size):
        return simulate(self.problem, self.trace, optimizations=size[1])

    def track_nanoseconds_a_scenario(self, size):
        return 1e9 * processor_seconds(lambda: self.run(size).scenarios)

    def track_peak_bytes_beyond_the_trace(self, size):
        """The kernels cannot allocate, so tracemalloc sees everything."""
        tracemalloc.start()
        self.run(size)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak


def main():
    suite = AgainstScipy()
    suite.setup()
    cases = {"batched solve": suite.batches}
    for strategy in "best", "exact_expectation", "regret", "consensus":
        cases[f"scenario in a run of {strategy}"] = suite.run(strategy)
    for name, ours in cases.items():
        theirs, mine, ratio = suite.compare(ours)
        print(f"{name}: {mine * 1e9:.0f} ns, SciPy {theirs * 1e9:,.0f} ns, ratio {ratio:,.0f}")
    scaling = Scaling()
    for size in Scaling.params[0]:
        scaling.setup(size)
        speed = scaling.track_nanoseconds_a_scenario(size)
        peak = scaling.track_peak_bytes_beyond_the_trace(size)
        print(f"{size[0]:,} steps, O = {size[1]}: {speed:.0f} ns a scenario, {peak / 1e3:,.0f} kB")


if __name__ == "__main__":
    main()
