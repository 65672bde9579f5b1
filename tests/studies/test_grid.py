import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from grid_cases import BUDGET, DAYS, broken, consensus_that_kills_one_worker, deadly, outcomes

from anticipo.instances.packets import packet_suite
from anticipo.instances.routing import (
    CourierModel,
    Day,
    PairModel,
    SameDayModel,
    make_fleet,
    pair_day,
    same_day,
)
from anticipo.online import packets, routing
from anticipo.online.routing import Policy
from anticipo.strategies.routing import consensus, local_optimization
from anticipo.studies import run_grid
from anticipo.studies.cluster import dask_executor


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


@pytest.fixture
def threads():
    with Counting(1) as executor:
        yield executor


@pytest.fixture(scope="module")
def expected():
    with ThreadPoolExecutor(1) as executor:
        return outcomes(run_grid(DAYS, ["nn", "c"], [BUDGET], [0, 1], executor=executor).runs)


def test_each_row_is_the_run_that_simulate_makes(threads):
    budgets = [BUDGET, replace(BUDGET, scenarios=1)]
    runs, summary = run_grid(DAYS, ["c", "hindsight"], budgets, [4], executor=threads)
    assert runs.height == 12
    for row in runs.iter_rows(named=True):
        budget = budgets[row["budget"].startswith("1x10")]
        run = routing.simulate(DAYS[row["instance"]], row["strategy"], budget, seed=4)
        assert (row["rejected"], row["distance"]) == (len(run.rejected), run.distance)
    assert summary.filter(metric="distance")["pairs"].to_list() == [3] * 4


def test_days_with_goods_and_costs_go_to_a_worker_and_are_resumed(threads, tmp_path):
    def days(fixed_cost):
        problem, sampler = same_day(SameDayModel(6))
        fleet = make_fleet(1, 10, 10, closes=600, fixed_cost=fixed_cost)
        return {
            "pairs": pair_day(PairModel(4)),
            "priced": Day(replace(problem, fleet=fleet), sampler),
        }

    runs, summary = run_grid(days(50), ["c"], [BUDGET], folder=tmp_path, workers=1)
    assert runs["distance"][0] == routing.simulate(days(50)["pairs"], "c", BUDGET).distance
    assert (runs["cost"] - runs["distance"]).to_list() == [None, pytest.approx(50)]
    assert "cost" in summary["metric"]
    assert run_grid(days(50), ["c"], [BUDGET], folder=tmp_path, executor=threads).runs.equals(runs)
    assert threads.submitted == 0
    with pytest.raises(ValueError, match="instances changed"):
        run_grid(days(51), ["c"], [BUDGET], folder=tmp_path, executor=threads)


def test_packet_rows_are_the_runs_that_simulate_makes(threads):
    def lightest(state, pool):
        return int(state.waiting.reshape(7, -1).any(axis=1).nonzero()[0][-1])

    suite = packet_suite(2, 100)
    runs, _ = run_grid(suite, ["c", lightest], [2, 5], [3], executor=threads)
    assert runs["loss"].to_list() == [
        packets.simulate(*instance, strategy, optimizations=budget, seed=3).loss
        for instance in suite.values()
        for budget in (2, 5)
        for strategy in ("c", lightest)
    ]


def test_a_function_that_no_process_could_import_sees_the_same_futures():
    runs, _ = run_grid(DAYS, ["c", lambda state, pool: consensus(state, pool)], [BUDGET])
    assert runs["distance"][::2].to_list() == runs["distance"][1::2].to_list()


def test_local_workers_give_the_same_results_though_one_is_killed(expected, tmp_path):
    killer = consensus_that_kills_one_worker(tmp_path / "killed")
    assert outcomes(run_grid(DAYS, ["nn", killer], [BUDGET], [0, 1], workers=2).runs) == expected
    assert (tmp_path / "killed").exists()


def test_dask_gives_the_same_results_though_a_worker_is_killed(expected, tmp_path):
    distributed = pytest.importorskip("distributed")
    killer = consensus_that_kills_one_worker(tmp_path / "killed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        dask_executor(cluster.scheduler_address) as executor,
    ):
        runs, _ = run_grid(DAYS, ["nn", killer], [BUDGET], [0, 1], executor=executor)
    assert outcomes(runs) == expected
    assert (tmp_path / "killed").exists()


