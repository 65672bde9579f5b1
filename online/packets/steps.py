"""One step at a time, for a live system: `arrive`, `fill_pool`, a strategy, then `send`."""

import numpy as np
from numpy.typing import ArrayLike

from ...instances.checks import whole_number
from ...instances.packets.arrays import packet_counts
from ...instances.packets.problem import PacketProblem
from ...instances.packets.traffic import first_belief, traffic_of
from ...kernels.arrays import frozen
from ...kernels.jit import Array
from ...kernels.packets.belief import observe
from ...kernels.packets.offline import solve_futures, weigh_schedules
from ...kernels.packets.queue import find_ready, send_and_age
from ...kernels.packets.records import IDLE, PacketPool, PacketState, Workspace, heaviest_first
from ...kernels.packets.run import DEVIATIONS, SMOOTHED, SWAP_REGRETS, Link, weigh_actions
from ...kernels.packets.sampling import sample_futures
from ...strategies.packets.checks import check_state
from .link import make_link, make_workspace

MAX_TIME = 2**43  # A scenario's seed is made of the time and a 20-bit index.


def start(problem: PacketProblem) -> PacketState:
    """Return the state at step 0, before its arrivals."""
    traffic_of(problem)
    waiting = np.zeros((len(problem.weights), problem.deadline + 1), np.int32)
    return PacketState(0, problem.weights, frozen(waiting), frozen(first_belief(problem)))


def arrive(problem: PacketProblem, state: PacketState, counts: ArrayLike) -> PacketState:
    """Queue this step's packets, `counts` (C,), and learn from them.

    Call it once in every step, also when nothing arrives: silence is evidence too.
    """
    _check_fits(problem, state)
    arrivals = packet_counts("counts", counts, 1, len(problem.weights))
    if state.waiting[:, -1].any():
        raise ValueError(f"step {state.time} already has its arrivals; end it with send")
    order = heaviest_first(problem.weights)
    waiting, belief = state.waiting.copy(), state.belief.take(order, axis=0)
    waiting[:, -1] = arrivals
    observe(traffic_of(problem), arrivals[order], belief, np.zeros(belief.shape[1]))
    return state._replace(waiting=frozen(waiting), belief=frozen(belief[np.argsort(order)]))


def fill_pool(
    problem: PacketProblem,
    state: PacketState,
    *,
    optimizations: int = 100,
    horizon: int = 50,
    seed: int = 0,
) -> PacketPool:
    """Sample `optimizations` futures of `horizon` steps, solve them, and value every action.

    Scenario i depends only on the seed, the time and the belief, so a larger pool extends a
    smaller one.
    """
    _check_fits(problem, state)
    link, work = make_link(problem, state, seed), make_workspace(problem, optimizations, horizon)
    scenarios, time = len(work.votes.values), int(state.time)
    traffic = traffic_of(problem)
    sample_futures(traffic, link.weights, link.belief, link.key, time, work.batch, scenarios)
    solve_futures(work.batch, scenarios, problem.deadline)
    return _read_pool(link, work, heaviest_first(problem.weights))


def send(state: PacketState, decision: int) -> PacketState:
    """Send the oldest packet of the class `decision`, or none if it is IDLE, and end the step."""
    waiting = check_state(state).waiting.copy()
    decision = whole_number("a strategy's decision", decision, IDLE, len(waiting) - 1)
    if decision != IDLE and not waiting[decision].any():
        raise ValueError(f"no packet of class {decision} is waiting at step {state.time}")
    send_and_age(waiting, decision)
    return state._replace(time=state.time + 1, waiting=frozen(waiting))


def _read_pool(link: Link, work: Workspace, order: Array) -> PacketPool:
    """Value the solved futures in every way, and return to the problem's order of classes."""
    votes, ranks = work.votes, np.argsort(order)
    scenarios, anything_waits = len(votes.values), find_ready(link.waiting, work.survey) > 0

    def table(evidence: int) -> Array:
        if anything_waits:
            weigh_actions(evidence, link, work, scenarios)
        return frozen(np.where(work.survey.ready, votes.regrets, np.inf)[:, ranks])

    deviations, smoothed, regrets = table(DEVIATIONS), table(SMOOTHED), table(SWAP_REGRETS)
    weigh_schedules(work.batch, link.weights, work.lineup.level_size, votes.values)
    futures = np.concatenate(list(work.batch.futures.transpose(0, 3, 2, 1)))
    return PacketPool(
        futures=frozen(futures[:scenarios, :, ranks]),
        first_actions=frozen(np.where(anything_waits, order[votes.first_actions], IDLE)),
        values=frozen(votes.values),
        deviations=deviations,
        regrets=regrets,
        smoothed=smoothed,
    )


def _check_fits(problem: PacketProblem, state: PacketState) -> None:
    states = traffic_of(problem).transition.shape[1]
    check_state(state)
    whole_number("state.time", state.time, 0, MAX_TIME)
    if not (
        np.array_equal(state.weights, problem.weights)
        and state.waiting.shape[1] == problem.deadline + 1
        and np.shape(state.belief) == (len(problem.weights), states)
    ):
        raise ValueError("the state belongs to another problem: weights, deadline or models differ")
    belief = state.belief
    if not (isinstance(belief, np.ndarray) and belief.dtype == float and belief.min() >= 0):
        raise ValueError("state.belief must be a float64 array of numbers of at least 0")
    if problem.models and np.abs(belief.sum(axis=1) - 1).max() > 1e-6:
        raise ValueError("each row of state.belief must sum to 1")
