import base64
import gzip
import json
import re
from itertools import accumulate

import polars as pl
import pytest

from anticipo.instances.orders import Dialect, Limits, read_orders
from anticipo.studies import backtest, write_report
from anticipo.studies.report import checks, page
from asv_benchmarks.report import large_backtest

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot be reached")

PLANE = {"vehicles": 1, "depot": (0, 0), "speed": 60}
BERLIN = {"vehicles": 1, "depot": (52.52, 13.405), "shift": "08:00-16:00"}


@pytest.fixture
def report(tmp_path):
    def write(columns, given=PLANE, carry_over=False, **options):
        log = read_orders(pl.DataFrame(columns), **given)
        write_report(
            backtest(log, ["nn"], carry_over=carry_over), log, tmp_path / "r.html", **options
        )
        return (tmp_path / "r.html").read_text(encoding="utf-8")

    return write


def data(text, name):
    packed = re.search(f'id="data-{name}">(.*?)<', text)[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def times(day):
    """Each leg's kind, departure, arrival, start and finish."""
    legs = day["runs"][0]["legs"]
    steps = zip(*(legs[name] for name in ("pause", "drive", "wait", "stay")), strict=True)
    moments = [*accumulate(step for leg in steps for step in leg)]
    return [(kind, *moments[4 * n : 4 * n + 4]) for n, kind in enumerate(legs["kind"])]


def test_100_000_orders_stay_under_15_mb_with_all_their_days(tmp_path):
    write_report(*large_backtest(days=200, orders=500), tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert (tmp_path / "r.html").stat().st_size < 15e6
    assert "100,000 orders on 200 days" in text and "a sample of 2,000" in text
    assert text.count('id="data-day-') == 200


def test_a_page_that_would_be_too_large_keeps_the_last_days_and_says_so(report, monkeypatch):
    columns = {"day": [*"12345"], "placed": [5] * 5, "x": [1] * 5, "y": [1] * 5}
    whole = report(columns)
    monkeypatch.setattr(page, "MOST_BYTES", len(whole.encode()) - 1)
    cut = report(columns)
    kept = re.findall(r">(\d)</option>", cut)
    assert len(cut.encode()) < len(whole.encode()) and kept == [*"12345"][-len(kept) :]
    assert f"only the last {len(kept)} of the" in cut and "only the last" not in whole


def test_a_pair_by_the_clock_is_played_past_midnight(report):
    pair = {"placed": ["23:40"], "pickup_x": [10], "pickup_y": [0], "x": [40], "y": [0]}
    day = data(report(pair, PLANE | {"service": 5}), "day-0")
    assert times(day)[:2] == [
        ("pickup", 1420, 1430, 1430, 1435),
        ("delivery", 1435, 1465, 1465, 1470),
    ]
    assert times(day)[2][2] - times(day)[2][1] == 40 and times(day)[2][1] >= 1470


def test_a_break_has_its_length(report):
    given = PLANE | {"shift": "08:00-16:00", "limits": Limits(breaks="12:00-12:30")}
    day = data(report({"placed": ["09:00", "13:00"], "x": [9, 5], "y": [0, 0]}, given), "day-0")
    assert [leg[3:] for leg in times(day) if leg[0] == "break"] == [(240, 270)]


def test_the_clock_follows_a_change_to_summer_time(report):
    given = PLANE | {"shift": "22:00-06:00", "dialect": Dialect(timezone="Europe/Berlin")}
    day = data(report({"placed": ["2026-03-29 04:00"], "x": [9], "y": [0]}, given), "day-0")
    assert day["clock"]["offsets"] == [[0, 22 * 60], [240, 23 * 60]]
    assert times(day)[0][1:3] == (300, 309)


def test_demand_counts_an_order_when_it_was_placed_and_not_when_the_shift_began(report):
    placed = ["2026-03-02 06:10", "2026-03-02 19:00", "2026-03-03 09:00", "2026-03-09 06:50"]
    placed.append("2026-03-09 06:55")
    text = report({"placed": placed, "lat": [52.5] * 5, "lon": [13.4] * 5}, BERLIN)
    (cells,) = data(text, "demand")["data"]
    found = {
        (day, hour): mean
        for day, row in zip(cells["y"], cells["z"], strict=True)
        for hour, mean in zip(cells["x"], row, strict=True)
        if mean
    }
    assert found == {("Mon", 6): 1.5, ("Mon", 19): 0.5, ("Tue", 9): 1}


def test_an_order_carried_over_is_on_both_days(report):
    columns = {"placed": ["2026-03-02 15:55", "2026-03-03 12:00"], "x": [30, 1], "y": [0, 0]}
    text = report(columns, PLANE | {"shift": "08:00-16:00"}, carry_over=True)
    assert data(text, "day-0")["runs"][0]["missed"] == {"0": "Served on 2026-03-03"}
    second = data(text, "day-1")
    assert second["orders"]["placed"] == [240, 475 - 1440]
    assert second["runs"][0]["legs"]["order"][0] == 1


def test_a_log_without_coordinates_or_without_a_served_order_has_a_page(report):
    matrix = {"vehicles": 1, "depot": "0", "durations": [[0, 7], [7, 0]]}
    text = report({"placed": [5], "place": ["1"]}, matrix)
    assert "no coordinates" in text and times(data(text, "day-0"))[0][1:3] == (5, 12)
    text = report({"placed": [5], "x": [900], "y": [0]}, PLANE | {"shift": (0, 60)})
    assert "No vehicle could get there" in text and times(data(text, "day-0")) == []


def test_a_far_off_order_does_not_shrink_the_map(report):
    lat = [52.4 + n / 500 for n in range(60)] + [48.1]
    text = report({"placed": ["15:59"] * 61, "lat": lat, "lon": [13.4] * 61}, BERLIN)
    y = data(text, "day-0")["orders"]["y"]
    assert y[59] - y[0] > 8000 and y[60] < 0 and "without 1 far-off place" in text


def test_only_a_page_with_tiles_names_a_server(report):
    """These pages are only read as text."""
    order = {"placed": ["09:00"], "lat": [52.45], "lon": [13.3]}
    plain = report(order, BERLIN)
    assert "://" not in plain
    assert data(plain, "shared")["map"]["images"] == []
    text = report(order, BERLIN, tiles="https://tiles.invalid/{z}/{x}/{y}.png")
    assert "img-src data: blob: https://tiles.invalid;" in text and "tells that server" in text
    legs = data(text, "day-0")["runs"][0]["legs"]
    (under_the_depot,) = [
        tile["source"]
        for tile in data(text, "shared")["map"]["images"]
        if 0 <= legs["from_x"][0] - tile["x"] < tile["sizex"]
        and 0 <= tile["y"] - legs["from_y"][0] < tile["sizey"]
    ]
    assert under_the_depot == "https://tiles.invalid/13/4401/2686.png"  # central Berlin


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("r.pdf", {}, "must end in .html"),
        ("no/r.html", {}, "does not exist"),
        ("r.html", {"baseline": "lo"}, "choose from nearest_neighbor"),
        ("r.html", {"tiles": "https://a; script-src */{z}/{x}/{y}"}, "--tiles takes"),
        ("r.html", {"tiles": "https://tiles.invalid/map.png"}, "--tiles takes"),
        ("r.html", {"log": [5, 6]}, "another log"),
    ],
)
def test_a_mistake_is_named_and_leaves_no_file(name, options, cause, tmp_path):
    def read(placed):
        return read_orders(pl.DataFrame({"placed": placed, "x": 1, "y": 1}), **PLANE)

    options = options | {"log": read(options.get("log", [5]))}
    with pytest.raises(ValueError, match=cause):
        write_report(backtest(read([5]), ["nn"]), path=tmp_path / name, **options)
    assert not any(tmp_path.iterdir())


def test_without_its_libraries_a_report_names_the_extra(monkeypatch):
    monkeypatch.setattr(checks, "find_spec", lambda name: None)
    with pytest.raises(ValueError, match="`report` extra"):
        checks.check_report("r.html", [], None)
