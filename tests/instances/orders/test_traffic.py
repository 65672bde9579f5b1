"""Tables of speed factors as people save them, and their place on a day's clock."""

import datetime as dt

import numpy as np
import polars as pl
import pytest

from anticipo.instances.orders import Dialect, read_orders, with_traffic
from anticipo.instances.routing import (
    CourierModel,
    courier_day,
    plane_travel,
    read_day,
    write_day,
    write_hindsight,
)
from anticipo.instances.routing.traffic import arrival
from anticipo.instances.waves import Waves
from anticipo.studies.fingerprints import fingerprint
from workbook_files import ods, sheet_of, xlsx

RUSH = {"from": ["07:00"], "to": ["09:00"], "factor": [0.5]}
HOUR, DAY = 60, 1440


def factors_at(travel, minutes):
    """Time a very short drive."""
    moments = np.array(minutes, float) + 0.01
    return np.round(1e-3 / (arrival(travel, moments, 1e-3) - moments), 3).tolist()


@pytest.fixture
def laid(tmp_path):
    def read(text, **options):
        (path := tmp_path / "traffic.csv").write_bytes(text.encode("cp1252"))
        return with_traffic(plane_travel(), path, **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "from,to,factor\n07:00,09:00,0.5",
        "Start Time;End Time;Speed Factor;Note\r\n7;9;0,5;Stau in Köln\r\n",
        "Rush hours\n\nbegin\tuntil\tmultiplier\n7 AM\t9 AM\t50%",
        "start_hour,end_hour,speed (%)\n0,7,100\n7,9,50\n9,24,100",
        "from,to,factor\n09:00,07:00,1\n7,09:00:00,.5",
        "period,factor\n07:00-09:00,0.5",
        "hours,factor\n7-9,0.5",
        "hour,factor\n8,0.5\n7,0.5",
        "time,factor\n00:00,1\n07:00,0.5\n09:00,1",
        "day,from,to,factor\ndaily,7,8,0.5\n,8,9,0.5",
    ],
)
def test_spellings_of_a_daily_rush(laid, text):
    moments = [0, 419, 420, 539, 540, DAY - 1, DAY + 420, 9 * DAY + 540]
    assert factors_at(laid(text), moments) == [1, 1, 0.5, 0.5, 1, 1, 0.5, 1]


def test_a_frame_may_hold_times():
    table = pl.DataFrame({"from": [dt.time(22)], "to": [dt.time(5)], "factor": [1.25]})
    travel = with_traffic(plane_travel(), table)
    assert factors_at(travel, [0, 299, 300, 1319, 1320, DAY]) == [1.25, 1.25, 1, 1, 1.25, 1.25]


@pytest.mark.parametrize("write", [xlsx, ods])
def test_a_workbook_may_hold_times_up_to_midnight(write, tmp_path):
    rows = [["From", "To", "Factor"], [dt.timedelta(hours=22), dt.timedelta(hours=24), 1.25]]
    (tmp_path / "book").write_bytes(write(sheet_of(rows)))
    travel = with_traffic(plane_travel(), tmp_path / "book")
    assert factors_at(travel, [0, 1319, 1320, DAY - 1]) == [1, 1, 1.25, 1.25]


def test_larger_numbers_are_the_day_s_own_times_and_do_not_repeat(laid):
    travel = laid("from,to,factor\n0,20,0.5\n80,160,2")
    assert factors_at(travel, [0, 20, 80, 160, DAY, DAY + 80]) == [0.5, 1, 2, 1, 1, 1]
    assert factors_at(laid("from_min,to_min,factor\n5,20,0.5"), [0, 5, 20]) == [1, 0.5, 1]


def test_start_and_unit_place_the_clock():
    travel = with_traffic(plane_travel(), RUSH, start="08:30", unit="s")
    assert factors_at(travel, [1799, 1800, 22.5 * 3600]) == [0.5, 1, 0.5]


@pytest.mark.filterwarnings("ignore:.*taken to be Monday")
@pytest.mark.parametrize(
    ("week", "sunday"), [("Mon-Fri", "Sun"), ("weekdays", "sunday"), ("1-5", "7"), ("0-4", "6")]
)
def test_weekdays_and_a_span_from_sunday_into_monday(laid, week, sunday):
    travel = laid(f"weekday,from,to,factor\n{week},7,9,0.5\n{sunday},23,2,2", start="Fri 06:00")
    mornings = [day * DAY + HOUR for day in range(8)]
    assert factors_at(travel, mornings) == [0.5, 1, 1, 0.5, 0.5, 0.5, 0.5, 0.5]
    assert factors_at(travel, np.array([64, 65, 67.9, 68]) * HOUR) == [1, 2, 2, 1]


