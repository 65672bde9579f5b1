import copy
import importlib
import json

import polars as pl
import pytest

from anticipo.instances.routing import VroomFile, read_problem
from anticipo.online.routing import audit, solve

# Four places on a line, 100 s and 1 km apart.
SECONDS = [[100 * abs(a - b) for a in range(4)] for b in range(4)]
METRES = [[10 * seconds for seconds in row] for row in SECONDS]
PROBLEM = {
    "vehicles": [{"id": 7, "start_index": 0, "end_index": 0, "capacity": [5]}],
    "jobs": [{"id": 1, "location_index": 2, "service": 30, "delivery": [2]}],
    "matrices": {"car": {"durations": SECONDS, "distances": METRES}},
}
SHIPMENT = {
    "pickup": {"id": 1, "location_index": 3},
    "delivery": {"id": 1, "location_index": 1},
    "amount": [5],
}


def changed(vehicle=None, job=None, **members):
    document = copy.deepcopy(PROBLEM)
    document["vehicles"][0] |= vehicle or {}
    document["jobs"][0] |= job or {}
    return document | members


@pytest.fixture
def read(tmp_path):
    def read_document(document, **options):
        text = document if isinstance(document, str) else json.dumps(document)
        (tmp_path / "problem.json").write_text(text)
        return VroomFile.read(tmp_path / "problem.json", **options)

    return read_document


def answered(file):
    solution = solve(file.problem, iterations=200)
    served = set(file.problem.ids) - set(solution.unserved)
    assert audit(file.problem, solution.legs, served) == []
    return file.answer(solution.legs), solution


@pytest.mark.parametrize(
    ("document", "cost", "unassigned"),
    [
        (changed(), 400, 0),
        (changed({"end_index": None}), 200, 0),
        (changed({"start_index": None, "end_index": 3}), 100, 0),
        (changed({"end_index": 3}, {"skills": [9000]}), 0, 1),
        (changed({"costs": {"fixed": 50, "per_hour": 1800, "per_km": 3}}), 50 + 200 + 12, 0),
        (changed({"speed_factor": 1.5, "time_window": [0, 298]}), 268, 0),  # a pace of 0.67
        (changed({"speed_factor": 1.5, "time_window": [0, 297]}), 0, 1),
        (changed({"speed_factor": 1.5}), 266, 0),
        (changed({"max_travel_time": 399}), 0, 1),
        (changed({"max_distance": 3999}), 0, 1),
        (changed({"max_tasks": 2}, shipments=[SHIPMENT]), 600, 1),
        (changed({"max_tasks": 2}, {"priority": 5}, shipments=[SHIPMENT]), 400, 2),
        (
            changed({"max_tasks": 2}, {"priority": 5}, shipments=[SHIPMENT | {"priority": 3}]),
            600,
            1,
        ),
        (changed(job={"pickup": [6]}), 0, 1),
        (changed(job={"delivery": None, "amount": [6]}), 0, 1),
        (changed(matrices={"car": {"durations": SECONDS, "costs": METRES}}), 4000, 0),
        (changed({"profile": "foot"}, matrices={"foot": {"durations": METRES}}), 4000, 0),
        (changed({"speed_factor": 2}, matrices=None, matrix=SECONDS), 200, 0),
        (changed({"steps": [], "type": "van"}, {"setup": 0}), 400, 0),
        (changed(jobs=[]), 0, 0),
    ],
)
def test_each_key_gives_the_answer_worked_out_by_hand(read, document, cost, unassigned):
    answer, solution = answered(read(document))
    assert (answer["summary"]["cost"], answer["summary"]["unassigned"]) == (cost, unassigned)
    assert solution.cost == pytest.approx(cost, abs=1)


def test_an_answer_leaves_as_late_as_costs_no_time_and_repeats_descriptions(read):
    lunch = {"id": 4, "service": 50, "time_windows": [[900, 900]], "description": "lunch"}
    job = {"time_windows": [[1000, 1100], [0, 100]], "description": "café"}
    answer, _ = answered(read(changed({"breaks": [lunch], "description": "van"}, job)))
    (route,) = answer["routes"]
    keys = ("type", "arrival", "distance", "load", "description")
    assert (route["vehicle"], route["description"], route["waiting_time"]) == (7, "van", 0)
    assert [tuple(map(step.get, keys)) for step in route["steps"]] == [
        ("start", 750, 0, [2], None),
        ("break", 900, 1500, [2], "lunch"),
        ("job", 1000, 2000, [0], "café"),
        ("end", 1230, 4000, [0], None),
    ]


def test_coordinates_alone_are_joined_by_great_circles(read):
    document = {"vehicles": [{"id": 1, "start": [0, 60]}], "jobs": [{"id": 1, "location": [1, 60]}]}
    answer, _ = answered(read(document, speed=36))
    # A degree of longitude at 60° north is 55.597 km, and 36 km/h is 10 m/s.
    assert (answer["summary"]["distance"], answer["summary"]["duration"]) == (55_597, 5560)
    assert answer["routes"][0]["steps"][1]["location"] == [1, 60]
    with pytest.warns(UserWarning, match="30 km/h"):
        read(document)


