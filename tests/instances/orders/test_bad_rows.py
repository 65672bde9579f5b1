import pickle
import warnings

import polars as pl
import pytest

from anticipo.instances.orders import read_orders

HEADER = "id,placed,lat,lon,deadline,demand"
BERLIN = {"depot": "52.5,13.4"}


def table(*others, good=9, at=2):
    """Return `good` orders, with other rows from index `at` on."""
    rows = [f"o{n},2026-03-02 09:{n:02d},52.51,13.41,,1" for n in range(good)]
    return "\n".join([HEADER, *rows[:at], *others, *rows[at:]]) + "\n"


@pytest.mark.parametrize("at", [0, 2, 9])
@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("x,2026-03-02 09:00,,,,1", "lon"),
        ("x,2026-03-02 09:00,0,0,,1", "lat"),
        ("x,2026-03-02 09:00,152.5,13.4,,1", "lat"),
        ("x,2026-03-02 09:00,unknown,13.4,,1", "lat"),
        ("x,soon,52.5,13.4,,1", "placed"),
        ("x,,52.5,13.4,,1", "placed"),
        ("x,12,52.5,13.4,,1", "placed"),
        ("x,09:00,52.5,13.4,,1", "placed"),
        ("x,2026-02-30 09:00,52.5,13.4,,1", "placed"),
        ("x,1970-01-01 00:00,52.5,13.4,,1", "placed"),
        ("x,2026-03-02 09:00,52.5,13.4,#N/A,1", "deadline"),
        ("x,2026-03-02 09:00,52.5,13.4,tbd,1", "deadline"),
        ("x,2026-03-02 09:00,52.5,13.4,,-1", "demand"),
        ("#REF!,2026-03-02 09:00,52.5,13.4,,1", "id"),
    ],
)
def test_a_row_that_cannot_be_used_is_left_out_or_with_strict_refused(read, row, column, at):
    with pytest.warns(UserWarning, match=rf"1 row of 10: row {at + 2} \(column '{column}'") as said:
        log = read(table(row, at=at), **BERLIN)
    assert len(said) == 1
    (day,) = log.days
    assert day.problem.ids == tuple(f"o{n}" for n in range(9))
    assert day.problem.requests["reveal"].tolist() == list(range(60, 69))
    assert log.skipped.drop("cause").rows() == [(at + 2, *(c or None for c in row.split(",")))]
    with pytest.raises(ValueError, match=f"row {at + 2}, column '{column}'") as refusal:
        read(table(row, at=at), **BERLIN, strict=True)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_one_warning_covers_every_cause(read):
    bad = ["a,soon,52.5,13.4,,1", "b,2026-03-02 09:00,,,,1", "c,later,52.5,13.4,,1"]
    with pytest.warns(UserWarning, match=r"3 rows of 15: rows 4, 6 .*; row 5 ") as said:
        log = read(table(*bad, good=12), **BERLIN)
    assert len(said) == 1
    assert log.skipped["cause"][2] == "column 'placed': 'later' is not a date or time"
    assert "3 rows left out" in log.description


def test_more_than_a_fifth_of_bad_rows_is_refused(read):
    with pytest.raises(ValueError, match=r"row 4.*3 of 14 rows.*more than a fifth"):
        read(table(*["a,soon,52.5,13.4,,1"] * 3, good=11), **BERLIN)


def test_a_question_for_the_user_is_not_settled_by_leaving_the_row_out(read):
    with pytest.raises(ValueError, match="--dates"):
        read(table("x,03/02/2026 09:00,52.5,13.4,,1"), **BERLIN)


def test_orders_without_ids_keep_the_number_of_their_row():
    orders = pl.DataFrame({"placed": range(5), "x": [1, None, 1, 1, 1], "y": 1, "row": 7})
    with pytest.warns(UserWarning, match="row 2"):
        log = read_orders(orders, vehicles=1, depot=(0, 0))
    assert log.days[0].problem.ids == (0, 2, 3, 4)
    assert log.skipped.select("row", "row_").rows() == [(2, 7)]


def test_a_stray_number_does_not_hide_unix_times(read):
    with pytest.warns(UserWarning, match="row 6"):
        log = read("placed,x,y\n" + "1773412200,1,1\n" * 4 + "0,1,1\n")
    assert [day.name for day in log.days] == ["2026-03-13"]


def test_a_place_that_the_matrix_lacks_is_left_out(read):
    with pytest.warns(UserWarning, match="row 6.*not a label"):
        log = read("placed,place\n" + "09:00,1\n" * 4 + "09:00,7\n", durations=[[0, 1], [1, 0]])
    assert len(log.days[0].problem.requests) == 4


@pytest.mark.parametrize(
    ("row", "at"), [("Subtotal,,,,,2", 2), ("Total for Monday,,105,27,,2", 2), (",,,,,2", 2)]
)
def test_a_row_of_totals_is_skipped_even_in_a_short_or_strict_table(read, row, at):
    with pytest.warns(UserWarning, match="row 4 .a row of totals"):
        log = read(table(row, good=2, at=at), **BERLIN, strict=True)
    assert log.days[0].problem.ids == ("o0", "o1")


def test_a_customer_may_be_called_total(read):
    with warnings.catch_warnings(action="error"):
        log = read(table("Total,2026-03-02 09:00,52.5,13.4,,1"), **BERLIN)
    assert "Total" in log.days[0].problem.ids


def test_the_new_york_log_is_read_as_published(data):
    fleet = {"vehicles": 6, "depot": "40.73,-73.92", "shift": "08:00-18:00"}
    with pytest.warns(UserWarning, match="46 rows of 3,922"):
        log = read_orders(data / "logs" / "nyc-311.csv", **fleet, due_within=1440)
    assert sum(len(day.problem.requests) for day in log.days) == 3922 - 46
