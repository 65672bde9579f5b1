"""The page in headless Chromium, from a log whose ids, titles and file name look like markup."""

import json
import shutil
from contextlib import chdir

import polars as pl
import pytest
from typer.testing import CliRunner

from anticipo.cli.app import app

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on the PATH")

MARKUP = "</script><img src=x onerror=alert(1)><a href='x'>{{7*7}}&amp;%{x}"
FILE, VAN = "<b>{{7*7}}&amp;.csv", "<i>van</i>"
DAYS = [f"<u>{day}" for day in range(1, 6)]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """The page's address, and the lines of JSON that the same command printed."""
    rows = [
        (day, f"{name}{MARKUP}", placed, 52.5 + north / 100, 13.4 + (east + n) / 100, skill)
        for n, day in enumerate(DAYS)
        for name, placed, north, east, skill in (
            ("A", "09:00", 5, 0, None),
            ("B", "09:05", -5, 2, None),
            ("C", "11:00", 0, -9, None),
            ("D", "13:00", -4, -6, "<s>crane"),
        )
    ]
    rows.append((DAYS[0], "E", "09:00", MARKUP, 13.4, None))
    titles = ["day", "id", "placed", "lat", "lon", "skills"]
    orders = pl.DataFrame([[c and str(c) for c in row] for row in rows], titles, orient="row")
    options = "--fleet vans.csv --vehicles 2,1 --depot 52.5,13.4 --shift 08:00-16:00 --service 10"
    options += " --strategy nn,lo --iterations 5 --wait-cost 0.5 --workers 1 --by-day --json"
    with chdir(folder := tmp_path_factory.mktemp("report")):
        orders.with_columns(pl.lit("?").alias(MARKUP)).write_csv(FILE)
        pl.DataFrame({"id": [VAN, "bike"], "skills": ["ice", None]}).write_csv("vans.csv")
        with pytest.warns(UserWarning):
            done = CliRunner().invoke(
                app, ["backtest", FILE, *options.split(), "--report", "r.html"]
            )
    assert done.exit_code == 0, done.exception
    return (folder / "r.html").as_uri(), [json.loads(line) for line in done.stdout.splitlines()]


@pytest.fixture(scope="module")
def opened(report):
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        page, events = browser.new_page(offline=True), []
        page.on("console", lambda said: events.append(said.text))
        page.on("pageerror", events.append)
        page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
        page.on(
            "request", lambda to: to.url.startswith(("data:", "blob:")) or events.append(to.url)
        )
        page.goto(report[0])
        page.locator("body[data-drawn]").wait_for(timeout=120_000)
        assert events.pop(0) == report[0]
        yield page, events
        browser.close()


@pytest.fixture
def page(opened):
    """Whatever a test does, the console stays empty and nothing is requested."""
    yield opened[0]
    assert opened[1] == []


def traces(chart):
    return chart.evaluate("chart => chart.data")


def test_every_chart_is_drawn_and_fits_a_phone(page):
    expect(page.locator(".chart:not(.js-plotly-plot)")).to_have_count(0)
    assert page.locator(".chart").count() == 13
    page.set_viewport_size({"width": 360, "height": 700})
    try:
        expect(page.locator("html")).to_have_js_property("scrollWidth", 360, timeout=30_000)
    finally:
        page.set_viewport_size({"width": 1280, "height": 720})


