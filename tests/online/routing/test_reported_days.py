"""Live days of random events and reports, under any rules."""

import pytest

from anticipo.instances.routing import Timing
from anticipo.online import routing
from rich_cases import KINDS, PLACES, Cases, at, mix
from rich_live import LiveDay

# Drivers here report at random, so only these faults are the dispatcher's.
NEVER = (
    "not served",
    "not accepted",
    " times",
    "capacity",
    "skill",
    "revealed",
    "no pickup",
)


class ReportedDay(LiveDay):
    def wait(self):
        if self.rng.random() < 0.3:
            super().wait()
            return
        vehicle, time = self.any_vehicle(), self.state.now + self.rng.uniform(0, 15)
        legs = routing.begun_legs(self.state).filter(vehicle=vehicle).drop_nulls("request")
        if legs.is_empty() or self.rng.random() < 0.3:
            place = at(int(self.rng.integers(PLACES)))
            where = place["place"] if self.travel.distance.size else (place["x"], place["y"])
            self.state = routing.report_position(self.state, vehicle, time, where)
        else:
            report = [routing.report_arrival, routing.report_finish][self.rng.integers(2)]
            self.state = report(self.state, vehicle, time, *legs["request", "stop"].row(-1))

    def absorb(self, disruption):
        assert not (self.log[-1][0] == "delay" and disruption.broken)
        super().absorb(disruption)

    def check_goods(self, whole_day):
        chances = routing.planned_legs(self.state, chances=True).drop_nulls("on_time")
        assert (chances["arrive_low"] <= chances["arrive_high"]).all()

    def is_excused(self, fault):
        return not any(words in fault for words in NEVER)


@pytest.mark.parametrize("seed", range(6))
def test_every_promise_is_served_whatever_is_reported(seed, tmp_path):
    day = ReportedDay(Cases(frozenset(mix(seed, ["release"])), KINDS[seed % 4]), seed, tmp_path)
    timing = Timing(0.3, 0.2, [None, 0.9, 0.99][seed % 3])
    day.state = routing.set_timing(day.state, timing, awaits_reports=seed % 2 == 0)
    day.play(20)
