"""Digests of instances, strategies and our own code that are the same in every process."""

import hashlib
import inspect
import sys
from collections.abc import Iterator, Mapping
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from types import CodeType

import numpy as np

_DEPTH = 12  # Data nested deeper than this is not looked at.
_LAYERS = ("kernels", "instances", "strategies", "offline", "online", "studies")


@cache
def release() -> str:
    """Name all that digests and results depend on, as in 0.2.0+3fa9c1d2.

    The version alone would not do: code changes before it does, and bytecode with Python.
    """
    root = Path(__file__).parent.parent
    paths = sorted(path for layer in _LAYERS for path in (root / layer).rglob("*.py"))
    sources = [path.read_text(encoding="utf-8") for path in paths]
    return f"{version('anticipo')}+{fingerprint([sys.implementation.cache_tag, sources])[:8]}"


def fingerprint(value: object) -> str:
    """Digest data by its content, and a function by its name, code, defaults and closure."""
    digest = hashlib.sha256()
    for part in _parts(value, []):
        digest.update(part if isinstance(part, bytes) else repr(part).encode() + b"\0")
    return digest.hexdigest()[:16]


def _parts(value: object, path: list[int]) -> Iterator[object]:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bytes | str | int | float):
        yield value
    elif isinstance(value, np.ndarray) and not value.dtype.names and value.dtype != object:
        yield from (value.shape, value.dtype.str, value.tobytes())
    elif id(value) not in path and len(path) < _DEPTH:
        for member in (members := _members(value)):
            yield from _parts(member, [*path, id(value)])
        yield len(members)


def _members(value: object) -> list[object]:
    if isinstance(value, np.ndarray):  # Field by field, as the padding between them is arbitrary.
        return [value[name] for name in value.dtype.names] if value.dtype.names else [*value.flat]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, set | frozenset):
        return sorted(map(fingerprint, value))  # pyright: ignore[reportReturnType]
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if inspect.ismethod(value):
        return [value.__self__, value.__func__]
    if inspect.isfunction(value := getattr(value, "py_func", value)):
        closure = [cell.cell_contents for cell in value.__closure__ or ()]
        return [value.__name__, value.__code__, value.__defaults__, value.__kwdefaults__, closure]
    if inspect.ismodule(value) or inspect.isclass(value) or inspect.isbuiltin(value):
        return [value.__name__]
    return [type(value).__name__, getattr(value, "__dict__", None)]
