"""Versioned JSON files: writing them legibly, and reading them strictly."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from .atomic import atomic_write


def write_document(
    path: str | Path, kind: str, content: Mapping[str, Any], version: int = 1
) -> None:
    """Write `content` under its format's name and version, with a line for each row of a table."""
    text = _layout({"format": kind, "version": version, **content}, "")
    with atomic_write(path) as file:
        file.write(text.encode() + b"\n")


def parse_document(text: str, kind: str, *versions: Sequence[str]) -> dict[str, Any]:
    """Return a document's members. `versions` names those of each version, from the first."""
    try:
        document = json.loads(text, object_pairs_hook=_unique, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ValueError(f"the JSON is damaged or cut short at {place}") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None
    found = document.pop("format", None) if isinstance(document, dict) else None
    if found != kind:
        raise ValueError(f"its format is {found!r:.40}, not {kind!r}")
    version = document.pop("version", None)
    if type(version) is not int or version < 1:
        raise ValueError(f"version must be a whole number of at least 1, not {version!r:.40}")
    if version > len(versions):
        raise ValueError(f"version {version} is newer than this release reads; upgrade anticipo")
    return members(document, versions[version - 1])


def members(value: object, names: Sequence[str], optional: Sequence[str] = ()) -> dict[str, Any]:
    """Check that `value` is an object with these members, and no others but optional ones."""
    if not isinstance(value, dict):
        raise ValueError(f"expected an object with {', '.join(names)}, not {value!r:.40}")
    if missing := [name for name in names if name not in value]:
        raise ValueError(f"{missing[0]!r} is missing")
    if unknown := [name for name in value if name not in names and name not in optional]:
        raise ValueError(f"{unknown[0]!r:.40} is not part of the format")
    return value


def listed(name: str, value: object) -> list[Any]:
    """Check that `value` is a list."""
    if not isinstance(value, list):
        raise ValueError(f"{name} must be a list, not {value!r:.40}")
    return value


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put `place` before the message of any ValueError."""
    try:
        yield
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{place}: {error}") from None


def _layout(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, Mapping) and value:
        lines = [f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(inner + _compact(row) for row in value) + f"\n{indent}]"
    return _compact(value)


def _compact(value: object) -> str:
    return json.dumps(value, allow_nan=False, separators=(",", ":"))


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        twice = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"{twice!r:.40} is given twice in one object")
    return found


def _refuse_constant(word: str) -> NoReturn:
    raise ValueError(f"{word} is not a JSON number")
