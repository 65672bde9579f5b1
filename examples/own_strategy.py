"""Add a routing strategy, and compare it with ours on the same days and futures."""

import numpy as np

from anticipo.instances.routing import CourierModel, courier_suite
from anticipo.online.routing import Budget
from anticipo.strategies.routing import Decision
from anticipo.studies import run_grid


def median_plan(state, pool):
    """Follow the plan of the sampled future that is neither the shortest nor the longest."""
    return Decision(pool.plans[np.argsort(pool.distance)[len(pool.distance) // 2]])


if __name__ == "__main__":
    days = courier_suite([0.5], days=4, model=CourierModel(customers=40))
    budget = Budget(6, 50, start_scenarios=6, start_iterations=300)
    runs, summary = run_grid(days, ["best", "consensus", median_plan], [budget])
    distance = summary.filter(metric="distance")
    print(distance.select("strategy", "mean", "difference", "difference_margin"))
