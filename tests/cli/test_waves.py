from anticipo.instances.routing import read_problem
from anticipo.instances.waves import competition_day
from anticipo.online.waves import audit

FILE = """NAME : hours
TYPE : VRPTW
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 20
SERVICE_TIME : 60
NODE_COORD_SECTION
1 0 0
2 300 0
3 0 400
4 -500 -100
DEMAND_SECTION
1 0
2 1
3 2
4 3
TIME_WINDOW_SECTION
1 0 30000
2 7200 9000
3 7200 20000
4 11000 20000
DEPOT_SECTION
1
-1
EOF
"""


def test_json_gives_routes_by_epoch_that_cost_what_it_says(cli, tmp_path):
    (tmp_path / "hours.vrp").write_text(FILE)
    options = "--strategy", "best,all", "--iterations", 2000, "--plot", "waves.png", "--json"
    records = cli("waves", "hours.vrp", "--day-seed", 7, *options).records
    day = competition_day(read_problem(tmp_path / "hours.vrp"), 7)
    assert [record["strategy"] for record in records] == ["best", "send_everything"]
    for record in records:
        assert list(record["waves"]) == ["1", "2"]
        assert audit(day, {int(e): r for e, r in record["waves"].items()}) == (record["cost"], [])
    assert (tmp_path / "waves.png").read_bytes().startswith(b"\x89PNG")
