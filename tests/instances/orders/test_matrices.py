import json
import warnings
from datetime import timedelta

import numpy as np
import polars as pl
import pytest

from anticipo.instances.orders import Dialect
from anticipo.instances.orders.matrices.sources import read_matrices
from anticipo.instances.routing import matrix_travel
from workbook_files import sheet_of, xlsx

INF = np.inf
BLOCKED = [[0, 1500, 1700], [1600, 0, INF], [1900, 1800, 0]]
SYMMETRIC = [[0, 10, 15, 20], [10, 0, 35, 25], [15, 35, 0, 30], [20, 25, 30, 0]]
PAIRS = [(a, b) for a in range(3) for b in range(3) if a != b]


@pytest.fixture
def matrices(tmp_path):
    def read(source, kind="duration"):
        if isinstance(source, str | bytes):
            content = source.encode() if isinstance(source, str) else source
            (source := tmp_path / "m").write_bytes(content)
        return read_matrices(source, kind, Dialect())

    return read


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def layouts(mark):
    """The same matrix in each layout, with `mark` from place 1 to 2."""
    rows = [[mark if entry == INF else entry for entry in row] for row in BLOCKED]
    labelled = [["", *"abc"], *([label, *row] for label, row in zip("abc", rows, strict=True))]
    pairs = [{"from": a, "to": b, "duration": rows[a][b]} for a, b in PAIRS]
    yield as_csv(rows)
    yield as_csv(labelled)
    yield as_csv([pairs[0], *(pair.values() for pair in pairs)])
    yield json.dumps(pairs)
    if not isinstance(mark, str):
        yield from (rows, np.array(rows), json.dumps(rows), json.dumps({"durations": rows}))
        yield pl.DataFrame(np.array(rows, float), list("abc"), orient="row")
        yield {a: dict(zip("abc", row, strict=True)) for a, row in zip("abc", rows, strict=True)}


@pytest.mark.parametrize(
    "mark",
    [-1, -9999, -(2**31), 9999, 999999, 1e9, 65535, np.nan, -INF, "", "X", "-", "No route", "∞"],
)
def test_each_mark_means_no_road_in_each_layout(matrices, mark):
    for source in layouts(mark):
        assert matrices(source)["duration"].values.tolist() == BLOCKED, source


def test_a_masked_entry_is_no_road():
    masked = np.ma.masked_equal([[0, 7], [3, 0]], 7)
    assert matrix_travel(masked).duration.tolist() == [[0, INF], [3, 0]]


def test_nines_among_roads_of_their_size_are_a_road(matrices):
    assert matrices([[0, 9999], [9000, 0]])["duration"].values[0, 1] == 9999


@pytest.mark.parametrize("sentinel", [9999, 999999, 123456789])
def test_a_sentinel_does_not_make_a_negative_entry_noise(matrices, sentinel):
    rows = [[0, 15, sentinel], [sentinel, 0, -3], [sentinel, sentinel, 0]]
    with pytest.raises(ValueError, match="from place 1 to 2 is -3"):
        matrix_travel(rows)
    with pytest.raises(ValueError, match="row 2, column '3': '-3' must be at least 0"):
        matrices(as_csv(rows))


def test_a_failed_lookup_is_no_road_with_a_warning_and_other_errors_are_refused(matrices):
    def book(error):
        return xlsx(sheet_of([[None, "a", "b"], ["a", "#DIV/0!", 5], ["b", error, "#N/A"]]))

    with pytest.warns(UserWarning, match="row 3, column 'a': #N/A is read as no road$"):
        assert matrices(book("#N/A"))["duration"].values.tolist() == [[0, 5], [INF, 0]]
    with pytest.raises(ValueError, match="row 3, column 'a': '#REF!'"):
        matrices(book("#REF!"))


def test_time_cells_are_durations(matrices):
    rows = [[None, "a", "b"], ["a", 0, timedelta(minutes=5)], ["b", timedelta(hours=25), 0]]
    matrix = matrices(xlsx(sheet_of(rows)))["duration"]
    assert (matrix.values.tolist(), matrix.unit) == ([[0, 300], [90000, 0]], "s")
    with pytest.raises(ValueError, match="'7' has no unit"):
        matrices(",a,b\na,0,0:05:00\nb,7,0\n")


