import re
import textwrap

import numpy as np
import pytest

from anticipo.instances.routing import read_problem, read_routes

VRPLIB = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 2 3
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  2         20

CUSTOMER
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME

    0     0     0     0     5   230     0
    1     3     4   1.5    10    20    10
    2   2.5     3     7    50    60    10
"""
WINDOWS = "TIME_WINDOW_SECTION\n1 0 100\n2 5 {}\n3 0 50\nEOF"


@pytest.fixture
def read(tmp_path):
    def read_text(text, rounding=None, encoding="utf-8"):
        (tmp_path / "tiny.vrp").write_bytes(text.encode(encoding))
        return read_problem(tmp_path / "tiny.vrp", rounding)

    return read_text


def explicit(layout, weights, size=3):
    return (
        f"EDGE_WEIGHT_SECTION\n{weights}\nDIMENSION: {size}\n"
        f"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEOF\n"
    )


def cost_if_feasible(problem, routes):
    assert sorted(stop for route in routes for stop in route) == list(problem.ids)
    assert len(routes) <= len(problem.fleet)
    requests = dict(zip(problem.ids, problem.requests, strict=True))
    duration, cost = problem.travel.duration, 0.0
    for vehicle, route in zip(problem.fleet, routes, strict=False):
        assert sum(requests[stop]["demand"] for stop in route) <= vehicle["capacity"]
        here, time = vehicle["place"], vehicle["ready"]
        for request in map(requests.get, route):
            time = max(time + duration[here, request["place"]], request["opens"])
            assert time <= request["closes"] + 1e-6
            cost += problem.travel.distance[here, request["place"]]
            here, time = request["place"], time + request["service"]
        assert time + duration[here, vehicle["end_place"]] <= vehicle["closes"] + 1e-6
        cost += problem.travel.distance[here, vehicle["end_place"]]
    return cost


def test_published_solutions_are_feasible_at_their_stated_cost(data):
    solutions = [*data.glob("static/*.sol"), *data.glob("formats/*.sol")]
    assert solutions
    for solution in solutions:
        (path,) = set(solution.parent.glob(f"{solution.stem}.*")) - {solution}
        stated = float(re.search(r"Cost:? (\S+)", solution.read_text())[1])
        cost = cost_if_feasible(read_problem(path), read_routes(solution))
        assert cost == pytest.approx(stated, abs=0.005), path.name


def test_road_time_files_load_with_their_asymmetric_matrices(data):
    paths = list(data.glob("waves/*.txt"))
    assert paths
    for path in paths:
        problem = read_problem(path)
        assert f"-n{len(problem.requests)}-" in path.name
        assert (problem.travel.duration != problem.travel.duration.T).any()


def test_without_a_vehicles_line_each_customer_has_a_vehicle(read):
    problem = read(VRPLIB)
    assert (problem.name, problem.ids) == ("tiny", (1, 2))
    assert problem.fleet["capacity"].tolist() == [10, 10]
    assert problem.requests[["x", "y", "demand"]].tolist() == [(3, 4, 4), (2, 3, 5)]


@pytest.mark.parametrize(
    ("old", "new", "rounding", "expected"),
    [
        ("", "", None, 4),
        ("", "", "dimacs", 3.6),
        ("", "", "none", 13**0.5),
        ("3 2 3", "3 2.000 3.000", None, 13**0.5),
        ("3 2 3", "3 2.0 3.0", None, 4),
        ("3 2 3", "3 0 2.5", "nearest", 3),
        ("EOF", WINDOWS.format(9), None, 3.6),
        ("EUC_2D", "FLOOR_2D", None, 3),
        ("EUC_2D", "CEIL_2D", None, 4),
        ("EUC_2D", "FLOOR_2D\nSCALE : 1000", None, 3.605),
    ],
)
def test_distances_are_rounded_as_the_family_or_the_caller_says(read, old, new, rounding, expected):
    distance = read(VRPLIB.replace(old, new), rounding).travel.distance
    assert distance[0].tolist() == pytest.approx([0, 5, expected])


@pytest.mark.parametrize(
    "change",
    [
        str.lower,
        lambda text: text.replace(" ", "\t\xa0").replace("\n", " \r\n\r\n"),
        lambda text: text.replace(" : ", " "),
        lambda text: text.replace("EOF\n", ""),
        lambda text: text.replace("2 4\n3 5", "3 5\n2 4"),
        lambda text: text.replace("CAPACITY : 10\n", "").replace("EOF", "CAPACITY : 10\nEOF"),
        lambda text: "COMMENT : GEOFF's DEMAND_SECTION, café\n" + text,
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_spelling_and_order_do_not_change_the_problem(read, change, encoding):
    clean, changed = read(VRPLIB), read(change(VRPLIB), encoding=encoding)
    assert changed.requests.tobytes() == clean.requests.tobytes()
    assert changed.fleet.tobytes() == clean.fleet.tobytes()


def test_the_depot_may_be_any_node(read):
    problem = read(VRPLIB.replace("1 0\n2 4", "1 4\n2 0").replace("1\n-1", "2\n-1"))
    assert problem.ids == (0, 2)
    assert problem.fleet[["x", "y", "place"]][0].tolist() == (3, 4, 1)
    assert problem.requests["demand"].tolist() == [4, 5]


@pytest.mark.parametrize("width", [2, 6, 80])
@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "9 1 2 3 1 9 4 5 2 4 9 6 3 5 6 9"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_a_matrix_may_wrap_anywhere_and_precede_its_format(read, layout, weights, width):
    problem = read(explicit(layout, textwrap.fill(weights, width), 4))
    expected = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert problem.travel.distance.tolist() == expected


def test_a_road_matrix_keeps_its_fractions_and_gaps(read):
    problem = read(explicit("FULL_MATRIX", "0 1.25 2147483647\nnull 0 -0.01\ninf 90 0"))
    expected = [[0, 1.25, np.inf], [np.inf, 0, 0], [np.inf, 90, 0]]
    assert problem.travel.distance.tolist() == expected


@pytest.mark.parametrize(("deadline", "closes"), [(2**31 - 1, 2**31 - 1), (2**64, np.inf)])
def test_a_huge_deadline_does_not_wrap_around(read, deadline, closes):
    problem = read(VRPLIB.replace("EOF", WINDOWS.format(deadline)))
    assert problem.requests["closes"].tolist() == [closes, 50]


def test_route_limits_and_release_times_are_modelled(read):
    limited = read("DISTANCE : 200\nSERVICE_TIME : 10\n" + VRPLIB)
    assert (limited.fleet["closes"][0], limited.requests["service"][0]) == (200, 10)
    released = read(VRPLIB.replace("EOF", "RELEASE_TIME_SECTION\n1 0\n2 7\n3 9\nEOF"))
    assert released.requests["dispatch_opens"].tolist() == [7, 9]


def test_solomon_rows_may_be_fractional_and_unordered(read):
    *head, first, second = SOLOMON.splitlines()
    problem = read("\n".join([*head, second, first]))
    fields = ["x", "demand", "opens", "closes", "service"]
    assert problem.requests[fields].tolist() == [(3, 1.5, 10, 20, 10), (2.5, 7, 50, 60, 10)]
    assert problem.fleet[["ready", "closes", "capacity"]].tolist() == [(5, 230, 20)] * 2
    assert problem.travel.distance[0].tolist() == [0, 5, 3.9]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("DIMENSION : 3", "DIMENSION : 1000000000", "line 3: DIMENSION is 1,000,000,000"),
        ("DIMENSION : 3", "DIMENSION : 4", "has 3 rows, but DIMENSION is 4"),
        ("TYPE : CVRP", "VEHICLES : 1e9", "VEHICLES is 1,000,000,000"),
        ("TYPE : CVRP", "TYPE : OVRP", "TYPE OVRP is not supported"),
        ("TYPE : CVRP", "TYPE : VRPTW", "TIME_WINDOW_SECTION is missing"),
        ("TYPE : CVRP", "VEHICLES_MAX_STOPS : 5", "VEHICLES_MAX_STOPS is not supported"),
        ("EUC_2D", "GEO", "GEO is not supported"),
        ("EOF", "DRAFT_SECTION\n1 0\n2 1\n3 1\nEOF", "DRAFT_SECTION is not supported"),
        ("EOF", "DISTANCE : 9\n" + WINDOWS.format(9), "DISTANCE beside TIME_WINDOW_SECTION"),
        ("EOF", WINDOWS.format(4), "line 19: the window of node 2 closes before it opens"),
        ("EOF", "EOF\nVEHICLES : 1", "after EOF"),
        ("2 4\n3 5\nDEPOT_SECTION\n1", "2 0\n3 5\nDEPOT_SECTION\n1 2", "several depots need"),
        ("1\n-1", "7\n-1", "node 7 is not one of 1 to 3"),
        ("1\n-1", "2\n-1", "DEMAND other than 0 at the depot"),
        ("3 5", "2 5", "line 13: node 2 appears twice"),
        ("3 5", "3 -5", "line 13: demand is -5"),
        ("3 5", "3 5 1", "line 13: a row of DEMAND_SECTION"),
        ("3 2 3", "3 nan 3", "line 9: x is nan"),
        ("3 2 3", "3 2,5 3", "line 9: x is '2,5'"),
    ],
)
def test_faults_are_refused_by_name(read, old, new, cause):
    with pytest.raises(ValueError, match=cause):
        read(VRPLIB.replace(old, new))


def test_every_truncation_is_refused(read):
    cuts = [VRPLIB[:end] for end in range(VRPLIB.index("-1") + 2)]
    for text in [*cuts, SOLOMON[:-2], SOLOMON[:-8], explicit("LOWER_ROW", "1 2")]:
        with pytest.raises(ValueError, match=r"tiny\.vrp"):
            read(text)


def test_routes_are_read_whatever_their_spacing(tmp_path):
    path = tmp_path / "tiny.sol"
    path.write_text("Route #1:\t2  1\r\nroute 2 : 3\r\nCost 12\r\n", encoding="utf-16")
    assert read_routes(path) == [[2, 1], [3]]
    path.write_text("Route #1: 2 x\n")
    with pytest.raises(ValueError, match="line 1"):
        read_routes(path)
