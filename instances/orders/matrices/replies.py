"""Saved replies of routing engines. Each gives times in seconds."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ....kernels.jit import Array
from .cells import Matrix, checked_size, cleaned

# A long drive or a large yard keeps an address some hundred metres from the nearest road.
FAR_SNAP = 1000.0  # metres

_DISTANCE_UNITS = {"m": "m", "km": "km", "kilometers": "km", "mi": "mi", "miles": "mi"}
_NO_POINT = (np.nan, np.nan)


class _Reply(NamedTuple):
    """What an engine said, with None for what it left out."""

    durations: Any  # rows of seconds
    distances: Any
    unit: str = "m"  # of distances
    sources: Sequence[Any] | None = None  # each (longitude, latitude), or an address
    destinations: Sequence[Any] | None = None
    snaps: Sequence[float] = ()  # metres by which each source was moved onto a road


def is_reply(source: Any) -> bool:
    """Tell whether parsed JSON has the marks of an engine's reply."""
    return _reader(source) is not None


def from_reply(source: Any, name: str, kind: str) -> dict[str, Matrix]:
    """Return the reply's matrices, which must include that of `kind`."""
    try:
        reply = (_reader(source) or _failure)(source)
        points = _points(reply)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    except (LookupError, TypeError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(
            f"{name}: the reply is not laid out as its engine's are: {cause}"
        ) from None
    given = {"duration": (reply.durations, "s"), "distance": (reply.distances, reply.unit)}
    if given[kind][0] is None:
        raise ValueError(f"{name}: there are no '{kind}s' in the reply; ask the engine for them")
    matrices = {}
    for each, (rows, unit) in given.items():
        if rows is not None:
            values = cleaned(rows, f"{name}, '{each}s'")
            if points is not None and points.shape != (len(values), 2):
                raise ValueError(f"{name}: the sources do not match the rows of '{each}s'")
            matrices[each] = Matrix(name, values, None, unit, points)
    _warn_of_places_off_the_map(name, reply.snaps, matrices[kind].values)
    return matrices


def _reader(source: Any) -> Callable[[Any], _Reply] | None:
    is_list = isinstance(source, list)
    marks, objects = (_MARKS_OF_ELEMENTS, source[:2]) if is_list else (_MARKS, [source])
    keys = {key for each in objects if isinstance(each, Mapping) for key in each}
    return next((read for mark, read in marks.items() if mark in keys), None)


def _failure(reply: Mapping[str, Any]) -> NoReturn:
    raise ValueError(f"the engine sent no matrix, but replied {reply.get('error', reply)!r:.200}")


def _osrm(reply: Mapping[str, Any]) -> _Reply:
    """Read OSRM, and openrouteservice, which has null for a point that is near no road."""
    if reply.get("code", "Ok") != "Ok":
        raise ValueError(f"OSRM replied {reply['code']!r}: {reply.get('message')!r}")
    sources, destinations = (reply.get(key) or [] for key in ("sources", "destinations"))
    return _Reply(
        reply.get("durations"),
        reply.get("distances"),
        _unit(reply.get("metadata", {}).get("query", {}).get("units", "m")),
        *(
            [each["location"] if each else _NO_POINT for each in side]
            for side in (sources, destinations)
        ),
        snaps=[
            float((each and (each.get("distance") or each.get("snapped_distance"))) or 0)
            for each in sources
        ],
    )


def _graphhopper(reply: Mapping[str, Any]) -> _Reply:
    reply = reply.get("solution", reply)  # of a batch request
    return _Reply(reply.get("times"), reply.get("distances"))


def _valhalla(reply: Mapping[str, Any]) -> _Reply:
    found = reply["sources_to_targets"]
    if isinstance(found, Mapping):  # with "verbose": false
        matrices = found.get("durations"), found.get("distances")
    else:
        cells = _flat(found)
        matrices = _placed(
            [(c["from_index"], c["to_index"], c["time"], c["distance"]) for c in cells]
        )
    sources, targets = (
        [(each["lon"], each["lat"]) if each else _NO_POINT for each in _flat(reply.get(key) or [])]
        for key in ("sources", "targets")
    )
    return _Reply(*matrices, _unit(reply.get("units", "km")), sources, targets)


def _google_routes(elements: Sequence[Mapping[str, Any]]) -> _Reply:
    """Elements come in any order, and leave out each field whose value is 0."""
    cells, given = [], set()
    for element in elements:
        if "error" in element:
            _failure(element)
        fields = {key.replace("_", "").lower(): value for key, value in element.items()}
        ends = fields.get("originindex", 0), fields.get("destinationindex", 0)
        if (fields.get("status") or {}).get("code"):
            raise ValueError(
                f"from place {ends[0]} to {ends[1]}, Google replied {fields['status']!r:.200}"
            )
        duration = fields.get("duration") or fields.get("staticduration")
        metres = fields.get("distancemeters")
        given |= {"duration"} if duration else set()
        given |= {"distance"} if metres else set()
        condition = fields.get("condition")  # by name or by number, if it was asked for
        if condition in ("ROUTE_EXISTS", 1) or (not condition and (duration or metres)):
            cells.append((*ends, _seconds(duration or "0s"), metres or 0))
        else:
            cells.append((*ends, None, None))
    durations, distances = _placed(cells)
    return _Reply(
        durations if "duration" in given else None, distances if "distance" in given else None
    )


def _seconds(duration: str | Mapping[str, Any]) -> float:
    if isinstance(duration, str):
        return float(duration.removesuffix("s"))
    return float(duration.get("seconds", 0)) + duration.get("nanos", 0) / 1e9


def _google_distance_matrix(reply: Mapping[str, Any]) -> _Reply:
    """Values are in seconds and metres, whatever the units of their texts."""
    if reply.get("status", "OK") != "OK":
        raise ValueError(f"Google replied {reply['status']!r}: {reply.get('error_message')!r}")

    def matrix(*keys: str) -> list[list[float | None]]:
        return [
            [
                next((each[key]["value"] for key in keys if key in each), None)
                for each in row["elements"]
            ]
            for row in reply["rows"]
        ]

    sources, destinations = (reply.get(f"{side}_addresses") for side in ("origin", "destination"))
    durations = matrix("duration_in_traffic", "duration")
    return _Reply(durations, matrix("distance"), "m", sources, destinations)


def _flat(items: Sequence[Any]) -> list[Any]:
    return [each for item in items for each in (item if isinstance(item, list) else [item])]


def _placed(cells: Sequence[tuple[int, int, Any, Any]]) -> tuple[Array, Array]:
    """Return durations and distances from cells that hold a row, a column and one of each."""
    table = np.array(cells, float).reshape(-1, 4)
    if not (table[:, :2] >= 0).all():
        raise ValueError("each element needs the indices of its places, from 0")
    rows, columns = table[:, :2].astype(int).T
    size = checked_size("the reply", max(rows.max(initial=-1), columns.max(initial=-1)) + 1)
    counts = np.bincount(rows * size + columns)
    if len(table) != size * size or counts.max() > 1:
        raise ValueError(
            f"a matrix must be square, with one element for each pair of the same places, but "
            f"this has {len(table):,} from {rows.max() + 1:,} places to {columns.max() + 1:,}"
        )
    matrices = np.empty((2, size, size))
    matrices[:, rows, columns] = table[:, 2:].T
    return matrices[0], matrices[1]


def _unit(stated: str) -> str:
    if stated.lower() not in _DISTANCE_UNITS:
        raise ValueError(f"the unit {stated!r:.40} is not one of {', '.join(_DISTANCE_UNITS)}")
    return _DISTANCE_UNITS[stated.lower()]


def _points(reply: _Reply) -> Array | None:
    sources, destinations = (np.array(side or []) for side in (reply.sources, reply.destinations))
    has_points = sources.ndim == 2
    if sources.size and destinations.size and not np.array_equal(sources, destinations, has_points):
        raise ValueError("the sources and destinations must be the same places")
    return sources.astype(float) if has_points else None


def _warn_of_places_off_the_map(name: str, snaps: Sequence[float], values: Array) -> None:
    roads = np.isfinite(values)
    alone = np.flatnonzero((roads | roads.T).sum(axis=1) == 1) if len(values) > 1 else []
    far = sorted(((snap, n) for n, snap in enumerate(snaps) if snap > FAR_SNAP), reverse=True)
    faults = [f"place {n} was moved {snap / 1000:,.1f} km to reach a road" for snap, n in far]
    faults += [f"place {n} has no road to or from it" for n in alone]
    if faults:
        more = f", and {len(faults) - 3:,} more" if len(faults) > 3 else ""
        advice = "check the coordinates, their order, and the area of the engine's map"
        warnings.warn(f"{name}: {', '.join(faults[:3])}{more}; {advice}", stacklevel=2)


# The first of these keys that a reply has tells its engine.
_MARKS = {
    "sources_to_targets": _valhalla,
    **dict.fromkeys(("rows", "error_message"), _google_distance_matrix),
    **dict.fromkeys(("times", "solution"), _graphhopper),
    **dict.fromkeys(("durations", "distances", "code"), _osrm),
    **dict.fromkeys(("error", "message", "status"), _failure),
}
_MARKS_OF_ELEMENTS = dict.fromkeys(
    ("originIndex", "destinationIndex", "origin_index", "destination_index", "error"),
    _google_routes,
)
