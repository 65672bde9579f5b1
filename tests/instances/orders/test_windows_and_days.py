from datetime import date, datetime

import numpy as np
import polars as pl
import pytest

from anticipo.instances.orders import read_orders


def window(log):
    """The first order's window, in hours since the start of its day."""
    request = log.days[0].problem.requests[0]
    return request["opens"] / 60, request["closes"] / 60


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("2-4 PM", (14, 16)),
        ("2:30 - 4:00 p.m.", (14.5, 16)),
        ("11-1pm", (11, 13)),
        ("10-12 PM", (10, 12)),
        ("12-2 PM", (12, 14)),
        ("9-11am", (9, 11)),
        ("9am-5", (9, 17)),
        ("2p-4p", (14, 16)),
        ("10-2 AM", (22, 26)),
        ("13:00-4 PM", (13, 16)),
        ("noon to 3pm", (12, 15)),
        ("9 - noon", (9, 12)),
        ("8pm-midnight", (20, 24)),
        ("9-11", (9, 11)),
        ("9.00-11.30", (9, 11.5)),
        ("0900-1130", (9, 11.5)),
        ("9-12 Uhr", (9, 12)),
        ("9h-12h30", (9, 12.5)),
        ("between 09:00 and 11:00", (9, 11)),
        ("before 12:00", (0, 12)),
        ("after 2pm", (14, np.inf)),
        ("anytime", (0, np.inf)),
        ("20:00-08:00", (20, 32)),
        ("2026-03-02 09:00-11:00", (9, 11)),
        ("2026-03-02 23:00 - 01:00", (23, 25)),
    ],
)
def test_windows_are_read_as_people_write_them(read, cell, hours):
    assert window(read(f"placed,slot,x,y\n2026-03-02 08:30,{cell},1,1\n", shift=None)) == hours


@pytest.mark.filterwarnings("ignore:.*most orders")
@pytest.mark.parametrize("dated", ["", "2026-03-02 "])
@pytest.mark.parametrize(
    ("shift", "placed", "opens", "closes", "hours"),
    [
        (None, "21:30", "", "01:30", (0, 25.5)),
        (None, "00:30", "23:00", "01:00", (0, 1)),
        ("08:00-17:00", "16:00", "", "10:00", (0, 26)),
        ("08:00-17:00", "14:00", "09:00", "11:00", (1, 3)),
        ("08:00-17:00", "09:00", "10:00", "02:00", (2, 18)),
        ("18:00-02:00", "19:00", "09:00", "23:00", (0, 5)),
        ("18:00-02:00", "19:00", "09:00", "01:00", (0, 7)),
        ("18:00-02:00", "19:00", "09:00", "", (0, np.inf)),
        ("18:00-02:00", "19:00", "00:30", "01:30", (6.5, 7.5)),
        ("22:00-06:00", "23:00", "05:00", "15:00", (7, 17)),
    ],
)
def test_a_clock_window_falls_on_the_date_that_is_meant(
    read, dated, shift, placed, opens, closes, hours
):
    text = f"placed,opens,closes,x,y\n{dated}{placed},{opens},{closes},1,1\n"
    assert window(read(text, shift=shift)) == hours


def test_an_order_for_a_window_after_midnight_belongs_to_that_day(read):
    log = read("placed,slot,x,y\n2026-03-02 23:30,00:30-01:30,1,1\n", shift=None)
    assert (log.days[0].date, window(log)) == (date(2026, 3, 3), (0.5, 1.5))


def test_a_date_that_was_stored_as_midnight_is_due_at_the_end_of_its_day(read):
    due = {"placed": [datetime(2026, 3, 2, 9)], "due": [datetime(2026, 3, 2)], "x": 1, "y": 1}
    assert window(read_orders(pl.DataFrame(due), vehicles=1, depot=(0, 0))) == (0, 24)
    serial = read("placed,due,x,y\n46083.375,46083,1,1\n", shift=None, dates="excel")
    assert window(serial) == (0, 24)


def test_orders_that_are_all_placed_at_midnight_are_reported(read):
    with pytest.warns(UserWarning, match="placed at midnight"):
        read("placed,x,y\n2026-03-02 00:00,1,1\n2026-03-03 00:00,1,1\n")


@pytest.mark.parametrize("due_within", [1440, "24 h", "1 day"])
def test_due_within_gives_a_deadline_from_the_time_placed(read, due_within):
    rows = "2026-03-02 09:00,,1,1\n2026-03-02 09:00,10:00,1,1\n2026-03-02 20:00,,1,1\n"
    log = read("placed,due,x,y\n" + rows, due_within=due_within)
    assert [day.problem.requests["closes"].tolist() for day in log.days] == [[1500, 120], [720]]
    assert log.new_day("2026-03-09").request((1, 1), "08:30")["closes"] == 1470


