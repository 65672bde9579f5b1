import pickle

import numpy as np
import pytest

from anticipo.instances.routing import (
    Problem,
    make_fleet,
    make_requests,
    matrix_travel,
    plane_travel,
    sphere_travel,
)

FLEET, ONE = make_fleet(1, 0, 0, place=0), make_requests(1, 1)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: make_requests([1, np.nan], 0), "request 1: x is nan"),
        (lambda: make_requests(1, 1, service=[0, -2]), "request 1: service is -2"),
        (lambda: make_requests(1, 1, reveal=np.inf), "request 0: reveal is inf"),
        (lambda: make_requests(1, 1, closes=np.nan), "closes is nan"),
        (lambda: make_requests(1, 1, opens=5, closes=4), "must not be before `opens`"),
        (lambda: make_requests([1, 2], [1, 2, 3]), "equally long"),
        (lambda: make_requests(["a"], [1]), "must hold numbers"),
        (lambda: make_requests([1]), "both x and y"),
        (lambda: make_requests(place=[1.5]), "whole number"),
        (lambda: make_fleet(-1, 0, 0), "vehicles must be"),
        (lambda: make_fleet(10**9, 0, 0), "to 10,000"),
        (lambda: make_fleet(2, 0, 0, capacity=[1, -1]), "vehicle 1: capacity"),
        (lambda: plane_travel(0), "speed"),
        (lambda: matrix_travel([[0, 1]]), "square"),
        (lambda: matrix_travel([[0, -3], [1, 0]]), "from place 0 to 1 is -3"),
        (lambda: matrix_travel([[0, 1], [-2, 0]]), "from place 1 to 0 is -2"),
        (lambda: matrix_travel([[0]], np.zeros((2, 2))), "shape"),
        (lambda: Problem(make_requests(place=[1]), FLEET, matrix_travel([[0]])), "rows 0 to 0"),
        (lambda: Problem(make_requests(1, 91), FLEET, sphere_travel(1)), "latitude"),
        (lambda: Problem(make_requests([1, 2], 1), FLEET, plane_travel(), "aa"), "used twice"),
        (lambda: Problem(np.zeros((3, 2)), FLEET, plane_travel()), "made by make_requests"),
        (lambda: Problem(ONE, FLEET, "euclidean"), "made by plane_travel"),
    ],
)
def test_bad_input_is_named(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


def test_a_matrix_is_read_as_routing_engines_write_it():
    given = np.array([[5, 2.5, 2147483647], [-0.001, 0, np.inf], [None, 7, -3]], object)
    before = given.copy()
    cleaned = matrix_travel(given).duration
    assert cleaned.tolist() == [[0, 2.5, np.inf], [0, 0, np.inf], [np.inf, 7, 0]]
    assert (given == before).all()


def test_a_problem_does_not_follow_later_changes_to_its_arguments():
    requests = ONE.copy()
    problem = Problem(requests, FLEET, plane_travel())
    requests["x"] = np.nan
    assert problem.requests["x"] == [1]


@pytest.mark.parametrize("protocol", [4, 5])
def test_a_pickled_travel_stays_read_only_and_keeps_one_matrix(protocol):
    travel = pickle.loads(pickle.dumps(matrix_travel([[0, 1], [2, 0]]), protocol))
    assert travel.distance is travel.duration
    assert (travel.distance.tolist(), travel.distance.flags.writeable) == ([[0, 1], [2, 0]], False)