@pytest.mark.filterwarnings("ignore:.*if they are labels")
@pytest.mark.parametrize(
    "text",
    [
        ",10,15,20\n10,,35,25\n15,35,,30\n20,25,30,\n",
        "Minutes\n\n-;10;15;20\n10;-;35;25\n15;35;-;30\n20;25;30;-\n",
        "NaN,10,15,20\n10,NaN,35,25\n15,35,NaN,30\n20,25,30,NaN\n",
        ",10,15,20\n,,35,25\n,,,30\n,,,\n",
        ",,,\n10,,,\n15,35,,\n20,25,30,\n",
        "0\n10,0\n15,35,0\n20,25,30,0\n",
        " 0.0e0  10 15 20\n10 0 35 25 \n15 35 0 30\n20 25 30 0\n",
        "from,to,time\n0,1,10\n0,2,15\n0,3,20\n1,2,35\n1,3,25\n2,3,30\n",
    ],
)
def test_a_symmetric_matrix_may_leave_out_its_diagonal_or_a_triangle(matrices, text):
    assert matrices(text)["duration"].values.tolist() == SYMMETRIC


@pytest.mark.parametrize("labels", [(0, 1, 2), (1, 2, 3), (17, 4, 60), (1001, 1005, 1002)])
def test_numbers_that_are_unlike_roads_label_a_matrix_with_an_empty_diagonal(matrices, labels):
    rows = zip(labels, (["", 5, 6], [5, "", 7], [6, 7, ""]), strict=True)
    with warnings.catch_warnings(action="error"):
        matrix = matrices(as_csv([["", *labels], *([n, *row] for n, row in rows)]))["duration"]
    assert (matrix.labels, matrix.values[1].tolist()) == (list(map(str, labels)), [5, 0, 7])


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("code,start_factory_id,end_factory_id,time,distance", (None, None)),
        ("Name,OriginID,DestinationID,Total_Minutes,Total_Kilometers", ("min", "km")),
        ("note,SRC,DST,travel_time_s,dist_m", ("s", "m")),
        ("note,From Location,To Location,Drive time (hours),Miles", ("h", "mi")),
        ("note,node1,node2,seconds,length", ("s", None)),
        ("note,i,j,duration,km", (None, "km")),
    ],
)
def test_a_list_of_pairs_may_have_any_usual_titles(matrices, header, units):
    rows = as_csv([f"r{a}{b}", a, b, 10 * a + b, a + 20 * b] for a, b in PAIRS)
    read = matrices(f"{header}\n{rows}")
    assert (read["duration"].values[2, 1], read["distance"].values[2, 1]) == (21, 22)
    assert (read["duration"].unit, read["distance"].unit) == units


def test_titles_and_not_their_order_give_the_direction(matrices):
    text = "to_lat,to_stop,from_lat,from_stop,time_ms\n1,b,2,a,3000\n2,a,1,b,4000\n"
    matrix = matrices(text)["duration"]
    assert (matrix.labels, matrix.values.tolist(), matrix.unit) == (
        list("ab"),
        [[0, 3], [4, 0]],
        "s",
    )


def test_places_called_start_and_end_do_not_make_a_list(matrices):
    for text in ("Start,End,Time\n0,5,6\n5,0,6\n6,6,0\n", ",Start,End\nStart,0,5\nEnd,5,0\n"):
        assert matrices(text)["duration"].labels[:2] == ["Start", "End"]


def test_two_measures_of_time_are_not_chosen_between(matrices):
    with pytest.raises(ValueError, match="could each be the duration"):
        matrices("from,to,car_time,bike_time\na,b,1,2\nb,a,1,2\n")


def test_a_column_without_entries_is_not_taken_for_something_else(matrices):
    assert matrices("0,5,\n6,0,\n7,8,\n")["duration"].values[:, 2].tolist() == [INF, INF, 0]
    assert list(matrices("from,to,time,km\na,b,1,\nb,a,2,\n")) == ["duration"]
    with pytest.raises(ValueError, match="'time' is empty"):
        matrices("from,to,time,km\na,b,,1\nb,a,,2\n")


def test_a_word_in_the_first_row_of_a_bare_matrix_is_named(matrices):
    with pytest.raises(ValueError, match="row 1, column '2': 'far' is not a number"):
        matrices("0,far,6\n5,0,7\n6,7,0\n")


def test_the_freight_routes_are_read_as_published(matrices, data):
    path = data / "logs" / "freight" / "route_info.csv"
    read, routes = matrices(path), pl.read_csv(path)
    for _, start, end, kilometres, seconds in routes.gather_every(997).rows():
        at = tuple(map(read["duration"].labels.index, (start, end)))
        assert (read["distance"].values[at], read["duration"].values[at]) == (kilometres, seconds)
