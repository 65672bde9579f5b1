from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from anticipo.instances.routing import (
    CourierModel,
    PairModel,
    SameDayModel,
    courier_day,
    courier_suite,
    make_requests,
    pair_day,
    read_day,
    read_problem,
    same_day,
    time_window_suite,
)
from anticipo.instances.routing.generators.recipes import (
    CLASSES,
    own_sites,
    site_model,
    time_window_day,
)
from anticipo.instances.routing.generators.sites import SiteModel
from anticipo.online.routing import solve


def totals(day):
    requests = day.problem.requests
    sums = [round(float(requests[name].sum()), 4) for name in ("x", "y", "reveal", "service")]
    return [len(requests), len(day.problem.fleet), *sums]


def test_the_courier_suite_never_drifts():
    suite = courier_suite(seed=7)
    assert len(suite) == 21 * 15
    assert totals(suite["courier-050-03"]) == [163, 4, 1640.8757, 1672.6673, 19929.2004, 503.7684]
    assert totals(courier_day(seed=7)) == [162, 4, 1579.0294, 1558.0352, 18063.4018, 441.3057]


def test_the_time_window_suite_never_drifts():
    suite = time_window_suite(classes=[3, 6], days=1, seed=7)
    assert [totals(day) for day in suite.values()] == [
        [105, 16, 5361.0, 4718.0, 2793.457, 1050.0],
        [84, 15, 4373.0, 3667.0, 5238.1512, 840.0],
    ]


def test_a_smaller_suite_holds_the_same_days_and_no_two_are_alike():
    large = courier_suite([0.2, 0.5], 3)
    assert totals(courier_suite([0.5], 2)["courier-050-01"]) == totals(large["courier-050-01"])
    days = [*large.values(), *courier_suite([0.2, 0.5], 3, seed=1).values()]
    assert len({day.problem.requests["x"][0] for day in days}) == 12


@pytest.mark.parametrize("levels", [[], [0.5, 0.5], [0.123], [50], 0.5])
def test_bad_levels_are_refused(levels):
    with pytest.raises(ValueError, match="level"):
        courier_suite(levels)


def test_courier_futures_have_the_paper_s_moments():
    futures = [CourierModel()(seed, 120.0) for seed in range(1000)]
    counts, requests = np.array([len(future) for future in futures]), np.concatenate(futures)
    assert counts.mean() == pytest.approx(60, abs=0.8)
    assert counts.var() == pytest.approx(60, rel=0.15)
    assert requests["service"].mean() == pytest.approx(3, abs=0.03)
    assert requests["service"].var() == pytest.approx(5, rel=0.06)
    assert stats.kstest(requests["reveal"], stats.uniform(120, 360).cdf).pvalue > 0.001

    def mixture(x):
        return sum(stats.truncnorm.cdf(x, -c / 3, (20 - c) / 3, c, 3) for c in (5, 15)) / 2

    assert stats.kstest(requests["x"], mixture).pvalue > 0.001
    assert np.corrcoef(requests["x"], requests["y"])[0, 1] > 0.7
    assert len(CourierModel()(0, 480.0)) == 0


def equal_sites(count, closes):
    sites = make_requests(np.full(count, 10), 0, closes=closes, place=np.arange(count))
    return SiteModel(sites, np.tile([0.5, 0.4, 0.6, 0.0], (count, 1)), (0, 0), 240)


@pytest.mark.parametrize(
    ("now", "first", "second"),
    # Halfway with no request yet, Bayes gives 0.2 / (0.2 + 0.6), then 0.3 / (0.3 + 0.4).
    [(0, 0.4, 0.6), (40, 0.25, 0.6), (80, 0, 0.6), (100, 0, 3 / 7), (120, 0, 0)],
)
def test_a_site_s_chance_is_conditional_on_its_silence(now, first, second):
    reveal = equal_sites(10_000, closes=130)(1, now)["reveal"]  # The last call is at 120.
    assert np.histogram(reveal, [0, 80, 120])[0] / 10_000 == pytest.approx(
        [first, second], abs=0.02
    )
    assert ((now < reveal) & (reveal <= 120)).all()


def test_a_site_asks_once_in_a_period():
    model = equal_sites(2000, closes=200)
    asked = model.sites[:1000].copy()
    asked["reveal"] = 5
    future = model(1, 10.0, asked)
    assert future["place"][future["reveal"] < 80].min() >= 1000
    assert (future["place"] < 1000).sum() == pytest.approx(600, abs=50)


