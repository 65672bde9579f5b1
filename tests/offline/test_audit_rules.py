"""Legs worked out by hand along a line, which keep every rule or break just one."""

from math import inf

import polars as pl
import pytest

from anticipo.instances.routing import (
    Problem,
    make_fleet,
    make_requests,
    matrix_travel,
    plane_travel,
)
from anticipo.offline.audit import audit, costs

SCHEMA = {"request": int, "x": float, "depart": float, "start": float, "distance": float}
SCHEMA |= {"stop": str, "pause": str, "loaded": float}

# Request 0 comes from the depot, 1 is a pair from 4 to 9, 2 goes to the depot, 3 comes from there.
REQUESTS = {
    "x": [2, 9, 6, -3],
    "y": 0,
    "pickup_x": [None, 4, None, None],
    "pickup_y": [None, 0, None, None],
    "goods": ["from-depot", "on-board", "to-depot", "from-depot"],
    "demand": [[4, 1], [3, 2], [2, 1], [5, 0]],
    "backhaul": [[1, 0], [0, 0], [0, 0], [0, 0]],
    "service": 1,
    "pickup_service": [0, 2, 0, 0],
    "longest_ride": [inf, 8, inf, inf],
    "reveal": [0, 4, 0, 27],
    "skills": [{1}, set(), set(), {1, 5}],
}
FLEET = {
    "capacity": [[5, 2]],
    "reload": 1,
    "reloads": 1,
    "skills": {1, 5},
    "breaks": [(3, 10, 11)],
    "longest_time": 35,
    "longest_drive": 24,
    "longest_distance": 24,
    "most_stops": 5,
    "closes": 35,
}
ROWS = [
    (None, 0, 0, 0, 0, None, "reload", None),
    (0, 2, 1, 3, 2, "delivery", None, 0),
    (1, 4, 4, 6, 2, "pickup", None, None),
    (None, 4, 10, 10, 0, None, "break", None),  # on the road from 4 to 9
    (1, 9, 8, 16, 5, "delivery", None, 6),
    (2, 6, 17, 20, 3, "pickup", None, None),
    (None, 0, 21, 27, 6, None, "reload", None),
    (3, -3, 28, 31, 3, "delivery", None, 27),
    (None, 0, 32, 35, 3, None, None, None),
]


def frame(rows):
    legs = pl.DataFrame(rows, SCHEMA, orient="row")
    return legs.with_columns(vehicle=0, y=0.0, place=None)


def problem(requests=None, fleet=None):
    vehicles = make_fleet(1, 0, 0, **FLEET | (fleet or {}))
    return Problem(make_requests(**REQUESTS | (requests or {})), vehicles, plane_travel())


def edited(index, **cells):
    row = dict(zip(SCHEMA, ROWS[index], strict=True)) | cells
    return [*ROWS[:index], tuple(row.values()), *ROWS[index + 1 :]]


def test_legs_that_meet_every_limit_exactly_are_sound():
    assert audit(problem(), frame(ROWS), range(4)) == []


