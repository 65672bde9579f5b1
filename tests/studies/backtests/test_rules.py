from datetime import time

import polars as pl
import pytest

from anticipo.instances.orders import Limits, Prices, read_orders
from anticipo.online.routing import simulate
from anticipo.studies import backtest
from routing_cases import TINY

pytestmark = pytest.mark.filterwarnings("ignore:.*most orders")

VAN = {"vehicles": 1, "depot": (0, 0), "shift": "08:00-18:00", "speed": 60}  # a unit a minute
NIGHT = 14 * 60  # from the end of one shift to the start of the next


def log_of(orders, **options):
    return read_orders(pl.DataFrame(orders).with_columns(y=0), **VAN | options)


def replay(orders, carry_over=False, **options):
    result = backtest(log_of(orders, **options), ["nn"], TINY, carry_over=carry_over, threads=1)
    assert result.totals["faults"].item() == 0
    return result


def test_the_cost_has_its_parts_and_an_open_route_ends_with_its_service():
    orders = {"placed": "09:00", "x": [30, 900], "due": "09:20", "service": 6, "penalty": 70}
    options = {"prices": Prices(50, 0.5, 20, 0.1, 2), "limits": Limits(returns=False)}
    totals = replay(orders, **options).totals.row(0, named=True)
    parts = {
        "vehicles": 50,
        "distance": 15,
        "time": 12,
        "waiting": 3,
        "lateness": 20,
        "unserved": 70,
    }
    assert {part: totals[f"cost_{part}"] for part in parts} == pytest.approx(parts)
    assert (totals["cost"], totals["vehicle_hours"]) == pytest.approx((170, 0.6))
    assert simulate(log_of(orders, **options).days[0].day, "nn", TINY).costs == pytest.approx(parts)


def test_a_carried_order_pays_for_the_night_and_not_for_being_lost():
    orders = {
        "day": [1, 2],
        "placed": ["17:55", "12:00"],
        "x": [10, 0],
        "due": "17:59",
        "value": 99,
    }
    options = {"carry_over": True, "prices": Prices(distance=1, wait=1, late=2)}
    day = replay(orders, **options).days.row(0, named=True)
    costs = day["cost_waiting"], day["cost_lateness"], day["cost_unserved"]
    assert costs == pytest.approx((5 + NIGHT + 10, 2 * (1 + NIGHT + 10), 0))
    limited = replay(orders, **options, limits=Limits(most_late=NIGHT + 5))
    assert limited.days["rejected", "cost_unserved"].row(0) == (1, 99)


@pytest.mark.parametrize(("title", "stop"), [("window", "delivery"), ("pickup window", "pickup")])
def test_a_carried_pair_keeps_its_windows_and_meets_the_next_roster(title, stop):
    windows = "; ".join(
        f"2026-03-0{day} {hour}:00 - 2026-03-0{day} {hour}:59"
        for day, hour in ((2, 17), (3, 11), (3, 15))
    )
    orders = {
        "placed": ["2026-03-02 17:55", "2026-03-03 08:00"],
        **{"pickup_x": [10, None], "pickup_y": [0, None], "x": [20, 0], title: [windows, None]},
    }
    fleet = pl.DataFrame({"id": ["v", "w"], "day": ["Mon", "Tue"]})
    legs = replay(orders, True, fleet=fleet, vehicles=None).legs.filter(request=0)
    assert legs["stop", "vehicle", "x"].rows() == [("pickup", "w", 10), ("delivery", "w", 20)]
    assert str(legs.filter(stop=stop)["start"].item()) == "2026-03-03 11:00:00"


def test_a_rejection_names_the_user_s_load_or_skill():
    orders = {"placed": "09:00", "x": 1, "kg": 1, "m3": [9, 1], "skills": [None, "crane"]}
    fleet = pl.DataFrame({"max_kg": [5], "max_m3": 5, "skills": "fridge"})
    with pytest.warns(UserWarning, match="crane"):
        result = replay(orders, fleet=fleet, vehicles=None)
    assert result.rejected["reason"].to_list() == ["too_large:volume", "skill:crane"]


def test_legs_name_pickups_and_leave_from_the_stop_before_a_break():
    sites = pl.DataFrame({"id": ["hub", "mill", "shop"], "x": [0, 30, 90], "y": 0})
    orders = {"placed": ["11:00"], "from": "mill", "to": "shop"}
    result = replay(orders, places=sites, depot="hub", limits=Limits(breaks="12:00-12:30"))
    assert result.legs["stop", "pause", "place", "from_x", "x", "loaded"].rows() == [
        ("pickup", None, "mill", 0, 30, None),
        (None, "break", "mill", 30, 30, None),
        ("delivery", None, "shop", 30, 90, time(11, 30)),
        (None, None, "hub", 90, 0, None),
    ]
    assert result.totals["mean_wait"].item() == pytest.approx(120)