def test_a_new_day_inside_the_log_draws_only_from_earlier_days(read):
    log = read("placed,x,y\n" + "".join(f"2026-03-0{n} 09:00,{n},1\n" for n in (2, 3, 4)))
    day = log.new_day("2026-03-03")
    assert {x for seed in range(20) for x in day.sampler(seed, 0, day.problem.requests)["x"]} == {2}
    assert log.new_day("2026-03-02").sampler is None


@pytest.mark.parametrize("cells", [("Jan 2", "Dec 31"), ("2.1.", "31.12."), ("1/2", "12/31")])
def test_times_without_a_year_keep_their_order_across_new_year(read, cells):
    with pytest.warns(UserWarning, match="no year"):
        log = read("placed,x,y\n" + "".join(f"{cell} 09:30,1,1\n" for cell in cells))
    first, last = (day.date for day in log.days)
    assert (first.month, first.day, (last - first).days) == (12, 31, 2)


def test_a_missing_year_comes_from_the_other_dates(read):
    log = read("placed,due,x,y\n2019-12-31 09:00,Jan 1 10:00,1,1\n")
    assert window(log) == (0, 26)
    assert log.new_day("Jan 2").to_minutes("Jan 2 09:00") == 60


@pytest.mark.parametrize(
    ("listed", "played"),
    [
        ("Apr 1|Mar 30|Mar 31", "Mar 30|Mar 31|Apr 1"),
        ("Thu 1 Jan|Wed 31 Dec", "Wed 31 Dec|Thu 1 Jan"),
        ("4/1|3/31", "3/31|4/1"),
        ("01.04|31.03", "31.03|01.04"),
        ("1 avril|31 mars", "31 mars|1 avril"),
        ("Wed|Tue|Mon", "Mon|Tue|Wed"),
        ("Fri|Sat|Mon", "Fri|Sat|Mon"),
        ("Tuesday|Monday|Friday", "Friday|Monday|Tuesday"),
        ("Mi|Mo|Do|Di", "Mo|Di|Mi|Do"),
        ("Wed 1|Tue 31|Mon 30", "Mon 30|Tue 31|Wed 1"),
        ("Week 2 Mon|Week 1 Fri", "Week 1 Fri|Week 2 Mon"),
        ("Week 2 Day 1|Week 1 Day 10|Week 1 Day 2", "Week 1 Day 2|Week 1 Day 10|Week 2 Day 1"),
        ("day 10|day 9", "day 9|day 10"),
    ],
)
def test_labelled_days_are_played_in_calendar_order(read, listed, played):
    log = read("day,placed,x,y\n" + "".join(f"{day},09:00,1,1\n" for day in listed.split("|")))
    assert [day.name for day in log.days] == played.split("|")


def test_a_stray_label_does_not_disturb_the_order_of_dates(read):
    rows = "Apr 1,09:00,1,1\nMar 30,09:00,1,1\n" * 2 + "tbd,09:00,1,1\n"
    with pytest.warns(UserWarning, match="row 6"):
        assert [day.name for day in read("day,placed,x,y\n" + rows).days] == ["Mar 30", "Apr 1"]


def test_bare_hours_that_may_be_in_the_afternoon_are_refused(read):
    with pytest.raises(ValueError, match="column 'slot'"):
        read("placed,slot,x,y\n08:00,2-4,1,1\n")


def test_days_whose_names_tell_no_order_are_reported(read):
    with pytest.warns(UserWarning, match="from 'rainy' to 'dry'"):
        read("day,placed,x,y\nrainy,09:00,1,1\ndry,09:00,1,1\n")


def test_a_fixed_offset_is_not_carried_past_a_clock_change(read):
    winter = "placed,x,y\n2026-03-02T09:00+01:00,1,1\n"
    assert read(winter).new_day("2026-03-09").to_minutes("2026-03-09T08:00Z") == 60
    for moment in ("2026-04-02T09:00+02:00", "2026-04-02T07:00Z"):
        with pytest.raises(ValueError, match="--timezone"):
            read(winter).new_day("2026-04-02").to_minutes(moment)
        assert read(winter, timezone="Europe/Berlin").new_day("2026-04-02").to_minutes(moment) == 60
    with pytest.warns(UserWarning, match="--timezone"):
        read(winter + "2026-04-02T09:00+01:00,1,1\n")
