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
    assert record["cost"] == pytest.approx(cost)
    assert ([sorted(route) for route in record["routes"]], record["unserved"]) == ([[1, 2]], [3])


def test_plain_output_is_a_solution_file_and_says_who_is_left_out(cli, tmp_path):
    (tmp_path / "small.vrp").write_text(FILE)
    done = cli("solve", "small.vrp", "--iterations", 10, "--search", "paper")
    assert done.stdout in ("Route #1: 1 2\nCost 5\n", "Route #1: 2 1\nCost 5\n")
    assert "customers: 3" in done.stderr
