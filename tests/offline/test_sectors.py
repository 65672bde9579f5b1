import json

import numpy as np
import pytest

from anticipo.instances.routing import (
    Problem,
    make_fleet,
    make_requests,
    plane_travel,
    read_problem,
)
from anticipo.offline import sectors
from anticipo.online.routing import audit, audit_routes, solve


@pytest.fixture
def widest(monkeypatch):
    """Cut even small problems, and list the sizes of the sectors."""
    sizes, deal = [], sectors._deal

    def dealing(*given):
        parts = deal(*given)
        sizes.extend(len(rows) for rows, _ in parts)
        return parts

    monkeypatch.setattr(sectors, "LARGEST_WHOLE", 100)
    monkeypatch.setattr(sectors, "SECTOR", 60)
    monkeypatch.setattr(sectors, "_deal", dealing)
    return sizes


def town(vehicles, count=300, **fields):
    rng = np.random.default_rng(1)
    opens = rng.uniform(0, 600, count)
    where, when = rng.uniform(0, 100, (2, count)), {"opens": opens, "closes": opens + 400}
    requests = make_requests(*where, demand=1, **when, **fields)
    return Problem(requests, make_fleet(vehicles, 40, 40, capacity=10), plane_travel())


@pytest.mark.parametrize("budget", [{"iterations": 60_000}, {"seconds": 0.3, "threads": 2}])
def test_sectors_make_one_plan_that_passes_the_audit(widest, budget):
    problem = town(40)
    solution = solve(problem, **budget)
    assert audit_routes(problem, solution.routes) == (pytest.approx(solution.cost), [])
    assert audit(problem, solution.legs, problem.ids) == []
    assert 0 < max(widest) < 60 + 10


def test_sectors_come_close_to_a_whole_search(widest, monkeypatch):
    cut = solve(town(40), iterations=200_000).cost
    monkeypatch.setattr(sectors, "LARGEST_WHOLE", 300)
    assert cut < 1.03 * solve(town(40), iterations=200_000).cost


@pytest.mark.parametrize(("vehicles", "unserved"), [(30, 0), (25, 50)])
def test_a_tight_fleet_is_filled(widest, vehicles, unserved):
    assert len(solve(town(vehicles), iterations=120_000).unserved) == unserved
    assert widest


def test_optional_requests_compete_in_one_search(widest):
    solution = solve(town(22, required=np.arange(300) < 200), iterations=20_000)
    assert min(solution.unserved) >= 200
    assert not widest


def test_the_command_measures_a_large_file_as_its_matrix_would(cli, tmp_path):
    points = np.random.default_rng(0).integers(0, 1000, (2101, 2))
    lines = ["TYPE: CVRP", "DIMENSION: 2101", "EDGE_WEIGHT_TYPE: EUC_2D", "CAPACITY: 20"]
    lines += ["NODE_COORD_SECTION", *(f"{n} {x} {y}" for n, (x, y) in enumerate(points, 1))]
    lines += ["DEMAND_SECTION", *(f"{n} {int(n > 1)}" for n in range(1, 2102))]
    (tmp_path / "big.vrp").write_text("\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF"]))
    found = json.loads(cli("solve", "big.vrp", "--iterations", 1000, "--json").stdout)
    assert audit_routes(read_problem(tmp_path / "big.vrp"), found["routes"]) == (found["cost"], [])
    assert found["costs"]["distance"] == found["cost"]
