import json

import polars as pl
import pytest
from typer.testing import CliRunner

from anticipo.cli.app import app

FLEET = "--vehicles", 2, "--depot", "52.5,13.4", "--shift", "08:00-16:00"
QUICK = "--scenarios", 3, "--iterations", 10


def test_the_example_log_is_replayed_in_the_user_s_ids_and_times(cli, root, tmp_path):
    orders = root / "examples" / "orders.csv"
    done = cli("backtest", orders, *FLEET, *QUICK, "--last", 2, "--legs", "legs.parquet", "--json")
    assert [r["strategy"] for r in done.records] == [
        "nearest_neighbor",
        "local_optimization",
        "best",
        "hindsight",
    ]
    given = pl.read_csv(orders, schema_overrides={"order_id": str}, try_parse_dates=True)
    given = given.filter(pl.col("placed_at").dt.day() >= 5)
    legs = pl.read_parquet(tmp_path / "legs.parquet")
    for record in done.records:
        own = legs.filter(strategy=record["strategy"])
        missed = [row["request"] for row in record["rejected"]]
        assert sorted([*own["request"].drop_nulls(), *missed]) == given["order_id"].to_list()
        assert own["distance"].sum() == pytest.approx(record["distance"])
    visits = legs.join(given, left_on="request", right_on="order_id")
    assert (visits["depart"] >= visits["placed_at"]).all()
    since = pl.max_horizontal("placed_at", pl.col("placed_at").dt.truncate("1d").dt.offset_by("8h"))
    for record in done.records:
        waits = visits.filter(strategy=record["strategy"]).select(pl.col("start") - since)
        assert record["mean_wait"] == pytest.approx(waits.mean().item().total_seconds() / 60)
        assert record["skipped"] == 0


def test_the_tables_fit_80_columns_and_say_how_sure_they_are(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    rows = [f"2026-03-0{day} {at},52.6,13.4" for day in range(2, 7) for at in ("09:00", "15:55")]
    (tmp_path / "week.csv").write_text("\n".join(["placed,lat,lon", *rows]))
    options = "--due-within", 1440, "--carry-over", "--by-day", "--plot", "week.svg"
    done = cli("backtest", "week.csv", *FLEET, *QUICK, "--strategy", "nn,lo", *options)
    lines = [line.split() for line in done.stdout.splitlines()]
    assert max(map(len, done.stdout.splitlines())) <= 80
    totals = next(line for line in lines if line[:2] == ["local_optimization", "0"])
    assert (totals[2], len(totals)) == ("1", 8)  # Friday's late order is still waiting.
    assert ["2026-03-06", "2", "0", "1"] in [line[:4] for line in lines]
    assert ["local_optimization", "rejected", "+0.0", "±", "0.0", "same"] in lines
    assert "still waiting" in (tmp_path / "week.svg").read_text()


def test_a_single_day_runs_without_scenarios_and_says_so(cli, tmp_path):
    (tmp_path / "day.csv").write_text("id;placed;lat;lon\n=1+1;09:00;52,51;13,41\n")
    done = cli("backtest", "day.csv", *FLEET, "--strategy", "best,nn", "--legs", "legs.geojson")
    assert "runs without scenarios" in done.stderr
    assert "1 day is too few" in done.stdout
    features = json.loads((tmp_path / "legs.geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"] == [[13.4, 52.5], [13.41, 52.51]]


def test_a_bad_cell_is_named_in_one_line(cli, tmp_path):
    (tmp_path / "day.csv").write_text("id,placed,lat,lon\na,09:00,52,13\nb,09:00,152,13\n")
    done = cli("backtest", "day.csv", *FLEET, "--strict")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert all(part in done.stderr for part in ("day.csv", "row 3", "lat"))


def test_several_files_with_pairs_and_costs_give_the_cost_and_its_parts(cli, tmp_path):
    names = [f"day{day}.csv" for day in range(5)]
    for name in names:
        (tmp_path / name).write_text("placed,pickup_x,pickup_y,x,y\n09:00,10,0,30,0\nTotal,,,,\n")
    options = "--vehicles 1 --depot 0,0 --speed 60 --fixed-cost 7 --wait-cost 2 --strategy nn,lo"
    done = cli("backtest", *names, *options.split(), *QUICK, "--json")
    for record in done.records:
        assert (record["days"], record["skipped"], record["cost"]) == (5, 5, 5 * (7 + 60 + 2 * 30))
        assert (record["costs"]["vehicles"], record["costs"]["waiting"]) == (35, 300)
    assert done.records[1]["differences"][-1]["measure"] == "cost"


def test_a_sweep_prints_each_size_and_which_is_enough(cli, tmp_path):
    (tmp_path / "day.csv").write_text("placed,x,y,due\n09:00,20,0,09:30\n09:00,-20,0,09:30\n")
    options = "--vehicles 1,2,3 --depot 0,0 --speed 60 --strategy nn --workers 1 --out runs"
    done = cli("backtest", "day.csv", *options.split())
    assert ["nearest_neighbor", "1", "50.0", "1"] in [
        x.split()[:4] for x in done.stdout.split("\n")
    ]
    assert "takes 2 vehicles with nearest_neighbor" in " ".join(done.stdout.split())
    assert pl.read_csv(tmp_path / "runs" / "runs.csv")["served"].to_list() == [1, 2, 2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--vehicles 2,x", "whole numbers"),
        ("--baseline c", "no strategy here"),
        ("--report r.txt", "must end in .html"),
        ("--report r.html --strategy nn,nn", "nearest_neighbor twice"),
        ("--tiles https://tiles.invalid/{z}/{x}/{y}", "needs --report"),
    ],
)
def test_a_mistake_in_the_options_is_found_before_the_log_is_read(options, cause):
    done = CliRunner().invoke(app, ["backtest", "absent.csv", *options.split()])
    assert isinstance(done.exception, ValueError) and cause in str(done.exception)
