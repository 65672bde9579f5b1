import polars as pl
import pytest

from anticipo.instances.orders import read_orders
from anticipo.instances.routing import Timing
from anticipo.studies import backtest
from routing_cases import TINY


def test_each_day_has_its_own_durations_and_counts_what_they_make_late():
    placed = [f"2026-03-0{day} 08:00" for day in range(1, 9)]
    orders = pl.DataFrame({"x": 30, "y": 0, "placed": placed})
    log = read_orders(
        orders, vehicles=1, depot=(0, 0), shift="08:00-09:00", speed=60, due_within=30
    )
    result = backtest(log, ["lo"], TINY, threads=1, timing=Timing(0.3))
    drives = 30 * result.legs["drive_factor"].to_numpy().reshape(8, 2)
    assert len(set(drives[:, 0])) == 8 and 0 < (drives[:, 0] > 30).sum() < 8
    totals = result.totals.row(0, named=True)
    assert (totals["late"], totals["faults"]) == ((drives[:, 0] > 30).sum(), 0)
    assert totals["minutes_late"] == pytest.approx((drives[:, 0] - 30).clip(0).sum())
    home = drives[:, 0].clip(30) + drives[:, 1]  # The van stands by until the last moment.
    assert totals["overtime"] == pytest.approx((home - 60).clip(0).sum())
