"""Routes along a line, whose schedules are worked out by hand."""

from math import inf

import pytest

from anticipo.instances.routing import Problem, make_fleet, make_requests, plane_travel
from anticipo.online.routing import audit_routes

PAIR = {"x": 5, "pickup_x": 2, "pickup_y": 0}
TWO = {"x": [2, 5]}
LOADS = TWO | {"goods": "from-depot", "demand": 1}
HOURLY = {"time_cost": 1, "distance_cost": 0}


def judged(requests, fleet, route):
    problem = Problem(make_requests(y=0, **requests), make_fleet(1, 0, 0, **fleet), plane_travel())
    return audit_routes(problem, [route])


@pytest.mark.parametrize(
    ("requests", "fleet", "route", "cost"),
    [
        (TWO, {}, [1, 0], 10),
        (TWO, {"returns": "never", "fixed_cost": 7}, [1, 0], 15),
        (TWO | {"value": [3, 4]}, {}, [0], 8),
        (TWO | {"value": 1}, {"end_x": 9, "end_y": 0, "returns": "if-used"}, [], 2),
        (LOADS, {"capacity": 1, "reloads": 1, "reload": 3} | HOURLY, [0, None, 1], 20),
        (LOADS | {"dispatch_opens": [0, 9], "wait_cost": 1}, {}, [0, 1], 10 + 11 + 14),
        (PAIR | {"opens": 20, "longest_ride": 3}, {}, [0, 0], 10),
        (PAIR | {"opens": 20, "longest_ride": 9, "pickup_closes": 11}, HOURLY, [0, 0], 16),
        (TWO | {"opens": [0, 50]}, {"longest_time": 10}, [0, 1], 10),
        (TWO | {"opens": [0, 50], "closes": [12, 60]}, HOURLY, [0, 1], 45),
        (TWO | {"opens": [0, 50], "wait_cost": [0.1, 0]}, HOURLY, [0, 1], 55 + 0.2),
        (TWO | {"opens": [0, 50], "closes": [12, 60], "late_cost": 0.1}, HOURLY, [0, 1], 45),
        (TWO | {"windows": [[(0, 3), (40, 41)], [(20, 21), (45, 50)]]}, HOURLY, [0, 1], 11),
        (TWO | {"windows": [[(0, 3), (40, 41)], [(9, 99)]]}, {"longest_time": 10}, [0, 1], 10),
        (TWO | {"closes": [2, 4], "late_cost": 3}, {}, [0, 1], 13),
        (TWO | {"closes": [2, 9]}, {"breaks": [(4, 3, 3)]} | HOURLY, [0, 1], 14),
        (TWO, {"breaks": [(4, 3, 3)]} | HOURLY, [0, 1], 10),
        (TWO | {"opens": [0, 9], "closes": [2, 9]}, {"breaks": [(4, 0, 99)]} | HOURLY, [0, 1], 14),
        (TWO | {"wait_cost": 1}, {"breaks": [(4, 0, 5), (1, 0, 99)]}, [0, 1], 10 + 2 + 5),
        (TWO | {"reveal": [0, 6], "closes": [2, 9]}, {"breaks": [(4, 2, 9)]}, [0, 1], 10),
        (PAIR | {"longest_ride": 4, "pickup_closes": 2}, {"breaks": [(1, 3, 3)]}, [0, 0], 10),
    ],
)
def test_a_schedule_is_found_and_costed(requests, fleet, route, cost):
    assert judged(requests, fleet, route) == (pytest.approx(cost), [])


@pytest.mark.parametrize(
    ("requests", "fleet", "route", "fault"),
    [
        (TWO, {}, [0], "accepted but not served"),
        (PAIR, {}, [0], "picked up but not delivered"),
        (PAIR, {}, [0, 0, 0], "served 2 times"),
        (LOADS, {"capacity": 1}, [0, 1], "over its capacity"),
        (LOADS, {"reloads": 0}, [0, None, 1], "over its reloads"),
        (LOADS | {"dispatch_opens": [0, 9], "dispatch_closes": [8, inf]}, {}, [0, 1], "dispatch"),
        (PAIR | {"longest_ride": 2.9}, {}, [0, 0], "longest_ride"),
        (PAIR | {"opens": 20, "longest_ride": 9, "pickup_closes": 10}, {}, [0, 0], "longest_ride"),
        (TWO | {"opens": [0, 50], "closes": [12, 60]}, {"longest_time": 44}, [0, 1], "works for"),
        (TWO | {"closes": [2, 8]}, {"breaks": [(4, 3, 3)]}, [0, 1], "misses the window"),
        (TWO | {"windows": [[(0, 1), (9, 9)], [(0, 11)]]}, {}, [0, 1], "misses the window"),
    ],
)
def test_a_route_with_no_schedule_has_a_fault(requests, fleet, route, fault):
    assert any(fault in found for found in judged(requests, fleet, route)[1])
