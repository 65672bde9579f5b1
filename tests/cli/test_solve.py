import json

import pytest

FILE = """NAME : small
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 5
NODE_COORD_SECTION
1 0 0
2 1 1
3 2 2
4 9 9
DEMAND_SECTION
1 0
2 2
3 3
4 6
DEPOT_SECTION
1
-1
EOF
"""


@pytest.mark.parametrize(("rounding", "cost"), [("nearest", 5), ("dimacs", 5.6), ("none", 32**0.5)])
def test_json_gives_the_cost_in_the_file_s_units(cli, tmp_path, rounding, cost):
    (tmp_path / "small.vrp").write_text(FILE)
    (record,) = cli("solve", "small.vrp", "--seconds", 0.05, "--round", rounding, "--json").records
    assert record["cost"] == record["distance"] == pytest.approx(cost)
    assert record["costs"]["distance"] == pytest.approx(cost)
    assert ([sorted(route) for route in record["routes"]], record["unserved"]) == ([[1, 2]], [3])


def test_plain_output_is_a_solution_file_and_says_who_is_left_out(cli, tmp_path):
    (tmp_path / "small.vrp").write_text(FILE)
    done = cli("solve", "small.vrp", "--iterations", 10, "--search", "paper")
    assert done.stdout in ("Route #1: 1 2\nCost 5\n", "Route #1: 2 1\nCost 5\n")
    assert "customers: 3" in done.stderr


def test_pairs_are_printed_as_their_two_nodes_with_the_fewest_vehicles(cli, tmp_path):
    # Two vehicles would drive 62. One must go back and forth to keep the windows.
    rows = ["0 0 0 0 0 999 0 0 0", "1 10 0 1 0 10 0 0 4", "2 -5 0 1 0 30 0 0 3"]
    rows += ["3 -20 0 -1 0 50 0 2 0", "4 11 0 -1 60 99 0 1 0"]
    (tmp_path / "pairs.txt").write_text("\n".join(["2 5 1", *rows]))
    done = cli("solve", "pairs.txt", "--iterations", 2000, "--vehicles-first", "--json")
    (record,) = done.records
    assert (record["routes"], len(record["vehicles"]), record["distance"]) == (
        [[1, 2, 3, 4]],
        1,
        82,
    )


def test_route_k_belongs_to_vehicle_k_and_a_reload_is_its_depot(cli, tmp_path):
    fleet = "VEHICLES : 2\nCAPACITY_SECTION\n1 1\n2 3\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n"
    (tmp_path / "trips.vrp").write_text(FILE.replace("CAPACITY : 5\n", fleet))
    idle, route, cost = cli("solve", "trips.vrp", "--iterations", 50).stdout.splitlines()
    assert (idle, cost) == ("Route #1:", "Cost 8")
    assert route in ("Route #2: 1 0 2", "Route #2: 2 0 1")


def test_a_vroom_problem_is_answered_in_vroom_s_json(cli, tmp_path):
    vehicles = [{"id": 8, "start_index": 0}, {"id": 9, "start_index": 0, "skills": [1]}]
    jobs = [{"id": 5, "location_index": 1, "skills": [1]}]
    problem = {"vehicles": vehicles, "jobs": jobs, "matrix": [[0, 70], [80, 0]]}
    (tmp_path / "day.json").write_text(json.dumps(problem))
    answer = json.loads(cli("solve", "day.json", "--iterations", 10).stdout)
    assert [(route["vehicle"], route["cost"]) for route in answer["routes"]] == [(9, 70)]
    (record,) = cli("solve", "day.json", "--iterations", 10, "--json").records
    assert (record["routes"], record["vehicles"], record["vroom"]) == ([[1]], [1], answer)


def test_traffic_on_a_vroom_problem_goes_by_its_seconds(cli, tmp_path):
    vehicles = [{"id": 1, "start_index": 0, "time_window": [25_100, 40_000]}]
    jobs = [{"id": 5, "location_index": 1}]
    problem = {"vehicles": vehicles, "jobs": jobs, "matrix": [[0, 300], [300, 0]]}
    (tmp_path / "day.json").write_text(json.dumps(problem))
    (tmp_path / "rush.csv").write_text("from,to,factor\n07:00,09:00,0.5")
    done = cli("solve", "day.json", "--iterations", 10, "--traffic", "rush.csv")
    steps = json.loads(done.stdout)["routes"][0]["steps"]
    assert (steps[1]["arrival"], steps[1]["duration"]) == (25_200 + 2 * 200, 500)
