"""The times of the legs that have begun, as a function of what was expected and reported.

Nothing here depends on the order in which the reports came, or on how often.
"""

import math
from collections import namedtuple
from typing import Any, NamedTuple

import numpy as np

from ....instances.routing.traffic import arrival, driven
from ....kernels.jit import Array
from ....kernels.routing.records import BREAK, NONE, RELOAD, RELOCATION, Travel
from ....offline.risk.course import ROUNDING, stops_of
from ....offline.risk.factors import Paces

_FIELDS = (
    "sent",  # the earliest departure
    "opens",  # the earliest start
    "stated_drive",
    "stated_service",
    "drive",  # as expected
    "service",
    "arrived",  # as reported, or inf
    "finished",
    "seen",  # the last time at which its way was known, or -inf
    "left",  # of the drive then
    "end",  # of the service, as far as is known. This and the rest follow from the above.
    "awaited",  # 1 while a report of it is still to come
    "drive_log",  # the logarithm of real over stated time, or NaN
    "service_log",
)
PROGRESS = np.dtype([(name, "f8") for name in _FIELDS])
_Progress = namedtuple("_Progress", _FIELDS)  # pyright: ignore

Pause = tuple[float, float]  # from, to

# Something overdue is expected to take so much longer:
_OVERDUE_SPREADS = 0.7  # this many standard deviations, about the mean of a normal's tail,
_OVERDUE_SHARE = 0.5  # or this share of the time by which it is overdue, so that checks thin out


class Silence(NamedTuple):
    """That no report has come by `now`, where one is bound to."""

    now: float
    drive_spread: float
    service_spread: float

    def expect(self, planned: float, duration: float, spread: float) -> float:
        if planned > self.now:
            return planned
        usual = max(_OVERDUE_SPREADS * spread, 0.05) * duration
        return self.now + max(usual, _OVERDUE_SHARE * (self.now - planned), 1e-9 * (1 + self.now))


def expectations(legs: Array, requests: Array, fleet: Array, paces: Paces) -> Array:
    """Return the progress of legs that were planned at these paces, with nothing reported."""
    stops, rows = stops_of(legs, requests, fleet), np.zeros(len(legs), PROGRESS)
    is_break = legs["stop"] == BREAK
    rows["sent"], rows["opens"], rows["drive"] = legs["depart"], stops.opens, legs["driving"]
    rows["stated_drive"], rows["stated_service"] = legs["driving"] / paces.drive, stops.service
    rows["service"] = stops.service * paces.service
    rows["service"][is_break] = (legs["latest_depart"] - legs["start"])[is_break]
    rows["arrived"] = rows["finished"] = np.inf
    rows["seen"], rows["end"] = -np.inf, legs["start"] + rows["service"]
    rows["awaited"] = (legs["driving"] > 0) | (stops.service > 0)
    rows["drive_log"] = rows["service_log"] = np.nan
    return rows


def drive_around(travel: Travel, depart: float, drive: float, pauses: list[Pause]) -> float:
    """Return the arrival of a drive that stops for these breaks, and ends after the last."""
    for start, end in pauses:
        drive, depart = max(drive - driven(travel, depart, max(start, depart)), 0), max(depart, end)
    return arrival(travel, depart, drive)


