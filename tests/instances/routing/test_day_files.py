import json
from dataclasses import replace

import numpy as np
import pytest

from anticipo.instances.routing import (
    CourierModel,
    Day,
    PairModel,
    Problem,
    SameDayModel,
    courier_day,
    make_fleet,
    make_requests,
    matrix_travel,
    pair_day,
    read_day,
    same_day,
    sphere_travel,
    write_day,
)
from anticipo.instances.routing.generators.recipes import own_sites, time_window_day


def columns(rows):
    return {name: repr(rows[name].tolist()) for name in rows.dtype.names}


DAYS = {
    "courier": courier_day(CourierModel(customers=30, centres=()), 1),
    "empty": courier_day(CourierModel(customers=0), 1),
    "sites": time_window_day(own_sites(), 5, 1),
    "pairs": pair_day(PairModel(12), 1),
    "same-day": same_day(SameDayModel(12), 1),
    "sphere": Day(
        Problem(make_requests(4, 52), make_fleet(1, 5, 52), sphere_travel(1)), PairModel()
    ),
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
    assert (problem.name, problem.travel[:2]) == (day.problem.name, day.problem.travel[:2])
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
        ('"version": 1', '"version": 3', "version 3 is newer"),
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


@pytest.mark.parametrize("name", ["courier-v1.json", "sites-v1.json", "rules-v2.json"])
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


@pytest.mark.parametrize("name", ["sites-v1.json", "two-sites.txt", "two-pairs.txt"])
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


def test_a_sampler_that_a_file_would_lose_is_refused(tmp_path):
    problem, sampler = DAYS["sites"]
    from_depot = replace(sampler, sites=make_requests([1], 1, place=[0], goods="from-depot"))
    for unknown in (lambda *_: None, from_depot):
        with pytest.raises(ValueError, match="cannot hold the sampler"):
            write_day(Day(problem, unknown), tmp_path / "day.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "version"), [("courier", 1), ("sites", 1), ("same-day", 2)])
def test_a_file_has_the_lowest_version_that_holds_its_day(name, version, tmp_path):
    write_day(DAYS[name], tmp_path / "day.json")
    assert json.loads((tmp_path / "day.json").read_text())["version"] == version


def test_a_day_of_the_first_release_is_written_again_byte_for_byte(root, tmp_path):
    stored = root / "tests" / "release" / "0.1.0"
    paths = [path for path in stored.glob("*.json") if "anticipo-day" in path.read_text()[:40]]
    assert len(paths) >= 2
    for path in paths:
        write_day(read_day(path), tmp_path / "day.json")
        assert (tmp_path / "day.json").read_bytes() == path.read_bytes()


def test_a_version_2_file_holds_every_rule_and_lists_no_default(fixtures, tmp_path):
    requests = make_requests(
        place=[1, 2, 1],
        reveal=[0, 5, 0],
        goods=["on-board", "from-depot", "to-depot"],
        demand=[[1, 2], [3, 0], [0, 0]],
        backhaul=[[0, 0], [0, 1], [0, 0]],
        pickup_place=[2, -1, -1],
        pickup_service=[2, 0, 0],
        pickup_windows=[[(0, 10), (20, 30)], [], []],
        longest_ride=[40, np.inf, np.inf],
        windows=[[], [(10, 20), (30, 40), (50, 60)], []],
        dispatch_opens=[0, 6, 0],
        dispatch_closes=[np.inf, 30, np.inf],
        pinned=[-1, -1, 1],
        skills=[{0, 62}, set(), set()],
        priority=[0, 7, 0],
        value=[np.inf, np.inf, 25],
        wait_cost=[0, 0, 0.5],
        late_cost=[0, 2, 0],
    )
    fleet = make_fleet(
        2,
        place=0,
        end_place=[0, 1],
        depot_place=[0, 2],
        capacity=[[5, 6], [5, np.inf]],
        returns=["always", "never"],
        reload=[10, 0],
        reloads=[2, np.inf],
        skills=[{0, 62}, set()],
        pace=[1, 1.5],
        profile=[0, 1],
        longest_time=[480, np.inf],
        longest_drive=[300, np.inf],
        longest_distance=[200, np.inf],
        most_stops=[9, np.inf],
        breaks=[[(30, 200, np.inf)], []],
        fixed_cost=[50, 0],
        distance_cost=[1, 0.25],
        time_cost=[0.5, 0],
        driving_cost=[0, 0.125],
    )
    roads = np.array([[0, 1, 2], [1, 0, np.inf], [2, 3, 0]])
    travel = matrix_travel([roads, 2 * roads], roads)
    problem = Problem(requests, fleet, travel, ["a", "b", 7], "every rule")
    write_day(Day(problem, None), tmp_path / "day.json")
    assert (tmp_path / "day.json").read_text() == (fixtures / "rules-v2.json").read_text()
    found = read_day(fixtures / "rules-v2.json").problem
    assert (columns(found.requests), columns(found.fleet)) == (columns(requests), columns(fleet))
    assert all(map(np.array_equal, found.travel, travel))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"priority":7', '"prize":7', "request 1: 'prize' is not part of the format"),
        ('"priority":7', '"priority":7.5', "request 1: priority must be a whole number"),
        ('"priority":7', '"priority":null', "request 1: priority must be a whole number"),
        ('"reveal":5.0', '"reveal":null', "request 1: reveal is inf"),
        ('"to-depot"', '"away"', "request 2: goods must be one of"),
        ('"loads":2', '"loads":258', "request 0: loads must be a whole number from 1 to 4"),
        ("[0,62]", "[63]", "request 0: a skill must be"),
        ("[40.0,50.0]", "[15.0,50.0]", "request 1: a start in gaps is 15"),
        ("[40.0,50.0]", "[40.0]", "request 1: gaps must be a list of up to 3 lists of 2"),
        ('"required":false', '"required":0', "request 2: required must be true or false"),
        ('"required":false,', "", "request 2: value is 25"),
        ('"pickup_place":2,', "", "request 0: pickup_x is nan"),
        ('"profiles": 2', '"profiles": 3', "travel: duration must hold the rows of a square"),
        ("[4.0,6.0,0.0]", "[4.0,6.0]", "travel: duration must hold the rows of a square"),
    ],
)
def test_a_damaged_rule_is_refused_with_its_cause(fixtures, tmp_path, old, new, cause):
    path = tmp_path / "day.json"
    path.write_text((fixtures / "rules-v2.json").read_text().replace(old, new))
    with pytest.raises(ValueError, match=rf"day\.json: {cause}"):
        read_day(path)


