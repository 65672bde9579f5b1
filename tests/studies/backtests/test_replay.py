from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from anticipo.instances.orders import Dialect, read_orders
from anticipo.studies import backtest, plot_backtest
from anticipo.studies.backtests import ledger
from anticipo.studies.backtests.audit import audit_days
from routing_cases import TINY

pytestmark = pytest.mark.filterwarnings("ignore:.*most orders")  # They are late by design.


def test_later_days_change_nothing_about_earlier_ones(root):
    orders = pl.read_csv(root / "examples" / "orders.csv", infer_schema=False)
    results = []
    for last in ("03", "04"):
        cut = orders.filter(pl.col("placed_at") < f"2026-03-{last} 24")
        log = read_orders(cut, vehicles=2, depot=(52.5, 13.4), shift="08:00-16:00")
        results.append(backtest(log, ["best"], TINY))
    shorter, longer = results
    assert longer.days["scenarios"].to_list() == [False, True, True]
    assert longer.legs.filter(pl.col("day") < "2026-03-04").equals(shorter.legs)


def replay(rows, policies=("lo",), *, carry_over=True, **options):
    """One van, which drives a unit a minute, on rows of id, placed, x."""
    orders = pl.DataFrame(rows, ["id", "placed", "x"], orient="row").with_columns(y=0)
    options = {"vehicles": 1, "depot": (0, 0), "shift": "08:00-18:00", "speed": 60} | options
    return backtest(read_orders(orders, **options), policies, TINY, carry_over=carry_over)


def test_waits_run_from_the_placing_or_the_shift_s_start_and_hours_until_the_return():
    rows = [("early", "2026-03-02 06:00", 10), ("noon", "2026-03-02 12:00", 40)]
    totals = replay(rows, carry_over=False).totals.row(0, named=True)
    assert (totals["mean_wait"], totals["mean_shift_wait"]) == pytest.approx((20, 30))
    assert totals["p95_wait"] == pytest.approx(10 + 0.95 * 20)
    assert (totals["distance"], totals["vehicle_hours"]) == pytest.approx((80, 10))
    assert "waiting" not in totals


def test_a_wait_starts_no_earlier_than_the_window():
    orders = pl.DataFrame({"placed": "09:00", "opens": "11:00", "x": [10], "y": 0})
    log = read_orders(orders, vehicles=1, depot=(0, 0), shift="08:00-18:00")
    assert backtest(log, ["nn"], TINY).totals["mean_wait"].item() == pytest.approx(0, abs=1e-6)


def test_totals_pool_the_orders_and_not_the_days():
    rows = [("a", "2026-03-02 09:00", 40), *((n, "2026-03-03 09:00", 10) for n in "bcd")]
    result = replay(rows)
    assert result.days["mean_wait"].to_list() == pytest.approx([40, 10])
    assert result.totals["mean_wait"].item() == pytest.approx(70 / 4)


LATE = [("a", "2026-03-06 17:55", 10), ("b", "2026-03-09 17:55", 10)]  # Friday and Monday


@pytest.mark.parametrize(
    ("options", "outcomes"),
    [
        ({"carry_over": False}, {"a": "unreachable", "b": "unreachable"}),
        ({"due_within": 60}, {"a": "unreachable", "b": "unreachable"}),
        ({"due_within": 1440}, {"a": "unreachable", "b": "waiting"}),
        ({"due_within": 62 * 60 + 10}, {"a": "unreachable", "b": "waiting"}),  # Monday, 08:05
        ({"due_within": 62 * 60 + 20}, {"b": "waiting"}),
        ({}, {"b": "waiting"}),
    ],
)
def test_an_order_is_offered_again_until_it_is_due(options, outcomes):
    result = replay(LATE, **options)
    assert dict(result.rejected["request", "reason"].rows()) == outcomes
    totals, waiting = result.totals.row(0, named=True), [*outcomes.values()].count("waiting")
    assert (totals["requests"], totals["served"], totals["faults"]) == (2, 2 - len(outcomes), 0)
    assert (totals["rejected"], totals.get("waiting", 0)) == (len(outcomes) - waiting, waiting)


@pytest.mark.parametrize(("zone", "hours"), [(None, 62), ("America/New_York", 61)])
def test_a_carried_order_waits_on_through_the_nights_and_counts_on_its_own_day(zone, hours):
    result = replay(LATE, dialect=Dialect(timezone=zone))  # The clocks there change on Sunday.
    assert result.days["mean_wait"].to_list() == [pytest.approx(hours * 60 + 15), None]
    visit = result.legs.drop_nulls("request")
    assert visit["day", "order_day", "request"].rows() == [("2026-03-09", "2026-03-06", "a")]


