import csv
import json
from datetime import datetime, time
from zoneinfo import ZoneInfo

import polars as pl
import pytest

from anticipo.instances.orders import convert_legs, write_legs

LEGS = pl.DataFrame(
    {
        "vehicle": [1, 1, 0],
        "request": ["=1+1", None, "007"],
        "x": [-3.6, -3.8, -3.5],
        "y": [40.5, 40.3, 40.6],
        "place": [None, None, None],
        "depart": [0.0, 20.5, 60.0],
        "arrive": [10.0, 30.0, 70.0],
        "start": [15.0, None, 70.0],
        "distance": [7.0, 7.0, float("nan")],
    }
)


@pytest.fixture
def day(read):
    fleet = pl.DataFrame({"id": ["@van", "bike"], "lat": [40.4, 40.3], "lon": [-3.7, -3.8]})
    text = "placed,lat,lon\n2026-07-01 09:00,40.5,-3.6\n"
    return read(text, fleet=fleet, shift="08:00-17:00", timezone="Europe/Madrid").days[0]


def test_legs_come_back_in_the_users_terms(day):
    runs = pl.concat(LEGS.with_columns(strategy=pl.lit(name)) for name in "ab")
    legs = convert_legs(runs, day)
    assert legs["vehicle"].to_list() == ["bike", "bike", "@van"] * 2
    assert legs["from_longitude"].to_list() == [-3.8, -3.6, -3.7] * 2
    assert legs["depart"][1] == datetime(2026, 7, 1, 8, 20, 30, tzinfo=ZoneInfo("Europe/Madrid"))
    assert legs["start"][1] is None
    assert convert_legs(LEGS.clear(), day).is_empty()


def test_matrix_rows_become_labels_and_clock_times_stay_clock_times(read):
    durations = pl.DataFrame({"hub": [0, 1], "shop": [1, 0]})
    (day,) = read("placed,place\n09:00,shop\n", durations=durations, depot="hub").days
    legs = convert_legs(LEGS.with_columns(place=pl.Series([1, None, 0])), day)
    assert legs["place"].to_list() == ["shop", None, "hub"]
    assert legs["arrive"].to_list() == [time(8, 10), time(8, 30), time(9, 10)]


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers(day, tmp_path):
    write_legs(convert_legs(LEGS, day), tmp_path / "legs.csv")
    rows = list(csv.DictReader((tmp_path / "legs.csv").read_text().splitlines()))
    assert [row["request"] for row in rows] == ["'=1+1", "", "007"]
    assert (rows[2]["vehicle"], rows[2]["longitude"]) == ("'@van", "-3.5")
    assert datetime.fromisoformat(rows[2]["depart"]).isoformat() == "2026-07-01T09:00:00+02:00"


def test_parquet_keeps_every_value(day, tmp_path):
    write_legs(convert_legs(LEGS, day), tmp_path / "legs.parquet")
    assert pl.read_parquet(tmp_path / "legs.parquet").equals(convert_legs(LEGS, day))


def test_geojson_has_a_line_for_each_leg(day, tmp_path):
    write_legs(convert_legs(LEGS, day), tmp_path / "legs.geojson")
    first, _, last = json.loads((tmp_path / "legs.geojson").read_text())["features"]
    assert first["geometry"] == {"type": "LineString", "coordinates": [[-3.8, 40.3], [-3.6, 40.5]]}
    assert first["properties"]["start"] == "2026-07-01T08:15:00+02:00"
    assert last["properties"]["distance"] is None


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("legs.geojson", "needs latitude"),
        ("legs.xlsx", "must end in"),
        ("legs.csv", "cannot write"),
    ],
)
def test_a_failed_export_leaves_the_old_file(tmp_path, name, cause):
    (tmp_path / name).write_text("old")
    with pytest.raises(ValueError, match=cause):
        write_legs(LEGS.with_columns(nested=pl.lit([1, 2])), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
