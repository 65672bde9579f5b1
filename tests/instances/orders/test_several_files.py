from datetime import date

import polars as pl
import pytest

from anticipo.instances.orders import read_orders

FLEET = {"vehicles": 1, "depot": (0, 0), "shift": "08:00-17:00"}
DAY = "id,placed,x,y\n" + "".join(f"{n},09:0{n},{n},1\n" for n in range(5))


def test_each_file_without_dates_is_a_day_in_the_order_of_their_names(saved):
    other = "Y;X;Placed;ID;note\n1;2,5;10:00;0;fragile\n"
    log = read_orders([saved(other, "day10.csv"), saved(DAY, "day2.csv")], **FLEET)
    assert [(day.name, len(day.problem.ids)) for day in log.days] == [("day2", 5), ("day10", 1)]
    assert log.days[1].problem.requests[["x", "reveal"]].tolist() == [(2.5, 120)]
    assert [day.sampler is None for day in log.days] == [True, False]


def test_dates_come_from_the_files_names_unless_the_orders_have_them(saved):
    log = read_orders([saved(DAY, "o_20260303.csv"), saved(DAY, "o_2026-03-02.csv")], **FLEET)
    assert [day.date for day in log.days] == [date(2026, 3, 2), date(2026, 3, 3)]
    frames = [
        pl.DataFrame({"id": 1, "placed": [f"2026-03-0{day} 09:00"], "x": x, "y": 1})
        for day, x in ((5, 1), (4, 1.5))
    ]
    log = read_orders(frames, **FLEET)
    assert [(day.date.day, day.problem.requests["x"][0]) for day in log.days] == [(4, 1.5), (5, 1)]


def test_a_bad_row_and_a_row_of_totals_are_named_with_their_own_file(saved):
    paths = [saved(DAY + "Total,,10,\n", "1.csv"), saved(DAY.replace("09:01", "soon"), "2.csv")]
    with pytest.warns(UserWarning, match=r"left out 2 rows.*row 3 of .*2\.csv") as caught:
        log = read_orders(paths, **FLEET)
    assert len(caught) == 1
    assert log.skipped["file", "row"].rows() == [(str(paths[0]), 7), (str(paths[1]), 3)]
    with pytest.raises(ValueError, match=r"2\.csv, row 3, column 'placed'"):
        read_orders(paths, **FLEET, strict=True)


def test_files_that_do_not_belong_together_are_refused(saved):
    one = saved("placed,x,y,service (s)\n09:00,1,1,60\n", "1.csv")
    two = saved("placed,x,y,duration\n09:00,1,1,1\n", "2.csv")
    for paths, cause in (
        ([one, two], r"2\.csv: there is no column 'service \(s\)'"),
        ([one, one], "given 2 times"),
        ([], "at least one file"),
    ):
        with pytest.raises(ValueError, match=cause):
            read_orders(paths, **FLEET)
