import pickle
from datetime import datetime, time, timedelta

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from anticipo.instances.orders import Dialect, Units, read_orders

ORDERS = """id,placed,lat,lon,opens,closes,service,demand
007,2026-03-02 07:15,52.51,13.42,,,5,2
008,2026-03-02 09:30,52.52,13.38,10:00,12:00,2.5,1
009,2026-03-03 16:00,52.49,13.41,,16:45,5,3
"""
BERLIN = {"vehicles": 2, "depot": "52.5,13.4", "shift": "08:00-17:00"}
FIELDS = ["x", "y", "reveal", "opens", "closes", "service", "demand"]
EXPECTED = {
    "2026-03-02": {
        "007": (13.42, 52.51, 0, 0, np.inf, 5, 2),
        "008": (13.38, 52.52, 90, 120, 240, 2.5, 1),
    },
    "2026-03-03": {"009": (13.41, 52.49, 480, 0, 525, 5, 3)},
}


def content(log):
    return {
        day.name: dict(zip(day.problem.ids, day.problem.requests[FIELDS].tolist(), strict=True))
        for day in log.days
    }


def test_a_log_becomes_days_in_minutes_from_the_start_of_the_shift(read):
    log = read(ORDERS, **BERLIN, capacity=10, speed=30)
    assert content(log) == EXPECTED
    problem, _ = log.days[0].day
    vehicles = problem.fleet[["x", "y", "ready", "closes", "capacity"]].tolist()
    assert vehicles == [(13.4, 52.5, 0, 540, 10)] * 2
    assert (problem.travel.speed, log.distance_unit) == (0.5, "km")
    for fact in ("3 on 2 days", "1 known at the start", "30 km/h", "08:00-17:00", "in min"):
        assert fact in log.description


def test_a_european_export_gives_the_same_days(read):
    text = """\ufeffOrders for March

Order No.;Date;Time; Latitude ;LNG;Time Window;Service time (s);Qty;Driver's note
007;02.03.2026;7:15;52,51;13,42;;300;2;ring twice
;;;;;;;;
008;02.03.2026;9:30;52,52;13,38;10:00 – 12:00;150;1;
009;03.03.2026;16:00;52,49;13,41;8:00-16:45;300;3;
"""
    log = read(text, **BERLIN)
    assert content(log) == EXPECTED
    assert 'not used: "Driver\'s note"' in log.description


def test_typed_frames_parquet_and_workbooks_give_the_same_days(tmp_path):
    frame = pl.DataFrame(
        {
            "id": ["007", "008", "009"],
            "placed": [datetime(2026, 3, *at) for at in ((2, 7, 15), (2, 9, 30), (3, 16))],
            "lat": [52.51, 52.52, 52.49],
            "lon": [13.42, 13.38, 13.41],
            "opens": [None, time(10), None],
            "closes": [None, time(12), time(16, 45)],
            "service": [timedelta(minutes=minutes) for minutes in (5, 2.5, 5)],
            "demand": [2, 1, 3],
        }
    )
    frame.write_parquet(tmp_path / "orders.parquet")
    with xlsxwriter.Workbook(tmp_path / "orders.xlsx", {"default_date_format": "hh:mm"}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([frame.columns, *frame.rows()]):
            sheet.write_row(row, 0, cells)
    for source in (frame, tmp_path / "orders.parquet", tmp_path / "orders.xlsx"):
        assert content(read_orders(source, **BERLIN)) == EXPECTED


def test_other_column_names_can_be_mapped(read):
    text = ORDERS.replace("placed", "Eingang")
    with pytest.raises(ValueError, match="--column placed=NAME"):
        read(text, **BERLIN)
    assert content(read(text, **BERLIN, columns={"placed": "eingang"})) == EXPECTED


@pytest.mark.parametrize(
    ("cells", "ids"),
    [
        ("7,12", (7, 12)),
        ("7.0,12.0", (7, 12)),
        ("007,12", ("007", "12")),
        ("1.10,1e3", ("1.10", "1e3")),
    ],
)
def test_ids_are_integers_only_where_nothing_is_lost(read, cells, ids):
    rows = "".join(f"{cell},09:00,1,1\n" for cell in cells.split(","))
    assert read("id,placed,x,y\n" + rows).days[0].problem.ids == ids


@pytest.mark.parametrize("cell", ["1.5", "90 s", "1.5min", "0:01:30", "0.025 hours"])
def test_service_times_may_state_their_unit(read, cell):
    log = read(f"placed,x,y,service\n09:00,1,1,{cell}\n09:00,1,1,\n", service=4)
    assert log.days[0].problem.requests["service"].tolist() == pytest.approx([1.5, 4])


@pytest.mark.parametrize(
    ("header", "units", "speed"),
    [("x,y", Units(), 1), ("x (m),y (m)", Units(), 1000), ("x,y", Units(distance="mi"), 1)],
)
def test_speed_is_converted_to_the_unit_of_the_coordinates(read, header, units, speed):
    log = read(f"placed,{header}\n09:00,1,1\n", speed=60, units=units)
    assert log.days[0].problem.travel.speed == pytest.approx(speed)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("009", "007", "row 4, column 'id': '007' is a duplicate of row 2"),
        ("009", "", "row 4, column 'id': the empty cell"),
        ("10:00,12:00", "12:00,10:00", "row 3, column 'closes': '10:00' closes the window before"),
        ("52.49", "152.49", "row 4, column 'lat': '152.49' is an impossible latitude"),
        ("52.49", "NaN", "row 4, column 'lat': 'NaN' must be a number"),
        (",2.5", ",-2.5", "row 3, column 'service'"),
        (",2.5", ",05:00", "row 3, column 'service'.*h:mm:ss"),
        ("5,3", "5,inf", "row 4, column 'demand'"),
        ("2026-03-03 16:00", "", "row 4, column 'placed': the empty cell"),
        ("2026-03-03 16:00", "2026-02-30 16:00", "row 4, column 'placed'.* is not a date"),
        ("16:45", "16:75", "row 4, column 'closes'"),
        ("16:45", "300", "row 4, column 'closes': '300' does not go with"),
        ("service,demand", "weight,volume", "--column demand=NAME"),
        ("lat,lon", "north,east", "need latitude and longitude"),
    ],
)
def test_errors_name_file_row_and_column(read, old, new, cause):
    with pytest.raises(ValueError, match=rf"orders\.csv.*{cause}"):
        read(ORDERS.replace(old, new), **BERLIN)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Units(time="weeks"),
        lambda: Dialect(timezone="Europe/Atlantis"),
        lambda: Dialect(timezone="Europe"),
        lambda: Dialect(dates="iso"),
    ],
)
def test_unknown_options_are_refused(make):
    with pytest.raises(ValueError, match="--"):
        make()


