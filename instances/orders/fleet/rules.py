"""Each vehicle's places, capacities, pace, limits and prices, as arguments of `make_fleet`."""

from functools import partial
from typing import Any

import numpy as np

from ....kernels.jit import Array
from ...files.columns import Column
from ...routing.rows import make_fleet
from ..columns.fields import Fields, mostly
from ..columns.titles import title_words
from ..options import KM_IN, Prices, Setup
from ..places.locating import Places, is_located
from ..rules.amounts import (
    Reader,
    column_or_option,
    read_choices,
    read_counts,
    read_distance_prices,
    read_distances,
    read_lengths,
    read_prices,
    read_time_prices,
    stated_time_unit,
)
from ..rules.dimensions import Dimension
from ..rules.loads import read_capacities
from ..rules.skills import read_skills
from ..terms import Terms

_OPEN_END = r"^(last stop|anywhere|open)$"
_SHORTEST_DAY = 24.0  # minutes; a longest working time up to this is likelier to be in hours


def read_vehicles(fields: Fields, count: int, terms: Terms) -> Array:
    """Return `count` vehicles without their times."""
    setup = terms.setup
    columns = {
        **_places(fields, terms),
        **_limits(fields, setup, terms.places.distance_unit),
        **_prices(fields, setup.prices, terms.places.distance_unit),
        "pace": _paces(fields, terms.places),
        "profile": _profiles(fields.get("profile"), terms.places.profiles),
    }
    each: dict[str, Any] = {name: np.broadcast_to(own, count) for name, own in columns.items()}
    capacity = np.column_stack(
        [np.broadcast_to(_capacities(fields, d), count) for d in terms.loads]
    )
    each["capacity"] = capacity if len(terms.loads) > 1 else capacity[:, 0]
    return make_fleet(count, **each, skills=read_skills(fields.get("skills"), terms.skills))


def _places(fields: Fields, terms: Terms) -> dict[str, Array]:
    """An empty end is the start. An empty depot is the option, or else the start."""
    places, setup = terms.places, terms.setup
    depot = None if setup.depot is None else places.locate(places.fields_of("--depot", setup.depot))
    start = places.locate(fields) if depot is None or places.needs(fields)[0] in fields else depot
    returns = np.array(setup.limits.returns, bool)
    if "returns" in fields:
        returns = read_choices(fields["returns"], bool(returns))
    if "open_route" in fields:
        returns = returns & ~read_choices(fields["open_route"], False)
    if end := fields.get("end_place"):
        anywhere = end.values().str.contains(_OPEN_END) & ~end.labels().is_in(places.labels)
        fields = fields | {
            "end_place": end.holding(end.texts().set(anywhere.fill_null(False), None))
        }
        returns = returns & ~anywhere.fill_null(False).to_numpy()
    columns = start | {"returns": np.where(returns, "always", "never")}
    for prefix, usual in (("end_", start), ("depot_", depot or start)):
        found = usual
        if places.needs(fields, prefix)[0] in fields:
            own = places.locate(fields, prefix, optional=True)
            found = {name: np.where(is_located(own), own[name], usual[name]) for name in own}
        columns |= {prefix + name: values for name, values in found.items()}
    if end and places.has_matrix:
        cut_off = np.isinf(places.travel.duration[start["place"], columns["end_place"]])
        end.refuse(cut_off & returns, "has no road from the vehicle's start")
    return columns


def _capacities(fields: Fields, load: Dimension) -> Array:
    usual = read_capacities(load.option, None, load.unit) if load.option else np.array([np.inf])
    if column := fields.get("capacity" + load.suffix):
        return read_capacities(column, usual[0] if load.option else None, load.unit)
    return usual


def _limits(fields: Fields, setup: Setup, unit: str) -> dict[str, Any]:
    lengths = partial(read_lengths, unit=setup.unit)
    readers: dict[str, Reader] = {
        "longest_time": lengths,
        "longest_drive": lengths,
        "longest_distance": partial(read_distances, unit=unit),
        "most_stops": read_counts,
    }
    limits = {
        name: column_or_option(
            fields.get(name),
            "--" + name.replace("_", "-"),
            getattr(setup.limits, name),
            read,
            np.inf,
        )
        for name, read in readers.items()
    }
    for column in filter(None, map(fields.get, ("longest_time", "longest_drive"))):
        short = lengths(column, np.inf) <= _SHORTEST_DAY
        if not stated_time_unit(column) and mostly(column, r"^[\d.,]+$"):
            column.question(short, "may be hours; state the unit, as in 'max time (h)' or '8 h'")
    reloads = column_or_option(fields.get("reloads"), "", None, read_counts, np.inf)
    if trips := fields.get("trips"):
        trips.refuse(read_counts(trips, np.inf) < 1, "must be at least 1")
        reloads = np.minimum(reloads, read_counts(trips, np.inf) - 1)
    reload = column_or_option(fields.get("reload"), "--reload", setup.reload, lengths, 0.0)
    return limits | {"reload": reload, "reloads": reloads}


def _prices(fields: Fields, prices: Prices, unit: str) -> dict[str, Any]:
    by_distance = partial(read_distance_prices, unit=unit)
    by_hour = partial(read_time_prices, per="h")
    return {
        field: column_or_option(fields.get(field), option, value, read, default)
        for field, option, value, read, default in (
            ("fixed_cost", "--fixed-cost", prices.fixed, read_prices, 0.0),
            ("distance_cost", "--distance-cost", prices.distance, by_distance, 1.0),
            ("time_cost", "--hour-cost", prices.hour, by_hour, 0.0),
        )
    }


def _paces(fields: Fields, places: Places) -> Array | float:
    """Return what multiplies each vehicle's driving times."""

    def positive(column: Column) -> Array:
        numbers = column.numbers(np.nan)
        column.refuse((numbers <= 0) | np.isinf(numbers), "must be a finite number above 0")
        return numbers

    pace = 1.0
    if factor := fields.get("speed_factor"):
        pace = 1 / np.nan_to_num(positive(factor), nan=1.0)
    if speed := fields.get("speed"):
        if places.speed is None:
            raise ValueError("speed has no effect beside a matrix of durations; give speed_factor")
        words = set(title_words(speed.title))
        in_miles = "mph" in words or (places.in_mph and not words & {"km", "kmh", "kph"})
        km_an_hour = positive(speed) * (KM_IN["mi"] if in_miles else 1.0)
        pace = pace * np.nan_to_num(places.speed / km_an_hour, nan=1.0)
    return pace


def _profiles(column: Column | None, names: tuple[str, ...]) -> Array | int:
    """A vehicle whose cell names no profile drives by the first matrices."""
    if column is None:
        return 0
    numbers = {name.lower(): number for number, name in enumerate(names, 1)}
    return np.array([numbers.get(cell, 0) for cell in column.values()])
