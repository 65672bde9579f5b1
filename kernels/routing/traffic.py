"""Driving under speed factors that change with the time, and that all roads share.

Let F sum the factor over time. A drive ends at F⁻¹(F(depart) + drive), so leaving later never
arrives earlier, and the last departure for an arrival is as easy to find.

Drives are given as they take at the table's top speed, so a sum of them is a lower bound.
Without traffic the table is None. Numba settles a test for that in compiling, if the table is an
argument of the function, and drops the other branch. So such a problem pays nothing.
"""

import math
from typing import Any

import numpy as np

from ..arrays import frozen
from ..jit import Array, kernel, part, subroutine
from .records import PERIOD


def traffic_table(times: Array, factors: Array) -> Array:
    """Return the periods between times (k + 1,) that rise from 0. From the last on, they repeat."""
    table = np.zeros(len(times), PERIOD)
    table["begins"], table["factor"] = times, np.append(factors, factors[0])
    table["share"] = table["factor"] / factors.max()
    table["covered"][1:] = np.cumsum(np.diff(times) * table["share"][:-1])
    return frozen(table)


@part
def has_traffic(traffic: Any) -> bool:
    return traffic is not None


@part
def top_factor(traffic: Any) -> float:
    if traffic is None:
        return 1.0
    return traffic[0]["factor"] / traffic[0]["share"]


@part
def end_of_drive(traffic: Any, depart: Any, drive: float) -> float:
    if traffic is None:
        return depart + drive
    return _moved(traffic, depart, drive)


@part
def start_of_drive(traffic: Any, arrive: Any, drive: float, service: Any) -> float:
    """The last moment to begin a service that is followed by the drive, and still arrive then."""
    if traffic is None:
        return arrive - (drive + service)
    return _moved(traffic, arrive, -drive) - service


@part
def drive_within(traffic: Any, depart: float, arrive: float) -> float:
    """The drive that fits between two moments."""
    if traffic is None:
        return arrive - depart
    return _covered(traffic, arrive) - _covered(traffic, depart)


@subroutine
def least_share(traffic: Array, first: float, last: float) -> float:
    """The lowest speed between two moments, as a share of the top speed."""
    index, moment = _period_at(traffic, first)
    least, left = 1.0, last - first
    for _ in range(len(traffic)):
        if left >= 0:
            least = min(least, traffic[index]["share"])
        left -= traffic[index + 1]["begins"] - moment
        index = (index + 1) % (len(traffic) - 1)
        moment = traffic[index]["begins"]
    return least


@kernel
def moved_by(traffic: Array, moments: Array, drives: Array) -> Array:
    """Return the ends (n,) of drives at a factor of 1. Negative ones lead back to their starts."""
    ends, top = np.empty(len(moments)), top_factor(traffic)
    for index in range(len(moments)):
        ends[index] = _moved(traffic, moments[index], drives[index] / top)
    return ends


@kernel
def drives_between(traffic: Array, departs: Array, arrives: Array) -> Array:
    """Return the drives (n,) at a factor of 1 that fit between the moments."""
    drives, top = np.empty(len(departs)), top_factor(traffic)
    for index in range(len(departs)):
        drives[index] = drive_within(traffic, departs[index], arrives[index]) * top
    return drives


@subroutine
def _moved(traffic: Array, moment: float, drive: float) -> float:
    """F⁻¹(F(moment) + drive)."""
    if not math.isfinite(moment + drive):
        return moment + drive
    index, clock = _period_at(traffic, moment)
    period, whole = traffic[index], traffic[-1]
    taken = drive / period["share"]
    if period["begins"] <= clock + taken <= traffic[index + 1]["begins"]:
        return moment + taken
    goal = period["covered"] + (clock - period["begins"]) * period["share"] + drive
    laps = np.floor(goal / whole["covered"])
    if moment - clock + laps * whole["begins"] < 0:  # Before time 0, the first period goes on.
        laps = -np.rint((moment - clock) / whole["begins"])
    goal -= laps * whole["covered"]
    while index > 0 and traffic[index]["covered"] > goal:
        index -= 1
    while index + 2 < len(traffic) and traffic[index + 1]["covered"] <= goal:
        index += 1
    period = traffic[index]
    ends = period["begins"] + (goal - period["covered"]) / period["share"]
    return (moment - clock + laps * whole["begins"]) + ends


@subroutine
def _covered(traffic: Array, moment: float) -> float:
    """F(moment)."""
    if not math.isfinite(moment):
        return moment
    index, clock = _period_at(traffic, moment)
    period, whole = traffic[index], traffic[-1]
    before = np.rint((moment - clock) / whole["begins"]) * whole["covered"] + period["covered"]
    return before + (clock - period["begins"]) * period["share"]


@part
def _period_at(traffic: Array, moment: float) -> tuple[int, float]:
    """Return the period of a moment, and the moment less the table's whole laps."""
    if moment >= traffic[-1]["begins"]:
        moment %= traffic[-1]["begins"]
    index, count = 0, len(traffic) - 1
    while count > 1:
        half = count >> 1
        index += half * (traffic[index + half]["begins"] <= moment)
        count -= half
    return index, moment
