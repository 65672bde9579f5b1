"""A live day of random events under any rules, which is audited after each of them."""

import numpy as np

from anticipo.instances.routing import Problem
from anticipo.online import routing
from routing_cases import TINY

# What a vehicle that was held up can no longer promise, and what one that is sent home cannot.
AFTER_A_DELAY = ("misses its window",)
WHEN_LATE = ("does not return", "after closing time", "works for", "drives for", "covers", "breaks")


class LiveDay:
    """Keeps its own account of promises and goods, from the answers and the legs alone."""

    def __init__(self, cases, seed, folder):
        self.cases, self.rng, self.file = cases, np.random.default_rng(seed), folder / "state"
        self.fleet, self.travel = cases.fleet(self.rng, 2), cases.travel(self.rng)
        self.state = routing.start(self.fleet, self.travel, seed=seed)
        self.requests = cases.requests(self.rng, 1)[:0]
        self.promised, self.dropped, self.carriers = set(), set(), {}
        self.delayed, self.late, self.broken_down = set(), set(), set()
        self.log = []

    def play(self, events):
        often = [self.offer, self.wait, self.decide] * 4 + [self.cancel, self.delay] * 2
        rare = [self.ask, self.pin, self.break_down, self.add_vehicle, self.save_and_load]
        for event in [self.offer, *self.rng.choice(often + rare, events)]:
            self.log.append([event.__name__, self.state.now])
            event()
            whole_day = routing.begun_legs(routing.finish(self.state))
            self.check_goods(whole_day)
            self.check_legs(whole_day)

    def new_requests(self):
        """Windows are drawn for the day's start, and moved on to now."""
        now = self.state.now
        rows = self.cases.requests(self.rng, self.rng.integers(1, 4), reveal=now).copy()
        shift = max(now - rows["opens"].min(), 0) / 2
        for name in ("opens", "closes", "gaps"):
            rows[name] += shift * (rows[name] > 0)
        return rows

    def offer(self):
        requests = self.new_requests()
        self.state, answers = routing.offer(self.state, requests, budget=TINY)
        self.requests = np.concatenate([self.requests, requests])
        self.promised |= {answer.id for answer in answers if answer.accepted}
        assert all(answer.accepted == (answer.reason is None) for answer in answers)

    def ask(self):
        request = self.new_requests()[:1]
        (asked,) = routing.ask(self.state, request, budget=TINY)
        assert asked[1:] == routing.offer(self.state, request, budget=TINY)[1][0][1:]

    def wait(self):
        self.state = routing.advance(self.state, self.state.now + self.rng.uniform(0, 18))

    def decide(self):
        policy = str(self.rng.choice(["nn", "lo", "c-lc", "r-lc", "best"]))
        self.state = routing.dispatch(self.state, self.cases.sampler, policy, TINY, threads=1)

    def cancel(self):
        if not (waiting := sorted(self.promised - self.completed())):
            return
        request, goods = int(self.rng.choice(waiting)), str(self.rng.choice(["depot", "sender"]))
        self.log[-1] += [request, goods]
        is_pair = self.requests["pickup_place"][request] >= 0
        returned = goods == "sender" and is_pair and request in self.aboard()
        disruption = routing.cancel(self.state, request, goods=goods, budget=TINY)
        if returned:
            self.requests[request] = row = disruption.state.requests[request]
            assert row["place"] == row["pickup_place"]
        else:
            self.drop({request})
        self.absorb(disruption)

    def pin(self):
        if len(self.state.open):
            request, vehicle = int(self.rng.choice(self.state.open)), self.any_vehicle()
            self.state, answer = routing.pin(self.state, request, vehicle, budget=TINY)
            if answer.accepted:
                self.requests["pinned"][request] = vehicle

    def delay(self):
        if self.state.fleet["in_service"][vehicle := self.any_vehicle()]:
            by = self.rng.exponential(12)
            self.log[-1] += [vehicle, by]
            self.delayed.add(vehicle)
            self.absorb(routing.delay(self.state, vehicle, by, budget=TINY))

    def break_down(self):
        if self.state.fleet["in_service"][vehicle := self.any_vehicle()]:
            self.log[-1] += [vehicle]
            carried = {r for r, v in self.aboard().items() if v == vehicle} & self.promised
            self.broken_down.add(vehicle)
            disruption = routing.take_out_of_service(self.state, vehicle, budget=TINY)
            self.absorb(disruption)
            assert carried <= set(disruption.broken) and carried <= set(self.aboard())

    def add_vehicle(self):
        vehicle = self.cases.fleet(self.rng, 1).copy()
        for name in ("ready", "closes"):
            vehicle[name] += self.state.now
        vehicle["breaks"][..., 1:] += self.state.now
        self.fleet = np.concatenate([self.fleet, vehicle])
        self.state = routing.add_vehicles(self.state, vehicle)

    def save_and_load(self):
        before = routing.planned_legs(self.state)
        routing.save_state(self.state, self.file)
        self.state = routing.load_state(self.file)
        assert routing.planned_legs(self.state).equals(before)

    def any_vehicle(self):
        return int(self.rng.integers(len(self.fleet)))

    def drop(self, requests):
        assert requests <= self.promised
        self.promised, self.dropped = self.promised - requests, self.dropped | requests

    def absorb(self, disruption):
        self.state = disruption.state
        self.drop(set(disruption.broken))
        self.late |= set(disruption.late_vehicles)

    def started(self):
        legs = routing.begun_legs(self.state).iter_rows(named=True)
        return [leg for leg in legs if leg["start"] <= self.state.now]

    def is_pickup_of_a_pair(self, leg):
        return leg["stop"] == "pickup" and self.requests["pickup_place"][leg["request"]] >= 0

    def completed(self):
        stops = (leg for leg in self.started() if leg["stop"])
        return {leg["request"] for leg in stops if not self.is_pickup_of_a_pair(leg)}

    def aboard(self):
        return dict(routing.goods_aboard(self.state).select("request", "vehicle").rows())

    def check_goods(self, whole_day):
        """Goods are aboard from their pickup or reload on, and never change vehicle."""
        listed, now = routing.goods_aboard(self.state).rows(), self.state.now
        for request, vehicle, since, stranded in listed:
            assert self.carriers.setdefault(request, (vehicle, since)) == (vehicle, since)
            assert since <= now and stranded == (request in self.dropped)
        legs = whole_day.iter_rows(named=True)
        loaded = {leg["request"]: leg for leg in legs if leg["loaded"] is not None}
        for request, (vehicle, since) in self.carriers.items():
            if request in self.promised:
                assert (loaded[request]["vehicle"], loaded[request]["loaded"]) == (vehicle, since)
        started = self.started()
        in_transit = {r for r, leg in loaded.items() if leg["loaded"] < now < leg["start"]}
        picked_up = {leg["request"] for leg in started if self.is_pickup_of_a_pair(leg)}
        ids = [request for request, *_ in listed]
        assert len(ids) == len(set(ids)) and not set(ids) & self.completed()
        assert in_transit <= set(ids)
        for leg in filter(self.is_pickup_of_a_pair, started):
            self.carriers.setdefault(leg["request"], (leg["vehicle"], leg["start"]))
        for request in picked_up - self.completed() - set(ids):
            own = [leg for leg in started if leg["vehicle"] == self.carriers[request][0]]
            since = self.carriers[request][1]
            reloads = any(leg["pause"] == "reload" and leg["start"] >= since for leg in own)
            assert reloads or not self.state.fleet["in_service"][self.carriers[request][0]]

    def check_legs(self, whole_day):
        fleet = self.fleet.copy()
        fleet["in_service"][sorted(self.broken_down)] = False
        problem = Problem(self.requests, fleet, self.travel)
        faults = routing.audit(problem, whole_day, self.promised, undelivered=self.dropped)
        assert [fault for fault in faults if not self.is_excused(fault)] == []

    def is_excused(self, fault):
        return any(
            fault.startswith(f"vehicle {vehicle}:") and any(words in fault for words in excuses)
            for vehicles, excuses in ((self.delayed, AFTER_A_DELAY), (self.late, WHEN_LATE))
            for vehicle in vehicles
        )
