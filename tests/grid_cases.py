"""A small grid, and strategies that misbehave. Workers import them from here."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path

from anticipo.instances.routing import CourierModel, courier_suite
from anticipo.online.routing import Budget, Policy
from anticipo.strategies.routing import consensus

DAYS = courier_suite([0.5], 3, model=CourierModel(customers=10, vehicles=2))
BUDGET = Budget(3, 10, start_scenarios=3, start_iterations=20)


def outcomes(runs):
    return runs.drop("seconds", "cpu_seconds").rows()


def broken(state, pool):
    raise ZeroDivisionError("no luck")


def deadly(state, pool):
    os.kill(os.getpid(), signal.SIGKILL)


@dataclass(frozen=True)
class _KillsOneWorker:
    marker: str

    def __call__(self, state, pool):
        if state.now > 0:
            try:
                Path(self.marker).touch(exist_ok=False)
            except FileExistsError:
                return consensus(state, pool)
            deadly(state, pool)
        return consensus(state, pool)


def consensus_that_kills_one_worker(marker):
    """The first process to reach the middle of a run makes `marker`, and dies."""
    return Policy("consensus", _KillsOneWorker(str(marker)))
