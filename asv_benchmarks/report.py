"""The size of a report on 100,000 orders, and the time that Chromium takes to open it.

python -m asv_benchmarks.report
"""

import shutil
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl
import typer

from anticipo.instances.orders import read_orders
from anticipo.studies import Backtest, backtest, write_report

STRATEGIES = ("nearest_neighbor", "local_optimization", "best", "hindsight", "selective")
FIRST = datetime(2026, 1, 5, 8)


def large_backtest(days, orders):
    """Return a backtest of days × orders, and its log.

    Replaying them all would take hours, and the page packs each day by itself. So each strategy
    gets one replayed day with a fleet of its own size, and the other days repeat it under new ids.
    """
    draw = np.random.default_rng(0)
    day = pl.DataFrame(
        {
            "placed": [FIRST + timedelta(minutes=int(m)) for m in draw.integers(600, size=orders)],
            "lat": draw.normal(52.5, 0.05, orders),
            "lon": draw.normal(13.4, 0.08, orders),
        }
    )
    ids = pl.Series([f"{each:016x}" for each in draw.integers(2**63, size=days * orders)])
    shifted = (day.with_columns(pl.col("placed") + timedelta(days=n)) for n in range(days))
    fleet = {"depot": (52.5, 13.4), "shift": "08:00-18:00", "service": 5}
    most = orders // 40 + len(STRATEGIES)
    log = read_orders(pl.concat(shifted).with_columns(id=ids), vehicles=most, **fleet)
    parts = []
    for index, strategy in enumerate(STRATEGIES):
        one = backtest(read_orders(day, vehicles=most - index, **fleet), ["nn"], threads=1)
        for n, workday in enumerate(log.days):
            own = ids[n * orders : (n + 1) * orders]
            parts.append([_moved(frame, n, workday.name, own, strategy) for frame in one])
    return Backtest(
        *(pl.concat(f).sort("day", maintain_order=True) for f in zip(*parts, strict=True))
    ), log


def _moved(frame, days, name, ids, strategy):
    if "request" in frame:
        frame = frame.with_columns(request=ids.gather(frame["request"]))
    if "order_day" in frame:
        frame = frame.with_columns(
            order_day=pl.when(pl.col("request").is_not_null()).then(pl.lit(name))
        )
    later = pl.col(pl.Datetime) + timedelta(days=days)
    return frame.with_columns(later, day=pl.lit(name), strategy=pl.lit(strategy))


def opening_times(browser, path):
    """Seconds by the clock and of the page's own thread, until it has loaded and is all drawn."""
    page = browser.new_page()
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def so_far():
        metrics = {m["name"]: m["value"] for m in session.send("Performance.getMetrics")["metrics"]}
        return time.perf_counter() - began, metrics["ThreadTime"]

    began = time.perf_counter()
    page.goto(path.as_uri())
    loaded = time.perf_counter() - began
    page.locator(".main-svg").first.wait_for(state="attached")
    first = so_far()
    page.locator("body[data-drawn]").wait_for(timeout=120_000)
    times = loaded, *first, *so_far()
    page.close()
    return times


def main(days: int = 200, orders: int = 500, rounds: int = 5, out: Path | None = None):
    from playwright.sync_api import sync_playwright

    result, log = large_backtest(days, orders)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path, began = (out or Path(folder, "report.html")).resolve(), time.process_time()
        write_report(result, log, path)
        seconds, shown = time.process_time() - began, path.read_text().count('id="data-day-')
        print(f"{path.stat().st_size / 1e6:.1f} MB in {seconds:.0f} s, with {shown} of {days} days")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        times = np.median([opening_times(browser, path) for _ in range(rounds)], axis=0)
    print(f"loaded after {times[0]:.1f} s")
    for what, (clock, thread) in zip(("first chart", "all"), times[1:].reshape(2, 2), strict=True):
        print(f"{what} drawn after {clock:.1f} s, or {thread:.1f} s of the page's thread")


if __name__ == "__main__":
    typer.run(main)
