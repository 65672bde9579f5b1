"""Losing or stopping the executor in the middle of a grid."""

import _thread
import logging
import threading
import time
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor

import pytest

from anticipo.instances.packets import packet_suite
from anticipo.studies import run_grid
from anticipo.studies.cluster import dask_executor

SUITE = packet_suite(4, 10)


def test_a_lost_scheduler_is_said_once_and_the_grid_resumes(tmp_path, caplog, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    folder = tmp_path / "results"
    run_grid(SUITE, ["greedy"], folder=folder, executor=ThreadPoolExecutor(1))
    for path in sorted(folder.glob("finished/*"))[1:]:
        path.unlink()
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, **loopback) as cluster:

        def close_once_it_has_the_runs():
            while len(cluster.scheduler.tasks) < 3:
                time.sleep(0.01)
            cluster.sync(cluster.scheduler.close)

        closing = threading.Thread(target=close_once_it_has_the_runs, daemon=True)
        with dask_executor(cluster.scheduler_address) as executor:
            closing.start()
            with pytest.warns(UserWarning) as said:
                runs, _ = run_grid(SUITE, ["greedy"], folder=folder, executor=executor)
        closing.join()
        cluster.sync(cluster.scheduler_comm.close_rpc)
        cluster.scheduler_comm = None  # Else, to close, it would call the scheduler for 30 s.
    (notice,) = [str(each.message) for each in said if each.category is UserWarning]
    assert "scheduler was lost" in notice and "3 of 4 runs left" in notice
    assert f"are in {folder}" in notice and "repeat the command" in notice
    assert runs["error"].to_list() == [None, *["not run"] * 3]
    assert not [record for record in caplog.records if record.name == "distributed.client"]

    with pytest.warns(UserWarning, match="scheduler was lost.*4 of 4 runs left. Give a folder"):
        run_grid(SUITE, ["greedy"], executor=executor)  # whose client has closed by now
    resumed, _ = run_grid(SUITE, ["greedy"], folder=folder, executor=ThreadPoolExecutor(1))
    assert (resumed["error"].count(), resumed.row(0)) == (0, runs.row(0))


def test_an_executor_that_is_shut_down_leaves_the_finished_runs():
    class Quitting(ThreadPoolExecutor):
        """Makes the first run, and drops the others without a word."""

        first = None

        def submit(self, task):
            if self.first is None:
                self.first = super().submit(task)
                self.first.result()
                return self.first
            dropped = Future()
            dropped.cancel()
            return dropped

    with Quitting(1) as executor, pytest.warns(UserWarning, match="3 of 4 runs left"):
        runs, _ = run_grid(SUITE, ["greedy"], executor=executor)
    assert runs["steps"].to_list() == [10, None, None, None]


def test_ctrl_c_stops_a_run_that_has_begun_on_a_worker(tmp_path):
    distributed = pytest.importorskip("distributed")
    begun, ended = tmp_path / "begun", tmp_path / "ended"

    def dawdle(state, pool):
        begun.touch()
        try:
            for _ in range(6000):
                time.sleep(0.01)
        except CancelledError:
            ended.touch()
            raise

    def interrupt():
        if await_file(begun):
            _thread.interrupt_main()

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with distributed.LocalCluster(n_workers=1, processes=False, **loopback) as cluster:
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(KeyboardInterrupt), dask_executor(cluster.scheduler_address) as executor:
            run_grid(SUITE, [dawdle], executor=executor)
        assert await_file(ended)


def await_file(path):
    return any(path.exists() or time.sleep(0.01) for _ in range(5000))
