import numpy as np
import pytest

from anticipo.instances.packets import MarkovArrivals, PacketProblem, draw_trace, reference_problem

COIN = MarkovArrivals([[1]], [[0.5, 0.5]])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: MarkovArrivals([[1, 0], [0.5, 0.4]], [[1], [1]]), "row 1 of transition sums to"),
        (lambda: MarkovArrivals([[1]], [[-0.5, 1.5]]), r"emission\[0, 0\] must be from 0"),
        (lambda: MarkovArrivals([[1]], [[1], [1]]), "must have shapes"),
        (lambda: MarkovArrivals([[1], [0, 1]], [[1]]), "rows of equal length"),
        (lambda: PacketProblem([1, -2], 3, [COIN] * 2), r"weights\[1\] must be from 0"),
        (lambda: PacketProblem([np.nan], 3, [COIN]), "not nan"),
        (lambda: PacketProblem([], 3, []), "weights is empty"),
        (lambda: PacketProblem([1], -1, [COIN]), "deadline must be"),
        (lambda: PacketProblem([1, 2], 3, [COIN]), "2 weights need 2 models"),
        (lambda: PacketProblem([1], 3, [COIN], [[1]]), "not both"),
        (lambda: PacketProblem([1], 3, history=[[40_000]]), "from 0 to 32767"),
        (lambda: draw_trace(reference_problem(), 0), "steps must be"),
        (lambda: draw_trace(reference_problem(), 10**12), "may have 20,000,000 steps"),
    ],
)
def test_bad_input_is_refused(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


def test_a_problem_keeps_its_own_copy():
    weights = np.array([2.0])
    problem = PacketProblem(weights, 1, [COIN])
    weights[0] = 9
    assert problem.weights.tolist() == [2]


def test_reference_traffic_has_the_stated_loads():
    rates = draw_trace(reference_problem(1), 250_000).mean(axis=0)
    assert [rates[:3].sum(), rates[3:].sum()] == pytest.approx([0.9, 0.6], abs=0.03)


def test_a_trace_follows_its_chain_and_depends_only_on_the_seed():
    cycle = MarkovArrivals(np.roll(np.eye(3), 1, axis=1), np.eye(3), [0, 1, 0])
    problem = PacketProblem([1, 1], 0, [cycle, COIN])
    trace = draw_trace(problem, 100_010, 4)
    assert (trace[:, 0] == np.arange(1, 100_011) % 3).all()
    assert trace[:50].tolist() == draw_trace(problem, 50, 4).tolist()
    assert trace[:50].tolist() != draw_trace(problem, 50, 5).tolist()
