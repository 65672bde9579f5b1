"""Write parcels.csv: a generated week of a city courier, from shops and offices to anywhere."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl

CENTRE, SPREAD = np.array([52.52, 13.40]), np.array([0.02, 0.033])  # about 2 km either way

rng = np.random.default_rng(0)
senders = rng.normal(CENTRE, SPREAD / 2, (6, 2))
rows = []
for day in range(5):
    for minutes in np.sort(rng.integers(7 * 60, size=rng.poisson(24))).tolist():
        placed = datetime(2026, 3, 2 + day, 8) + timedelta(minutes=minutes)
        pickup, dropoff = rng.choice(senders).round(5), rng.normal(CENTRE, SPREAD).round(5)
        rows.append(
            {
                "order_id": f"P{len(rows) + 1:03}",
                "placed_at": f"{placed:%Y-%m-%d %H:%M}",
                "pickup_lat": pickup[0],
                "pickup_lon": pickup[1],
                "dropoff_lat": dropoff[0],
                "dropoff_lon": dropoff[1],
                "ready_time": f"{placed + timedelta(minutes=int(rng.choice([0, 15, 30]))):%H:%M}",
                "deliver_by": f"{placed + timedelta(hours=int(rng.choice([1, 2, 4]))):%H:%M}",
                "weight_kg": round(rng.lognormal(1.5, 1.0), 1),
                "requires": "chilled" if rng.random() < 0.1 else None,
            }
        )
pl.DataFrame(rows).write_csv(Path(__file__).with_name("parcels.csv"))
