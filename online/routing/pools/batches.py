"""Solving several scenarios in one kernel call, so that threads seldom wait for the interpreter."""

import threading
from collections import ChainMap
from collections.abc import Callable

import numpy as np

from ....kernels.jit import Array
from ....kernels.routing.fields import is_plain, is_rich
from ....kernels.routing.plans import joined
from ....kernels.routing.records import LEG, STREETS, Travel
from ....kernels.routing.searches.batch import TASK, Batch, Effort, anneal_batch
from ....offline.solvers import Annealing, slice_size
from ....offline.threads import in_threads
from ....strategies.routing.records import Scenario
from ..policies import Policy
from .scenarios import NO_COSTS, Job, Present, Solved, mending, plain_moves, solve_scenario

# In iterations: the work of opening a scenario, and the least that is worth a call of its own
_OPENING, _LEAST_WORK = 20, 200


def can_batch(policy: Policy, requests: Array, fleet: Array, travel: Travel) -> bool:
    """Whether a scenario needs only what `anneal_batch` does."""
    is_usual = isinstance(policy.solver, Annealing) and not policy.regrets
    return is_usual and travel.kind != STREETS and not is_rich(requests, fleet)


def solve_in_batches(
    present: Present,
    job: Callable[[int], Job],
    add: int,
    keep: int,
    policy: Policy,
    rngs: Array,
    threads: int,
) -> list[Solved]:
    """Solve the jobs, in order. Each new scenario goes alone, and the kept ones are dealt out."""
    kept_jobs = {index: job(index) for index in range(add, add + keep)}
    kept = _deal(present, kept_jobs, threads)
    # Sampling holds the interpreter, so the other threads get their work before that begins.
    batches = [*kept[: threads - 1], *([index] for index in range(add)), *kept[threads - 1 :]]

    def solve(number: int, stop: threading.Event) -> dict[int, Solved]:
        indices = batches[number]
        jobs = [job(index) if index < add else kept_jobs[index] for index in indices]
        solved = _solve_batch(present, jobs, policy, rngs[indices], stop)
        return dict(zip(indices, solved, strict=True))

    solved = ChainMap(*in_threads(solve, len(batches), threads))
    return [solved[index] for index in range(add + keep)]


def _deal(present: Present, jobs: dict[int, Job], threads: int) -> list[list[int]]:
    """Return batches that grow ever smaller, so that all threads end at about the same time."""
    batches: list[list[int]] = []
    left, room = sum(job.iterations + _OPENING for job in jobs.values()), 0.0
    for index, job in jobs.items():
        if (work := job.iterations + _OPENING) > room:
            batches.append([])
            room = min(max(left / (2 * threads - 1), _LEAST_WORK), _most_work(present, job))
        batches[-1].append(index)
        left, room = left - work, room - work
    return batches


def _most_work(present: Present, job: Job) -> int:
    """A batch cannot be stopped, so it is no longer than a slice of one search."""
    return slice_size(len(present.requests) + len(job.scenario.future))


def _solve_batch(
    present: Present, jobs: list[Job], policy: Policy, rngs: Array, stop: threading.Event
) -> list[Solved]:
    """Return what `solve_scenario` would for each job, and call it where the kernel cannot do."""

    def alone(index: int) -> Solved:
        return solve_scenario(present, jobs[index], policy, rngs[index], None, stop)

    batch, solver = _lay_out(present, jobs, rngs), policy.solver
    is_brief = jobs[0].iterations <= _most_work(present, jobs[0])
    if not (is_brief and is_plain(batch.futures) and isinstance(solver, Annealing)):
        return [alone(index) for index in range(len(jobs))]
    heat = float(solver.start_temperature), float(solver.end_temperature)
    effort = Effort(plain_moves(policy), mending(policy), *heat)
    anneal_batch(batch, present.requests, present.fleet, present.travel, effort)
    solved = []
    for index, (begin, end, _, served, distance, is_sound) in enumerate(batch.tasks.tolist()):
        scenario = Scenario(batch.futures[begin:end], batch.future_visits[begin:end])
        result = scenario, batch.visits[index], served, distance, batch.legs[index], NO_COSTS
        solved.append(Solved(*result) if is_sound else alone(index))
    return solved


def _lay_out(present: Present, jobs: list[Job], rngs: Array) -> Batch:
    futures = joined(*(job.scenario.future for job in jobs))
    future_visits = joined(*(job.scenario.visits for job in jobs))
    ahead = np.flatnonzero(futures["reveal"] > present.now)
    bounds = ahead.searchsorted(np.cumsum([0, *(len(job.scenario.future) for job in jobs)]))
    tasks = np.zeros(len(jobs), TASK)
    tasks["begin"], tasks["end"] = bounds[:-1], bounds[1:]
    tasks["iterations"] = [job.iterations for job in jobs]
    visits = joined(*(job.visits for job in jobs)).reshape(len(jobs), len(present.requests))
    legs = np.empty((len(jobs), 2, len(present.fleet)), LEG)
    return Batch(tasks, rngs, visits, futures.take(ahead), future_visits.take(ahead), legs)
