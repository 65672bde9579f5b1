import json
from dataclasses import replace

import numpy as np
import pytest

from anticipo.instances.routing import (
    CourierModel,
    Day,
    Problem,
    courier_day,
    make_fleet,
    make_requests,
    matrix_travel,
    plane_travel,
    read_day,
    read_problem,
    write_day,
    write_hindsight,
)
from anticipo.instances.routing.generators.recipes import own_sites, time_window_day
from anticipo.online.routing import Budget, audit_routes, simulate


def columns(rows):
    return {name: repr(rows[name].tolist()) for name in rows.dtype.names}


DAYS = {
    "courier": courier_day(CourierModel(customers=30, centres=()), 1),
    "empty": courier_day(CourierModel(customers=0), 1),
    "sites": time_window_day(own_sites(), 5, 1),
}


@pytest.fixture
def fixtures(root):
    return root / "tests" / "instances" / "fixtures"


@pytest.mark.parametrize("day", DAYS.values(), ids=DAYS)
def test_a_file_restores_the_day_and_its_distribution(day, tmp_path):
    write_day(day, tmp_path / "day.json")
    problem, sampler = read_day(tmp_path / "day.json")
    assert columns(problem.requests) == columns(day.problem.requests)
    assert columns(problem.fleet) == columns(day.problem.fleet)
    assert (problem.name, problem.travel.speed) == (day.problem.name, day.problem.travel.speed)
    assert columns(sampler(3, 20.0)) == columns(day.sampler(3, 20.0))


def test_a_version_1_courier_file_is_read(fixtures):
    problem, sampler = read_day(fixtures / "courier-v1.json")
    assert sampler == CourierModel(4, 0.25, 1, speed=30, centres=((5, 5),))
    assert problem.requests[["reveal", "x", "y", "closes", "service"]].tolist() == [
        (0, 13, 10, np.inf, 2.5),
        (100, 13, 14, np.inf, 4),
    ]


