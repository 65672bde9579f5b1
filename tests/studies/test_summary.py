import numpy as np
import polars as pl
import pytest
from scipy import stats

from anticipo.studies import summarize
from anticipo.studies.summary import t_quantile

LOSS = np.random.default_rng(0).normal(size=(2, 6, 3)) + 10 * np.arange(6)[:, None]
RUNS = pl.DataFrame(
    [("ab"[s], f"day {d}", seed, loss) for (s, d, seed), loss in np.ndenumerate(LOSS)],
    ["strategy", "instance", "seed", "loss"],
    orient="row",
)


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 5, 14, 29, 314, 5000])
def test_the_quantile_is_student_s(freedom):
    assert t_quantile(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-8)


def test_intervals_are_those_of_t_tests_on_the_instances_means():
    row = summarize(RUNS.sample(fraction=1, shuffle=True, seed=0), "a").row(
        by_predicate=pl.col("strategy") == "b", named=True
    )
    a, b = LOSS.mean(axis=2)
    for centre, margin, test in [
        ("mean", "margin", stats.ttest_1samp(b, 0)),
        ("difference", "difference_margin", stats.ttest_rel(b, a)),
    ]:
        interval = row[centre] - row[margin], row[centre] + row[margin]
        assert interval == pytest.approx(tuple(test.confidence_interval()))


def test_an_instance_without_its_partner_is_not_a_pair():
    runs = RUNS.filter((pl.col("strategy") == "b") | (pl.col("instance") == "day 2"))
    row = summarize(runs).row(1, named=True)
    assert (row["instances"], row["pairs"], row["difference_margin"]) == (6, 1, None)
    assert row["difference"] == pytest.approx(LOSS[1, 2].mean() - LOSS[0, 2].mean())


def test_unlike_runs_are_not_averaged_in_silence():
    runs = pl.concat([RUNS.with_columns(budget=budget) for budget in (1, 2)])
    with pytest.raises(ValueError, match="name in `by`"):
        summarize(runs)
    assert summarize(runs, by=["budget"]).height == 4
    with pytest.raises(ValueError, match="the baseline 'c' is no strategy"):
        summarize(RUNS, "c")
