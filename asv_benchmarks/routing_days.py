"""Single decisions and whole days of dynamic routing."""

import time

import numpy as np

from anticipo.instances.routing import (
    CourierModel,
    PairModel,
    SameDayModel,
    Timing,
    courier_day,
    pair_day,
    read_day,
    same_day,
    time_window_suite,
)
from anticipo.online.routing import Budget, dispatch, offer, refill, simulate, solve, start
from anticipo.online.routing.policies import POLICIES

from .public_data import day_files

SMALL = Budget(8, 100, start_scenarios=8, start_iterations=500)


def morning(dynamism):
    """The state in which a courier day's known requests are accepted, and its sampler."""
    problem, sampler = courier_day(CourierModel(dynamism=dynamism))
    known = problem.requests[problem.requests["reveal"] == 0]
    return offer(start(problem.fleet, problem.travel), known)[0], sampler


def seconds_of(function, *arguments, **options):
    began = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - began


class Decisions:
    params, param_names = list(POLICIES), ["strategy"]

    def setup(self, name):
        state, self.sampler = morning(0.5)
        self.state = refill(state, self.sampler, name)
        self.time_vote(name)

    def time_vote(self, name):
        POLICIES[name].strategy(self.state, self.state.pool)

    def time_refill_vote_and_step(self, name):
        dispatch(self.state, self.sampler, name, threads=1)


class Live:
    def track_accepting_among_160(self):
        state, sampler = morning(0)
        state, newcomers = dispatch(state, sampler, budget=SMALL), morning(0.5)[0].requests.copy()
        newcomers["x"], newcomers["y"] = newcomers["y"].copy(), newcomers["x"].copy()
        return 1000 * float(np.median([seconds_of(offer, state, row) for row in newcomers]))

    track_accepting_among_160.unit = "ms"


class CourierDay:
    params, param_names = [*POLICIES, "hindsight"], ["strategy"]

    def day(self):
        return courier_day()

    def setup_cache(self):
        runs = {name: simulate(self.day(), name, SMALL) for name in self.params}
        return {name: run.summary.row(0, named=True) for name, run in runs.items()}

    def track_seconds(self, runs, name):
        return runs[name]["seconds"]

    def track_rejected(self, runs, name):
        return runs[name]["rejected"]

    def track_distance(self, runs, name):
        return runs[name]["distance"]

    track_seconds.unit, track_rejected.unit, track_distance.unit = "seconds", "requests", "km"


class PairDay(CourierDay):
    params = ["lo", "best", "hindsight"]

    def day(self):
        return pair_day(PairModel(30))

    def setup_cache(self):  # asv shares a cache among the classes that share this function.
        return super().setup_cache()


class SameDay(PairDay):
    def day(self):
        return same_day(SameDayModel(customers=35, vehicles=1))

    def setup_cache(self):
        return super().setup_cache()


class DefaultBudget:
    def peakmem_courier_day(self):
        simulate(courier_day())


class TimeWindowDays:
    def setup(self):
        self.days = [read_day(path) for path in day_files("1-4")[::6]]

    def track_rejected(self):
        return float(np.mean([len(simulate(day, "best", SMALL).rejected) for day in self.days]))

    track_rejected.unit = "requests"


class UncertainDays:
    params, param_names = ["exact", "noise", "padding", "reliability"], ["timing"]
    number, repeat = 1, 3

    def setup(self, name):
        self.day = time_window_suite(classes=[4], days=1)["class4-00"]
        self.timing = {
            "exact": None,
            "noise": Timing(0.2),
            "padding": Timing(0.2, padding=1.2),
            "reliability": Timing(0.2, reliability=0.95),
        }[name]
        self.time_solve(name)

    def time_day(self, name):
        simulate(self.day, "best", SMALL, threads=1, timing=self.timing)

    def time_solve(self, name):
        solve(self.day.problem, iterations=20_000, timing=self.timing)