def test_only_a_fleet_of_equal_vehicles_can_change_its_size(fixtures):
    one = read_day(fixtures / "courier-v1.json").problem.fleet
    assert columns(read_day(fixtures / "courier-v1.json", vehicles=3).problem.fleet) == columns(
        one.repeat(3)
    )
    with pytest.raises(ValueError, match="only for a fleet of equal vehicles"):
        read_day(fixtures / "rules-v2.json", vehicles=3)


def test_an_rnd8_day_is_read(fixtures):
    problem, sampler = read_day(fixtures / "two-pairs.txt")
    expected = make_requests(
        [-2.5, 40],
        [31, 7.5],
        reveal=[0, 270],
        opens=[23, 291],
        closes=[60, 390],
        service=[2, 0],
        pickup_x=[20, 40],
        pickup_y=[35, 28],
        pickup_opens=[0, 270],
        pickup_closes=[37, 369],
        pickup_service=[1, 0],
    )
    assert columns(problem.requests) == columns(expected)
    assert (problem.ids, sampler) == ((0, 1), PairModel(2))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("is 2", "is 3", "ends before request 2"),
        ("is 2", "is 1", "line 7: there is more than"),
        ("is 2", "is 999999", "past the limit"),
        ("  1    270", "  4    270", "line 7: expected request 1"),
        ("28.0", "north", "line 7: pickup_y is 'north'"),
        ("291  390", "291  39", "line 7: a window closes before it opens"),
        ("291  390", "291", "line 7: expected 12 values"),
    ],
)
def test_a_damaged_rnd8_day_is_refused_with_its_cause(fixtures, tmp_path, old, new, cause):
    (tmp_path / "day").write_text((fixtures / "two-pairs.txt").read_text().replace(old, new))
    with pytest.raises(ValueError, match=cause):
        read_day(tmp_path / "day")


@pytest.mark.parametrize(("size", "vehicles"), [(100, 20), (500, 60), (1000, 80)])
def test_a_public_rnd8_day_has_its_fleet_and_time_to_come_home(data, size, vehicles):
    problem = read_day(data / "pairs" / "days" / f"Rnd8_10h_{size}_000.txt").problem
    requests, fleet = problem.requests, problem.fleet
    assert (len(requests), len(fleet)) == (size, vehicles)
    home = requests["closes"] + np.hypot(requests["x"] - 20, requests["y"] - 30)
    assert 600 < home.max() < fleet["closes"].min() < np.inf