def test_a_version_1_sites_file_equals_the_same_day_in_the_public_format(fixtures):
    ours, public = read_day(fixtures / "sites-v1.json"), read_day(fixtures / "two-sites.txt")
    assert columns(ours.problem.requests) == columns(public.problem.requests)
    assert columns(ours.problem.fleet) == columns(public.problem.fleet)
    assert columns(ours.sampler.sites) == columns(public.sampler.sites)
    assert ours.sampler.chances.tolist() == public.sampler.chances.tolist()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', "version 2 is newer"),
        ("anticipo-day", "anticipo-packets", "its format is 'anticipo-packets'"),
        ('"reveal": 95', '"reveal": "95"', "request 1: reveal must be a number"),
        ('"reveal": 95', '"reveal": NaN', "NaN is not a JSON number"),
        ('"reveal": 95', '"reveal": -1', "request 1: reveal is -1"),
        ('"reveal": 95', '"reveal": 1' + "0" * 400, "request 1: int too large"),
        ('"reveal": 95, ', "", "request 1: 'reveal' is missing"),
        ('"reveal": 95', '"reveal": 95, "reveal": 9', "'reveal' is given twice"),
        ('"reveal": 95', '"reveal": 95, "prize": 9', "'prize' is not part of the format"),
        ("0.6, 0]", "60, 0]", "distribution: site 1: a chance must be"),
        ("0.6, 0]", "0.6]", "site 1: every site needs the same number"),
        ('"sites",', '"rain",', "kind must be"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(fixtures, tmp_path, old, new, cause):
    path = tmp_path / "day.json"
    path.write_text((fixtures / "sites-v1.json").read_text().replace(old, new))
    with pytest.raises(ValueError, match=rf"day\.json: .*{cause}"):
        read_day(path)


@pytest.mark.parametrize("name", ["courier-v1.json", "sites-v1.json"])
def test_no_value_may_be_of_another_type(fixtures, tmp_path, name):
    document, path = json.loads((fixtures / name).read_text()), tmp_path / name

    def slots(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from slots(node[key])

    for node, key in list(slots(document)):
        right = node[key]
        for node[key] in ({"a": 1}, [[["a"]]]):
            path.write_text(json.dumps(document))
            with pytest.raises(ValueError, match=name):
                read_day(path)
        node[key] = right


@pytest.mark.parametrize("name", ["sites-v1.json", "two-sites.txt"])
def test_a_file_cut_anywhere_is_refused(fixtures, tmp_path, name):
    content = (fixtures / name).read_bytes().rstrip()
    for length in range(len(content)):
        (tmp_path / name).write_bytes(content[:length])
        with pytest.raises(ValueError, match=name):
            read_day(tmp_path / name)


@pytest.mark.parametrize("name", ["sites-v1.json", "two-sites.txt"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", " \t\n\n  "])
def test_encoding_and_spacing_do_not_matter(fixtures, tmp_path, name, encoding, line_end):
    text = (fixtures / name).read_text().replace("\t", "   ").replace("\n", line_end)
    (tmp_path / name).write_bytes(text.encode(encoding))
    expected = columns(read_day(fixtures / name).problem.requests)
    assert columns(read_day(tmp_path / name).problem.requests) == expected


def test_the_public_days_are_read_whole(data):
    paths = sorted(data.glob("time-windows/class*/*"))
    assert len(paths) >= 36
    for path in paths:
        problem, sampler = read_day(path)
        rows = [line.split() for line in path.read_text().splitlines()]
        rows = [list(map(int, row)) for row in rows if len(row) == 6 and row[0].isdigit()]
        found = problem.requests[["place", "reveal", "opens", "closes", "demand", "service"]]
        assert found.tolist() == [(site, max(time, 0), *rest) for site, time, *rest in rows]
        assert (sampler.chances.shape, sampler.horizon) == ((100, 4), 240)


def test_what_a_file_would_lose_is_refused(tmp_path):
    problem, sampler = DAYS["courier"]
    on_roads = Problem(make_requests(place=[1]), make_fleet(1, place=0), matrix_travel(np.eye(2)))
    pinned = replace(problem, requests=make_requests(1, 1, pinned=0), ids=None)
    for day, cause in [
        (Day(problem, lambda *_: None), "cannot hold the sampler"),
        (Day(on_roads, None), "plane_travel"),
        (Day(pinned, sampler), "request 0: pinned"),
    ]:
        with pytest.raises(ValueError, match=cause):
            write_day(day, tmp_path / "day.json")
    assert not list(tmp_path.iterdir())


def test_the_export_of_a_worked_example(tmp_path):
    requests = make_requests([3, 0, 3], [0, 9, 4], reveal=[0, 95, 30], service=2, demand=1)
    problem = Problem(requests, make_fleet(1, 0, 0, closes=100), plane_travel(0.5), list("abc"))
    assert write_hindsight(Day(problem, None), tmp_path / "day.vrp") == ["a", "c"]
    static = read_problem(tmp_path / "day.vrp")
    assert static.travel.distance.tolist() == [[0, 3000, 5000], [3000, 0, 4000], [5000, 4000, 0]]
    windows = static.requests[["opens", "closes", "service"]].tolist()
    assert windows == [(0, 50_000, 1000), (15_000, 50_000, 1000)]


@pytest.mark.parametrize("name", ["courier", "sites"])
def test_our_hindsight_plan_is_feasible_in_the_export_for_pyvrp_and_for_us(name, tmp_path):
    pyvrp = pytest.importorskip("pyvrp")
    day, path = DAYS[name], tmp_path / "day.vrp"
    ids = write_hindsight(day, path)
    run = simulate(day, "hindsight", Budget(start_iterations=20))
    stops = run.legs.drop_nulls("request").group_by("vehicle").agg("request")["request"]
    routes = [[ids.index(request) + 1 for request in route] for route in stops]
    lines = [f"Route #{k}: {' '.join(map(str, route))}\n" for k, route in enumerate(routes, 1)]
    (tmp_path / "day.sol").write_text("".join(lines))
    solution = pyvrp.read_solution(tmp_path / "day.sol", pyvrp.read(path))
    assert solution.is_feasible()
    assert 0 <= 1000 * run.distance - solution.distance() < run.legs.height
    assert audit_routes(read_problem(path), routes) == (solution.distance(), [])
