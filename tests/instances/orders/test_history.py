from datetime import date, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from scipy import stats

from anticipo.instances.orders import read_orders
from anticipo.instances.orders.volumes import Noise, draw_count, remaining
from anticipo.instances.routing import make_requests

MONDAY = date(2026, 3, 2)
NOTHING = make_requests([], [])


def log_of(counts):
    """Each day's orders are spread evenly over 08:00-18:00, with the day's index as x."""
    rows = [
        (datetime(2026, 3, 2, 8) + timedelta(day, minutes=600 * (n + 0.5) / count), day, 0)
        for day, count in enumerate(counts)
        for n in range(count)
    ]
    orders = pl.DataFrame(rows, ["placed", "x", "y"], orient="row")
    return read_orders(orders, vehicles=1, depot=(0, 0), shift="08:00-18:00")


def futures(log, day, now=0.0, revealed=NOTHING):
    sampler = log.new_day(MONDAY + timedelta(day)).sampler
    return [sampler(seed, now, revealed) for seed in range(400)]


def mean_count(*arguments):
    return np.mean([len(future) for future in futures(*arguments)])


def test_a_weekly_rhythm_gives_each_weekday_its_own_volume_and_places():
    log = log_of([60, 30, 30, 30, 30, 10, 10] * 4)
    for day, usual in ((28, 60), (30, 30), (33, 10)):
        assert mean_count(log, day) == pytest.approx(usual, rel=0.1)
    assert np.mean(np.concatenate(futures(log, 28))["x"] % 7 == 0) > 0.9


def test_recent_days_count_for_more():
    assert mean_count(log_of([20] * 21 + [60] * 14), 35) > 52  # The plain mean is 36.


def test_a_busy_morning_raises_the_afternoon_but_a_backlog_does_not():
    log = log_of(np.random.default_rng(0).integers(15, 65, 28))

    def afternoon(reveal):
        return mean_count(log, 28, 300.0, make_requests(0, 0, reveal=reveal))

    quiet, busy = np.linspace(1, 300, 8), np.linspace(1, 300, 32)
    assert afternoon(quiet) < 15 < 25 < afternoon(busy)
    assert afternoon(np.append(quiet, np.zeros(50))) == afternoon(quiet)


def test_a_burst_says_little_of_later_hours_where_bursts_are_usual():
    rng = np.random.default_rng(0)
    bursts = [(day, at) for day in range(150) for at in rng.uniform(1, 600, rng.poisson(6))]
    orders = pl.DataFrame(bursts * 8, ["day", "placed"], orient="row").with_columns(x=1, y=1)
    sampler = read_orders(orders, vehicles=1, depot=(0, 0), shift=(0, 600)).new_day().sampler
    seen = make_requests(1, 1, reveal=np.full(48, 100.0))  # twice the usual morning
    counts = [len(sampler(seed, 300.0, seen)) for seed in range(400)]
    assert np.mean(counts) == pytest.approx(3 * 8, rel=0.25)
    assert np.std(counts) == pytest.approx(3**0.5 * 8, rel=0.3)


def test_nothing_later_than_now_changes_a_future():
    counts = [30, 12, 25, 40, 18, 22, 35, 28, 30]
    day = log_of(counts).days[-1]
    seen = day.problem.requests[day.problem.requests["reveal"] <= 200]
    drawn = [day.sampler(seed, 200.0, seen).tobytes() for seed in range(20)]
    for changed in (log_of([*counts[:-1], 90, 5, 70]), log_of(counts[:-1])):
        sampler = changed.new_day(day.date).sampler
        assert [sampler(seed, 200.0, day.problem.requests).tobytes() for seed in range(20)] == drawn
    assert min(map(len, drawn)) > 0


def test_a_steady_log_is_drawn_at_its_rate_through_the_day():
    log = log_of([40] * 10)
    seen = log.days[0].problem.requests
    for now, left in ((0.0, 40), (450.0, 10), (600.0, 0)):
        assert mean_count(log, 10, now, seen) == pytest.approx(left, rel=0.04)


def test_the_morning_after_the_log_s_last_evening_is_no_quiet_day():
    placed = [f"2026-03-02 {hour}:00" for hour in range(10, 20)]
    orders = pl.DataFrame({"placed": placed, "x": 1, "y": 1})
    log = read_orders(orders, vehicles=1, depot=(0, 0), shift="08:00-18:30")
    assert len(log.days) == 2
    assert mean_count(log, 2) == pytest.approx(9, rel=0.06)


@pytest.mark.parametrize(
    ("mean", "dispersion", "law", "slack"),
    [
        (0.3, 0, stats.poisson(0.3), 0),
        (40, 0.1, stats.nbinom(10, 0.2), 0),
        (12, -0.05, stats.binom(20, 0.6), 0),
        (200, 2, stats.nbinom(0.5, 1 / 401), 0),
        (3000, 0, stats.poisson(3000), 2),
        (900, 0.01, stats.nbinom(100, 0.1), 2),
    ],
)
def test_counts_have_the_quantiles_of_their_law(mean, dispersion, law, slack):
    chances = np.linspace(0.013, 0.987, 30)
    counts = [draw_count(mean, dispersion, chance) for chance in chances]
    assert counts == pytest.approx(law.ppf(chances), abs=slack)


def test_regular_customers_who_have_called_are_not_expected_again():
    # Each of 50 calls with chance 0.8, at any time alike. By noon 30 have, and 2 in 3 others will.
    assert remaining(20, 40, Noise(-1 / 50), seen=30) == pytest.approx((20 * 2 / 3, -1 / 20))
    assert remaining(20, 40, Noise(-1 / 50), seen=60) == (20, 0)


def test_a_weekday_that_was_busy_twice_is_no_rhythm_yet():
    counts = [52, 44, 35, 47, 38, 33, 45, 54, 41, 39, 42, 35, 39, 40]  # Their mean is 41.7.
    mondays = np.mean(np.concatenate(futures(log_of(counts), 14))["x"] % 7 == 0)
    assert mondays < 0.5
