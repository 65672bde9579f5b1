import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

STUDY = "study packet-loss --out out --problems 2 --steps 20000 --strategy g,c --workers 1".split()  # noqa: SIM905


def saved_runs(folder):
    return {path.name: path.read_bytes() for path in folder.glob("out/finished/*.json")}


def test_the_same_command_resumes_after_ctrl_c_and_a_kill(cli, tmp_path):
    command, kept = [Path(sys.executable).with_name("anticipo"), *STUDY], {}
    for stop, sign, status in [(os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGKILL, -9)]:
        process = subprocess.Popen(
            command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
        )
        while len(saved_runs(tmp_path)) == len(kept) and process.poll() is None:
            time.sleep(0.005)
        stop(process.pid, sign)
        _, messages = process.communicate()  # The pipe closes only once the worker is gone too.
        assert (process.returncode, "Traceback" in messages) == (status, False)
        assert kept.items() < saved_runs(tmp_path).items()
        kept = saved_runs(tmp_path)

    done = cli(*STUDY, "--json")
    assert f"{len(kept)} of 24 runs" in done.stderr
    assert kept.items() < saved_runs(tmp_path).items()
    assert [record["instances"] for record in done.records] == [2] * 24
    refused = cli(*STUDY, "--seed", 1)
    assert (refused.returncode, "other settings" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["dynamism", "--steps", 5], "no option 'steps'"),
        (["time-windows", "--data", "."], "no days"),
    ],
)
def test_bad_input_ends_with_one_line(cli, tmp_path, arguments, cause):
    done = cli("study", *arguments, "--out", "out")
    assert (done.returncode, done.stderr.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])
    assert cause in done.stderr


def test_the_program_starts_without_matplotlib_or_dask():
    code = "import sys, anticipo.cli.app; print({'matplotlib', 'dask'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_ctrl_c_does_not_wait_for_a_run_to_end(tmp_path):
    endless = "study dynamism --out out --levels 0.5 --strategy c --start-iterations 1000000000"
    command = [Path(sys.executable).with_name("anticipo"), *endless.split(), "--workers=1"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "0 of 75 runs" in process.stderr.readline()
            time.sleep(0.5)  # Lets it settle into waiting.
            process.send_signal(signal.SIGINT)
            assert "the same command resumes" in process.communicate(timeout=120)[1]
        finally:
            process.kill()


def test_punctuality_prints_what_a_reliability_saves(cli, root, tmp_path):
    (tmp_path / "class1").mkdir()
    shutil.copy(root / "tests/instances/fixtures/two-sites.txt", tmp_path / "class1" / "a")
    size = "--quick --data . --class 1 --strategy lo --reliabilities 0.9 --paddings 1 --workers 1"
    done = cli("study", "punctuality", "--out", "out", *size.split())
    assert done.returncode == 0
    assert "reliability 0.9" in done.stdout.partition("as punctual")[2]
