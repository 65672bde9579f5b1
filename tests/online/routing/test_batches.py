"""Scenarios that are solved many to a kernel call."""

import pytest
from numba import typeof

from anticipo.instances.orders import with_traffic
from anticipo.instances.routing import CourierModel, courier_day, time_window_suite
from anticipo.kernels.routing.opening import interpreted_blank, open_blank
from anticipo.online.routing import Budget, simulate
from anticipo.online.routing.pools import batches, refill
from routing_cases import random_day

BUDGET = Budget(9, 20, 2, 5, 40, 200)
COURIER = courier_day(CourierModel(40, vehicles=2, horizon=200))
DAYS = {
    "courier": COURIER,
    "traffic": with_traffic(COURIER, {"hour": [1], "factor": [0.5]}),
    "windows": time_window_suite(classes=[4], days=1)["class4-00"],
    "roads": random_day(1, "roads"),
}


@pytest.mark.parametrize("policy", ["c-lc", "best"])
@pytest.mark.parametrize("name", DAYS)
def test_a_day_goes_the_same_in_batches_as_one_by_one(name, policy, monkeypatch):
    sizes, anneal_batch = [], batches.anneal_batch

    def counted(batch, *others):
        sizes.append(len(batch.tasks))
        anneal_batch(batch, *others)

    monkeypatch.setattr(batches, "anneal_batch", counted)
    together = simulate(DAYS[name], policy, BUDGET, threads=1)
    assert max(sizes) > 1
    monkeypatch.setattr(refill, "can_batch", lambda *_: False)
    assert together.legs.equals(simulate(DAYS[name], policy, BUDGET, threads=2).legs)


@pytest.mark.parametrize("rich", [False, True])
@pytest.mark.parametrize("name", ["courier", "traffic"])
def test_kernels_are_compiled_ahead_for_the_types_of_a_real_search(name, rich):
    problem = DAYS[name].problem
    real = open_blank(problem.requests, problem.fleet, problem.travel, rich)
    assert typeof(interpreted_blank(problem.travel, rich)) == typeof(real)
