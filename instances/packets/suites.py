"""Seeded sets of reference problems with their traces."""

from ...kernels.jit import Array
from ..checks import whole_number
from ..routing.generators.seeds import member_seed
from .generate import draw_trace, reference_problem
from .problem import PacketProblem

_MAX_STEPS = 200_000_000  # in all traces together, at 14 bytes each


def packet_suite(
    problems: int = 10, steps: int = 200_000, *, seed: int = 0
) -> dict[str, tuple[PacketProblem, Array]]:
    """Draw reference problems, each with a trace. A smaller set is the start of a larger one."""
    whole_number("problems", problems, 1, min(_MAX_STEPS // whole_number("steps", steps, 1), 10**4))
    suite = {}
    for number in range(problems):
        own_seed = member_seed(seed, number)
        problem = reference_problem(own_seed)
        suite[f"packets-{number:02}"] = problem, draw_trace(problem, steps, own_seed)
    return suite