@pytest.mark.parametrize("day_class", CLASSES)
def test_the_recipes_give_the_public_tables(data, day_class):
    base = read_problem(data / "static" / "RC104.txt")
    public = read_day(next(data.glob(f"time-windows/class{day_class}/*rc104-1"))).sampler
    rng = np.random.default_rng(0)
    options = [
        site_model(base, k, rng).chances for k in ([1, 2] if day_class == 3 else [day_class])
    ]
    for chances in (public.chances, site_model(base, day_class, rng).chances):
        matches = np.array([(chances == option).all(axis=1) for option in options])
        assert matches.any(axis=0).all()
        assert matches.all(axis=1).any() == (day_class != 3)


def test_a_far_site_asks_only_while_it_can_be_reached():
    far = make_requests([150] * 500, 50, closes=170, service=10)
    requests = time_window_day(replace(own_sites(), requests=far, ids=None), 5, 0).problem.requests
    assert 0 < requests["reveal"].max() <= 30


def test_the_fleet_has_two_more_vehicles_than_full_loads():
    ten_loads = make_requests([51] * 10, 50, closes=50, demand=100)
    base = replace(own_sites(), requests=ten_loads, ids=None)
    (day,) = time_window_suite(base, [1], 1).values()
    assert len(day.problem.fleet) == 5 + 2
    assert solve(day.problem, iterations=10).unserved == []


def test_days_with_goods_never_drift():
    assert totals(pair_day(seed=7)) == [100, 20, 2902.6642, 2920.2998, 26690.0, 0.0]
    assert totals(same_day(seed=7)) == [129, 3, 1279.7779, 1273.5188, 31226.3699, 387.0]


def ride_and_reach(pairs):
    ride = np.hypot(pairs["x"] - pairs["pickup_x"], pairs["y"] - pairs["pickup_y"])
    return ride, ride + np.hypot(pairs["pickup_x"] - 20, pairs["pickup_y"] - 30)


@pytest.mark.parametrize(
    ("due", "share", "hours", "ride", "reach"),
    [(60, 0.28, 9, 30, 45), (120, 0.30, 8, 90, 105), (240, 0.42, 6, 180, 210)],
)
def test_pairs_follow_the_published_rules(due, share, hours, ride, reach):
    pairs = np.concatenate([pair_day(PairModel(1000), seed).problem.requests for seed in range(20)])
    kind = pairs[pairs["closes"] - pairs["reveal"] == due]
    assert len(kind) / len(pairs) == pytest.approx(share, abs=0.01)
    assert kind["reveal"].max() == 60 * hours - 1
    rides, reaches = ride_and_reach(kind)
    assert (rides <= ride).all()
    assert (reaches <= reach).all()


def test_drawn_pairs_resemble_the_public_ones(data):
    public = [read_day(path) for path in sorted(data.glob("pairs/days/*_500_*"))]
    real = np.concatenate([day.problem.requests for day in public])
    drawn = np.concatenate([public[0].sampler(seed, -1.0) for seed in range(len(public))])
    assert drawn["reveal"].tolist() == real["reveal"].tolist()

    def traits(pairs):
        ride, reach = ride_and_reach(pairs)
        windows = [pairs[name] - pairs["reveal"] for name in ("pickup_closes", "opens", "closes")]
        return ride, reach, *windows, pairs["closes"]

    for ours, theirs in zip(traits(drawn), traits(real), strict=True):
        assert stats.ks_2samp(ours, theirs).statistic < 0.06


def test_a_future_of_pairs_holds_only_those_still_to_come():
    assert PairModel(9)(1, 360.0)["reveal"].tolist() == [420, 480]
    assert len(PairModel(9)(1, 480.0)) == len(PairModel(0)(1, 0.0)) == 0


def test_same_day_orders_come_at_a_steady_rate_with_their_deadline():
    futures = [SameDayModel(due_within=90)(seed, 360.0) for seed in range(1000)]
    counts, orders = np.array([len(future) for future in futures]), np.concatenate(futures)
    assert (counts.mean(), counts.var()) == pytest.approx((30, 30), rel=0.1)
    assert stats.kstest(orders["reveal"], stats.uniform(360, 120).cdf).pvalue > 0.001
    assert orders["closes"] - orders["reveal"] == pytest.approx(90)


@pytest.mark.parametrize(("draw", "model"), [(pair_day, PairModel()), (same_day, SameDayModel())])
def test_a_sampler_with_the_day_s_own_seed_does_not_foresee_it(draw, model):
    assert not set(draw(model, 3).problem.requests["x"]) & set(model(3, 0.0)["x"])