def test_the_tables_and_charts_hold_the_figures_of_the_json(page, report):
    records = {(each["strategy"], each["vehicles"]): each for each in report[1]}
    rows = page.locator("tr[data-strategy]").evaluate_all(
        """rows => rows.map(row => [row.dataset.strategy, Object.fromEntries(
            [...row.querySelectorAll("td")].map(c => [c.dataset.key, c.innerText]))])"""
    )
    assert len(rows) == 2 + 4
    for strategy, cells in rows:
        record = records[strategy, int(cells.get("vehicles", 2))]
        record = record | {"rejected": len(record["rejected"]), "share_served": 75}
        assert {"cost", "distance", "mean_wait", "rejected"} < cells.keys()
        for key, text in cells.items():
            assert text == f"{record[key]:,.{len(text.partition('.')[2])}f}", key
    for measure in ("cost", "mean_wait"):
        for menu, chart in (("#day-measure", "days"), ("#fleet-measure", "fleet")):
            page.select_option(menu, measure)
            label = page.locator(f"[data-chart={chart}] .ytitle")
            expect(label).to_contain_text(measure.replace("_", " "), timeout=30_000)
        nearest = [records["nearest_neighbor", size] for size in (1, 2)]
        by_day = [day[measure] for day in nearest[1]["by_day"]]
        assert traces(page.locator("[data-chart=days]"))[0]["y"] == by_day
        by_size = [record[measure] for record in nearest]
        assert traces(page.locator("[data-chart=fleet]"))[0]["y"] == pytest.approx(by_size)


def test_the_menus_change_the_baseline_and_the_rejections(page):
    cards = page.locator(".cards:visible article")
    expect(cards.nth(0)).to_contain_text("baseline")
    page.select_option("#baseline", label="Local optimization")
    expect(cards.nth(1)).to_contain_text("baseline")
    expect(cards.nth(0)).not_to_contain_text("baseline")
    page.select_option("#rejecting", label="Nearest neighbor")
    expect(page.locator("[data-when=rejecting]:visible")).to_have_attribute("data-is", "0")


def test_the_slider_plays_the_vehicles_of_the_chosen_day(page):
    def vehicles():
        return traces(page.locator(".side .map").first)[-1]["y"]

    def show(minute, tally):
        page.fill("#time", str(minute))
        expect(page.locator(".tally").first).to_have_text(tally)

    page.select_option("#day", label=DAYS[0])
    show(0, "0 served, 0 not")
    depot = vehicles()[0]
    show(64, "0 served, 0 not")  # A is 5.6 km north, and reached at 09:08.
    expect(page.locator("#clock")).to_have_text("09:04")
    halfway = max(vehicles())
    show(70, "1 served, 0 not")
    assert (halfway - depot) / (max(vehicles()) - depot) == pytest.approx(0.5, abs=0.02)
    show(300, "3 served, 1 not")
    show(0, "0 served, 0 not")
    page.click("#play")
    expect(page.locator("#clock")).not_to_have_text("08:00")
    page.click("text=Pause")
    expect(page.locator("#play")).to_have_text("Play")


def test_markup_from_the_log_stays_text_in_the_page_and_its_tooltips(page):
    expect(page.locator("h1")).to_have_text(FILE)
    assert page.title() == FILE
    assert "{{7*7}}&amp;" in page.locator(".facts").inner_text()
    assert "<img src=x" in page.locator("#skipped").text_content()
    assert f"D{MARKUP}" in page.locator("#rejections").text_content()
    expect(page.locator("#reasons")).to_contain_text("<s>crane")
    expect(page.locator("[data-chart=days] .xtick").first).to_have_text(DAYS[0])
    expect(page.locator(".timeline .ytick").first).to_have_text(VAN)
    page.fill("#time", page.get_attribute("#time", "max"))
    for chart, point, texts in (
        (".side .map", ".trace:nth-last-child(4) .point", [MARKUP, "Served", VAN]),
        (".side .map", ".trace:nth-last-child(3) .point", [f"D{MARKUP}", "13:00", "<s>crane"]),
        ("[data-chart=places]", ".trace:last-child .point", [f"D{MARKUP}", "13:00"]),
    ):
        page.locator(chart).first.locator(point).first.hover(force=True)
        for text in texts:
            expect(page.locator(chart).first.locator(".hovertext")).to_contain_text(text)
    assert page.locator("img, u, i, s, b, svg a").count() == 0