@pytest.mark.parametrize(
    "change",
    [
        {"windows": [[(0, 1), (3, 4)], [], [(0, 5), (9, 10), (20, 20)], []]},
        {"pickup_windows": [[], [(0, 1), (6, 7)], [], []]},
        {"closes": [9, 14, 99, 99], "most_late": 2},
        {"dispatch_opens": [0, 0, 0, 27], "dispatch_closes": [0, 0, 0, 27]},
    ],
)
def test_a_stop_may_use_any_of_its_windows_to_the_last_moment(change):
    assert audit(problem(change), frame(ROWS), range(4)) == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"longest_ride": [inf, 7.9, inf, inf]}, "request 1 rides for 8"),
        ({"pickup_closes": [inf, 5, inf, inf]}, "request 1 at 4 misses the window"),
        ({"pickup_windows": [[], [(0, 5), (7, 9)], [], []]}, "request 1 at 4 misses the window"),
        ({"windows": [[], [], [(0, 19), (21, 30)], []]}, "request 2 at 17 misses the window"),
        ({"closes": [9, 14, 99, 99], "most_late": 1.9}, "request 1 at 8 misses the window"),
        ({"reveal": [0, 5, 0, 27]}, "request 1 at 4 leaves before the request is revealed"),
        ({"reveal": [0, 4, 0, 28]}, "request 3 is loaded before it is revealed"),
        ({"dispatch_opens": [0, 0, 0, 28]}, "request 3 is loaded outside the dispatch window"),
        ({"dispatch_closes": 26}, "request 3 is loaded outside the dispatch window"),
        ({"skills": [{1}, set(), {2}, set()]}, "request 2 at 17 needs a skill"),
        (
            {"demand": [[6, 1], [3, 2], [2, 1], [5, 0]]},
            "carries 6, over its capacity in dimension 0",
        ),
        (
            {"demand": [[4, 1], [3, 3], [2, 1], [5, 0]]},
            "carries 3, over its capacity in dimension 1",
        ),
        ({"demand": [[4, 1], [3, 2], [5, 1], [5, 0]]}, "carries 6"),
        ({"backhaul": [[3, 0], [0, 0], [0, 0], [0, 0]]}, "carries 6"),
        ({"goods": ["on-board"] * 2 + ["to-depot", "from-depot"]}, "carries 9"),
    ],
)
def test_each_broken_rule_of_a_request_is_found_alone(change, fault):
    found = audit(problem(change), frame(ROWS), range(4))
    assert fault in found[-1]
    assert len(found) == 1 + ("goods" in change)  # Goods that stay aboard fill both dimensions.


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"reloads": 0}, "reloads 1, over"),
        ({"longest_time": 34}, "works for 35"),
        ({"longest_drive": 23}, "drives for 24"),
        ({"longest_distance": 23}, "covers 24"),
        ({"most_stops": 4}, "stops at 5"),
        ({"breaks": [(3, 11, 12)]}, "the break at 10 misses its window"),
        ({"breaks": [(3, 8, 9)]}, "the break at 10 misses its window"),
        ({"breaks": [(4, 10, 11)]}, "request 1 at 8 is quicker than the road"),
        ({"breaks": [(3, 10, 11), (1, 20, 30)]}, "takes 1 of its 2 breaks"),
        ({"breaks": None}, "the break at 10 is not due"),
        ({"reload": 1.5}, "leaves before it is free"),
        ({"pace": 1.01, "longest_drive": 99}, "quicker than the road"),
        ({"depot_x": 1, "depot_y": 0}, "reloads away from its depot"),
        ({"end_x": 1, "end_y": 0, "returns": "if-used"}, "does not return"),
    ],
)
def test_each_broken_rule_of_a_vehicle_is_found_alone(change, fault):
    found = audit(problem(fleet=change), frame(ROWS), range(4))
    assert found
    assert all(fault in each for each in found)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (ROWS[1:], "request 0 is delivered with no reload before it"),
        (edited(7, loaded=26), "request 3 is loaded at 26, when no reload"),
        (edited(4, loaded=5), "request 1 is loaded at 5, when no pickup"),
        (edited(5, stop="delivery"), "is the wrong kind of stop"),
        (edited(3, start=7), "the break at 7 starts before the vehicle is free"),
        (edited(3, start=14), "starts before its break is over"),
        (edited(3, distance=1), "the break at 10 has a distance"),
    ],
)
def test_each_faulty_leg_is_found_alone(rows, fault):
    (found,) = audit(problem(fleet={"breaks": [(3, 0, 20)]}), frame(rows), range(4))
    assert fault in found


def test_goods_take_room_from_the_reload_that_the_legs_name():
    found = audit(problem({"reveal": 0}), frame(edited(7, loaded=0)), range(4))
    assert found == ["vehicle 0: carries 9, over its capacity in dimension 0"]


PAIRS = make_requests([2, 2], 0, pickup_x=1, pickup_y=0, demand=1)
PICKUP, DELIVERY = (0, 1, 0, 1, 1, "pickup", None, None), (0, 2, 1, 2, 1, "delivery", None, 1)


