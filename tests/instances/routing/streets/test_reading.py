import numpy as np
import polars as pl
import pytest

from anticipo.instances.routing import (
    Problem,
    make_fleet,
    make_requests,
    read_network,
    street_places,
    street_travel,
)
from anticipo.online.routing import solve
from street_cases import FIRST_ID, town, write_vienna

NODES = {"osmid": [7, 3, 9], "x": [16.0, 16.01, 16.02], "y": [48.0] * 3}
EDGES = {"u": [7, 3, 3], "v": [3, 7, 9], "length": [800, 1200, 900]}  # 9 is a dead end


def round_trip(travel):
    requests = make_requests(**street_places(travel, [3, 9]))
    solution = solve(Problem(requests, make_fleet(1, **street_places(travel, 7)), travel))
    return solution.unserved, solution.distance, solution.legs["arrive"][-1]


@pytest.mark.parametrize(
    ("more", "speed", "minutes"),
    [
        ({}, 30, 4),
        ({"travel_time": [60, 30, 1], "speed_kph": [1, 1, 1]}, None, 1.5),
        ({"speed_kph": [48, 12, 1]}, None, 7),
        ({"travel_time": [60, 30, 1]}, 60, 2),
    ],
)
def test_metres_and_seconds_become_km_and_minutes(more, speed, minutes):
    travel = street_travel(NODES, EDGES | more, speed)
    assert round_trip(travel) == ([1], pytest.approx(2), pytest.approx(minutes))


def test_a_folder_of_exported_tables_is_the_same_network(tmp_path):
    nodes, edges = town(3)
    nodes.reverse().write_parquet(tmp_path / "town_nodes.parquet")
    shapes = pl.lit("LINESTRING (1 2, 3 4)")
    edges.with_columns(osmid=pl.lit("[1, 2]"), geometry=shapes).write_csv(tmp_path / "Edges.csv")
    streets = read_network(tmp_path).streets
    assert streets == street_travel(nodes, edges.with_columns(osmid=[1, 2])).streets
    assert streets.ids.tolist() == [FIRST_ID + number for number in range(9)]


def test_street_names_may_be_in_any_code_page(tmp_path):
    text = pl.DataFrame(EDGES | {"name": ["Тверская улица"] * 3}).write_csv()
    (path := tmp_path / "edges.csv").write_bytes(text.encode("cp1251"))
    assert street_travel(NODES, path, 30).streets == street_travel(NODES, EDGES, 30).streets


def test_a_pandas_frame_may_keep_its_ids_in_the_index():
    pandas = pytest.importorskip("pandas")
    nodes = pandas.DataFrame(NODES | {"geometry": [object()] * 3}).set_index("osmid")
    edges = pandas.DataFrame(EDGES | {"key": 0}).set_index(["u", "v", "key"])
    assert street_travel(nodes, edges, 30).streets == street_travel(NODES, EDGES, 30).streets


@pytest.mark.parametrize(
    ("nodes", "edges", "cause"),
    [
        ({"osmid": [7, 3, 7]}, {}, "row 3, column 'osmid': '7' is the id of an earlier node"),
        ({"osmid": [7, 3.5, 9]}, {}, "'3.5' must be a node's id"),
        ({"y": [48, np.nan, 48]}, {}, "row 2, column 'y'"),
        ({}, {"v": [3, 7, 8]}, "row 3, column 'v': '8' is not among the nodes"),
        ({}, {"length": [1, -1, 1]}, "row 2, column 'length': '-1' must be a number from 0"),
        ({}, {"length": [1, 1]}, "equally long"),
        ({}, {"speed_kph": [1, 0, 1]}, "must be a speed above 0"),
        ({}, {"u": [], "v": [], "length": []}, "edges: the table has no rows"),
        ({}, {}, "no travel_time or speed_kph"),
    ],
)
def test_faulty_tables_are_refused(nodes, edges, cause):
    with pytest.raises(ValueError, match=cause):
        street_travel(NODES | nodes, EDGES | edges)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("town.d", "2\n5 15 1\n", "2 rows are announced, but 1 follow"),
        ("town.d", "1\n\n5 15\n", "line 3: expected u, v, length, but found 2"),
        ("town.d", "5 15 1\n", "first line must be the number of rows"),
        ("town.xy", "1\n5 48.2 16.4\n", "row 2, column 'lat': '48.2' must be an angle in radians"),
        ("other.xy", "", "other.xy and town.xy could each be meant"),
    ],
)
def test_faulty_folders_are_refused(tmp_path, name, text, cause):
    with pytest.raises(ValueError, match="holds no street network"):
        read_network(tmp_path)
    write_vienna(tmp_path, 2)
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=cause):
        read_network(tmp_path)


@pytest.mark.parametrize(("x", "y"), [(NODES["x"], 48.0), ([5e5, 5e5 + 750, 5e5 + 1500], 5e6)])
def test_a_point_goes_to_the_nearest_node_that_can_be_left_again(x, y):
    travel = street_travel(NODES | {"x": x, "y": [y] * 3}, EDGES, 30)
    near = street_places(travel, x=[x[0], 0.1 * x[1] + 0.9 * x[2]], y=y)
    assert travel.streets.ids[near["place"]].tolist() == [7, 3]
    with pytest.raises(ValueError, match="point 1: the distance in km to the streets is 1"):
        street_places(travel, x=[x[0], 2 * x[2] - x[1]], y=y)
    with pytest.raises(ValueError, match="has no node 4"):
        street_places(travel, [3, 4])
    with pytest.raises(ValueError, match="which street_places finds"):
        Problem(make_requests(x, y), make_fleet(1, place=0), travel)
