"""Live calls under the further rules: random days against the audit, and worked examples."""

import pytest

from anticipo.instances.routing import make_fleet, make_requests, plane_travel
from anticipo.online import routing
from rich_cases import KINDS, Cases, mix
from rich_live import LiveDay
from routing_cases import TINY

PAIR = {"x": 10, "pickup_x": 4, "pickup_y": 0}
LOAD = {"x": 10, "goods": "from-depot"}


@pytest.mark.parametrize("seed", range(20))
def test_no_promise_is_lost_unnamed_and_no_goods_change_vehicle(seed, tmp_path):
    rules = mix(seed, without=["release"]) | {("pairs", "from-depot", "breaks", "rides")[seed % 4]}
    LiveDay(Cases(frozenset(rules), KINDS[seed % 5]), seed, tmp_path).play(20)


def offered(request, vehicles=1, **fleet):
    state = routing.start(make_fleet(vehicles, 0, 0, **{"closes": 100} | fleet), plane_travel())
    return routing.offer(state, make_requests(y=0, **request), budget=TINY)


def under_way(request, now, vehicles=1, **fleet):
    """A state in which vehicle 0 has set off at once with request 0."""
    state, _ = offered(request | {"pinned": 0}, vehicles, **fleet)
    state, _ = routing.pin(state, 0, None, budget=TINY)
    return routing.advance(state, now)


def stops(state):
    legs = routing.begun_legs(routing.finish(state))
    return legs.drop_nulls("request").select("vehicle", "request", "stop", "x", "start").rows()


@pytest.mark.parametrize(
    ("request_", "fleet", "loosened", "reason"),
    [
        ({"skills": {3}}, {"skills": {2}}, {"skills": {2, 3}}, "skill"),
        (PAIR | {"demand": 5}, {"capacity": 4}, {"capacity": 5}, "too_large"),
        ({"backhaul": 5}, {"capacity": 4}, {"capacity": 5}, "too_large"),
        ({"demand": [[5, 1]]}, {"capacity": [[4, 1]]}, {"capacity": [[5, 1]]}, "too_large:0"),
        ({"demand": [[1, 5]]}, {"capacity": [[1, 4]]}, {"capacity": [[1, 5]]}, "too_large:1"),
        (PAIR | {"pickup_closes": 3}, {}, {"pace": 0.75}, "unreachable"),
        (LOAD | {"closes": 12}, {"reload": 3}, {"reload": 2}, "unreachable"),
        (PAIR | {"longest_ride": 3}, {}, {"pace": 0.5}, "ride_time"),
        ({"closes": 11}, {"breaks": [(2, 5, 9)]}, {"breaks": [(2, 5, 10)]}, "breaks"),
        ({"service": 5}, {"longest_time": 24}, {"longest_time": 25}, "working_time"),
        ({"service": 5}, {"longest_drive": 19}, {"longest_drive": 20}, "driving_time"),
        ({}, {"longest_distance": 19}, {"longest_distance": 20}, "distance"),
        (PAIR, {"most_stops": 1}, {"most_stops": 2}, "stops"),
        (LOAD, {"depot_x": 1, "depot_y": 0, "reloads": 0}, {"reloads": 1}, "reloads"),
    ],
)
def test_a_rejection_names_the_rule_in_the_way(request_, fleet, loosened, reason):
    assert offered({"x": 10} | request_, **fleet)[1] == [(0, False, reason)]
    assert offered({"x": 10} | request_, **fleet | loosened)[1] == [(0, True, None)]


def test_a_request_that_only_the_promises_rule_out_is_no_fit():
    state, _ = offered(PAIR | {"closes": 10})
    other = make_requests(-10, 0, pickup_x=-4, pickup_y=0, closes=10)
    assert routing.offer(state, other, budget=TINY)[1] == [(1, False, "no_fit")]


@pytest.mark.parametrize(
    ("request_", "fleet", "cause"),
    [
        (PAIR | {"pickup_opens": 20, "closes": 19}, {}, "close before its pickup opens"),
        ({"pickup_x": 4}, {}, "request 0: pickup_y"),
        ({"pickup_y": 4}, {}, "request 0: pickup_x"),
        ({"pickup_closes": 9}, {}, "no place to be picked up at"),
        ({"longest_ride": 9}, {}, "no place to be picked up at"),
        (LOAD, {"depot_x": 4}, "needs both x and y"),
        (LOAD, {"depot_x": float("nan"), "depot_y": 0}, "vehicle 0: depot_x"),
        ({}, {"breaks": [(5, 98, 99)]}, "within the shift"),
        ({}, {"ready": 10, "breaks": [(5, 2, 9)]}, "within the shift"),
        ({}, {"breaks": [(5, 10, 10), (5, 12, 14)]}, "after the breaks before it"),
        ({"demand": [[1, 2, 3]]}, {"capacity": [[5, 5]]}, "vehicle 0 has a capacity in 2"),
        ({"demand": [[1, 2]]}, {"capacity": 5}, "vehicle 0 has a capacity in 1"),
        ({"x": [1, 2], "demand": [[1, 2], [1]]}, {}, "different lengths"),
    ],
)
def test_contradictory_input_is_refused_with_its_cause(request_, fleet, cause):
    with pytest.raises(ValueError, match=cause):
        offered({"x": 10} | request_, **fleet)