def test_a_pair_stays_on_one_vehicle_in_order_and_is_picked_up_once():
    day = Problem(PAIRS, make_fleet(2, 0, 0, returns="never"), plane_travel())
    assert audit(day, frame([PICKUP, DELIVERY]), [0]) == []
    direct = (0, 2, 0, 2, 2, "delivery", None, 1)
    apart = frame([PICKUP, direct]).with_columns(vehicle=pl.Series([0, 1]))
    backwards = frame([direct, (0, 1, 2, 3, 1, "pickup", None, None)])
    twice = frame([PICKUP, (0, 1, 1, 1, 0, "pickup", None, None), DELIVERY])
    lacking = "request 0 is delivered with no pickup before it on this vehicle"
    assert audit(day, apart, [0]) == [f"vehicle 1: {lacking}"]
    assert audit(day, backwards, [0]) == [f"vehicle 0: {lacking}"]
    assert audit(day, twice, [0]) == ["request 0 is picked up 2 times"]


def test_undelivered_goods_must_be_named_and_take_room_until_a_reload():
    day = Problem(PAIRS, make_fleet(1, 0, 0, capacity=1, returns="never"), plane_travel())
    unload, last = (None, 0, 1, 2, 1, None, "reload", None), (1, 2, 3, 4, 1, "delivery", None, 3)
    unloaded = frame([PICKUP, unload, (1, 1, 2, 3, 1, "pickup", None, None), last])
    kept = frame([PICKUP, (1, 1, 2, 3, 0, "pickup", None, None), last])
    assert audit(day, unloaded, [1], undelivered=[0]) == []
    assert "request 0 is picked up but not delivered" in audit(day, unloaded, [1])
    assert audit(day, kept, [1], undelivered=[0]) == ["vehicle 0: carries 2, over its capacity"]


def test_a_first_loading_counts_as_a_reload_if_the_vehicle_drives_to_it():
    fleet = make_fleet(1, 1, 0, depot_x=0, depot_y=0, reloads=0, returns="never")
    day = Problem(make_requests(2, 0, goods="from-depot"), fleet, plane_travel())
    rows = [(None, 0, 0, 1, 1, None, "reload", None), (0, 2, 1, 3, 2, "delivery", None, 1)]
    assert audit(day, frame(rows), [0]) == ["vehicle 0: reloads 1, over its reloads of 0"]


@pytest.mark.parametrize(("returns", "faults"), [("always", 1), ("if-used", 0), ("never", 0)])
def test_an_unused_vehicle_takes_no_break_and_returns_only_if_it_always_does(returns, faults):
    fleet = make_fleet(1, 0, 0, end_x=5, end_y=0, returns=returns, breaks=[(1, 2, 3)])
    assert len(audit(Problem(PAIRS, fleet, plane_travel()), frame([]), [])) == faults


def test_a_vehicle_drives_by_its_own_matrix():
    stacked = matrix_travel([[[0, 5], [5, 0]], [[0, 3], [3, 0]]], [[0, 2], [2, 0]])
    legs = frame([(0, None, 0, 3, 2, "delivery", None, None)])
    for profile, faults in ((0, 1), (1, 0)):
        fleet = make_fleet(1, place=0, profile=profile, returns="never")
        assert len(audit(Problem(make_requests(place=1), fleet, stacked), legs, [0])) == faults


def test_each_part_of_the_cost_is_as_worked_out():
    prices = {"wait_cost": [0, 2, 0, 1], "late_cost": 3, "closes": [9, 14, 19, 99], "value": 50}
    rates = {"fixed_cost": 100, "distance_cost": 0.5, "time_cost": 2, "driving_cost": 0.25}
    assert costs(problem(prices, rates), frame(ROWS)) == {
        "vehicles": 100,
        "distance": 12,
        "time": 2 * 35 + 6,
        "waiting": 2 * (16 - 4) + (31 - 27),
        "lateness": 3 * (2 + 1),
        "unserved": 0,
    }
    idle = costs(problem(prices, rates), frame([]))
    assert idle == dict.fromkeys(idle, 0) | {"unserved": 200}
