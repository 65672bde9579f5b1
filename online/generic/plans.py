"""Plans: solved scenarios, and how they follow the state as time passes."""

from typing import NamedTuple

import numpy as np

from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...strategies.generic.records import ARRIVAL, DEADLINE, IDLE, WEIGHT, State
from .problem import Problem, check_requests, check_schedule, refuse_rows

# NumPy ignores a key's trailing zeros. Without this at its end, a first scenario would be drawn
# from the stream of `seed` itself, which may well have drawn the true arrivals.
_SCENARIO_STREAM = 0xEFC60000


class Plan(NamedTuple):
    """A schedule for a state's N waiting requests, in rows 0 to N - 1, and for a sampled future."""

    future: Array  # (M, F), in rows N onwards
    schedule: Array  # (steps, D) from now


def draw_future(problem: Problem, state: State, seed: int, index: int) -> Array:
    """Sample scenario `index` of this step. It is the same for every strategy and budget."""
    name = f"the sample at step {state.now}"
    step = state.now + 1  # Precomputing starts at step -1.
    rng = np.random.default_rng([seed, step, index, _SCENARIO_STREAM])
    future = check_requests(name, problem.sample(rng, state), state.waiting.shape[1])
    refuse_rows(name, future[:, ARRIVAL] <= state.now, "it must arrive after that step")
    return future


def solver_requests(problem: Problem, state: State, future: Array) -> Array:
    """Join waiting and sampled requests. A promised one outweighs all the others together."""
    requests = np.concatenate([state.waiting, future])
    if problem.service_guarantee:
        requests[: len(state.waiting), WEIGHT] += 2 * future[:, WEIGHT].sum() + 1
    return frozen(requests)


def solve(problem: Problem, state: State, future: Array) -> Plan:
    """The paper's OptimalSolution."""
    requests = solver_requests(problem, state, future)
    schedule = problem.solve(state, requests) if len(requests) else ()
    return Plan(future, check_schedule(schedule, requests, state.now, problem.resources))


def solve_known(problem: Problem, state: State) -> Plan:
    """Solve for the waiting requests alone."""
    return solve(problem, state, state.waiting[:0])


def weigh(state: State, plan: Plan) -> float:
    """Return the weight that a plan serves."""
    weights = np.concatenate([state.waiting[:, WEIGHT], plan.future[:, WEIGHT], [0.0]])
    return float(weights[plan.schedule].sum())


def serves_all(state: State, plan: Plan) -> bool:
    """Tell whether a plan serves every waiting request."""
    count = len(state.waiting)
    return int(((plan.schedule != IDLE) & (plan.schedule < count)).sum()) == count


def serve(state: State, decision: Array) -> tuple[State, Array]:
    """Carry out a decision and end the step. Also return which waiting rows (N,) remain."""
    (busy,) = np.nonzero(decision != IDLE)
    remains = state.waiting[:, DEADLINE] > state.now
    remains[decision[busy]] = False
    after = State(
        now=state.now + 1,
        waiting=frozen(state.waiting[remains]),
        served=frozen(np.concatenate([state.served, state.waiting[decision[busy]]])),
        served_at=frozen(np.append(state.served_at, np.full(len(busy), state.now))),
        served_by=frozen(np.append(state.served_by, busy)),
    )
    return after, remains


def with_request(state: State, request: Array) -> State:
    """Add one request to those waiting."""
    return state._replace(waiting=frozen(np.vstack([state.waiting, request])))


def advance(plan: Plan, remains: Array) -> Plan:
    """Follow `serve`, for a plan that began with the decision made."""
    later = plan.schedule[1:] if len(plan.schedule) > 1 else np.full_like(plan.schedule, IDLE)
    return Plan(plan.future, _keep_rows(later, np.append(remains, np.ones(len(plan.future), bool))))


def make_room(state: State, plan: Plan, request: Array) -> Plan:
    """Follow `with_request`. The request takes the first slot of a sampled one like it, if any.

    Alike means equal in the user's own columns, so that the schedule stays feasible.
    """
    row = len(state.waiting)
    schedule = np.where(plan.schedule >= row, plan.schedule + 1, plan.schedule)
    alike = (plan.future[:, WEIGHT + 1 :] == request[WEIGHT + 1 :]).all(axis=1)
    in_time = schedule[: int(request[DEADLINE]) - state.now + 1]
    slots = np.argwhere(np.isin(in_time, row + 1 + np.flatnonzero(alike)))
    if len(slots):
        schedule[tuple(slots[0])] = row
    return Plan(plan.future, frozen(schedule))


def forget_overdue(state: State, plan: Plan) -> Plan:
    """Take out the sampled requests that should have arrived by now."""
    ahead = plan.future[:, ARRIVAL] > state.now
    kept = np.append(np.ones(len(state.waiting), bool), ahead)
    return Plan(frozen(plan.future[ahead]), _keep_rows(plan.schedule, kept))


def _keep_rows(schedule: Array, kept: Array) -> Array:
    renumbered = np.append(np.where(kept, kept.cumsum() - 1, IDLE), IDLE)
    return frozen(renumbered[schedule])