def test_weekday_numbers_that_leave_a_doubt_are_pointed_out(laid):
    with pytest.warns(UserWarning, match="1 is taken to be Monday"):
        laid("weekday,factor\n2,0.5", start="Tue")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        *((f"9,10,{bad}", "row 3, column 'factor'") for bad in ("0", "-1", "inf", "nan", "", "x")),
        ("8,10,0.7", "row 3: its time overlaps that of row 2"),
        ("22:00,07:30,0.7", "row 3: its time overlaps that of row 2"),
        ("10,10,0.7", "row 3, column 'to'.*later than"),
        ("10.30,11,0.7", "row 3, column 'from'.*07:30"),
        ("noonish,11,0.7", "row 3, column 'from'"),
        ("10,,0.7", "row 3, column 'to'"),
        ("-1,3,0.7", "row 3, column 'from'"),
        ("10:00,99,0.7", "row 3, column 'to'"),
    ],
)
def test_a_bad_row_is_named(laid, rows, message):
    with pytest.raises(ValueError, match=message):
        laid(f"from,to,factor\n7,9,0.5\n{rows}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,factor", "no rows"),
        ("from,to,delay\n7,9,2", "no column 'factor'"),
        ("from,finish,factor\n7,9,2", "no column 'to'"),
        ("from,to,speed\n7,9,25", "factor on the speed"),
        ("day,from,to,factor\nholiday,7,9,2", "row 2, column 'day'"),
        ("day,from,to,factor\nMon,7,9,2\nMon-Wed,8,9,2", "row 3: its time overlaps"),
        ("day,from,to,factor\nMon,7,9,2", "--traffic-start"),
    ],
)
def test_a_table_that_cannot_be_used_says_why(laid, text, message):
    with pytest.raises(ValueError, match=message):
        laid(text)


def log_of(placed, table, shift, **options):
    orders = pl.DataFrame({"placed": placed, "x": 1, "y": 1} | options.pop("more", {}))
    return read_orders(orders, vehicles=1, depot=(0, 0), shift=shift, traffic=table, **options)


def test_a_night_shift_meets_the_next_weekday_s_morning():
    table = {"day": ["Mon-Fri"], "from": ["05:00"], "to": ["09:00"], "factor": [0.5]}
    log = log_of(["2026-03-05 23:00", "2026-03-06 23:00"], table, "22:00-06:00")
    days = *log.days, log.new_day("2026-03-08")  # Thursday, Friday and Sunday
    found = [factors_at(day.problem.travel, [7 * HOUR - 1, 7 * HOUR]) for day in days]
    assert found == [[1, 0.5], [1, 1], [1, 0.5]]


@pytest.mark.parametrize(("date", "hours"), [("2026-03-28", 8), ("2026-10-24", 10)])
def test_the_rush_keeps_to_the_wall_clock_when_that_changes(date, hours):
    log = log_of([f"{date} 23:00"], RUSH, "22:00-10:00", dialect=Dialect(timezone="Europe/Berlin"))
    moments = np.array([-1, 0, 119, 120]) + hours * HOUR
    assert factors_at(log.days[0].problem.travel, moments) == [1, 0.5, 0.5, 1]


def test_days_without_dates_need_the_names_of_weekdays():
    table = RUSH | {"weekday": ["Tue"]}
    log = log_of(["08:30"] * 2, table, "08:00-17:00", more={"day": ["Mon", "Tue"]})
    assert [factors_at(day.problem.travel, [0, 60]) for day in log.days] == [[1, 1], [0.5, 1]]
    with pytest.raises(ValueError, match="goes by weekday, but the day"):
        log_of(["08:30"], table, "08:00-17:00")


def test_a_day_s_traffic_is_kept_or_refused_but_never_lost(tmp_path):
    free = courier_day(CourierModel(customers=5))
    day = with_traffic(free, RUSH)
    write_day(day, tmp_path / "day.json")
    assert factors_at(read_day(tmp_path / "day.json").problem.travel, [0, 420]) == [1, 0.5]
    others = free, with_traffic(free, RUSH | {"factor": [0.6]})
    assert fingerprint(day) not in map(fingerprint, others)
    with pytest.raises(ValueError, match="traffic"):
        write_hindsight(day, tmp_path / "day.vrp")
    with pytest.raises(ValueError, match="traffic"):
        Waves([0], day.problem.fleet[:1], day.problem.travel)
