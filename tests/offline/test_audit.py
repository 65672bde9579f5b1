from dataclasses import replace

import polars as pl
import pytest

from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
from anticipo.online.routing import audit

REQUESTS = {"reveal": [0, 10], "opens": [4, 0], "closes": [9, 30], "service": 2, "demand": 3}
FLEET = {"closes": 40, "capacity": 6}
PROBLEM = Problem(
    make_requests([3, 3], [0, 4], **REQUESTS), make_fleet(2, 0, 0, **FLEET), plane_travel()
)
LEGS = pl.DataFrame(
    [
        (0, 0, 3, 0, None, 1.0, 4.0, 3.0),
        (0, 1, 3, 4, None, 10, 14, 4),
        (0, None, 0, 0, None, 16, 21, 5),
    ],
    ["vehicle", "request", "x", "y", "place", "depart", "start", "distance"],
    orient="row",
)


def test_a_sound_day_has_no_faults():
    assert audit(PROBLEM, LEGS, [0, 1]) == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"reveal": [0, 11]}, "before the request is revealed"),
        ({"opens": [5, 0]}, "misses the window"),
        ({"closes": [9, 13]}, "misses the window"),
        ({"service": [7, 2]}, "before it is free"),
        ({"demand": 4}, "over its capacity"),
        ({"pinned": [1, -1]}, "ignores a pin"),
        ({"dispatch_opens": [0, 2]}, "misses the dispatch window"),
        ({"dispatch_closes": [0.5, 9]}, "misses the dispatch window"),
    ],
)
def test_each_broken_rule_of_a_request_is_found(change, fault):
    problem = replace(PROBLEM, requests=make_requests([3, 3], [0, 4], **REQUESTS | change))
    (found,) = audit(problem, LEGS, [0, 1])
    assert fault in found


@pytest.mark.parametrize(
    ("problem", "legs", "accepted", "fault"),
    [
        (replace(PROBLEM, fleet=make_fleet(1, 0, 0, closes=20)), LEGS, [0, 1], "after closing"),
        (replace(PROBLEM, travel=plane_travel(0.9)), LEGS, [0, 1], "quicker than the road"),
        (PROBLEM, LEGS[:2], [0, 1], "does not return"),
        (PROBLEM, LEGS[:0], [1], "accepted but not served"),
        (PROBLEM, LEGS, [0], "served but not accepted"),
        (PROBLEM, pl.concat([LEGS, LEGS.with_columns(pl.col("vehicle") + 1)]), [0, 1], "2 times"),
        (PROBLEM, LEGS.with_columns(distance=1.0), [0, 1], "wrong distance"),
        (PROBLEM, LEGS.with_columns(start=float("nan")), [0, 1], "misses the window"),
        (PROBLEM, LEGS.with_columns(vehicle=7), [0, 1], "does not exist"),
    ],
)
def test_each_broken_rule_of_a_route_is_found(problem, legs, accepted, fault):
    assert any(fault in found for found in audit(problem, legs, accepted))