def test_a_backlog_keeps_ids_apart_that_repeat_and_belongs_to_one_strategy():
    orders = pl.DataFrame(
        {"day": [1, 1, 1, 2, 3], "id": [1, 2, 3, 1, 1], "placed": 10, "x": 5, "y": 0}
    )
    log = read_orders(orders, vehicles=1, capacity=1, depot=(0, 0), shift=(0, 480))
    result = backtest(log, ["nn", "hindsight"], TINY, carry_over=True)
    assert result.totals["requests", "served", "waiting", "faults"].rows() == [(5, 3, 2, 0)] * 2
    served = result.legs.drop_nulls("request").select("strategy", "request", day="order_day")
    outcomes = pl.concat([served, result.rejected[served.columns]])
    assert outcomes.n_unique() == outcomes.height == 10


def test_carried_orders_reach_a_sampler_as_known_at_the_start_and_never_as_history():
    orders = pl.DataFrame({"day": [1, 2], "placed": [479, 100], "x": [5, 7], "y": 0})
    log, seen = read_orders(orders, vehicles=1, depot=(0, 0), shift=(0, 480)), set()

    def spy(seed, now, revealed):
        seen.update(revealed[["x", "reveal"]].tolist())
        future = log.days[1].sampler(seed, now, revealed)
        assert set(future["reveal"]) <= {479}
        return future

    spied = replace(log, days=(log.days[0], replace(log.days[1], sampler=spy)))
    assert backtest(spied, ["best"], TINY, carry_over=True).rejected.is_empty()
    assert seen == {(5, 0), (7, 100)}


def test_the_audit_sees_a_deadline_that_was_not_moved_with_its_order(monkeypatch):
    monkeypatch.setattr(ledger, "_DEADLINES", ["dispatch_closes"])
    with pytest.warns(UserWarning, match="on 2026-03-09: order a is served outside its window"):
        assert replay(LATE, due_within=1440).days["faults"].to_list() == [0, 1]


def test_the_audit_sees_orders_that_are_lost_doubled_or_served_too_soon():
    orders = pl.DataFrame({"day": [1, 1, 2], "id": [*"abc"], "placed": 10, "x": 5, "y": 0})
    book = ledger.open_ledger(read_orders(orders, vehicles=1, depot=(0, 0), shift=(0, 480)).days)
    legs = [pl.DataFrame({"request": each, "depart": 20, "start": 25}) for each in ([0, 2], [0])]
    assert {
        (0, "a vehicle leaves for order c before it is placed"),
        (0, "order a is counted 2 times"),
        (0, "order b is counted 0 times"),
    } <= set(audit_days(book, legs, np.zeros(0, int)))


def test_of_two_legs_for_one_order_the_last_ends_its_wait():
    orders = pl.DataFrame({"placed": [10], "x": 5, "y": 0})
    book = ledger.open_ledger(read_orders(orders, vehicles=1, depot=(0, 0), shift=(0, 480)).days)
    legs = pl.DataFrame({"request": [0, 0, None], "start": [15.0, 40.0, 50.0]})
    assert book.with_waits(legs, 0)["wait"].to_list() == [None, 30, None]


def test_a_replay_that_serves_nothing_has_no_waits_and_can_be_drawn(tmp_path):
    result = replay(LATE, ("nn", "nn", "hindsight"), carry_over=False)
    assert result.totals["mean_wait"].to_list() == [None, None]
    assert set(result.differences()["verdict"]) == {"too few days"}
    plot_backtest(result, tmp_path / "empty.svg", "km")
    assert "distance (km)" in (tmp_path / "empty.svg").read_text()


def test_a_carried_order_meets_the_next_day_s_roster():
    fleet = pl.DataFrame(
        {
            "date": ["2026-03-06", "2026-03-09"],
            "id": ["v", "w"],
            "shift": ["10:00-18:00", "07:00-18:00"],
        }
    )
    rows = [("early", "2026-03-06 06:00", 20), *LATE]
    result = replay(rows, fleet=fleet, vehicles=None, shift=None)
    visits = result.legs.drop_nulls("request")
    assert visits["request", "vehicle"].rows() == [("early", "v"), ("a", "w")]
    assert visits["wait"].to_list() == pytest.approx([20, 61 * 60 + 15])
    assert result.totals["waiting", "faults"].row(0) == (1, 0)
