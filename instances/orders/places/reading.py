"""How a table of orders is located: by coordinates, a table of places, or matrices."""

from dataclasses import replace

import numpy as np

from ...files.tables import Table
from ...routing.streets.folders import NetworkSource
from ...routing.travel import plane_travel, sphere_travel
from ..columns.fields import Fields, missing_field
from ..columns.titles import split_unit
from ..options import KM_IN, Units
from .directory import Directory, axes_in, find_axes
from .locating import GEOGRAPHIC, PLANAR, Places
from .roads import Roads, distance_unit, read_speed
from .streets import on_network

_NEED = "orders need latitude and longitude, x and y, or a place and --durations or --places"


def read_places(
    table: Table,
    fields: Fields,
    roads: Roads | None,
    directory: Directory | None,
    network: NetworkSource | None,
    speed: float | None,
    units: Units,
) -> Places:
    """Find how the orders are located. Place fields that are not needed leave `fields`."""
    if roads:
        places = _on_roads(table, fields, roads, directory)
    elif directory:
        places = _at_speed(directory.axes, directory.unit, speed, units)
        places = replace(places, labels=tuple(directory.labels), points=directory.points)
        if not set(places.needs(fields)) <= set(fields):
            _place_by_id(table, fields, directory.labels, "id in the table of places")
    else:
        axes = find_axes(table, fields, "", _NEED)
        places = _at_speed(axes, split_unit(fields[axes[0]].title)[1], speed, units)
    if network is not None:
        places = on_network(places, network, speed, units)
    if directory:
        places = replace(places, description=f"{places.description}; {directory.description}")
    for prefix in ("", "pickup_"):
        keep_place_fields(table, fields, places, prefix)
    return replace(places, in_mph=units.distance == "mi")


def keep_place_fields(
    table: Table, fields: Fields, places: Places, prefix: str, owner: str = ""
) -> None:
    """Drop the fields of one place that cannot locate it, and refuse a lone coordinate."""
    usable = {*(places.axes or ()), *(["place"] if places.labels else [])}
    needed = places.needs(fields, prefix)
    if needed[0] not in fields and places.has_matrix:
        usable = set()
    for field in {*GEOGRAPHIC, *PLANAR, "place"} - usable:
        fields.pop(prefix + field, None)
    absent = [field for field in needed if field not in fields]
    if absent and absent != needed:
        meaning = f"each {'vehicle' if owner else 'order'}'s {absent[0]}"
        raise missing_field(table, owner + absent[0], meaning, fields)


def _at_speed(
    axes: tuple[str, str], stated: str | None, speed: float | None, units: Units
) -> Places:
    km_a_minute, pace = read_speed(speed, units)
    if axes == GEOGRAPHIC:
        travel, unit, way = sphere_travel(km_a_minute), "km", "great circles"
    else:
        unit, way = distance_unit(stated, units), "straight lines"
        travel = plane_travel(km_a_minute / KM_IN[unit])
    return Places(travel, unit, f"{way} in {unit}, {pace}", axes, speed=60 * km_a_minute)


def _on_roads(table: Table, fields: Fields, roads: Roads, directory: Directory | None) -> Places:
    first, axes = roads.first, axes_in(fields)
    if "place" not in fields:
        meaning = f"{'label' if first.labels else 'row, from 0,'} in {first.source}"
        _place_by_id(table, fields, first.labels or [], meaning)
    labels, points = roads.labels, np.full((len(roads.labels), 2), np.nan)
    if directory:
        axes, known = directory.axes, dict(zip(directory.labels, directory.points, strict=True))
        points = np.array([known.get(label, (np.nan, np.nan)) for label in labels])
        if np.isnan(points).all():
            raise ValueError(
                f"no id of --places is a label of {first.source}, such as {labels[0]!r}"
            )
    elif first.points is not None and axes != PLANAR:
        axes, points = GEOGRAPHIC, first.points.copy()
    return Places(
        roads.travel,
        roads.distance_unit,
        roads.description,
        axes,
        tuple(labels),
        points,
        roads.speed,
        profiles=roads.profiles,
    )


def _place_by_id(table: Table, fields: Fields, labels: list[str], meaning: str) -> None:
    if "id" not in fields or not set(fields["id"].labels()) & set(labels):
        raise missing_field(table, "place", f"each order's {meaning}", fields)
    fields["place"] = fields["id"]