def test_a_run_that_kills_every_worker_fails_alone():
    day = {"day": next(iter(DAYS.values()))}
    with pytest.warns(UserWarning, match="1 of 2 runs failed"):
        runs, _ = run_grid(day, [deadly, "nn"], [BUDGET], workers=1)
    assert runs["error"].to_list() == ["RuntimeError: two workers died during this run", None]


def test_a_script_without_a_main_guard_is_told_so(tmp_path):
    (tmp_path / "script.py").write_text(
        "from anticipo.instances.routing import courier_suite\n"
        "from anticipo.studies import run_grid\n"
        "run_grid(courier_suite([0.5], 1), ['nn'], workers=1)\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.returncode == 1
    assert "if __name__ == '__main__'" in done.stderr.splitlines()[-1]


def test_failed_runs_are_reported_and_tried_again(threads, tmp_path):
    for submitted in (6, 9):
        with pytest.warns(UserWarning, match="3 of 6 runs failed, first broken on .*: no luck"):
            runs, summary = run_grid(
                DAYS, ["nn", broken], [BUDGET], folder=tmp_path, executor=threads
            )
        assert threads.submitted == submitted
    assert runs["error"].to_list() == [None, "ZeroDivisionError: no luck"] * 3
    assert set(summary["strategy"]) == {"nearest_neighbor"}


def test_a_grid_in_which_every_run_fails_has_an_empty_summary(threads):
    with pytest.warns(UserWarning, match="3 of 3"):
        assert run_grid(DAYS, [broken], [BUDGET], executor=threads).summary.is_empty()


def test_an_interrupted_grid_resumes(expected, threads, tmp_path):
    def interrupt(done, total, seconds_left):
        assert (total, seconds_left is None) == (12, done < 2)
        if done == 5:
            raise KeyboardInterrupt

    grid = DAYS, ["nn", "c"], [BUDGET], [0, 1]
    with pytest.raises(KeyboardInterrupt):
        run_grid(*grid, folder=tmp_path, executor=threads, progress=interrupt)
    assert outcomes(run_grid(*grid, folder=tmp_path, executor=threads).runs) == expected
    assert threads.submitted == 12 + 7


OTHER_SAMPLER = {name: Day(day.problem, CourierModel(11)) for name, day in DAYS.items()}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("instances", OTHER_SAMPLER),
        ("strategies", [Policy("mine", local_optimization)]),
        ("budgets", [replace(BUDGET, renewed=1)]),
        ("seeds", [1]),
    ],
)
def test_a_folder_with_other_settings_is_refused(threads, tmp_path, name, value):
    grid = {"instances": DAYS, "strategies": [Policy("mine", consensus)], "budgets": [BUDGET]}
    run_grid(**grid, folder=tmp_path, executor=threads)
    with pytest.raises(ValueError, match=f"other settings .the {name} changed"):
        run_grid(**grid | {name: value}, folder=tmp_path, executor=threads)


def test_a_damaged_newer_or_foreign_folder_is_refused(threads, tmp_path):
    def run():
        return run_grid(DAYS, ["nn"], folder=tmp_path, executor=threads)

    run()
    saved, settings = tmp_path / "finished" / "000001.json", tmp_path / "settings.json"
    saved.write_text(json.dumps(json.loads(saved.read_text()) | {"distance": 1.0}))
    with pytest.raises(ValueError, match=r"000001\.json is damaged"):
        run()
    settings.write_text(json.dumps(json.loads(settings.read_text()) | {"version": 2}))
    with pytest.raises(ValueError, match="version 2 is newer"):
        run()
    settings.unlink()
    with pytest.raises(ValueError, match="is not empty"):
        run()


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        (([*DAYS.values()], ["c"]), "a dict from names"),
        (({"a": 1}, ["c"]), "instance 'a' must be"),
        ((DAYS, "c"), "strategies must list"),
        ((DAYS, ["c", "consensus"]), "the same run twice"),
        ((DAYS, ["c", "psychic"]), "unknown strategy"),
        ((DAYS, ["c"], [100]), "must be a Budget"),
        ((DAYS, ["c"], None, [-1]), "a seed must be"),
    ],
)
def test_a_bad_grid_is_refused_before_it_starts(tmp_path, grid, cause):
    with pytest.raises(ValueError, match=cause):
        run_grid(*grid, folder=tmp_path / "results")
    assert not list(tmp_path.iterdir())
