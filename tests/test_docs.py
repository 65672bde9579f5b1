"""Every code block of the manual, in a folder of small stand-ins for the files that it names."""

import importlib
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
import typer
from typer.testing import CliRunner

from anticipo.cli.app import app
from anticipo.instances.routing import CourierModel, courier_day, write_day
from anticipo.online.routing import Budget
from street_cases import town

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]
PRINTS = {
    "README.md": "hindsight",
    "docs/live.md": "accepted=True",
    "docs/routing.md": "[[0, 1]]",
    "docs/traffic.md": "on_time",
    "docs/travel.md": "[12 13 11]",
    "docs/waves.md": "held",
}
# Later options override the page's own, so that a command takes seconds.
BRIEFLY = {
    "route": "--scenarios 2 --iterations 2",
    "backtest": "--scenarios 2 --iterations 2 --last 1 --threads 1",
    "solve": "--seconds 0.1",
    "waves": "--seconds 0.1",
    "packets": "--optimizations 1 --horizon 5",
    "study": "--days 1 --levels 0.5 --strategy c --workers 1",
}
ONLY_PARSED = r"nyc-311|300_|vienna/|--scheduler|^anticipo study(?!.*--quick)"
NOT_OURS = ("pip", "dask", ".venv/bin/asv")
PROBLEM = """NAME: stand-in
TYPE: VRPTW
DIMENSION: 3
VEHICLES: 2
CAPACITY: 9
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0\n2 300 0\n3 300 400
DEMAND_SECTION
1 0\n2 1\n3 1
TIME_WINDOW_SECTION
1 0 20000\n2 3600 12000\n3 8000 15000
DEPOT_SECTION
1\n-1
EOF
"""
SOLOMON = """stand-in
VEHICLE
NUMBER CAPACITY
25 200
CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 5 5 0 0 240 0
"""
SMALL = (2, 2, 1, 2, 20, 20, 300, None)  # in place of the defaults of a `Budget`
PREAMBLE = f"from anticipo.online.routing import Budget; Budget.__init__.__defaults__ = {SMALL}"


def blocks(page, language):
    found = re.findall(r"```(\w*)\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)
    assert {kind for kind, _ in found} <= {"python", "sh", "json", "text"}
    return [text for kind, text in found if kind == language]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Budget.__init__, "__defaults__", SMALL)
    shutil.copytree(ROOT / "examples", "examples")
    orders = pl.DataFrame({"placed": ["2026-03-02 09:00"], "lat": 48.21, "lon": 16.38})
    orders.write_csv("orders.csv")
    orders.drop("lat", "lon").with_columns(place=1).write_excel("orders.xlsx")
    Path("streets").mkdir()
    for name, table in zip(("nodes", "edges"), town(12), strict=True):
        table.write_csv(f"streets/{name}.csv")
    write_day(courier_day(CourierModel(5)), "day.json")
    jobs = [{"id": 1, "location": [2.36, 48.85]}]
    texts = {
        "problem.vrp": PROBLEM,
        "ortec.vrp": PROBLEM,
        "RC104.txt": SOLOMON + "".join(f"{n} {n % 10} {n % 7} 1 9 99 5\n" for n in range(1, 101)),
        "pairs.txt": "2 9 1\n0 0 0 0 0 99 0 0 0\n1 3 0 1 0 99 0 0 2\n2 3 4 -1 0 99 0 1 0\n",
        "problem.sol": "Route #1: 1 2\nCost 1200\n",
        "vans.csv": "id,lat,lon,place,shift\nvan,48.2,16.37,0,08:00-16:00\n",
        "osrm.json": json.dumps({"code": "Ok", "durations": [[0, 60], [60, 0]]}),
        "vroom.json": json.dumps({"vehicles": [{"id": 1, "start": [2.35, 48.85]}], "jobs": jobs}),
        "trace.csv": "time,class\n" + "".join(f"{n},voice\n{n},bulk\n" for n in range(200)),
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    return tmp_path


def commands(page):
    """Yield each command's words, without comments, variables and redirections."""
    for block in blocks(page, "sh"):
        for name, value in re.findall(r'^(\w+)="(.*)"$', block, re.M):
            block = block.replace(f'{name}="{value}"', "").replace(f"${name}", value)
        for line in re.split(r"\n|&&?", block.replace("\\\n", "")):
            if words := shlex.split(re.sub(r" > \S+", "", line), comments=True):
                yield words


def parse(program, arguments):
    command = typer.main.get_command(program)
    while hasattr(command, "commands"):
        command, arguments = command.commands[arguments[0]], arguments[1:]
    command.make_context("command", arguments)


def benchmark(name):
    module = importlib.import_module(name)
    if hasattr(module, "app"):
        return module.app
    (program := typer.Typer()).command()(module.main)
    return program


@pytest.mark.parametrize("page", PAGES)
def test_a_page_s_code_runs(page, folder):
    for program, *arguments in commands(page):
        if program == "make":
            subprocess.run(["make", "-n", *arguments], cwd=ROOT, check=True, capture_output=True)
        elif program == "python":
            parse(benchmark(arguments[1]), arguments[2:])
        elif program != "anticipo":
            assert program in NOT_OURS
        elif re.search(ONLY_PARSED, " ".join([program, *arguments])):
            parse(app, arguments)
        else:
            done = CliRunner().invoke(app, [*arguments, *BRIEFLY.get(arguments[0], "").split()])
            assert done.exit_code == 0, (arguments, done.exception)
    for text in blocks(page, "json"):
        json.loads(text)
    if python := blocks(page, "python"):
        command = [sys.executable, "-c", "\n".join([PREAMBLE, *python])]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert PRINTS.get(page, "") in done.stdout


def test_the_live_page_goes_from_a_csv_to_a_loop_in_under_30_lines():
    assert len(blocks("docs/live.md", "python")[0].splitlines()) < 30


def test_the_architecture_page_names_only_paths_that_exist():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`([\w.]+/[\w./]+)`", page)
    assert len(paths) > 20
    assert [path for path in paths if not (ROOT / path).exists()] == []