def test_more_skills_than_the_limit_are_merged(read):
    jobs = [{"id": n, "location_index": 1, "skills": [n]} for n in range(80)]
    answer, _ = answered(read(changed({"skills": list(range(70))}, jobs=jobs)))
    assert [task["id"] for task in answer["unassigned"]] == list(range(70, 80))


def pause(id_=1, **members):
    return {"id": id_, "service": 10, **members}


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (changed(job={"setup": 60}), "jobs[0].setup is not supported"),
        (changed(job={"service_per_type": {"van": 5}}), "jobs[0].service_per_type is not"),
        (changed(job={"time_window": [0, 9]}), "jobs[0].time_window is not supported"),
        (changed({"costs": {"per_task_hour": 1}}), "vehicles[0].costs.per_task_hour is not"),
        (changed({"steps": [{"type": "start"}]}), "vehicles[0].steps is not supported"),
        (changed({"breaks": [pause(max_load=[0])]}), "breaks[0].max_load is not supported"),
        (changed({"breaks": [pause(time_windows=[[0, 1], [5, 6]])]}), "has 2 windows"),
        (changed({"breaks": [pause()], "time_window": [0, 9]}), "fit within the shift"),
        (changed({"breaks": [pause(), pause(2, time_windows=[[0, 9]])]}), "breaks[1].time_windows"),
        (changed(options={"g": True}), "options is not supported"),
        (changed({"start_index": None, "end_index": None}), "a vehicle needs one of them"),
        (changed({"speed_factor": 0}), "speed_factor must be above 0"),
        (changed({"profile": "bike"}), "profile is 'bike', for which the matrices have no"),
        (changed(job={"location_index": 4}), "has 4 rows, but jobs[0].location_index is 4"),
        (changed(job={"location_index": None, "location": [1, 2]}), "location_index is missing"),
        (changed(job={"delivery": [1, 1]}), "jobs[0].delivery has 2 dimensions"),
        (changed(job={"service": "30"}), 'service must be a number from 0 to 1e+13, not "30"'),
        (changed(job={"priority": 101}), "priority must be a whole number from 0 to 100"),
        (changed(job={"time_windows": [0, 9]}), "time_windows must be a list of one or more"),
        (changed(jobs=PROBLEM["jobs"] * 2), "jobs[1].id is 1, as is that of jobs[0]"),
        (changed(shipments=[SHIPMENT | {"delivery": None}]), "shipments[0].delivery is missing"),
        (changed(matrices=None), "jobs[0].location must be [longitude, latitude]"),
        (changed(matrices={"car": {"durations": SECONDS[:3]}}), "durations[0] must be a list of 3"),
        (changed(job={"location_index": 0}, matrices=None, matrix=[[5]]), "5 from 0 to itself"),
        (changed({"max_distance": 9}, matrices=None, matrix=SECONDS), "needs a matrix of distance"),
        (json.dumps(PROBLEM)[:-1], "is cut short"),
        ('{"jobs": [], "jobs": []}', "the key 'jobs' 2 times"),
    ],
)
def test_what_is_wrong_or_not_modelled_is_refused_by_its_place(read, document, cause):
    with pytest.raises(ValueError, match=r"problem\.json: ") as refusal:
        read(document)
    assert cause in str(refusal.value)


def test_read_problem_knows_the_format_by_its_content(tmp_path):
    (path := tmp_path / "today").write_text(json.dumps(changed(shipments=[SHIPMENT])), "utf-16")
    assert read_problem(path).ids == (1, "shipment 1")
    with pytest.raises(ValueError, match="a speed has no effect"):
        read_problem(path, speed=40)
    path.write_text(
        json.dumps(changed(job={"description": "Москва"}), ensure_ascii=False), "cp1251"
    )
    with pytest.raises(ValueError, match="save it as UTF-8"):
        read_problem(path)


@pytest.mark.parametrize("seed", range(1000, 1012))
def test_mixed_problems_mean_what_they_mean_to_vroom(read, root, monkeypatch, seed):
    pytest.importorskip("vroom")
    monkeypatch.syspath_prepend(root)
    mixed = importlib.import_module("asv_benchmarks.rich_model.mixed")
    file = read(document := mixed.mixed_problem(seed))
    theirs, (ours, _) = mixed.vroom_answer(document), answered(file)
    assert mixed.answer_faults(document, file.problem, theirs) == []
    assert mixed.answer_faults(document, file.problem, ours) == []

    legs = [
        {"vehicle": vehicle, "request": id_ and str(id_), "pause": None if id_ else "break"}
        for vehicle, visits in enumerate(mixed.vroom_visits(document, theirs))
        for id_ in visits
    ]
    retold = file.answer(pl.DataFrame(legs))
    del theirs["summary"]["computing_times"]
    for answer in (retold, theirs):
        answer["unassigned"].sort(key=lambda task: task["id"])
    assert retold == theirs
