"""What a release gave back is still there, under the same names and of the same types."""

import json
from contextlib import chdir
from pathlib import Path

import pytest
from release import outputs

RELEASED = json.loads((Path(__file__).parent / "0.1.0" / "outputs.json").read_text())
GRIDS = RELEASED.pop("grids")


def broken(was, now):
    """Name the places that are gone, or that hold a type which they did not."""
    return [place for place in was if place not in now or not {*now[place]} <= {*was[place]}]


@pytest.fixture
def inputs(tmp_path):
    with chdir(tmp_path):
        outputs.lay_out_inputs()
        yield


@pytest.mark.parametrize(
    ("now", "places"),
    [
        ({"legs": [{"id": 1, "stop": None}], "cost": 2.0, "late": 0}, []),
        ({"legs": [{"name": 1}], "cost": 2.0}, [".legs[].id"]),
        ({"legs": [{"id": 1}, {"id": "a"}], "cost": None}, [".legs[].id", ".cost"]),
    ],
)
def test_the_guard_sees_a_lost_key_and_a_new_type(now, places):
    was = outputs.json_types({"legs": [{"id": 1}, {"id": None}], "cost": 2.5})
    assert broken(was, outputs.json_types(now)) == places


@pytest.mark.parametrize("name", outputs.COMMANDS)
def test_a_command_prints_the_released_json_keys(name, inputs):
    assert broken(RELEASED[name], outputs.command_types(name)) == []


def test_frames_and_arrays_keep_the_released_columns(inputs):
    tables = outputs.tables()
    for name in RELEASED.keys() - outputs.COMMANDS.keys():
        assert broken(RELEASED[name], outputs.column_types(tables[name])) == [], name


def test_a_study_s_command_still_names_the_same_runs(inputs):
    assert outputs.default_grids() == GRIDS
