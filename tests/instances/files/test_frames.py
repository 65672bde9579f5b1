"""pandas frames, wherever Polars frames are taken."""

import subprocess
import sys
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from anticipo.instances.files.frames import as_polars
from anticipo.instances.orders import convert_legs, read_orders, with_traffic, write_legs
from anticipo.instances.routing import fit_timing
from anticipo.online.routing import audit, simulate
from anticipo.studies import summarize

pd = pytest.importorskip("pandas")
FLEET = {"vehicles": 1, "depot": (52.5, 13.4), "shift": "08:00-16:00"}


def as_pandas(frame):
    return pd.DataFrame(frame.to_dict(as_series=False))


@pytest.mark.parametrize(
    ("cells", "dtype", "expected"),
    [
        (["007", None], "string", ["007", None]),
        (["a", np.nan], object, ["a", None]),
        (["a", None], "category", ["a", None]),
        ([2**60 + 1, None], "Int64", [2**60 + 1, None]),
        ([7, None], float, [7, None]),
        ([7.5, None], "Float64", [7.5, None]),
        ([True, None], "boolean", [True, None]),
        ([7, "b"], object, ["7", "b"]),
        ([None, None], object, [None, None]),
        (["2026-03-02 09:00", None], "datetime64[s]", [datetime(2026, 3, 2, 9), None]),
        (["90s", None], "timedelta64[ns]", [timedelta(seconds=90), None]),
        (
            ["2026-03-02 09:00", None],
            "datetime64[ns, Europe/Berlin]",
            [datetime(2026, 3, 2, 8, tzinfo=UTC), None],
        ),
        (
            [datetime(2026, 3, 2, 9, tzinfo=timezone(timedelta(hours=5.5))), None],
            None,
            ["2026-03-02T09:00:00+05:30", None],
        ),
    ],
)
def test_a_column_keeps_its_values_and_its_gaps(cells, dtype, expected):
    column = as_polars(pd.DataFrame({"a": pd.Series(cells, dtype=dtype)}))["a"].to_list()
    assert column == expected and type(column[0]) is type(expected[0])


def test_a_log_reads_as_its_file_does_with_an_index_in_parts_or_filtered(root):
    path = root / "examples" / "orders.csv"
    frame = pd.read_csv(path, dtype={"order_id": str}, parse_dates=["placed_at"])
    expected = read_orders(path, **FLEET).days[-1].problem
    parts = [frame[frame.index < 50], frame[frame.index >= 50]]
    for source in (frame, frame.set_index(["placed_at", "order_id"]), parts, frame.iloc[3::1]):
        problem = read_orders(source, **FLEET).days[-1].problem
        assert problem.request_ids == expected.request_ids
        for name in ("x", "y", "reveal", "service"):
            assert problem.requests[name] == pytest.approx(expected.requests[name])


@pytest.mark.parametrize("labels", [["hub", "shop"], [20, 10], None])
def test_a_matrix_is_read_by_its_labels(labels):
    matrix = pd.DataFrame([[0, 7], [9, 0]], labels, labels)
    hub, shop = labels or (0, 1)
    orders, fleet = pd.DataFrame({"placed": [5], "place": [shop]}), pd.DataFrame({"depot": [hub]})
    for durations in (matrix, matrix.iloc[::-1]):
        legs = simulate(read_orders(orders, fleet, durations=durations).days[0].day, "nn").legs
        assert (legs["arrive"] - legs["depart"]).to_list() == [7, 9]


def test_legs_runs_timings_and_traffic_may_be_pandas_frames(tmp_path):
    orders = pl.DataFrame({"placed": ["09:00", "10:00"], "lat": [52.6, 52.4], "lon": [13.3, 13.5]})
    workday = read_orders(orders, **FLEET).days[0]
    run = simulate(workday.day, "nn")
    legs = as_pandas(run.legs)
    assert audit(run.problem, legs, [0, 1]) == [] != audit(run.problem, legs[1:], [0, 1])
    converted = [convert_legs(each, workday)["request", "start"] for each in (legs, run.legs)]
    assert_frame_equal(*converted)
    write_legs(legs, tmp_path / "legs.csv")
    assert pl.read_csv(tmp_path / "legs.csv")["request"].to_list() == [0, 1, None]
    runs = pl.DataFrame({"instance": [*"aabb"], "strategy": [*"xyxy"], "cost": [1, 2, 4, 7]})
    assert_frame_equal(summarize(as_pandas(runs)), summarize(runs))
    drives = pl.DataFrame({"planned_drive": [10] * 12, "drive": [10, 12, 14] * 4})
    assert fit_timing(as_pandas(drives)) == fit_timing(drives)
    traffic = {"from": ["07:00"], "to": ["09:00"], "factor": [0.5]}
    tables = [
        with_traffic(run.problem.travel, each).traffic for each in (pd.DataFrame(traffic), traffic)
    ]
    assert tables[0].tobytes() == tables[1].tobytes()


def test_two_columns_of_one_name_are_refused():
    with pytest.raises(ValueError, match="2 columns are called 'x'"):
        read_orders(pd.DataFrame([[5, 1, 2]], columns=["placed", "x", "x"]), **FLEET)


def test_the_library_imports_neither_pandas_nor_the_report_s_libraries():
    code = "import sys, anticipo.cli.app; print({'pandas', 'pyarrow', 'plotly'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
