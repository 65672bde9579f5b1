import polars as pl

from anticipo.instances.orders import read_orders
from anticipo.studies import backtest
from routing_cases import TINY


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
