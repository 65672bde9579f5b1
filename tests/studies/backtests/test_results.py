import polars as pl
import pytest
from scipy import stats

from anticipo.studies import Backtest

BASE = [100, 300, 200, 500, 400]


def difference(distances):
    days = pl.concat(
        pl.DataFrame({"day": [*"abcde"][: len(own)], "strategy": name, "distance": own})
        for name, own in (("first", BASE[: len(distances)]), ("other", distances))
    )
    return Backtest(days, pl.DataFrame(), pl.DataFrame()).differences().row(named=True)


@pytest.mark.parametrize(
    ("distances", "verdict"),
    [
        ([90, 288, 191, 487, 392], "better"),  # though the days differ far more than that
        ([110, 312, 209, 513, 408], "worse"),
        ([90, 312, 191, 487, 408], "unclear"),
        ([9, 28, 19, 48], "too few days"),
    ],
)
def test_differences_are_those_of_a_paired_t_test(distances, verdict):
    row = difference(distances)
    interval = stats.ttest_rel(distances, BASE[: len(distances)]).confidence_interval()
    ends = row["difference"] - row["margin"], row["difference"] + row["margin"]
    assert ends == pytest.approx(tuple(interval))
    assert (row["strategy"], row["baseline"], row["verdict"]) == ("other", "first", verdict)