def retime(
    legs: Array, progress: Array, requests: Array, travel: Travel, silence: Silence | None = None
) -> None:
    """Work out the times of one vehicle's legs and of their progress, in place."""
    reported = np.minimum(progress["arrived"], progress["finished"])
    reported = np.minimum(reported, np.where(progress["seen"] < 0, np.inf, progress["seen"]))
    bounds = np.minimum.accumulate(np.append(reported, np.inf)[::-1])[::-1].tolist()
    gaps, kinds = _gaps(legs, requests), legs["stop"].tolist()
    free, pauses, times, is_sure = 0.0, list[Pause](), [], True
    for index, row in enumerate(map(_Progress._make, progress.tolist())):
        if kinds[index] == BREAK:
            start = max(row.sent, pauses[-1][1] if pauses else free)
            pauses.append((start, start + row.service))
            times.append((start, start, start, 0.0, start + row.service, 0, math.nan, math.nan))
            continue
        if kinds[index] == RELOCATION:  # It may have been sent to a stop that was given up since.
            row = row._replace(opens=0.0, service=0.0, stated_service=0.0)
        depart = max(row.sent, free)
        while pauses and pauses[0][0] <= depart:
            depart = max(depart, pauses.pop(0)[1])
        waits = silence if bounds[index + 1] == np.inf else None
        is_sure = (is_sure or row.sent > free) and depart < bounds[index]
        leg = _Leg(row, min(depart, bounds[index]), pauses, gaps[index], bounds[index + 1])
        times.append(_times(leg, travel, waits, is_sure))
        free, pauses, is_sure = times[-1][4], [], row.finished < np.inf or row.service == 0
    before = legs["start"].tolist()
    columns = np.array(times).reshape(-1, 8).T
    legs["depart"], legs["arrive"], legs["start"], legs["driving"] = columns[:4]
    if travel.traffic is not None:
        legs["jam"] = _time_on_the_road(legs, columns[4]) - legs["driving"]
    for name, column in zip(_FIELDS[-4:], columns[4:], strict=True):
        progress[name] = column
    for index in np.flatnonzero(legs["loaded"] != NONE):
        legs["loaded"][index] = loading_time(
            legs[:index], before, *legs[["request", "loaded"]][index]
        )


def _time_on_the_road(legs: Array, ends: Array) -> Array:
    """Return how long each of one vehicle's legs is under way, less the breaks in that time."""
    rests, depart, arrive = legs["stop"] == BREAK, legs["depart"], legs["arrive"]
    overlaps = np.minimum.outer(arrive, ends[rests]) - np.maximum.outer(depart, depart[rests])
    return arrive - depart - overlaps.clip(0).sum(axis=1)


def loading_time(legs: Array, before: list[float], request: int, loaded: float) -> float:
    """Return when goods came aboard, which was `loaded` while the legs' starts were `before`."""
    sources = (legs["request"] == request) & (legs["stop"] != RELOAD) & (legs["stop"] != BREAK)
    if not sources.any():
        sources = (legs["stop"] == RELOAD) & (np.array(before[: len(legs)]) == loaded)
    return legs["start"][sources][-1] if sources.any() else loaded


class _Leg(NamedTuple):
    row: Any  # of PROGRESS
    depart: float
    pauses: list[Pause]  # on the way
    gaps: list[Pause]  # between its stop's windows
    over_by: float  # the first time that is reported of a later leg


def _times(leg: _Leg, travel: Travel, silence: Silence | None, is_sure: bool) -> tuple[float, ...]:
    """Return depart, arrive, start and driving, and the last four fields of PROGRESS."""
    row, depart = leg.row, leg.depart
    over_by = min(leg.over_by, row.finished)
    arrive, driving, drive_log, service_log = row.arrived, row.drive, math.nan, math.nan
    is_driving = arrive == over_by == np.inf and row.drive > 0
    if arrive == np.inf:
        since, left = (row.seen, row.left) if row.seen >= 0 else (depart, row.drive)
        arrive = drive_around(travel, since, left, leg.pauses)
        if silence and is_driving:
            arrive = silence.expect(arrive, row.drive, silence.drive_spread)
    elif not leg.pauses:
        driving = driven(travel, depart, min(arrive, over_by))
        drive_log = _log_ratio(driving, row.stated_drive) if is_sure else math.nan
    arrive = min(arrive, over_by)

    start = max(arrive, row.opens)
    start = next((to for since, to in leg.gaps if since + ROUNDING < start < to), start)
    start, end = min(start, over_by), min(start + row.service, over_by)
    is_serving = over_by == np.inf and row.service > 0
    if row.finished < np.inf:
        end = over_by
        if row.arrived < np.inf or row.drive == 0:
            service_log = _log_ratio(end - start, row.stated_service)
    elif silence and is_serving:
        end = silence.expect(end, row.service, silence.service_spread)
    return depart, arrive, start, driving, end, is_driving or is_serving, drive_log, service_log


def _log_ratio(real: float, stated: float) -> float:
    return math.log(real / stated) if real > 0 and stated > 0 else math.nan


def _gaps(legs: Array, requests: Array) -> list[list[Pause]]:
    if not (requests["gaps"].any() or requests["pickup_gaps"].any()):
        return [[]] * len(legs)
    no_fleet = np.zeros(legs["vehicle"].max(initial=0) + 1, [("closes", "f8"), ("reload", "f8")])
    return stops_of(legs, requests, no_fleet).gaps.tolist()
