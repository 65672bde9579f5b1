import json

import numpy as np
import polars as pl
import pytest

from anticipo.instances.orders import Units

ORDERS = "placed,x,y\n2026-03-02 09:00,1,1\n"
AT_PLACES = "placed,place\n09:00,B\n09:00,007\n"
SQUARE = ",007,B,hub\n007,0,1.5,90\nB,2,0,3\nhub,4,inf,0\n"
MINUTES = [[0, 1.5, 90], [2, 0, 3], [4, np.inf, 0]]
PAIRS = "from,to,duration_s\n007,B,90\n007,hub,5400\nB,007,120\nB,hub,180\nhub,007,240\nhub,B,\n"
WAYPOINTS = [{"location": [13.4, 52.5]}, {"location": [13.5, 52.6]}]
OSRM = {
    "code": "Ok",
    "durations": [[0, 90], [None, 0]],
    "distances": [[0, 1500], [None, 0]],
    "sources": WAYPOINTS,
    "destinations": WAYPOINTS,
}


def test_a_fleet_table_gives_each_vehicle_its_own_day(read, saved):
    text = """Van;X;Y;End X;End Y;Shift start;Shift end;Capacity (kg)
01;0;0,5;;;22:00;06:00;10
02;5;5;9;9;02:00;05:00;
"""
    (day,) = read(ORDERS, fleet=saved(text, "fleet.csv")).days
    fields = ["x", "y", "end_x", "end_y", "ready", "closes", "capacity"]
    expected = [(0, 0.5, 0, 0.5, 0, 480, 10), (5, 5, 9, 9, 240, 420, np.inf)]
    assert day.problem.fleet[fields].tolist() == expected
    assert (day.vehicle_ids, day.vehicle_number("02")) == (("01", "02"), 1)
    with pytest.raises(ValueError, match="no vehicle '2'"):
        day.vehicle_number("2")


def test_options_stand_in_for_columns_that_the_fleet_lacks(read):
    fleet = pl.DataFrame({"vehicle": ["a", "b"], "capacity": [5, 8]})
    (day,) = read(ORDERS, fleet=fleet, depot="3,4", shift="8am-5pm").days
    assert day.problem.fleet[["x", "closes", "capacity"]].tolist() == [(3, 540, 5), (3, 540, 8)]


def test_a_fleet_may_be_empty(read):
    assert len(read(ORDERS, vehicles=0).days[0].problem.fleet) == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vehicles": None}, "needs --vehicles and --depot"),
        ({"vehicles": 10**9}, "--vehicles must be"),
        ({"depot": "1,2,3"}, "--depot must be two numbers"),
        ({"capacity": -1}, "--capacity"),
        ({"capacity": float("nan")}, "--capacity"),
        ({"speed": 0}, "--speed"),
        ({"shift": "8-17"}, "--shift.*clock time"),
        ({"shift": "08:00"}, "--shift.*not a range"),
        ({"fleet": pl.DataFrame({"id": [1, 1], "x": 0, "y": 0})}, "row 2.*duplicate of row 1"),
        ({"fleet": pl.DataFrame({"id": [1], "x": 0})}, "--column fleet.y=NAME"),
        ({"fleet": pl.DataFrame({"count": [3], "x": 0, "y": 0})}, "its own row"),
    ],
)
def test_a_faulty_fleet_is_refused(read, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(ORDERS, **options)


def test_a_depot_with_swapped_coordinates_is_refused(read):
    with pytest.raises(ValueError, match="swapped"):
        read("placed,lat,lon\n09:00,52.5,13.4\n", depot="13.41,52.52")


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        PAIRS,
        "007,B,hub,from\n0,1.5,90,007\n2,0,3,B\n4,inf,0,hub\n",
        "HUB,note,from,b,007\n90,gate 2,007,1.5,0\n3,,B,0,2\n0,,hub,inf,4\n",
        "Minutes by road\n\nfrom/to;hub;007;B\n007;90;7;1,5\nB;3;2;7\nhub;7;4;null\n",
        "007,B,hub\n0,1.5,90\n2,0,3\n4,2147483647,0\n",
    ],
)
def test_layouts_of_a_matrix_give_the_same_travel(read, saved, text):
    problem = read(AT_PLACES, durations=saved(text, "times.csv"), depot="hub").days[0].problem
    assert problem.travel.duration.tolist() == MINUTES
    assert (problem.requests["place"].tolist(), problem.fleet["place"][0]) == ([1, 0], 2)


