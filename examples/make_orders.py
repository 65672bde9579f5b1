"""Write orders.csv: a week of generated courier orders, set on a map and a calendar."""

from datetime import datetime, timedelta
from pathlib import Path

import polars as pl

from anticipo.instances.routing import CourierModel, courier_day

MODEL = CourierModel(customers=40, dynamism=0.7, horizon=420)  # Orders stop an hour before 16:00.

rows = []
for day in range(5):
    opening = datetime(2026, 3, 2 + day, 8)
    for request in courier_day(MODEL, seed=day).problem.requests:
        minutes = round(request["reveal"]) if request["reveal"] else -30
        rows.append(
            {
                "order_id": f"{len(rows) + 1:04}",
                "placed_at": f"{opening + timedelta(minutes=minutes):%Y-%m-%d %H:%M}",
                "lat": round(52.5 + (request["y"] - 10) / 111.2, 5),
                "lon": round(13.4 + (request["x"] - 10) / 67.7, 5),
                "service_min": max(round(request["service"]), 1),
            }
        )
pl.DataFrame(rows).write_csv(Path(__file__).with_name("orders.csv"))
