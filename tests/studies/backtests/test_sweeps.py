from concurrent.futures import ThreadPoolExecutor

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from anticipo.instances.orders import read_orders
from anticipo.instances.routing import Timing
from anticipo.online.routing import Budget, Policy
from anticipo.studies import backtest, sweep_fleet
from anticipo.studies.backtests.sweeps import advice
from anticipo.studies.cluster import dask_executor

QUICK = Budget(2, 5, start_scenarios=2, start_iterations=5, repair_iterations=20)
# Three orders a day, far apart and due at once, so that each needs a vehicle of its own.
ORDERS = pl.DataFrame(
    [(f"2026-03-0{day} 09:00", x, y) for day in (2, 3) for x, y in ((20, 0), (-20, 0), (0, 20))],
    ["placed", "x", "y"],
    orient="row",
)


def read(vehicles, due_within=30):
    given = {"depot": (0, 0), "speed": 60, "shift": "08:00-09:50", "due_within": due_within}
    return read_orders(ORDERS, vehicles=vehicles, **given)


def sweep(log, *arguments, **options):
    with ThreadPoolExecutor(1) as executor:
        return sweep_fleet(log, *arguments, executor=executor, **options)


@pytest.mark.parametrize("options", [{}, {"carry_over": True}, {"timing": Timing(0.1), "seed": 3}])
def test_each_size_is_the_backtest_of_that_fleet(options):
    results = sweep(read(3, 2000), [2, 1], ["nn", "best"], QUICK, **options).backtests
    assert list(results) == [2, 1]
    for size, result in results.items():
        alone = backtest(read(size, 2000), ["nn", "best"], QUICK, threads=1, **options)
        for ours, theirs in zip(result, alone, strict=True):
            assert_frame_equal(*(each.drop("seconds", strict=False) for each in (ours, theirs)))


def test_the_smallest_fleet_that_serves_nearly_all_is_enough():
    result = sweep(read(4), [1, 2, 3, 4], ["lo"], QUICK)
    assert result.totals["vehicles", "served"].rows() == [(1, 2), (2, 4), (3, 6), (4, 6)]
    assert result.enough == {"local_optimization": 3}
    assert "100.0%" in advice(result, {}) and "try" not in advice(result, {})
    assert "try more" in advice(sweep(read(2), [1, 2], ["lo"], QUICK), {})
    assert "<td>66.7</td>" in result._repr_html_()


def test_a_sweep_resumes_and_refuses_the_folder_of_other_settings(tmp_path):
    log, done = read(2), []
    first = sweep(log, [1, 2], ["nn"], folder=tmp_path)
    (tmp_path / "finished" / "000002.json").unlink()
    again = sweep(log, [1, 2], ["nn"], folder=tmp_path, progress=lambda n, *_: done.append(n))
    assert done == [3, 4]
    assert_frame_equal(first.backtests[2].legs, again.backtests[2].legs)
    runs = pl.read_csv(tmp_path / "runs.csv")
    assert runs["served"].to_list() == [1, 1, 2, 2] and "_frames" not in runs
    for other, options in ((read(2, 40), {}), (log, {"timing": Timing(0.1)}), (log, {"seed": 1})):
        with pytest.raises(ValueError, match="other settings"):
            sweep(other, [1, 2], ["nn"], folder=tmp_path, **options)


def test_a_sweep_runs_on_dask():
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **loopback) as cluster,
        dask_executor(cluster.scheduler_address) as executor,
    ):
        result = sweep_fleet(read(2), [1, 2], ["nn"], executor=executor)
    assert result.totals["served"].to_list() == [2, 4]


def test_selective_joins_the_usual_strategies_only_where_best_rejects(tmp_path):
    usual = ["nearest_neighbor", "local_optimization", "best", "hindsight"]
    options = {"budget": QUICK, "last": 1}

    def names(result):
        return result.totals["strategy"].to_list()

    assert names(backtest(read(1), **options)) == [*usual, "selective"]
    assert names(backtest(read(3), **options)) == usual
    assert names(backtest(read(1), ("nn", "lo", "best", "hindsight"), **options)) == usual
    for _ in ("new", "resumed"):
        swept = sweep(read(3), [3, 1], **options, folder=tmp_path)
        assert names(swept) == [*usual, "selective"] * 2


def test_a_failed_run_fails_the_sweep():
    broken = Policy("broken", lambda state, pool: 1 / 0, anticipates=False)
    with (
        pytest.warns(match="ZeroDivisionError"),
        pytest.raises(ValueError, match="lacks 2 of its 4"),
    ):
        sweep(read(1), [1], ["nn", broken], QUICK)


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [(2, "must list"), ([], "must list"), ([1, 1], "twice"), ([1, 3], "has 2"), ([-1], "whole")],
)
def test_bad_sizes_are_refused(sizes, cause):
    with pytest.raises(ValueError, match=cause):
        sweep_fleet(read(2), sizes)
