"""From the arguments of `make_requests` and `make_fleet` to the fields of their rows."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.jit import Array
from ...kernels.routing.records import BREAKS, LOADS, NONE, WINDOWS
from .row_checks import refuse

SKILLS = 63  # bits of a signed integer


def fill_rows(default: Array, noun: str, **fields: ArrayLike) -> Array:
    """Return as many rows as the fields have values. A field with one value gives it to all."""
    dtype, columns, shapes = default.dtype, {}, {}
    for name, values in fields.items():
        if type(values) in (int, float) and default[name][0] == values:
            continue
        column = columns[name] = values if name == "skills" else _numbers(noun, name, values)
        if shape := np.shape(column)[: np.ndim(column) - dtype[name].ndim]:
            shapes[name] = shape
    if len(set(shapes.values())) > 1 or any(len(shape) > 1 for shape in shapes.values()):
        raise ValueError(f"{noun} fields must be flat and equally long, but have shapes {shapes}")
    rows = default.repeat(next(iter(shapes.values()), 1))
    for name, column in columns.items():
        if dtype[name].base.kind != "f" and name != "skills":
            column = np.broadcast_to(column, rows.shape)
            whole = (column == np.floor(column)) & (np.abs(column) < 2**31)
            refuse(~whole, noun, name, column, "must be a whole number")
        rows[name] = column
    return rows


def location(x: ArrayLike | None, y: ArrayLike | None, place: ArrayLike | None) -> dict[str, Any]:
    if (x is None) != (y is None) or (x is None and place is None):
        raise ValueError("a location needs both x and y, or a matrix place")
    if x is None:
        return {"x": np.nan, "y": np.nan, "place": place}
    return {"x": x, "y": y, "place": NONE if place is None else place}


def by_name(field: str, given: Any, names: Sequence[str]) -> Any:
    """Return the number of one name, or of each."""
    if isinstance(given, list | tuple | np.ndarray):
        return [by_name(field, each, names) for each in given]
    if given not in names:
        raise ValueError(f"{field} must be one of {', '.join(names)}, not {given!r:.40}")
    return names.index(given)


def as_loads(
    noun: str, name: str, given: ArrayLike, unstated: float, backhaul: ArrayLike = 0.0
) -> dict[str, Any]:
    """Split amounts in one or several dimensions into their fields."""
    amounts, dimensions = _widened(noun, name, given, unstated)
    fields = {name: amounts[..., 0], "loads": dimensions}
    if dimensions > 1:
        fields[f"more_{name}"] = amounts[..., 1:]
    if np.any(backhaul):
        fields["backhaul"], its_own = _widened(noun, "backhaul", backhaul, 0.0)
        if its_own != dimensions and amounts.any():
            raise ValueError(f"{name} has {dimensions} dimensions, but backhaul has {its_own}")
        fields["loads"] = its_own
    return fields


def as_skills(noun: str, given: Any) -> dict[str, Any]:
    """Turn one set of skill numbers, or a collection for each row, into bits."""

    def bits(skills: Any) -> int:
        if not isinstance(skills, set | frozenset | list | tuple | range | np.ndarray) or not all(
            isinstance(skill, Integral) and 0 <= int(skill) < SKILLS for skill in skills
        ):
            rule = f"a set of numbers from 0 to {SKILLS - 1} for each {noun}"
            raise ValueError(f"skills must be {rule}, not {skills!r:.40}")
        return sum(1 << int(skill) for skill in set(skills))

    if given is None:
        return {}
    for_each = isinstance(given, list | tuple)
    return {"skills": np.array([*map(bits, given)] if for_each else bits(given), np.int64)}


def as_windows(rows: Array, prefix: str, given: Any) -> None:
    """Write each request's windows as the span of them all, and the gaps between them."""
    name = prefix + "windows"
    for number, windows in enumerate(_lists(rows, "request", name, given, "opens, closes")):
        if not (windows[:, 0] <= windows[:, 1]).all():
            raise ValueError(f"request {number}: one of its {name} closes before it opens")
        if len(windows) == 0:
            continue
        opens, closes = windows[np.argsort(windows[:, 0])].T
        closes = np.maximum.accumulate(closes)
        gaps = np.column_stack([closes[:-1], opens[1:]])[closes[:-1] < opens[1:]]
        if len(gaps) >= WINDOWS:
            raise ValueError(f"request {number}: {len(gaps) + 1} {name} are past the limit of 4")
        rows[prefix + "opens"][number], rows[prefix + "closes"][number] = opens[0], closes[-1]
        rows[prefix + "gaps"][number, : len(gaps)] = gaps


def as_breaks(rows: Array, given: Any) -> None:
    """Write each vehicle's breaks in the order of their windows."""
    for number, breaks in enumerate(
        _lists(rows, "vehicle", "breaks", given, "length, opens, closes")
    ):
        if len(breaks) > BREAKS:
            raise ValueError(f"vehicle {number}: {len(breaks)} breaks are past the limit of 4")
        if not (breaks[:, 0] > 0).all():
            raise ValueError(f"vehicle {number}: a break's length must be above 0")
        rows["breaks"][number, : len(breaks)] = breaks[np.lexsort((breaks[:, 2], breaks[:, 1]))]


def _lists(rows: Array, noun: str, name: str, given: Any, parts: str) -> list[Array]:
    """Return a table for each row, from one list of tuples for all or a list for each."""
    width = parts.count(",") + 1
    try:
        if given is None or len(given) == 0:
            return []
        for_all = len(given[0]) > 0 and np.ndim(given[0][0]) == 0
        tables = [np.array(each, float) for each in ([given] * len(rows) if for_all else given)]
        if len(tables) == len(rows) and all(t.shape[1:] == (width,) or not len(t) for t in tables):
            return [table.reshape(-1, width) for table in tables]
    except (TypeError, ValueError, KeyError):
        pass
    rule = f"a list of ({parts}), or one such list for each {noun}"
    raise ValueError(f"{name} must be {rule}, not {given!r:.60}")


def _widened(noun: str, name: str, given: ArrayLike, unstated: float) -> tuple[Array, int]:
    """Return amounts (..., LOADS), and how many dimensions were given."""
    amounts = _numbers(noun, name, given)
    if amounts.ndim < 2:
        amounts = amounts[..., None]
    elif amounts.ndim > 2 or not 1 <= amounts.shape[1] <= LOADS:
        rule = f"flat, or have 1 to {LOADS} dimensions for each {noun}"
        raise ValueError(f"{noun} {name} must be {rule}, but has shape {amounts.shape}")
    elif len(amounts) == 1:
        amounts = amounts[0]
    wide = np.full((*amounts.shape[:-1], LOADS), unstated)
    wide[..., : amounts.shape[-1]] = amounts
    return wide, amounts.shape[-1]


def _numbers(noun: str, name: str, values: ArrayLike) -> Array:
    try:
        if np.asarray(values, order="C").dtype.kind in "biufO":
            return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        ragged = "sequence" in str(error)
        cause = "its rows have different lengths" if ragged else error
        raise ValueError(f"{noun} {name} must hold numbers: {cause}") from None
    raise ValueError(f"{noun} {name} must hold numbers, not {values!r:.60}")