@pytest.mark.parametrize(
    ("now", "aboard"), [(3, []), (4, [(0, 0, 4, False)]), (9, [(0, 0, 4, False)]), (10, [])]
)
def test_a_pair_s_goods_are_aboard_from_pickup_to_delivery(now, aboard):
    assert routing.goods_aboard(under_way(PAIR, now)).rows() == aboard


@pytest.mark.parametrize("request_", [PAIR, LOAD])
def test_cancelling_goods_aboard_must_say_where_they_end_up(request_):
    with pytest.raises(ValueError, match="aboard vehicle 0"):
        routing.cancel(under_way(request_, 6), 0)


def test_a_pair_that_is_cancelled_before_its_pickup_leaves_nothing_aboard():
    state = routing.finish(routing.cancel(under_way(PAIR, 3), 0, budget=TINY).state)
    assert stops(state) == routing.goods_aboard(state).rows() == []


def test_goods_for_the_sender_go_back_to_their_pickup():
    state = routing.cancel(under_way(PAIR, 6), 0, goods="sender", budget=TINY).state
    assert stops(state) == [(0, 0, "pickup", 4, 4), (0, 0, "delivery", 4, 16)]


def test_goods_for_the_depot_take_room_until_they_are_unloaded():
    state = under_way(PAIR | {"demand": 1}, 6, capacity=1)
    state = routing.cancel(state, 0, goods="depot", budget=TINY).state
    assert routing.goods_aboard(state).rows() == [(0, 0, 4, True)]
    another = make_requests(12, 0, pickup_x=11, pickup_y=0, demand=1)
    state, _ = routing.offer(state, another, budget=TINY)
    assert stops(state)[1:] == [(0, 1, "pickup", 11, 31), (0, 1, "delivery", 12, 32)]
    assert routing.goods_aboard(routing.advance(state, 25)).rows() == []


def test_goods_for_the_depot_leave_the_vehicle_at_the_end_of_its_day():
    state = routing.finish(routing.cancel(under_way(PAIR, 6), 0, goods="depot", budget=TINY).state)
    aboard = [routing.goods_aboard(routing.advance(state, now)).height for now in (19, 20)]
    assert aboard == [1, 0]


def test_an_unused_vehicle_is_not_sent_on_a_day_that_it_cannot_finish():
    home = {"end_x": 0, "end_y": 0, "depot_x": 0, "depot_y": 0, "closes": 100}
    limits = {"longest_time": [100, 10], "breaks": [[], [(5, 50, 50)]]}
    state = routing.start(make_fleet(2, [0, 5], 0, **home, **limits), plane_travel())
    state, _ = routing.offer(state, make_requests(y=0, **LOAD), budget=TINY)
    assert stops(routing.advance(state, 9)) == [(0, 0, "delivery", 10, 10)]


@pytest.mark.parametrize(("request_", "since"), [(PAIR, 4), (LOAD, 0)])
def test_a_breakdown_strands_what_is_aboard(request_, since):
    state, broken, _ = routing.take_out_of_service(under_way(request_, 6, 2), 0, budget=TINY)
    assert broken == [0]
    assert routing.goods_aboard(state).rows() == [(0, 0, since, True)]


def test_after_a_breakdown_before_the_pickup_another_vehicle_takes_the_pair():
    state, broken, _ = routing.take_out_of_service(under_way(PAIR, 3, 2), 0, budget=TINY)
    assert (broken, stops(state)) == ([], [(1, 0, "pickup", 4, 7), (1, 0, "delivery", 10, 13)])


def test_goods_aboard_cannot_be_pinned_to_another_vehicle():
    state = under_way(PAIR | {"opens": 50}, 6, 2)
    assert routing.pin(state, 0, 1, budget=TINY) == (state, (0, False, "aboard"))
    assert routing.pin(state, 0, 0, budget=TINY)[1].accepted


@pytest.mark.parametrize(("by", "broken"), [(2, []), (3, [0])])
def test_a_delay_breaks_a_ride_that_it_makes_too_long(by, broken):
    disruption = routing.delay(under_way(PAIR | {"longest_ride": 8}, 6, 2), 0, by, budget=TINY)
    assert disruption.broken == broken
    assert routing.goods_aboard(disruption.state).rows() == [(0, 0, 4, bool(broken))]


def test_a_vehicle_on_the_road_goes_back_for_new_goods_from_the_depot():
    state = under_way(LOAD, 6)
    state, _ = routing.offer(state, make_requests(11, 0, goods="from-depot"), budget=TINY)
    assert stops(state) == [(0, 0, "delivery", 10, 10), (0, 1, "delivery", 11, 31)]


def test_a_vehicle_that_joins_serves_what_the_others_cannot():
    state, _ = offered({"x": 10})
    chilled = make_requests(3, 0, skills={1})
    assert routing.ask(state, chilled, budget=TINY) == [(0, False, "skill")]
    state = routing.add_vehicles(routing.advance(state, 5), make_fleet(1, 0, 0, skills={1}))
    assert (1, 1, "delivery", 3, 8) in stops(routing.offer(state, chilled, budget=TINY)[0])
