"""Describes what whichever anticipo is installed gives back: JSON, frames and arrays of records.

Run under a release, `python -m release.outputs` prints that release's `outputs.json`.
"""

import io
import json
import shutil
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import polars as pl
from release.write_files import BUDGET, days, midday

from anticipo.cli.app import app
from anticipo.instances.orders import convert_legs, read_orders
from anticipo.instances.packets import packet_suite
from anticipo.online import routing
from anticipo.studies import backtest, run_grid
from anticipo.studies.experiments.ready import design

TESTS = Path(__file__).parent.parent
_SMALL = "--scenarios 2 --iterations 2"
_ROUTING_STUDY = f"--days 2 --repeats 1 --strategy c {_SMALL} --start-scenarios 2"
_ROUTING_STUDY += " --start-iterations 2 --out"
COMMANDS = {
    "route": f"route day.json --strategy nn,best,hindsight {_SMALL} --threads 1",
    "backtest": "backtest orders.csv --vehicles 1 --depot 52.5,13.4 --shift 08:00-16:00 "
    f"--capacity 5 --strategy nn,best {_SMALL} --threads 1",
    "solve": "solve hours.vrp --iterations 10",
    "waves": "waves hours.vrp --day-seed 1 --strategy all --iterations 10 --threads 1",
    "packets": "packets --steps 50 --strategy greedy,consensus --optimizations 2",
    "generate courier": "generate courier --out courier.json --customers 5",
    "generate time-windows": "generate time-windows --out windows.json --vehicles 5",
    "generate packets": "generate packets --out packets.json --steps 5",
    "study packet-loss": "study packet-loss --problems 2 --steps 20 --optimizations 1 "
    "--strategy greedy --out a",
    "study dynamism": f"study dynamism --levels 0 {_ROUTING_STUDY} b",
    "study robustness": f"study robustness --levels 0 --factors 1 {_ROUTING_STUDY} c",
    "study time-windows": f"study time-windows --data . --class 1 {_ROUTING_STUDY} d",
    "study waves": "study waves --data cases --seconds 0.01 --strategy all --out e",
}
# Each has an order that is too large, so that the lists of rejections are not empty.
_ORDERS = """order_id,placed_at,lat,lon,demand
A1,2026-03-02 08:30,52.51,13.41,1
A2,2026-03-03 09:00,52.52,13.39,1
A3,2026-03-03 10:00,52.49,13.42,9
"""
_HOURS = """NAME : hours
TYPE : VRPTW
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 20
NODE_COORD_SECTION
1 0 0
2 300 0
3 0 400
DEMAND_SECTION
1 0
2 1
3 21
TIME_WINDOW_SECTION
1 0 30000
2 7200 9000
3 7200 9000
DEPOT_SECTION
1
-1
EOF
"""


def lay_out_inputs():
    """Write the commands' inputs to the current folder."""
    day = json.loads((TESTS / "release" / "0.1.0" / "courier-day.json").read_text())
    day["requests"][0]["demand"] = 99
    cases = "".join(f"../{name}.vrp,1,900,950,960,990\n" for name in ("hours", "again"))
    for folder in ("class1", "cases"):
        Path(folder).mkdir()
    for name, text in {
        "day.json": json.dumps(day),
        "orders.csv": _ORDERS,
        "hours.vrp": _HOURS,
        "again.vrp": _HOURS,
        "cases/published.csv": "file,day_seed,hindsight,winner,icd,greedy\n" + cases,
    }.items():
        Path(name).write_text(text)
    for name in "ab":
        shutil.copy(TESTS / "instances" / "fixtures" / "two-sites.txt", Path("class1", name))


def printed(command):
    """Run a command with --json in this process, and return its records."""
    with (
        patch("anticipo.studies.grid.local_executor", lambda *_: ThreadPoolExecutor(1)),
        redirect_stdout(io.StringIO()) as output,
    ):
        assert not app([*command.split(), "--json"], standalone_mode=False)
    return [json.loads(line) for line in output.getvalue().splitlines()]


def json_types(value, path="", found=None):
    """Map each place in a JSON value, such as `[].legs[].start`, to the types found there."""
    found = {} if found is None else found
    found[path] = sorted({*found.get(path, ()), type(value).__name__})
    if isinstance(value, dict):
        for key, member in value.items():
            json_types(member, f"{path}.{key}", found)
    elif isinstance(value, list):
        for member in value:
            json_types(member, f"{path}[]", found)
    return found


def command_types(name):
    with patch("anticipo.studies.plots.charts.draw_panels"):  # It would take most of the time.
        return json_types(printed(COMMANDS[name]))


def column_types(table):
    if isinstance(table, pl.DataFrame):
        return {name: [str(kind)] for name, kind in table.schema.items()}
    return {name: [table.dtype[name].name] for name in table.dtype.names}


def tables():
    """Return every public frame and array of records, by name."""
    day, state = days()["courier"], midday()
    run = routing.simulate(day, "c", BUDGET, threads=1)
    log = read_orders("orders.csv", vehicles=1, depot=(52.5, 13.4), capacity=5)
    replay, workday = backtest(log, ["nn"], BUDGET, threads=1), log.days[0]
    with ThreadPoolExecutor(1) as executor:
        routed = run_grid({"day": day}, ["nn"], [BUDGET], executor=executor)
        scheduled = run_grid(packet_suite(1, 5), ["greedy"], executor=executor)
    owners = {
        "Problem": (day.problem, "requests fleet"),
        "Run": (run, "legs requests summary"),
        "Backtest": (replay, "days legs rejected totals"),
        "Results of days": (routed, "runs summary"),
        "Results of packets": (scheduled, "runs summary"),
        "State": (state, "requests fleet plan moves legs"),
        "Pool": (state.pool, "plans first first_accepted"),
        "Scenario": (state.pool.scenarios[0], "future visits"),
    }
    views = routing.next_moves, routing.planned_legs, routing.begun_legs
    return {
        **{f"{n}.{a}": getattr(it, a) for n, (it, names) in owners.items() for a in names.split()},
        **{view.__name__: view(state) for view in views},
        "convert_legs": convert_legs(routing.simulate(workday.day, "nn", BUDGET).legs, workday),
    }


def default_grids():
    """Digest the labels of each study's runs, by which its folder is known to later releases."""
    studies = {
        "packet-loss": {"steps": 1},
        "dynamism": {},
        "robustness": {},
        "time-windows": {"data": ".", "classes": [1]},
        "waves": {"data": "cases"},
    }
    return {
        name + " --quick" * quick: zlib.crc32(
            json.dumps([cell.labels for cell in design(name, quick, **given).cells(0)]).encode()
        )
        for name, given in studies.items()
        for quick in (False, True)
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        lay_out_inputs()
        described = {name: command_types(name) for name in COMMANDS}
        described |= {name: column_types(table) for name, table in tables().items()}
        described["grids"] = default_grids()
    rows = [f"{json.dumps(name)}: {json.dumps(types)}" for name, types in described.items()]
    print("{\n" + ",\n".join(rows) + "\n}")
