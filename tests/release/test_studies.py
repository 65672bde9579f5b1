"""A study folder of another release is read whole, and never added to."""

import re
import shutil
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from release.outputs import printed
from release.write_files import BUDGET, STUDY

from anticipo.instances.packets import packet_suite
from anticipo.studies import cells, fingerprints, folders, run_grid, run_study
from anticipo.studies.experiments.ready import design

FILES = Path(__file__).parent / "0.1.0"


class Unused(Executor):
    def submit(self, *_):
        pytest.fail("a run was made again")


@dataclass(frozen=True)
class LaterBudget(type(BUDGET)):
    patience: float = 1.5


LaterBudget.__qualname__ = "Budget"


@pytest.fixture
def later_release(monkeypatch):
    """Change the digest of every instance and strategy, but not the version or a row's checksum."""

    def digest(value):
        return fingerprints.fingerprint(value if isinstance(value, dict) else ["later", value])

    def upgrade():
        monkeypatch.setattr(folders, "fingerprint", digest)
        monkeypatch.setattr(folders, "release", lambda: fingerprints.release() + "0")

    return upgrade


@pytest.fixture
def finished(tmp_path):
    return shutil.copytree(FILES / "finished-study", tmp_path / "finished")


@pytest.fixture
def half(tmp_path):
    return shutil.copytree(FILES / "half-finished-study", tmp_path / "half")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.json")}


def test_a_finished_study_gives_its_tables_and_plot_again(finished, later_release, monkeypatch):
    later_release()
    for module in (folders, cells):
        monkeypatch.setattr(module, "Budget", LaterBudget)
    options, before = STUDY | {"budget": LaterBudget(**vars(BUDGET))}, contents(finished)
    with pytest.warns(UserWarning, match=r"finished by anticipo 0\.1\.0, so these are its stored"):
        results = run_study("dynamism", finished, executor=Unused(), **options)
    for name, table in results._asdict().items():
        stored = pl.read_csv(FILES / "finished-study" / f"{name}.csv")
        assert_frame_equal(table.select(stored.columns), stored, check_dtypes=False)
    assert (finished / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert contents(finished) == before


def test_repeating_the_command_prints_the_stored_results(finished, monkeypatch):
    monkeypatch.chdir(finished)
    monkeypatch.setattr("anticipo.studies.plots.charts.draw_panels", lambda *_: None)
    size = "--levels 0.05 --days 2 --repeats 1 --strategy nn,c --scenarios 3 --iterations 10"
    with pytest.warns(UserWarning, match="stored runs"):
        records = printed(
            f"study dynamism --out . {size} --start-scenarios 3 --start-iterations 20"
        )
    stored = pl.read_csv(FILES / "finished-study" / "summary.csv")
    assert_frame_equal(pl.DataFrame(records).select(stored.columns), stored)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"strategies": ["nn", "lo"]}, "strategies"),
        ({"strategies": ["c", "nn"]}, "grid"),
        ({"budget": replace(BUDGET, iterations=11)}, "budgets"),
        ({"budget": replace(BUDGET, full_size=9)}, "budgets"),
        ({"budget": replace(BUDGET, start_scenarios=25)}, "budgets"),
        ({"days": 1}, "instances"),
        ({"seed": 1}, "seeds"),
    ],
)
def test_another_grid_is_refused(finished, half, change, cause):
    for folder in (finished, half):
        with pytest.raises(ValueError, match=f"other settings .the {cause} changed"):
            run_study("dynamism", folder, executor=Unused(), **STUDY | change)


def test_a_half_finished_study_says_how_to_go_on_and_gives_its_runs(half):
    before = contents(half)
    with pytest.raises(ValueError, match="holds 2 of 4 runs") as refusal:
        run_study("dynamism", half, executor=Unused(), **STUDY)
    assert "repeat the command with anticipo 0.1.0, or name another folder" in str(refusal.value)
    assert str(half / "finished.csv") in str(refusal.value)
    whole = pl.read_csv(FILES / "finished-study" / "runs.csv").drop("seconds", "cpu_seconds")
    assert_frame_equal(pl.read_csv(half / "finished.csv").select(whole.columns), whole.head(2))
    assert contents(half) == before


def test_a_study_with_no_finished_run_is_taken_over(half):
    shutil.rmtree(half / "finished")
    assert folders.open_folder(half, list(design("dynamism", **STUDY).cells(0))) == {}
    assert fingerprints.release() in (half / "settings.json").read_text()


def test_a_damaged_run_is_not_promised_to_be_made_again(finished):
    (finished / "finished" / "000002.json").write_text("{")
    with pytest.raises(ValueError, match=r"000002\.json is damaged; restore it"):
        run_study("dynamism", finished, executor=Unused(), **STUDY)


def test_code_may_change_before_the_version_does(later_release, tmp_path):
    def run(steps, executor=Unused()):
        return run_grid(packet_suite(2, steps), ["greedy"], folder=tmp_path, executor=executor).runs

    with ThreadPoolExecutor(1) as executor:
        runs = run(20, executor)
    later_release()
    with pytest.warns(UserWarning, match="stored runs"):
        assert run(20).equals(runs)
    with pytest.raises(ValueError, match="other settings"):
        run(21)
    (tmp_path / "finished" / "000001.json").unlink()
    with pytest.raises(ValueError, match="holds 1 of 2 runs"):
        run(20)


def test_a_release_is_named_by_its_version_and_its_sources(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprints, "__file__", tmp_path / "studies" / "fingerprints.py")
    (tmp_path / "kernels" / "routing").mkdir(parents=True)
    names = []
    for source in ("A = 1", "A = 2", "A = 1"):
        (tmp_path / "kernels" / "routing" / "records.py").write_text(source)
        names.append(fingerprints.release.__wrapped__())
    assert names[0] == names[2] != names[1]
    assert re.fullmatch(r"\d+\.\d+\.\d+\+[0-9a-f]{8}", names[0])
