import polars as pl
import pytest

from anticipo.studies import Backtest
from anticipo.studies.report.findings import Findings
from anticipo.studies.report.words import introduce

USUAL = {"distance": [100, 300, 200, 500, 400], "rejected": [5, 7, 6, 5, 7], "mean_wait": [30] * 5}
SHORTER = {"distance": [90, 268, 181, 452, 359]}


def findings(days=5, **strategies):
    frames = [
        pl.DataFrame({"day": [*"abcde"], "strategy": name, "cost_unserved": 0.0} | USUAL | own)[
            :days
        ]
        for name, own in strategies.items()
    ]
    days = pl.concat(frames).with_columns(scenarios=True)
    legs = days.select("strategy", wait="mean_wait")
    return Findings(Backtest(days, legs, pl.DataFrame()), introduce([*strategies]), "km")


@pytest.mark.parametrize(
    ("best", "title"),
    [
        (SHORTER, "Anticipation helps on this log."),
        ({"rejected": [1, 2, 2, 0, 3]}, "Anticipation helps on this log."),
        (SHORTER | {"mean_wait": [40, 45, 41, 44, 42]}, "but customers wait longer"),
        (SHORTER | {"rejected": [9, 12, 10, 9, 12]}, "does not help"),
        ({"distance": [110, 333, 219, 552, 441]}, "does not help"),
        ({"distance": [60, 340, 150, 530, 380]}, "does not clearly help"),
        ({}, "does not clearly help"),
    ],
)
def test_the_headline_follows_rejections_and_then_distance(best, title):
    assert title in findings(local_optimization={}, best=best).headline().title


def test_a_gain_that_planning_alone_also_brings_is_not_anticipation_s():
    headline = findings(nearest_neighbor={}, local_optimization=SHORTER, best=SHORTER).headline()
    assert "does not clearly help" in headline.title
    assert "over “Local optimization”" in headline.lines[-1]


def test_where_rejections_have_a_price_the_cost_decides():
    plain = {"cost": [200, 400, 300, 600, 500], "cost_unserved": 50.0}
    choosy = plain | {"cost": [150, 345, 251, 548, 452], "rejected": [9, 12, 10, 9, 12]}
    title = findings(local_optimization=plain, best=choosy).headline().title
    assert title == "Anticipation helps on this log, but more orders are rejected."


def test_without_enough_days_or_a_rival_there_is_no_verdict():
    assert "4 days are too few" in findings(4, nearest_neighbor={}, best=SHORTER).headline().title
    assert "not put to the test" in findings(best=SHORTER, hindsight={}).headline().title


def test_a_sentence_gives_the_differences_of_the_totals():
    best = SHORTER | {"rejected": [5, 7, 6, 5, 8], "mean_wait": [18] * 5}
    assert findings(local_optimization={}, best=best).headline().lines[0] == (
        "Against “Local optimization”, “Best” would have driven 150 km (10%) less, rejected 1 "
        "order more and made customers wait 12 min less."
    )
