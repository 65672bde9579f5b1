import re

import pytest

from anticipo.instances.routing import (
    CourierModel,
    Day,
    Problem,
    courier_day,
    make_fleet,
    make_requests,
    plane_travel,
    write_day,
)
from anticipo.online.routing import Budget, simulate

SMALL = "--customers", 12, "--scenarios", 3, "--iterations", 10


def test_json_has_the_api_s_days_in_the_order_named(cli):
    options = "--dynamism", 0.8, "--seed", 3, "--json"
    records = cli(
        "route", "--strategy", "c-lc,hindsight,nearest_neighbor", *SMALL, *options
    ).records
    day = courier_day(CourierModel(12, 0.8), 3)
    for record, name in zip(records, ("c-lc", "hindsight", "nn"), strict=True):
        run = simulate(day, name, Budget(3, 10), seed=3)
        assert (record["strategy"], record["requests"]) == (run.strategy, len(day.problem.ids))
        assert (record["rejected"], record["distance"]) == (run.rejected, run.distance)
        assert record["legs"] == run.legs.to_dicts()
        assert {"vehicle", "request", "x", "y", "depart", "start"} <= set(record["legs"][0])


def test_a_table_and_a_picture(cli, tmp_path):
    done = cli("route", "--strategy", "lo", "--search", "paper", "--plot", "day.png", *SMALL)
    assert "local_optimization" in done.stdout
    assert "clean" in done.stdout
    assert (tmp_path / "day.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--strategy", "nn,magic"), "unknown strategy 'magic'"),
        (("--dynamism", 50), "dynamism must be"),
        (("--dynamism", "half"), "--dynamism"),
        (("missing",), "cannot read missing"),
        (("missing", "--dynamism", 0.2), "cannot be used with a file"),
        (("--plot", "no/such/day.png"), "does not exist"),
    ],
)
def test_bad_input_ends_with_one_line(cli, arguments, cause):
    done = cli("route", *arguments)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert cause in done.stderr


def test_a_day_with_costs_reports_their_parts_and_the_wait(cli, tmp_path):
    pair = make_requests(7, 0, pickup_x=3, pickup_y=0, wait_cost=2)
    fleet = make_fleet(3, 0, 0, closes=100, fixed_cost=50)
    write_day(Day(Problem(pair, fleet, plane_travel()), None), tmp_path / "day.json")
    (record,) = cli("route", "day.json", "--strategy", "nn", "--vehicles", 1, "--json").records
    assert (record["cost"], record["mean_wait"]) == (50 + 14 + 2 * 7, 7)
    assert {"vehicles": 50, "distance": 14, "waiting": 14}.items() <= record["costs"].items()
    assert [leg["stop"] for leg in record["legs"]] == ["pickup", "delivery", None]
    table = cli("route", "day.json", "--strategy", "nn").stdout
    assert re.search(r"nearest_neighbor +78\.0 +50\.0 +14\.0", table)


def test_late_requests_are_counted_with_and_without_noise(cli, tmp_path):
    requests = make_requests([10, 20], 0, closes=[10, 30])
    write_day(Day(Problem(requests, make_fleet(1, 0, 0), plane_travel()), None), tmp_path / "day")
    slow = "--travel-bias", 1.25, "--padding", 0.8
    records = [cli("route", "day", "--strategy", "lo", "--json", *o).records[0] for o in ((), slow)]
    assert [(r["late"], r["minutes_late"], r["late_requests"]) for r in records] == [
        (0, 0, []),
        (1, 2.5, [0]),
    ]
    done = cli("route", "--reliability", 95)
    assert done.returncode == 2 and "reliability must be above 0 and below 1" in done.stderr
