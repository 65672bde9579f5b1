"""The largest problems: a static one of 10,000 customers, and a wave of 4,000 open requests.

python -m asv_benchmarks.sizes static|wave prints one's cost, time and peak memory.
"""

import resource
import time

import numpy as np
import typer

from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
from anticipo.instances.waves import Waves
from anticipo.online.routing import solve
from anticipo.online.waves import decide

app = typer.Typer(add_completion=False)


def customers(count):
    rng = np.random.default_rng(0)
    requests = make_requests(*rng.uniform(0, 1000, (2, count)), demand=rng.integers(1, 20, count))
    return Problem(requests, make_fleet(count // 10, 400, 400, capacity=200), plane_travel())


def orders(seed, now, revealed=None, count=2000):
    """An hour's orders, with windows of two hours."""
    rng = np.random.default_rng(seed)
    opens, (x, y) = now + 60 * rng.integers(1, 5, count), rng.uniform(-30, 30, (2, count))
    return make_requests(x, y, reveal=now + 60, opens=opens, closes=opens + 120, service=10)


def crowded_wave(**budget):
    waves = Waves([0, 60, 120, 180], make_fleet(1, 0, 0, closes=600), plane_travel())
    return decide(waves, 60, orders(0, 0, count=4000), orders, **budget)


class Largest:
    def setup(self):
        self.problem = customers(10_000)
        solve(customers(10), iterations=1)

    def time_first_plan_of_10_000(self):
        solve(self.problem, iterations=0)

    def peakmem_solve_of_10_000(self):
        solve(self.problem)

    def peakmem_wave_of_4_000(self):
        crowded_wave()


@app.command()
def static(count: int = 10_000, seconds: float | None = None):
    """Without seconds, a first plan."""
    budget = {"seconds": seconds} if seconds else {"iterations": 0}
    solution = solve(customers(count), threads=1, **budget)
    report(f"{solution.cost:,.0f} with {len(solution.unserved)} unserved", solution.seconds)


@app.command()
def wave(seconds: float = 5):
    solve(customers(10), iterations=1)
    began = time.perf_counter()
    answer = crowded_wave(seconds=seconds, threads=1)
    report(f"{answer.cost:,.0f} with {len(answer.held)} held", time.perf_counter() - began)


def report(result, seconds):
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{result}, in {seconds:.2f} s and {peak:.0f} MB")


if __name__ == "__main__":
    app()
