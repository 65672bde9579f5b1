import numpy as np
import pytest

from anticipo.instances.routing import Problem, make_fleet, make_requests, matrix_travel
from anticipo.online.routing import solve

VAN, BIKE, KM = [[0, 5], [6, 0]], [[0, 9], [None, 0]], [[0, 2], [3, 0]]


def test_a_stack_is_stored_one_matrix_below_the_other():
    travel = matrix_travel([VAN, BIKE], KM)
    assert travel.duration.tolist() == [[0, 5], [6, 0], [0, 9], [np.inf, 0]]
    assert travel.distance.tolist() == [[0, 2], [3, 0], [0, 2], [np.inf, 0]]
    masked = np.ma.masked_equal(VAN, 6)
    assert matrix_travel([VAN, masked]).duration[:, 0].tolist() == [0, 6, 0, np.inf]


def test_a_vehicle_drives_by_its_own_profile():
    fleet = make_fleet(2, place=0, profile=[1, 0])
    solution = solve(
        Problem(make_requests(place=1), fleet, matrix_travel([VAN, BIKE])), iterations=9
    )
    assert (solution.routes, solution.cost) == ([[], [0]], 11)


@pytest.mark.parametrize(
    ("duration", "distance", "cause"),
    [
        ([VAN, BIKE], [KM] * 3, r"shape \(2, 2, 2\), but distance has \(3, 2, 2\)"),
        ([VAN, [[0]]], None, "must be a square matrix"),
        (np.zeros((0, 2, 2)), None, r"its shape is \(0, 2, 2\)"),
        ([VAN, [[0, -7], [6, 0]]], None, "duration of profile 1 from place 0 to 1 is -7"),
    ],
)
def test_a_faulty_stack_is_refused(duration, distance, cause):
    with pytest.raises(ValueError, match=cause):
        matrix_travel(duration, distance)
