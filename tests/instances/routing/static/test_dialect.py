"""PyVRP's dialect of VRPLIB, and Li and Lim's files."""

import re

import numpy as np
import pytest

from anticipo.instances.routing import read_problem, read_routes
from anticipo.kernels.routing.fields import is_plain
from anticipo.online.routing import audit_routes, solve

# A depot at 0, and customers at 10, 20 and 30 on a line.
LINE = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 10 0\n3 20 0\n4 30 0\n"
LI_LIM = """2 5 1
0 0 0 0 0 500 0 0 0
1 10 0 -4 0 400 3 4 0
2 20 0 2 0 400 1 0 3
3 30 1 -2 50 400 2 2 0
4 40 0 4 5 300 7 0 1
"""


def section(name, *rows):
    return f"{name}_SECTION\n" + "".join(f"{n} {row}\n" for n, row in enumerate(rows, 1))


DEMANDS = section("DEMAND", 0, 2, 2, 2)
TRIPS = "VEHICLES: 1\nCAPACITY: 4\n" + DEMANDS + section("VEHICLES_RELOAD_DEPOT", 1)
BACKHAULS = "VEHICLES: 1\nCAPACITY: 9\n" + section("DEMAND", 0, 2, 0, 2)
BACKHAULS += section("BACKHAUL", 0, 0, 2, 0)
TWO_DEPOTS = "VEHICLES: 2\nDEPOT_SECTION\n1\n4\n-1\n" + section("VEHICLES_DEPOT", 1, 4)
PAIR = section("PICKUP_AND_DELIVERY", *("0 0 99 0 0 0", "-1 0 99 0 3 0", "1 0 99 0 0 2"))


@pytest.fixture
def read(tmp_path):
    def read_text(text, rounding=None):
        whole = text if text[0].isdigit() else LINE + text + "EOF\n"
        (tmp_path / "tiny.vrp").write_text(whole)
        return read_problem(tmp_path / "tiny.vrp", rounding)

    return read_text


@pytest.mark.parametrize(
    ("text", "cost", "unserved"),
    [
        (TRIPS, 20 + 60, 0),
        (TRIPS + "VEHICLES_MAX_RELOADS: 0\n", 40, 1),
        (TRIPS.replace("SECTION\n1 1\n", "SECTION\n1\n"), 40, 1),
        (
            TRIPS + section("RELEASE_TIME", 0, 0, 0, 90) + section("TIME_WINDOW", *["0 140"] * 4),
            40,
            1,
        ),
        (TWO_DEPOTS + "VEHICLES_MAX_DISTANCE: 25\n", 20 + 20, 0),
        (TWO_DEPOTS + section("VEHICLES_MAX_DURATION", 5, 45), 40, 0),
        (TWO_DEPOTS + section("VEHICLES_FIXED_COST", 7, 9), 47, 0),
        (TWO_DEPOTS + section("VEHICLES_UNIT_DISTANCE_COST", 3, 2), 80, 0),
        ("VEHICLES: 2\n" + section("VEHICLES_ALLOWED_CLIENTS", "2 4", 3), 60 + 40, 0),
        ("VEHICLES: 2\n" + section("CAPACITY", 2, 4) + DEMANDS, 20 + 60, 0),
        (
            "VEHICLES: 1\n" + section("CAPACITY", "9 2") + section("DEMAND", "0 0", *["1 1"] * 3),
            40,
            1,
        ),
        (section("PRIZE", 0, 0, 25, 15), 40 + 15, 1),
        ("VEHICLES: 1\nCAPACITY: 4\n" + DEMANDS.replace("DEMAND", "LINEHAUL"), 40, 1),
        (BACKHAULS.replace("CAPACITY: 9", "CAPACITY: 4"), 60, 0),
        ("VEHICLES: 1\nCAPACITY: 4\n" + section("BACKHAUL", 0, 2, 2, 2), 40, 1),
    ],
)
def test_each_rule_gives_the_optimum_worked_out_by_hand(read, text, cost, unserved):
    solution = solve(read(text), iterations=300)
    assert (solution.cost, len(solution.unserved)) == (cost, unserved)


