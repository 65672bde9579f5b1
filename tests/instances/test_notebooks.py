from xml.etree import ElementTree

import polars as pl

from anticipo.instances.orders import read_orders
from anticipo.online.routing import simulate, solve
from anticipo.studies import backtest


def shown(thing):
    """The text of each row of a summary, by its first cell. Stray markup would not parse."""
    rows = ElementTree.fromstring(f"<div>{thing._repr_html_()}</div>").iter("tr")
    return {cells[0]: cells[1:] for row in rows if (cells := [cell.text for cell in row])}


def test_results_show_a_summary_in_which_the_user_s_words_stay_text():
    orders = {"id": ["a", "<b>&"], "placed": [0, 0], "x": [3, 900], "y": [4, 0], "<i>": ["?", "?"]}
    log = read_orders(pl.DataFrame(orders), vehicles=2, depot=(0, 0), shift=(0, 60))
    assert "'<i>'" in shown(log)["Columns"][0]
    run = shown(simulate(log.days[0].day, "nn"))
    assert (run["Served"], run["Rejected"], run["Distance"]) == (["1 of 2"], ["1: <b>&"], ["10.0"])
    solution = shown(solve(log.days[0].problem, iterations=10))
    assert (solution["Vehicles used"], solution["Unserved"]) == (["1 of 2"], ["1: <b>&"])
    table = shown(backtest(log, ["nn"]))
    assert (table["strategy"][:2], table["nearest_neighbor"][:2]) == (
        ["rejected", "distance"],
        ["1", "10.0"],
    )
