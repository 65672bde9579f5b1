from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
import pytest

from anticipo.instances.orders import Units, read_orders


def orders(*rows, header="placed"):
    return f"x;y;{header}\n" + "".join(f"1;1;{row}\n" for row in rows)


def reveals(log):
    return {day.name: day.problem.requests["reveal"].tolist() for day in log.days}


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-13T14:30:00.000",
        "2026/3/13 14:30",
        "13.03.2026 14:30",
        "13.03.26 14.30",
        "13/03/2026, 14:30",
        "13-03-2026 14h30",
        "3/13/26 2:30 PM",
        "13-Mar-2026 2:30pm",
        "Friday, March 13th, 2026 at 2:30 p.m.",
        "Fri, 13 Mar 2026 14:30:00 +0100",
        "2026-03-13T14:30:00-05:00",
        "2026-03-13 14:30:00 UTC",
        "20260313T143000Z",
        "2026年3月13日 14:30",
        "1773412200",
        "1773412200000",
    ],
)
def test_spellings_of_a_timestamp_give_the_same_time(read, cell):
    assert reveals(read(orders(cell))) == {"2026-03-13": [390]}


def test_an_ambiguous_date_is_settled_by_another_row_or_the_option(read):
    with pytest.raises(ValueError, match=r"row 2, column 'placed'.*--dates day-first"):
        read(orders("03/04/2026 09:00"))
    assert read(orders("03/04/2026 09:00"), dates="day-first").days[0].name == "2026-04-03"
    assert read(orders("03/04/2026 09:00"), dates="month-first").days[0].name == "2026-03-04"
    assert read(orders("03/04/2026 09:00", "13/04/2026 09:00")).days[0].name == "2026-04-03"
    with pytest.raises(ValueError, match=r"row 3.*day-first"):
        read(orders("13/04/2026 09:00", "04/14/2026 09:00"))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("2026-03-02", "no time of day"), ("0930", "without its colon"), ("13:30 pm", "time of day")],
)
def test_what_only_resembles_a_time_is_refused(read, cell, cause):
    with pytest.raises(ValueError, match=cause):
        read(orders(cell))


def test_serial_numbers_of_a_spreadsheet_need_the_option(read):
    text = orders("46094.6041666667;0.75", header="placed;closes")
    with pytest.raises(ValueError, match="--dates excel"):
        read(text)
    (day,) = read(text, dates="excel").days
    assert day.name == "2026-03-13"
    assert day.problem.requests[["reveal", "closes"]].tolist() == [(390, 600)]


def test_numbers_keep_their_unit_and_origin(read):
    text = orders("-5;2147483647", "4200;9223372036854775807", "3660;7200", header="placed;closes")
    (day,) = read(text, shift="3600-36000", units=Units(time="s")).days
    times = day.problem.requests[["reveal", "closes"]].tolist()
    assert times == [(0, np.inf), (10, np.inf), (1, 60)]
    assert (day.to_minutes(4200), day.from_minutes(10)) == (10, 4200)


def test_clock_times_may_cross_midnight(read):
    text = orders("21:00;23:00;01:00", "1:30 am;;05:00", header="placed;opens;closes")
    (day,) = read(text, shift="22:00-06:00").days
    times = day.problem.requests[["reveal", "opens", "closes"]].tolist()
    assert times == [(0, 60, 180), (210, 0, 420)]
    assert (day.problem.fleet["closes"][0], day.from_minutes(210)) == (480, time(1, 30))


def test_a_window_may_end_past_midnight(read):
    log = read(orders("2026-03-02 20:00;23:00-01:00", header="placed;slot"), shift="16:00-24:00")
    assert log.days[0].problem.requests[["opens", "closes"]].tolist() == [(420, 540)]


def test_a_night_shift_is_one_working_day(read):
    log = read(
        orders("2026-03-02 23:00", "2026-03-03 05:00", "2026-03-03 21:00"), shift="22:00-06:00"
    )
    assert reveals(log) == {"2026-03-02": [60, 420], "2026-03-03": [0]}
    assert log.new_day(datetime(2026, 3, 10, 1)).name == "2026-03-09"


@pytest.mark.parametrize(
    ("evening", "morning", "reveal", "length"),
    [("2026-03-28", "2026-03-29", 300, 420), ("2026-10-24", "2026-10-25", 420, 540)],
)
def test_a_shift_may_cross_a_clock_change(read, evening, morning, reveal, length):
    log = read(orders(f"{morning} 04:00"), shift="22:00-06:00", timezone="Europe/Berlin")
    assert reveals(log) == {evening: [reveal]}
    assert log.days[0].problem.fleet["closes"][0] == length
    moment = datetime.fromisoformat(f"{morning} 04:00").replace(tzinfo=ZoneInfo("Europe/Berlin"))
    assert log.days[0].from_minutes(reveal) == moment
    assert log.days[0].to_minutes(moment.astimezone(UTC)) == reveal


def test_times_that_a_clock_change_skips_or_repeats_are_named(read):
    night = {"shift": "22:00-06:00", "timezone": "Europe/Berlin"}
    with pytest.raises(ValueError, match=r"row 2.*skipped by a clock change"):
        read(orders("2026-03-29 02:30"), **night)
    with pytest.warns(UserWarning, match="row 2"):
        log = read(orders("2026-10-25 02:30", "2026-10-25 02:30+01:00"), **night)
    assert reveals(log) == {"2026-10-24": [270, 330]}


def test_offsets_that_differ_need_the_zone_of_the_shift(read):
    text = orders("2026-03-27T09:00+01:00", "2026-03-30T09:00+02:00")
    with pytest.raises(ValueError, match=r"row 3.*--timezone"):
        read(text)
    assert reveals(read(text, timezone="Europe/Berlin")) == {"2026-03-27": [60], "2026-03-30": [60]}


def test_a_frame_brings_its_own_zone():
    placed = datetime(2026, 7, 1, 9, tzinfo=ZoneInfo("Asia/Kolkata"))
    frame = pl.DataFrame({"placed": [placed], "x": 1, "y": 1})
    log = read_orders(frame, vehicles=1, depot=(0, 0), shift=(time(8), time(17)))
    assert reveals(log) == {"2026-07-01": [60]}


def test_no_order_outside_the_shift_is_dropped(read):
    text = orders(
        "2026-03-06 18:00;;",  # Friday evening waits for Monday
        "2026-03-06 18:00;;2026-03-06 19:00",  # cannot wait
        "2026-03-06 10:00;2026-03-09 09:00;2026-03-09",  # booked ahead
        "2026-03-09 06:00;;07:00",  # closes before the shift
        header="placed;opens;closes",
    )
    log = read(text)
    assert {day.name: day.problem.ids for day in log.days} == {
        "2026-03-06": (1,),
        "2026-03-09": (0, 2, 3),
    }
    waiting, booked, closed = log.days[1].problem.requests[["reveal", "opens", "closes"]].tolist()
    assert (waiting, booked) == ((0, 0, np.inf), (0, 60, 960))
    assert closed[0] > closed[2]
    assert "1 carried over" in log.description
    assert "2 impossible" in log.description


def test_a_delivery_date_names_the_working_day(read):
    text = orders("2026-03-02 10:00;2026-03-04", header="placed;delivery date")
    assert reveals(read(text)) == {"2026-03-04": [0]}


def test_days_may_be_labels_and_ids_may_restart_on_each(read):
    log = read(orders("Mon;1;09:00", "Tue;1;10:00", "Mon;2;11:00", header="day;id;time"))
    assert reveals(log) == {"Mon": [60, 180], "Tue": [120]}
