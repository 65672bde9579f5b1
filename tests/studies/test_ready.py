import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import pytest
from grid_cases import BUDGET

from anticipo.instances.routing import courier_suite
from anticipo.studies import run_study
from anticipo.studies.experiments.punctuality import Punctuality, _fewest
from anticipo.studies.experiments.ready import design


@pytest.fixture
def run(tmp_path):
    def run(name, **options):
        with ThreadPoolExecutor(1) as executor:
            results = run_study(name, tmp_path / "out", quick=True, executor=executor, **options)
        assert (tmp_path / "out" / "plot.png").read_bytes().startswith(b"\x89PNG")
        assert pl.read_csv(tmp_path / "out" / "summary.csv").height == results.summary.height
        assert results.runs["error"].count() == 0
        return results

    return run


def test_no_packet_strategy_beats_hindsight(run):
    runs, summary = run("packet-loss", problems=2, steps=300, optimizations=[1, 4])
    least = runs.sort("loss").group_by("instance").first().sort("instance")["loss"]
    assert runs.filter(strategy="hindsight", budget=1)["loss"].to_list() == least.to_list()
    assert summary.filter(metric="loss").height == 2 * 11


def test_dynamism_plays_the_published_suite(run):
    runs, _ = run("dynamism", levels=[0, 0.1], days=1, strategies=["hindsight"], budget=BUDGET)
    suite = courier_suite([0, 0.1], 1)
    assert runs["instance", "requests"].rows() == [
        (name, len(day.problem.requests)) for name, day in suite.items()
    ]


def test_strategies_share_a_day_s_seed_and_many_means_more_scenarios():
    cells = list(
        design("dynamism", levels=[0.5], days=2, repeats=1, budget=BUDGET, many=5).cells(0)
    )
    assert len({(cell.labels["instance"], cell.seed) for cell in cells}) == 2
    assert len({cell.seed for cell in cells}) == 2
    assert [cell.budget.scenarios for cell in cells[:8]] == [3, 3, 3, 3, 3, 15, 3, 3]


def test_robustness_changes_the_sampler_and_never_the_day(run):
    options = {"levels": [0.2], "days": 1, "strategies": ["c-lc"], "budget": BUDGET}
    cells = list(design("robustness", True, **options).cells(0))
    assert len({id(cell.instance.problem) for cell in cells}) == 1
    assert cells[-1].instance.sampler.centres == ((5, 15), (15, 5))
    runs, _ = run("robustness", **options)
    samplers = [("x1", 32), ("x0.5", 16), ("x2", 64), ("misplaced", 32)]
    assert runs["sampler", "expected"].rows() == samplers
    assert runs["distance"].n_unique() == 4


@pytest.mark.parametrize("has_table", [True, False])
def test_time_windows_stand_beside_the_published_table(run, root, tmp_path, has_table):
    (tmp_path / "class1").mkdir()
    for name in "ab":
        shutil.copy(root / "tests/instances/fixtures/two-sites.txt", tmp_path / "class1" / name)
    if has_table:
        (tmp_path / "published.csv").write_text("file,msa_consensus\nclass1/a,1\nclass1/b,2\nc,9\n")
    _, summary = run("time-windows", data=tmp_path, classes=[1], strategies=["c"], budget=BUDGET)
    rows = summary.filter(metric="rejected", strategy="consensus")["class", "mean", "difference"]
    assert rows.rows() == ([("1", 0, -1.5), ("published", 0, -1.5)] if has_table else [("1", 0, 0)])


def test_the_waves_study_sets_our_gaps_beside_the_published_ones(data, tmp_path):
    options = {"data": data / "waves", "days": 1, "seconds": [0.05], "strategies": ["all"]}
    runs, summary = run_study("waves", tmp_path, workers=1, **options)
    gaps = dict(summary["strategy", "mean"].rows())
    case = pl.read_csv(data / "waves" / "published.csv").row(0, named=True)
    assert gaps["published_winner"] == pytest.approx(100 * (case["winner"] / case["hindsight"] - 1))
    assert gaps["send_everything"] == pytest.approx(100 * (runs["cost"][0] / case["hindsight"] - 1))
    assert gaps["send_everything"] > gaps["published_winner"]


def test_punctuality_sets_each_reliability_beside_the_paddings(run, root, tmp_path):
    (tmp_path / "class1").mkdir()
    shutil.copy(root / "tests/instances/fixtures/two-sites.txt", tmp_path / "class1" / "a")
    options = {"reliabilities": [0.9], "paddings": [1, 100], "budget": BUDGET}
    runs, _ = run("punctuality", data=tmp_path, classes=[1], **options)
    assert runs["plan"].to_list() == ["padding 1", "padding 100", "reliability 0.9"]
    assert runs["rejected"][1] == runs["requests"][1] > runs["rejected"][0]
    assert pl.read_csv(tmp_path / "out" / "against_padding.csv").height == 1


def test_a_padding_between_two_that_were_run_is_read_off_their_line():
    points = np.array([[90, 2], [96, 8], [98, 7]])
    assert [_fewest(points, kept) for kept in (80, 94, 98, 99)] == [2, 4.5, 7, None]


def test_the_saving_over_padding_has_the_interval_that_the_days_allow():
    plans = {"padding 1": (90, 2), "padding 2": (100, 6), "reliability 0.9": (95, 1)}
    rows = [
        {"instance": day, "plan": plan, "kept_percent": kept, "rejected": rejected}
        for day in "ab"
        for plan, (kept, rejected) in plans.items()
    ]
    rows[-1]["rejected"] = 3
    runs = pl.DataFrame(rows).with_columns(
        noise=0.2, strategy=pl.lit("best"), overtime=0, cpu_seconds=1
    )
    saving = pl.col("rejected_by_padding", "^saving.*$")
    both, one = (Punctuality().tables(part)["against_padding"] for part in (runs, runs[:3]))
    assert both.select(saving).rows() == [(4, 50, 25, 75)]
    assert one.select(saving).rows() == [(4, 75, None, None)]
