"""Reading and writing the groups of fields that requests and vehicles share."""

from typing import Any

import numpy as np

from ..jit import Array
from .records import DEFAULT_REQUEST, DEFAULT_VEHICLE, REQUEST, VEHICLE


def _rule_bytes(default: Array, first: str, beyond: str | None) -> tuple[np.dtype, bytes]:
    """Return a type that shows a run of fields as plain bytes, and the default's."""
    offsets: Any = default.dtype.fields
    begin, end = offsets[first][1], offsets[beyond][1] if beyond else default.itemsize
    layout: Any = {"names": ["rules"], "formats": [f"V{end - begin}"], "offsets": [begin]}
    return np.dtype(layout | {"itemsize": default.itemsize}), default.tobytes()[begin:end]


_RULES = {
    REQUEST.itemsize: _rule_bytes(DEFAULT_REQUEST, "goods", "value"),
    VEHICLE.itemsize: _rule_bytes(DEFAULT_VEHICLE, "returns", None),
}


def is_plain(rows: Array) -> bool:
    """Whether requests or vehicles (n,) use none of the rules that need the rich kernels."""
    as_bytes, default = _RULES[rows.itemsize]
    return rows.view(as_bytes)["rules"].tobytes() == default * len(rows)


def loads(rows: Array | np.void, name: str) -> Array:
    """Return the "demand" or "capacity" of rows in all dimensions, (..., LOADS)."""
    return np.concatenate([np.asarray(rows[name])[..., None], rows[f"more_{name}"]], axis=-1)


def set_loads(rows: Array | np.void, name: str, amounts: Array) -> None:
    rows[name], rows[f"more_{name}"] = amounts[..., 0], amounts[..., 1:]


def is_rich(requests: Array, fleet: Array) -> bool:
    """Whether a problem needs the rich kernels."""
    return not (is_plain(requests) and is_plain(fleet))