def test_a_day_past_the_limit_is_refused():
    orders = pl.DataFrame({"placed": np.arange(10_001), "x": 0, "y": 0})
    with pytest.raises(ValueError, match="10,001 orders, past the limit"):
        read_orders(orders, vehicles=1, depot=(0, 0))


@pytest.fixture
def history(read):
    """Day d has 2d orders during the shift, at x = d, and one before it."""
    rows = [f"{d},{10 * n},{d},0\n" for d in (3, 1, 10) for n in range(2 * d + 1)]
    return read("day,placed,x,y\n" + "".join(rows), shift=(0, 480))


def test_each_day_samples_only_the_days_before_it(history):
    assert [day.name for day in history.days] == ["1", "3", "10"]
    assert history.days[0].sampler is None
    for day, past in zip(
        [*history.days[1:], history.new_day()], [{1}, {1, 3}, {1, 3, 10}], strict=True
    ):
        futures = [day.sampler(seed, 0.0, day.problem.requests) for seed in range(60)]
        assert {x for future in futures for x in future["x"]} == past


def test_futures_come_after_now_and_follow_from_the_seed(history):
    day = history.new_day()
    sampler, none = pickle.loads(pickle.dumps(day.sampler)), day.problem.requests
    futures = [sampler(seed, 40.0, none) for seed in range(200)]
    assert all((np.diff(each["reveal"], prepend=40.001) >= 0).all() for each in futures)
    assert futures[5].tobytes() == day.sampler(5, 40.0, none).tobytes()
    assert futures[5].dtype == none.dtype


def test_a_new_order_is_read_as_the_log_would_read_it(read):
    day = read(ORDERS, **BERLIN).new_day("2026-03-09")
    assert (day.name, len(day.problem.requests), len(day.problem.fleet)) == ("2026-03-09", 0, 2)
    request = day.request(
        (52.52, 13.38), datetime(2026, 3, 9, 9, 30), opens="10:00", closes=time(12), service=2.5
    )
    assert request[FIELDS].tolist() == [EXPECTED["2026-03-02"]["008"]]
    assert day.request((52.5, 13.4), "07:00", vehicle=1)[["reveal", "pinned"]].tolist() == [(0, 1)]


@pytest.mark.parametrize(
    ("place", "placed", "cause"),
    [
        ((95, 13), "09:00", "impossible latitude"),
        ("depot", "09:00", "two numbers, latitude,longitude"),
        ((52, 13), None, "placed"),
        ((52, 13), object(), "placed"),
        ((52, 13), ["09:00"], "placed"),
        ((52, 13), 90, "which are timestamps"),
        ((52, 13), "2026-03-09T09:00Z", "--timezone"),
    ],
)
def test_a_faulty_new_order_is_refused(read, place, placed, cause):
    with pytest.raises(ValueError, match=cause):
        read(ORDERS, **BERLIN).new_day("2026-03-09").request(place, placed)


def test_a_log_without_orders_still_gives_a_new_day(read):
    log = read("id,placed,x,y,service,closes\n")
    assert log.days == ()
    assert log.new_day("2026-03-09").sampler is None
    assert log.new_day("2026-03-09").to_minutes("2026-03-09 09:00") == 60


def test_the_example_in_the_manual_runs(root):
    example = (root / "docs" / "input.md").read_text("utf-8").split("```")[1].removeprefix("python")
    names = {}
    exec(example, names)
    assert names["sampler"](0, 0.0, names["problem"].requests)["reveal"].tolist() == [90]
