"""Describes the public API and the command line of whichever anticipo is installed.

Its output under a release is that release's `surface.json`.
"""

import dataclasses
import importlib
import inspect
import json

import typer

from anticipo.cli.app import app

PACKAGES = [
    *(f"anticipo.instances.{name}" for name in ("routing", "orders", "waves", "packets")),
    *(
        f"anticipo.{layer}.{name}"
        for layer in ("online", "strategies")
        for name in ("routing", "waves", "packets", "generic")
    ),
    "anticipo.studies",
]


def plain(value):
    """A default as JSON. Records and functions are known by their type."""
    if value is inspect.Parameter.empty:
        return "required"
    simple = isinstance(value, int | float | str | None)
    return f"= {value!r}" if simple else f"= a {type(value).__name__}"


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, plain(each.default)] for each in found]


def describe(thing):
    if inspect.isclass(thing):
        members = {n: m for n, m in vars(thing).items() if not n.startswith("_")}
        fields = (
            [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        )
        return {
            "parameters": parameters(thing),
            "tuple": list(getattr(thing, "_fields", ())),
            "attributes": sorted({*members, *(f for f in fields if not f.startswith("_"))}),
            "methods": {n: parameters(m) for n, m in members.items() if inspect.isfunction(m)},
        }
    if inspect.isfunction(thing := getattr(thing, "py_func", thing)):
        return {"parameters": parameters(thing)}
    return {"value": thing} if isinstance(thing, int) else {}


def names():
    modules = map(importlib.import_module, PACKAGES)
    return {f"{m.__name__}.{n}": describe(getattr(m, n)) for m in modules for n in m.__all__}


def commands(command=None, path="anticipo"):
    """Map each command to its arguments and options, and whether each is required."""
    command = command or typer.main.get_command(app)
    found = {path: {}}
    for each in command.params:
        spellings = [*each.opts, *each.secondary_opts]
        found[path] |= dict.fromkeys(spellings, each.required)
    for name, child in getattr(command, "commands", {}).items():
        found |= commands(child, f"{path} {name}")
    return found


if __name__ == "__main__":
    rows = [f"{json.dumps(k)}: {json.dumps(v)}" for k, v in (names() | commands()).items()]
    print("{\n" + ",\n".join(rows) + "\n}")
