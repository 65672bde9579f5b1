"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest
from release import surface

RELEASED = json.loads((Path(__file__).parent / "0.1.0" / "surface.json").read_text())
NAMES = {name: was for name, was in RELEASED.items() if name.startswith("anticipo.")}
COMMANDS = {name: was for name, was in RELEASED.items() if name not in NAMES}


def broken_calls(was, now):
    """Name the parameters for which a call that was valid would now fail or mean something else."""
    by_name = {each[0]: each for each in now}
    broken = []
    for position, (name, kind, default) in enumerate(was):
        current = by_name.pop(name, None)
        moved = kind != "KEYWORD_ONLY" and (
            position >= len(now) or now[position][:2] != [name, kind]
        )
        if current is None or moved or default not in ("required", current[2]):
            broken.append(name)
    optional = ("VAR_POSITIONAL", "VAR_KEYWORD")
    return broken + [
        n for n, kind, d in by_name.values() if d == "required" and kind not in optional
    ]


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (lambda a, b=1, c=2, *, d=3, e=4: 0, []),
        (lambda a, c=2, b=1, *, d=3: 0, ["b"]),
        (lambda a, b=2, *, d=3: 0, ["b"]),
        (lambda a, *, b=1, d=3: 0, ["b"]),
        (lambda a, b=1, *, e: 0, ["d", "e"]),
    ],
)
def test_the_guard_sees_each_kind_of_break(now, broken):
    was = surface.parameters(lambda a, b=1, *, d=3: 0)
    assert broken_calls(was, surface.parameters(now)) == broken


def test_released_names_take_the_same_calls_and_keep_their_fields():
    current = surface.names()
    for name, was in NAMES.items():
        now = current[name]
        assert broken_calls(was.get("parameters", []), now.get("parameters", [])) == [], name
        assert (now.get("value"), now.get("tuple")) == (was.get("value"), was.get("tuple")), name
        assert set(was.get("attributes", ())) <= set(now.get("attributes", ())), name
        for method, parameters in was.get("methods", {}).items():
            assert broken_calls(parameters, now["methods"][method]) == [], (name, method)


def test_released_commands_take_the_same_options_and_need_no_new_ones():
    current = surface.commands()
    for command, was in COMMANDS.items():
        assert was.keys() <= current[command].keys(), command
        required = {option for option, needed in current[command].items() if needed}
        assert all(was.get(option) for option in required), command
