"""What all the days of a log share, and how it turns the cells of orders into requests."""

import datetime as dt
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...kernels.jit import Array
from ...kernels.routing.records import NONE
from ..files.columns import Column
from ..routing.rows import make_requests
from .columns.fields import Fields
from .columns.names import PICKUP_NAMES, PICKUP_PLACE
from .options import Setup
from .places.locating import Places, is_located
from .rules.amounts import (
    column_or_option,
    read_goods,
    read_lengths,
    read_prices,
    read_priorities,
    read_time_prices,
)
from .rules.dimensions import Dimension
from .rules.loads import read_demands
from .rules.skills import read_skills
from .times.cells import EMPTY, Times, read_minutes, read_times
from .times.clock import Clock
from .times.stops import request_times
from .traffic.reading import Traffic

_NO_PICKUP = "is for a pickup, but the order has no place to be picked up at"


@dataclass(frozen=True, eq=False)
class Terms:
    """The user's words for times, places, loads and skills, and the options that were given."""

    clock: Clock
    places: Places
    loads: tuple[Dimension, ...]
    skills: tuple[str, ...]  # in the order of their numbers
    setup: Setup
    overruns: bool  # whether a whole day's shift goes on past midnight
    traffic: Traffic | None = None

    def read(self, columns: Fields, near: dt.date | None) -> dict[str, Times]:
        """Read arguments that are times, as the log's cells were, on or around a date."""
        return read_times(columns, self.clock.unit, self.clock.dates, [near] if near else [])[0]

    def requests(
        self, fields: Fields, times: dict[str, Times], midnight: Array | float, pinned: int = NONE
    ) -> Array:
        """Return the requests of a log's rows, or of a live order's arguments."""
        setup, count = self.setup, len(times["placed"].form)
        service = column_or_option(None, "--service", setup.service, self._minutes, 0.0)
        columns: dict[str, Any] = {
            **self._locate(fields, ""),
            **request_times(self.clock, times, midnight),
            "service": column_or_option(fields.get("service"), "", None, self._minutes, service),
            "demand": self._demands(fields, count),
            "skills": read_skills(fields.get("skills"), self.skills),
            "goods": read_goods(fields.get("goods"), setup.goods),
            **self._worth(fields),
        }
        if has_pickups(fields):
            columns |= self._pickups(fields, times, columns, service)
        goods = columns["goods"]
        columns["goods"] = goods if len(goods) > 1 else next(iter(goods), setup.goods)
        return make_requests(**columns, pinned=pinned)

    def _minutes(self, column: Column, default: float) -> Array:
        return read_minutes(column, self.setup.unit, default)

    def _locate(self, fields: Fields, prefix: str) -> dict[str, Array]:
        found = self.places.locate(fields, prefix, optional=bool(prefix))
        self.places.refuse_failed_geocoding(fields, prefix, found)
        return found

    def _demands(self, fields: Fields, count: int) -> Array:
        """Where nothing measures a load, it counts orders. Among several, an empty cell is 0."""
        demands = np.ones((count, len(self.loads)))
        for index, each in enumerate(self.loads):
            if column := fields.get("demand" + each.suffix):
                demands[:, index] = read_demands(column, 0.0 if each.suffix else 1.0, each.unit)
        return demands if len(self.loads) > 1 else demands[:, 0]

    def _worth(self, fields: Fields) -> dict[str, Any]:
        prices, limits = self.setup.prices, self.setup.limits
        by_minute = partial(read_time_prices, per="min")
        lengths = partial(read_lengths, unit=self.setup.unit)
        late = column_or_option(
            fields.get("late_cost"), "--late-cost", prices.late, by_minute, np.nan
        )
        most = column_or_option(
            fields.get("most_late"), "--most-late", limits.most_late, lengths, np.nan
        )
        return {
            "wait_cost": column_or_option(
                fields.get("wait_cost"), "--wait-cost", prices.wait, by_minute, 0.0
            ),
            "late_cost": np.nan_to_num(late),
            "most_late": np.where(np.isnan(most), np.where(late > 0, np.inf, 0.0), most),
            "value": column_or_option(fields.get("value"), "", None, read_prices, np.inf),
            "priority": read_priorities(fields["priority"]) if "priority" in fields else 0,
        }

    def _pickups(
        self, fields: Fields, times: dict[str, Times], stop: dict[str, Any], service: Any
    ) -> dict[str, Any]:
        """Return the arguments for pairs. A single stop may have a ready time, but no more."""
        paired, columns = np.zeros(len(stop["x"]), bool), {}
        if is_paired(fields):
            found = self._locate(fields, "pickup_")
            paired, columns = is_located(found), {f"pickup_{n}": v for n, v in found.items()}
        lengths = partial(read_lengths, unit=self.setup.unit)
        ride = column_or_option(
            None, "--longest-ride", self.setup.limits.longest_ride, lengths, np.inf
        )
        for name, read, usual, unset in (
            ("pickup_service", self._minutes, service, 0.0),
            ("longest_ride", lengths, ride, np.inf),
        ):
            own = read(fields[name], np.nan) if name in fields else np.nan
            if name in fields:
                fields[name].refuse(~paired & (own > 0) & np.isfinite(own), _NO_PICKUP)
            columns[name] = np.where(paired, np.where(np.isnan(own), usual, own), unset)
        if "pickup_opens" in times:
            columns |= _pickup_windows(times, stop, paired)
        return columns


def is_paired(fields: Fields) -> bool:
    """Tell whether orders have a place for a pickup."""
    return any(f"pickup_{field}" in fields for field in PICKUP_PLACE)


def has_pickups(fields: Fields) -> bool:
    """Tell whether orders say anything about a pickup."""
    return not fields.keys().isdisjoint(PICKUP_NAMES)


def _pickup_windows(times: dict[str, Times], stop: dict[str, Any], paired: Array) -> dict[str, Any]:
    """The pickup of goods from the depot is their loading. Others are served once ready."""
    ready, latest = stop["pickup_opens"], stop["pickup_closes"]
    loaded = ~paired & (stop["goods"] == "from-depot")
    times["pickup_closes"].column.refuse(~paired & ~loaded & np.isfinite(latest), _NO_PICKUP)
    early = stop["closes"] + stop["most_late"] < ready
    stated = times["closes"].form != EMPTY
    times["closes"].column.refuse(early & stated, "closes the delivery before its pickup opens")
    times["pickup_opens"].column.refuse(early, "is after the order is due")
    waiting = np.minimum(np.where(paired | loaded, 0.0, ready), stop["closes"])
    columns: dict[str, Any] = {
        "opens": np.maximum(stop["opens"], waiting),
        "pickup_opens": np.where(paired, ready, 0.0),
        "pickup_closes": np.where(paired, latest, np.inf),
        "dispatch_opens": np.where(loaded, ready, 0.0),
        "dispatch_closes": np.where(loaded, latest, np.inf),
    }
    if "pickup_windows" in stop:
        windows = zip(stop["pickup_windows"], paired, strict=True)
        columns["pickup_windows"] = [own if is_pair else [] for own, is_pair in windows]
    return columns
