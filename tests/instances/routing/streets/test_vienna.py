import numpy as np
import polars as pl
import pytest

from anticipo.instances.routing import (
    ViennaModel,
    read_day,
    street_travel,
    vienna_day,
    write_day,
)
from anticipo.online.routing import offer, start
from anticipo.studies import run_study
from routing_cases import TINY
from street_cases import town, write_vienna

ROWS = "0 15 10\n0 355 9.5\n100.5 205 8\n300 5 12\n599 355 10\n"


@pytest.fixture
def folder(tmp_path):
    write_vienna(tmp_path)
    (tmp_path / "V-0.01-UTI.1.req").write_text(ROWS)
    return tmp_path


def test_route_names_nodes_as_the_file_does_and_drives_shortest_paths(cli, tmp_path):
    (streets := tmp_path / "streets").mkdir()
    paths = write_vienna(streets)
    (tmp_path / "day.txt").write_text(ROWS)
    options = "--network", streets, "--vehicles", 1, "--arrivals", "0.01-CTD", "--plot", "day.png"
    (record,) = cli("route", "day.txt", *options, "--strategy", "best", "--json").records
    assert (record["rejected"], record["faults"]) == ([4], [])
    visits = {leg["request"]: leg["place"] for leg in record["legs"] if leg["request"] is not None}
    assert visits == {0: 15, 1: 355, 2: 205, 3: 5}
    here = depot = 4  # of the grid's nodes, the nearest to 48.179, 16.438
    for leg in record["legs"]:
        minutes, km = paths[here, here := leg["place"] // 10]
        assert (leg["arrive"] - leg["depart"], leg["distance"]) == pytest.approx((minutes, km))
    assert here == depot
    assert (tmp_path / "day.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("name", "text", "vehicles", "cause"),
    [
        ("V-1-UTI.req", ROWS, None, "give --vehicles"),
        ("day.req", ROWS, 2, "its name does not say how requests come; give --arrivals"),
        ("V-1-UTI.req", "0 15 1\n3 16 1\n", 2, "row 2, column 'node': '16' is not among"),
        ("V-1-UTI.req", "0 15 1\n3 15\n", 2, "line 2: expected minute, node, service"),
        ("V-1-UTI.req", "-1 15 1\n", 2, "column 'minute': '-1' must be a number from 0"),
    ],
)
def test_faulty_days_are_refused(folder, name, text, vehicles, cause):
    (folder / name).write_text(text)
    with pytest.raises(ValueError, match=cause):
        read_day(folder / name, vehicles=vehicles)


def test_the_sampler_comes_from_the_name_and_survives_a_day_file(folder):
    (folder / "V-0.8-CTI.2.req").write_text(ROWS)
    day = read_day(folder / "V-0.8-CTI.2.req", vehicles=3)
    assert day.problem.requests["required"].tolist() == [True, True, False, False, False]
    write_day(day, folder / "day.json")
    again = read_day(folder / "day.json")
    assert (again.sampler.rate, again.sampler.kind) == (0.8, "CTI")
    assert again.problem.travel.streets == day.problem.travel.streets
    assert again.problem.travel.speed == pytest.approx(20 / 60)


@pytest.mark.parametrize("kind", ["UTI", "CTI", "CTD"])
def test_the_model_draws_the_stated_distribution(kind):
    nodes, edges = town(20)
    model = ViennaModel(street_travel(nodes, edges), 10, kind)
    drawn = np.concatenate([model(seed, 300) for seed in range(5)])

    def shares(x, y):
        centres = (16.443487, 48.249999), (16.315842, 48.192414)
        return np.array(
            [(np.hypot(74.1 * (x - a), 111.2 * (y - b)) < 3).mean() for a, b in centres]
        )

    of_nodes = shares(*nodes["x", "y"].to_numpy().T)
    expected = {"UTI": of_nodes, "CTI": of_nodes / of_nodes.sum() / 2, "CTD": [0.175, 0.325]}
    assert shares(drawn["x"], drawn["y"]) == pytest.approx(expected[kind], abs=0.015)
    assert len(drawn) == pytest.approx(15_000, rel=0.03)
    assert 300 < drawn["reveal"].min() < drawn["reveal"].max() <= 600
    assert (drawn["service"].mean(), drawn["service"].std()) == pytest.approx((10, 2.5), abs=0.1)
    assert (vienna_day(model, 2, known=7).problem.requests["reveal"] == 0).sum() == 7


def test_the_study_pairs_the_dynamic_share_with_the_published_rows(folder):
    (folder / "published.csv").write_text(
        "file,vehicles,pbp_percent,pbp_seconds,greedy_percent\n"
        + "".join(f"V-0.01-UTI.1.req,{count},50,0.2,40\n" for count in (1, 2, 3))
    )
    options = {"data": folder, "vehicles": [1, 2], "budget": TINY, "workers": 1}
    runs, summary = run_study("vienna", folder / "out", strategies=["lo"], **options)
    assert runs["accepted_percent"].to_list() == pytest.approx([200 / 3] * 2)
    ours = {"rate_vehicles": "all", "strategy": "local_optimization", "metric": "accepted_percent"}
    assert summary.filter(**ours)["difference"].item() == pytest.approx(200 / 3 - 50)
    greedy = pl.read_csv(folder / "out" / "against_greedy.csv").filter(**ours)
    assert greedy["difference"].item() == pytest.approx(200 / 3 - 40)
    with pytest.raises(ValueError, match=r"no row has rate 0.3; choose from \[0.01\]"):
        run_study("vienna", folder / "other", rates=[0.3], **options)


def test_two_vehicles_serve_all_that_a_public_day_knows_at_its_start(data):
    problem = read_day(data / "vienna" / "V-0.2-UTI.1.req", vehicles=2).problem
    known = problem.requests[problem.requests["reveal"] == 0]
    _, answers = offer(start(problem.fleet, problem.travel), known, range(40))
    assert all(answer.accepted for answer in answers)
