"""A whole day of random events: no accepted request is ever lost without being named."""

import tempfile
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from anticipo.instances.routing import Problem
from anticipo.online import routing
from routing_cases import KINDS, TINY, random_day, random_requests, random_sampler

picks = st.integers(0, 10**6)


class LiveDay(RuleBasedStateMachine):
    @initialize(seed=picks, kind=st.sampled_from(KINDS))
    def open_the_day(self, seed, kind):
        self.problem = random_day(seed, kind).problem
        self.state = routing.start(self.problem.fleet, self.problem.travel, seed=seed)
        self.promised, self.excused = set(), set()
        self.offer(seed, 6)

    @rule(seed=picks, count=st.integers(1, 3))
    def offer(self, seed, count):
        requests = random_requests(np.random.default_rng(seed), count, reveal=self.state.now)
        self.state, answers = routing.offer(self.state, requests, budget=TINY)
        self.promised |= {answer.id for answer in answers if answer.accepted}

    @rule(time=st.floats(0, 15))
    def wait(self, time):
        self.state = routing.advance(self.state, self.state.now + time)

    @rule(policy=st.sampled_from(["nn", "c-lc", "r-lc", "best"]))
    def decide(self, policy):
        self.state = routing.dispatch(self.state, random_sampler, policy, TINY, threads=1)

    @precondition(lambda self: self.waiting())
    @rule(pick=picks)
    def cancel(self, pick):
        request = self.waiting()[pick % len(self.waiting())]
        self.promised.remove(request)
        self.absorb(routing.cancel(self.state, request, budget=TINY))

    @precondition(lambda self: len(self.state.open))
    @rule(pick=picks, vehicle=st.integers(0, 2))
    def pin(self, pick, vehicle):
        request = self.state.ids[self.state.open[pick % len(self.state.open)]]
        self.state, _ = routing.pin(self.state, request, vehicle, budget=TINY)

    @rule(
        vehicle=st.integers(0, 2), time=st.floats(0, 90), broken_down=st.sampled_from([0, 0, 0, 1])
    )
    def disrupt(self, vehicle, time, broken_down):
        if not self.state.fleet["in_service"][vehicle]:
            return
        if broken_down:
            self.excused.add(vehicle)
            self.absorb(routing.take_out_of_service(self.state, vehicle, budget=TINY))
        else:
            self.absorb(routing.delay(self.state, vehicle, time, budget=TINY))

    @rule()
    def save_and_restore(self):
        with tempfile.TemporaryDirectory() as folder:
            routing.save_state(self.state, Path(folder) / "state")
            self.state = routing.load_state(Path(folder) / "state")

    @invariant()
    def the_day_can_end_with_every_promise_kept(self):
        problem = Problem(self.state.requests, self.problem.fleet, self.problem.travel)
        faults = routing.audit(
            problem, routing.begun_legs(routing.finish(self.state)), self.promised
        )
        excuses = tuple(
            f"vehicle {v}: {f}" for v in self.excused for f in ("does not", "returns at")
        )
        assert [fault for fault in faults if not fault.startswith(excuses)] == []

    def waiting(self):
        begun = routing.begun_legs(self.state).rows_by_key("request", named=True, unique=True)
        return sorted(
            r for r in self.promised if r not in begun or begun[r]["start"] > self.state.now
        )

    def absorb(self, disruption):
        self.state = disruption.state
        assert self.promised >= set(disruption.broken)
        self.promised -= set(disruption.broken)
        self.excused |= set(disruption.late_vehicles)


TestLiveDay = LiveDay.TestCase