def test_a_vrpb_route_makes_its_deliveries_before_its_backhauls(read):
    text = "VEHICLES: 1\n" + section("DEMAND", 0, 0, 2, 0) + section("BACKHAUL", 0, 2, 0, 2)
    problem = read("TYPE: VRPB\n" + text)
    assert solve(problem, iterations=300).routes == [[2, 3, 1]]
    assert audit_routes(problem, [[1, 2, 3]])[1]
    assert audit_routes(read(text), [[1, 2, 3]]) == (60, [])


def test_one_trip_of_deliveries_keeps_the_plain_kernels(read):
    problem = read(TWO_DEPOTS + section("CAPACITY", 2, 4) + section("DEMAND", 0, 2, 2, 0))
    assert is_plain(problem.requests) and is_plain(problem.fleet)


@pytest.mark.parametrize(("vehicles", "customers"), [(3, 90), (90, 5)])
def test_any_allowed_clients_become_skills_that_say_the_same(tmp_path, vehicles, customers):
    allowed = np.random.default_rng(0).random((vehicles, customers)) < 0.6
    lists = [" ".join(map(str, 2 + np.flatnonzero(row))) for row in allowed]
    text = f"DIMENSION: {customers + 1}\nVEHICLES: {vehicles}\n"
    text += section("NODE_COORD", *["0 0"] * (customers + 1))
    (tmp_path / "a.vrp").write_text(text + section("VEHICLES_ALLOWED_CLIENTS", *lists) + "EOF")
    problem = read_problem(tmp_path / "a.vrp")
    assert ((problem.requests["skills"] & ~problem.fleet["skills"][:, None] == 0) == allowed).all()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (section("MUTUALLY_EXCLUSIVE_GROUP", "2 3"), "MUTUALLY_EXCLUSIVE_GROUP_SECTION is not"),
        (TWO_DEPOTS + section("VEHICLES_RELOAD_DEPOT", 1, "1 4"), "vehicle 2 may reload away"),
        (TWO_DEPOTS.replace("2 4\n", "2 3\n"), "give vehicle 2 one node of DEPOT_SECTION"),
        (TRIPS.replace("VEHICLES: 1", "VEHICLES: 2"), "has 1 rows, but VEHICLES is 2"),
        (TRIPS + section("CAPACITY", 4), "CAPACITY beside CAPACITY_SECTION"),
        ("VEHICLES_MAX_RELOADS: 2\n", "VEHICLES_RELOAD_DEPOT_SECTION is missing"),
        ("TYPE: SDVRP\n", "VEHICLES_ALLOWED_CLIENTS_SECTION is missing"),
        ("TYPE: VRPSPD\n" + PAIR, "TYPE VRPSPD is not supported beside PICKUP_AND_DELIVERY"),
        (DEMANDS + PAIR, "DEMAND_SECTION beside PICKUP_AND_DELIVERY_SECTION"),
        ("VEHICLES: 1\n" + section("VEHICLES_ALLOWED_CLIENTS", "2 9"), "node 9 is not one of"),
        ("CAPACITY: 4\n" + section("DEMAND", *["0 0"] * 3, "1 1"), "vehicle 0 has a capacity in 1"),
        (section("DEMAND", *["0 0 0 0 0"] * 4), "5 dimensions, past the limit of 4"),
        (LI_LIM.replace("2 5 1", "2 5 2"), "line 1: a speed of 2"),
        (LI_LIM.replace("7 0 1", "7 0 3"), "line 3: node 1 is half a pair"),
        (LI_LIM.replace("3 4 0\n", "3 0 0\n"), "line 3: node 1 must name either"),
        (LI_LIM.replace("-2 50", "-1 50"), "line 4: node 2 picks up 2"),
        (LI_LIM.replace("-4 0 400", "-4 0 4"), "delivery 1 closes before its pickup 4 opens"),
        (LI_LIM[:-4], "looks truncated"),
        (LI_LIM[: LI_LIM.index("4 40")], "node 4 is not one of 0 to 3"),
    ],
)
def test_what_is_contradictory_or_not_modelled_is_refused_by_name(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_li_and_lim_s_rows_become_pairs_with_unrounded_distances(read):
    problem = read(LI_LIM)
    fields = ["pickup_place", "pickup_opens", "pickup_service", "opens", "service", "demand"]
    assert problem.ids == (1, 3)
    assert problem.requests[fields].tolist() == [(4, 5, 7, 0, 3, 4), (2, 0, 1, 50, 2, 2)]
    assert problem.fleet[["closes", "capacity"]].tolist() == [(500, 5)] * 2
    assert problem.travel.distance[2, 3] == pytest.approx(101**0.5, abs=1e-12)
    assert read(LI_LIM, "exact").travel.distance[2, 3] == 10.05


def test_pairs_in_vrplib_number_their_partners_from_1(tmp_path):
    three_nodes = LINE.replace("4 30 0\n", "").replace(": 4", ": 3")
    (tmp_path / "a.vrp").write_text(f"TYPE: PDPTW\n{three_nodes}{PAIR}EOF")
    assert read_problem(tmp_path / "a.vrp").requests[["pickup_place", "place"]].tolist() == [(2, 1)]


@pytest.mark.parametrize(
    ("text", "solution", "expected"),
    [
        (TRIPS, "Route #1: 1 0 2 3", [[1, None, 2, 3]]),
        (TWO_DEPOTS, "Route #1:\nRoute #2: 2 1", [[], [2, 1]]),
        (TWO_DEPOTS, "Route #2: 2 1", [[], [2, 1]]),
        (TWO_DEPOTS, "Route #0: 1\nRoute #1: 2", [[1], [2]]),
        (LI_LIM, "Solution\nRoute 1 : 2 3 4 1", [[3, 3, 1, 1], []]),
        (LI_LIM, "Route 1 : 3 2 4 1", "line 1: the delivery 3 does not follow its pickup 2"),
        (LI_LIM, "Route 1 : 2 2", "node 2 appears twice"),
        (TWO_DEPOTS, "Route #1: 1 3 2", "node 3 is neither a customer nor this vehicle's depot"),
        (TWO_DEPOTS, "Route #3: 1", "this is route 3, but there are 2 vehicles"),
    ],
)
def test_a_solution_s_nodes_become_each_vehicle_s_route(read, tmp_path, text, solution, expected):
    (path := tmp_path / "tiny.sol").write_text(solution)
    if isinstance(expected, str):
        with pytest.raises(ValueError, match=expected):
            read_routes(path, read(text))
    else:
        assert read_routes(path, read(text)) == expected


def test_published_fleet_solutions_pass_the_audit_at_their_stated_cost(data):
    scales = {"MTVRPTWR": 10, "PCVRPTW": 10, "X110-HD": 0.01, "X115-HVRP": 0.01}
    paths = sorted(data.glob("fleets/*/*.sol"))
    assert paths
    for path in paths:
        scale = scales.get(path.parent.name, scales.get(path.stem, 1000))
        stated = float(re.search(r"Cost:? (\S+)", path.read_text())[1])
        # Costs in thousandths were added up from distances rounded to those.
        for rounding in (None, "exact") if scale == 1000 else (None,):
            problem = read_problem(path.with_suffix(".vrp"), rounding)
            cost, faults = audit_routes(problem, read_routes(path, problem))
            slack = 1e-5 * stated if scale == 1000 and not rounding else 0.005
            assert (scale * cost, faults) == (pytest.approx(stated, abs=slack), []), path.name
