"""How close the futures drawn from a log are to the days that then came.

The yardstick is plain pooling: any past day's count, of orders from all past days alike. Every
score is proper, so neither too narrow nor too wide a forecast gains, and lower is better.
"""

import timeit
from datetime import date, datetime, timedelta

import numpy as np
import polars as pl
import typer

from anticipo.instances.orders import read_orders
from anticipo.studies import summarize

from .public_data import DATA

app = typer.Typer(add_completion=False)
pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=160, float_precision=3)

SHIFT = "08:00-18:00"
HOURS = (8, 10, 12, 14, 16)
WEEK = (60, 40, 40, 45, 70, 25, 12)  # mean orders, from Monday


@app.command()
def new_york(month: int = 2, draws: int = 1000):
    """The 311 calls of one month of 2025. The sampler's constants were chosen on January."""
    calls = pl.read_csv(DATA / "logs" / "nyc-311.csv", infer_schema=False)
    calls = calls.select(placed="Created Date", lat="Latitude", lon="Longitude").drop_nulls()
    log = read_orders(calls, vehicles=6, depot=(40.73, -73.92), shift=SHIFT)
    days = [day for day in log.days[7:] if day.date.month == month]
    compare(log, days, draws, km=(111.2 * np.cos(np.radians(40.73)), 111.2))


@app.command()
def weekly(seed: int = 1, draws: int = 1000):
    """The last four of ten generated weeks."""
    log = read_orders(weekly_orders(10, seed), vehicles=6, depot=(0, 0), shift=SHIFT)
    compare(log, log.days[-28:], draws, km=(1, 1))


def weekly_orders(weeks, seed):
    """Growing by 3% a week and varying by 20% a day. Weekends are later, and out of town."""
    rng, frames = np.random.default_rng(seed), []
    for day in range(7 * weeks):
        weekend = day % 7 >= 5
        count = rng.poisson(WEEK[day % 7] * 1.03 ** (day / 7) * rng.gamma(25, 1 / 25))
        minutes = 600 * rng.beta(*((3, 2) if weekend else (2, 3)), count)
        opening = datetime.combine(date(2026, 1, 5) + timedelta(day), datetime.min.time())
        placed = [opening + timedelta(minutes=480 + each) for each in minutes]
        x, y = rng.normal(8 * weekend, 4, count), rng.normal(0, 4, count)
        frames.append(pl.DataFrame({"placed": placed, "x": x, "y": y}))
    return pl.concat(frames)


def pooling(past):
    days = [day.problem.requests[day.problem.requests["reveal"] > 0] for day in past]
    orders = np.concatenate(days)

    def sampler(seed, now, revealed):
        rng = np.random.default_rng(seed)
        drawn = orders.take(rng.integers(len(orders), size=len(days[rng.integers(len(days))])))
        return drawn[drawn["reveal"] > now]

    return sampler


def energy_score(drawn, real):
    """For points in rows. In one dimension it is the CRPS."""
    drawn = np.random.default_rng(0).permutation(drawn)[:4000]
    miss = np.linalg.norm(drawn[:, None] - real, axis=2).mean()
    pairs = [np.roll(drawn, shift, axis=0) - drawn for shift in range(1, min(len(drawn), 50))]
    return miss - np.linalg.norm(pairs, axis=2).mean() / 2


def scores(sampler, requests, hour, draws, km):
    now = 60.0 * (hour - HOURS[0])
    real, seen = requests[requests["reveal"] > now], requests[requests["reveal"] <= now]
    futures = [sampler(seed, now, seen) for seed in range(draws)]
    counts = np.array([[len(future)] for future in futures])
    yield f"count after {hour:02}:00", energy_score(counts, np.array([[len(real)]]))
    if now == 0:
        both = np.concatenate(futures), real
        yield "place (km)", energy_score(*(np.c_[each["x"], each["y"]] * km for each in both))
        yield "time (min)", energy_score(*(each["reveal"][:, None] for each in both))


def compare(log, days, draws, km):
    rows = []
    for day in days:
        samplers = {"pooling": pooling(log.days[: log.days.index(day)]), "history": day.sampler}
        for name, sampler in samplers.items():
            row = {"instance": day.name, "strategy": name}
            for hour in HOURS:
                row |= dict(scores(sampler, day.problem.requests, hour, draws, km))
            rows.append(row)
    runs = pl.DataFrame(rows).with_columns(count=pl.mean_horizontal("^count after.*$"))
    summary = summarize(runs, metrics=sorted(runs.columns[2:])).filter(strategy="history")
    pooled = pl.col("mean") - pl.col("difference")
    columns = "difference", "difference_margin"
    print(summary.select("metric", "pairs", pooled.alias("pooling"), "mean", *columns))
    last = days[-1]
    seen = last.problem.requests[last.problem.requests["reveal"] <= 120]
    seconds = min(timeit.repeat(lambda: last.sampler(1, 120.0, seen), number=1000, repeat=5))
    print(f"A draw takes {seconds * 1000:.0f} µs")


if __name__ == "__main__":
    app()