def test_places_of_a_matrix_without_labels_count_from_zero(read, saved):
    bare = saved("0,1.5,90\n2,0,3\n4,inf,0\n", "times.csv")
    for source in (bare, np.array(MINUTES), saved(json.dumps(MINUTES), "times.json")):
        problem = read("placed,place\n09:00,2\n", durations=source).days[0].problem
        assert (problem.travel.duration.tolist(), problem.requests["place"][0]) == (MINUTES, 2)


def test_no_road_and_slight_negatives_survive_a_change_of_unit(read):
    seconds = [[5, 2147483647, 600], [-0.1, 5, 60], [600, 60, 5]]
    log = read("placed,place\n09:00,1\n", durations=seconds, units=Units(matrix_time="s"))
    assert log.days[0].problem.travel.duration.tolist() == [[0, np.inf, 10], [0, 0, 1], [10, 1, 0]]
    assert "durations in s" in log.description
    assert "without a road: 1" in log.description


def test_distances_follow_the_labels_of_the_durations(read, saved):
    distances = saved(",hub,B,007\nhub,0,,\nB,7,0,\n007,8,9,0\n", "km.csv")
    log = read(AT_PLACES, durations=saved(SQUARE, "times.csv"), distances=distances, depot="hub")
    assert log.days[0].problem.travel.distance.tolist() == [[0, 9, 8], [9, 0, 7], [8, np.inf, 0]]
    alone = read(AT_PLACES, distances=distances, depot="hub", speed=30)
    assert alone.days[0].problem.travel.duration[0].tolist() == [0, 14, 16]


def test_an_osrm_reply_gives_minutes_distances_and_coordinates(read, saved):
    for source in (OSRM, saved(json.dumps(OSRM), "table.json")):
        log = read("placed,place\n09:00,1\n", durations=source)
        problem = log.days[0].problem
        assert problem.travel.duration.tolist() == [[0, 1.5], [np.inf, 0]]
        assert (problem.travel.distance[0, 1], log.distance_unit) == (1500, "m")
        assert (problem.requests["x"][0], problem.fleet["y"][0]) == (13.5, 52.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SQUARE.replace("B", "C"), "orders.csv, row 2, column 'place': 'B' is not a label"),
        (SQUARE.replace("hub", "base"), "--depot: 'hub' is not a label"),
        (SQUARE.replace("\nB", "\nC"), "times.csv, row 3.*not the title of a column"),
        (SQUARE.replace("1.5", "-30"), "times.csv, row 2, column 'B': '-30' must be at least 0"),
        (SQUARE.replace("1.5", "far"), "times.csv, row 2, column 'B': 'far' is not a number"),
        (SQUARE.replace("hub,4,inf,0\n", ""), "must be square"),
        (PAIRS.replace("B,007,120\n", ""), "no row leads from 'B' to '007'"),
        ("from,007,B,hub\n,0,1,1\n,1,0,1\n,1,1,0\n", "row 2.*the empty cell is not the title"),
        (PAIRS + "B,007,1\n", "row 8.*duplicate of row 4"),
        (json.dumps(OSRM)[:-9], "cut short"),
        (json.dumps({"code": "NoTable", "message": "No route"}), "NoTable"),
        (json.dumps(OSRM | {"destinations": WAYPOINTS[::-1]}), "same places"),
        (json.dumps(OSRM | {"durations": [[0, 1], [2]]}), "square"),
    ],
)
def test_a_faulty_matrix_is_refused(read, saved, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(AT_PLACES, durations=saved(text, "times.csv"), depot="hub")


@pytest.mark.parametrize("text", ["0,1,2\n1,0,3\n2,3,0\n", ",0,1,2\n0,0,1,2\n1,,0,3\n2,,,0\n"])
def test_numbers_on_top_of_a_symmetric_matrix_are_labels_only_beside_a_corner(read, saved, text):
    problem = read("placed,place\n09:00,2\n", durations=saved(text, "times.csv")).days[0].problem
    assert problem.travel.duration.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_labels_that_look_the_same_are_the_same(read):
    durations = pl.DataFrame({"Le Dépôt": [0, 1], "B": [1, 0]})
    log = read("placed,place\n09:00,Le\xa0De\u0301po\u0302t\n", durations=durations, depot="B")
    assert log.days[0].problem.requests["place"].tolist() == [0]
