import runpy
from datetime import time, timedelta

import polars as pl

from routing_cases import TINY


def test_the_courier_s_day_keeps_each_order_s_terms(root):
    example = runpy.run_path(root / "examples" / "courier.py")
    day = example["log"].new_day("2026-03-09")
    answers, legs = example["work"](day, example["INCOMING"], TINY)
    assert answers == {"A-1": "accepted", "A-2": "accepted", "A-3": "too_large", "A-4": "accepted"}
    stops = {(leg["request"], leg["stop"]): leg for leg in legs.drop_nulls("stop").to_dicts()}
    for order_id, _, *places, _ in (row for row in example["INCOMING"] if row[0] != "A-3"):
        pickup, delivery = (stops[order_id, stop] for stop in ("pickup", "delivery"))
        assert [(leg["latitude"], leg["longitude"]) for leg in (pickup, delivery)] == places
        assert (delivery["vehicle"], delivery["loaded"]) == (pickup["vehicle"], pickup["start"])
    chilled, heavy = stops["A-2", "delivery"], stops["A-4", "delivery"]
    assert chilled["vehicle"] == heavy["vehicle"] == "van"
    assert chilled["start"] - chilled["loaded"] <= timedelta(minutes=3 + 30)
    assert not time(12, 30) < heavy["start"].time() < time(15)
    rest = legs.filter(pause="break", vehicle="van").select(pl.col("start").dt.time()).item()
    assert time(12) <= rest <= time(14)
