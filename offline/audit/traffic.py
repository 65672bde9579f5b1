"""The audit's own driving under speed factors: one period after another."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import Any


class Speeds:
    """A travel's factors, which repeat after a lap."""

    def __init__(self, travel: Any) -> None:
        self.vary = travel.traffic is not None
        self.times = travel.traffic["begins"].tolist() if self.vary else []
        self.factors = travel.traffic["factor"].tolist()[:-1] if self.vary else []

    def time_at_wheel(
        self, depart: float, drive: float, breaks: Iterable[tuple[float, float]] = ()
    ) -> float:
        """How long a drive takes, if it stops from the start to the end of each break."""
        if not (self.vary and math.isfinite(depart + drive)):
            return drive
        spent = 0.0
        for start, end in (*breaks, (math.inf, math.inf)):
            time, drive = self._drive(max(depart, 0.0), drive, max(start - depart, 0.0))
            spent, depart = spent + time, max(depart, end)
        return spent

    def _drive(self, depart: float, drive: float, longest: float) -> tuple[float, float]:
        """Drive for at most so long. Return how long that was, and what is left of the drive."""
        if drive <= 0 or not math.isfinite(depart):
            return 0.0, drive
        times, lap, spent = self.times, self.times[-1], 0.0
        if drive > lap * min(self.factors):
            in_a_lap = sum((times[n + 1] - times[n]) * f for n, f in enumerate(self.factors))
            laps = math.floor(min(drive / in_a_lap, longest / lap))
            spent, drive = laps * lap, drive - laps * in_a_lap
        clock = depart % lap
        period = bisect_right(times, clock) - 1
        while True:
            factor, time = self.factors[period], min(times[period + 1] - clock, longest - spent)
            if drive <= time * factor:
                return spent + drive / factor, 0.0
            if time < times[period + 1] - clock:
                return longest, drive - time * factor
            spent, drive = spent + time, drive - time * factor
            period = (period + 1) % len(self.factors)
            clock = times[period]
