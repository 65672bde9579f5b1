"""Finding when a vehicle makes the stops of a given route, and where it takes its breaks."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from .model import Leg, Row, Window, at_most, breaks_of
from .pricing import customer_costs
from .timing import Events, Link, earliest, length_of, tightest
from .traffic import Speeds

Breaks = list[list[float]]  # the length, opening and closing of each


class Stop(NamedTuple):
    """A place on a route. The last one is the route's end."""

    leg: Leg  # to it, without times
    driving: float  # at a traffic factor of 1
    service: float
    leaving: Window  # in which the vehicle sets off toward it
    windows: list[Window]
    completes: Row | None = None  # the request whose last stop it is
    pickup: int | None = None  # the stop at which that came aboard, if it is a pair


class Schedule:
    """The events of a route: 2k is the departure toward stop k, 2k + 1 its start, then breaks.

    A break's slot is the event that it comes before: an even one at a stop, an odd one on the road.
    """

    def __init__(self, vehicle: Row, stops: list[Stop], speeds: Speeds) -> None:
        self.speeds = speeds
        self.vehicle, self.stops, self.end = vehicle, stops, 2 * len(stops) - 1
        is_used = any(stop.leg.request is not None for stop in stops)
        self.breaks = breaks_of(vehicle) if is_used else []
        self.time_cost = vehicle.time_cost if is_used else 0.0
        self.priced = {
            2 * k + 1: request
            for k, stop in enumerate(stops)
            if (request := stop.completes) and (request.wait_cost or request.late_cost)
        }
        self.limits: list[Link] = [
            (2 * k + 1, 2 * at + 1, -stop.completes.longest_ride - stops[at].service)
            for k, stop in enumerate(stops)
            if stop.completes and (at := stop.pickup) is not None
        ]
        if is_used:
            self.limits.append((self.end, 0, -vehicle.longest_time))

    def legs(self) -> Iterator[Leg]:
        """Yield the cheapest legs that keep every rule of time, or else some that show why not."""
        slots, times = self._cheapest() or self._regardless()
        rests = list(zip(slots, times[self.end + 1 :], strict=True))
        for k, (leg, *_) in enumerate(self.stops):
            for start in (start for slot, start in rests if slot // 2 == k):
                yield Leg(leg.vehicle, None, None, None, None, start, start, 0.0, pause="break")
            yield Leg(*leg[:5], times[2 * k], times[2 * k + 1], *leg[7:])

    def _cheapest(self) -> tuple[Sequence[int], list[float]] | None:
        """Branch on each break's slot. Leaving out the later breaks gives a bound."""
        best, least = None, math.inf
        # A break at a stop is as good as one on the road from it, unless it delays the departure.
        useful = [n for n in range(self.end + 1) if n % 2 or n == 0 or self._holds_back(n)]
        options = [
            [slot for slot in useful if earliest(self._events([slot], [pause]))]
            for pause in self.breaks
        ]
        pending: list[tuple[int, ...]] = [()] if all(options) else []
        while pending:
            slots = pending.pop()
            events = self._events(slots, self.breaks)
            if not (times := earliest(events)) or self._bound(slots, times) >= least:
                continue
            if len(slots) < len(self.breaks):
                pending += [(*slots, s) for s in options[len(slots)] if s >= max(slots, default=0)]
                continue
            if self.time_cost:
                times = tightest(self._no_dearer(events, times), times, 0, self.end)
            cost = self._customer_cost(times) + self.time_cost * (times[self.end] - times[0])
            cost += self._jam_cost(slots, times)
            if cost < least:
                best, least = (slots, times), cost
        return best

    def _regardless(self) -> tuple[Sequence[int], list[float]]:
        """Drive as early as may be, whatever closes, and take each break at the last moment."""

        def times_with(slots: list[int]) -> list[float]:
            windows, links, *_ = self._events(slots, self.breaks)
            times = [spans[0][0] for spans in windows]
            for link in links:
                before, after, _ = link
                time = max(times[after], times[before] + length_of(link, times))
                times[after] = next((max(time, a) for a, b in windows[after] if time <= b), time)
            return times

        slots: list[int] = []
        for _, _, closes in self.breaks:
            times, first = times_with(slots), max(slots, default=0)
            in_time = [n for n in range(1, self.end + 1, 2) if times[n - 1] <= closes]
            slots.append(max([first, *in_time]))
        return slots, times_with(slots)

    def _events(self, slots: Sequence[int], breaks: Breaks) -> Events:
        windows = [spans for stop in self.stops for spans in ([stop.leaving], stop.windows)]
        windows += [[(max(a, self.vehicle.ready), b)] for _, a, b in breaks[: len(slots)]]
        links: list[Link] = []
        for event in range(self.end + 1):
            stop = self.stops[(event - 1) // 2]
            busy, driving = (0.0, stop.driving) if event % 2 else (stop.service, 0.0)
            last, length, span = event - 1, busy, busy + driving
            for n in (n for n, slot in enumerate(slots) if slot == event) if slots else ():
                links.append((last, self.end + 1 + n, length))
                last, length, span = self.end + 1 + n, breaks[n][0], span + breaks[n][0]
            if last > self.end:
                links.append((last, event, length))
            if driving and self.speeds.vary:
                span = partial(self._on_the_road, slots, breaks, event, span - driving)
            links.append((event - 1, event, span))
        links = [link for link in links if link[0] >= 0]
        return Events(windows, links, self.limits, self.speeds.vary)

    def _on_the_road(
        self, slots: Sequence[int], breaks: Breaks, event: int, rest: float, times: list[float]
    ) -> float:
        """Return the time at the wheel toward a stop, plus `rest`."""
        starts = ((times[self.end + 1 + n], n) for n, slot in enumerate(slots) if slot == event)
        pauses = [(start, start + breaks[n][0]) for start, n in starts]
        drive = self.stops[event // 2].driving
        return self.speeds.time_at_wheel(times[event - 1], drive, pauses) + rest

    def _jam_cost(self, slots: Sequence[int], times: list[float]) -> float:
        """Return the cost of driving where its hour matters, or inf if it takes too long."""
        if not self.speeds.vary:
            return 0.0
        arrivals = range(1, self.end + 1, 2)
        driving = sum(self._on_the_road(slots, self.breaks, n, 0.0, times) for n in arrivals)
        fits = at_most(driving, self.vehicle.longest_drive)
        return self.vehicle.driving_cost * driving if fits else math.inf

    def _holds_back(self, departure: int) -> bool:
        return self.stops[departure // 2].leaving[0] > self.vehicle.ready

    def _bound(self, slots: Sequence[int], times: list[float]) -> float:
        """Return a cost that no way of placing the further breaks can beat."""
        top_speed = max(self.speeds.factors, default=1.0)
        work = sum(stop.driving / top_speed + stop.service for stop in self.stops)
        if any(slots):
            work += sum(pause[0] for pause in self.breaks[slots.count(0) :])
        return self._customer_cost(times) + self.time_cost * work + 1e-9

    def _customer_cost(self, times: list[float]) -> float:
        return sum(sum(customer_costs(request, times[n])) for n, request in self.priced.items())

    def _no_dearer(self, events: Events, times: list[float]) -> Events:
        """Close each window where its customer would begin to cost more."""
        windows = list(events.windows)
        for n, request in self.priced.items():
            due = times[n] if request.wait_cost else max(times[n], request.closes)
            windows[n] = [(a, min(b, due)) for a, b in windows[n] if a <= due]
        return events._replace(windows=windows)
