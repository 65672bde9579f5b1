from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anticipo.instances.routing import make_requests, street_places, street_travel
from anticipo.instances.routing.streets import known
from anticipo.instances.routing.streets.places import move_to_stand_ins
from anticipo.offline.audit.streets import quickest_paths
from street_cases import all_paths, town

NODES = 7
node, amount = st.integers(0, NODES - 1), st.integers(0, 3)


def among(table, places):
    distance, duration, rows = table.among(np.array(places))
    cells = np.ix_(rows[places], rows[places])
    return np.stack([duration[cells], distance[cells]], axis=-1)


@given(st.lists(st.tuples(node, node, amount, amount), max_size=20), st.booleans())
def test_paths_are_the_quickest_and_then_the_shortest_on_any_graph(arcs, timed):
    """These have parallel arcs, loops, arcs of no length, ties, dead ends and islands."""
    arcs = [(u, v, time if timed else km, km) for u, v, time, km in [(0, 1, 1, 1), *arcs]]
    u, v, minutes, km = np.array(arcs).T
    edges = {"u": u, "v": v, "length": 1000 * km, "travel_time": 60 * minutes}
    streets = street_travel({"id": range(NODES)}, edges, None if timed else 60).streets
    expected, table = all_paths(NODES, arcs), known.KnownPlaces(streets)
    for count in (3, 4, 5, NODES):  # The later ones are found backward.
        assert among(table, range(count)).tolist() == expected[:count, :count].tolist()
    for a, b in np.ndindex(NODES, NODES):
        assert quickest_paths(streets)(a, b)[::-1] == tuple(expected[a, b])


def test_a_small_room_and_many_threads_change_no_bit(monkeypatch):
    streets = street_travel(*town()).streets
    whole = among(known.KnownPlaces(streets), range(64))
    monkeypatch.setattr(known, "ROOM", 12)
    table, asked = known.KnownPlaces(streets), np.random.default_rng(1).integers(64, size=(60, 5))
    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(lambda places: among(table, places), asked))
    for places, answer in zip(asked, answers, strict=True):
        assert answer.tobytes() == whole[np.ix_(places, places)].tobytes()
    assert table.among(asked[0]).distance.shape == (12, 12)
    assert among(table, range(64)).tobytes() == whole.tobytes()


def test_sampled_requests_move_to_the_nearest_of_few_nodes(monkeypatch):
    monkeypatch.setattr(known, "STAND_INS", 5)
    ends = np.arange(39)  # a road of 40 nodes, and an island
    edges = {"u": [*ends, *ends + 1], "v": [*ends + 1, *ends], "length": [100] * 78}
    travel = street_travel({"id": range(41), "x": range(41), "y": [0] * 41}, edges, 30)
    at = street_places(travel, range(41))
    sampled = make_requests(**at, **{f"pickup_{k}": v[::-1] for k, v in at.items()}).copy()
    move_to_stand_ins(sampled, travel)
    chosen = np.unique(sampled["place"][:40])
    assert len(chosen) == 5
    assert sampled["place"][40] == 40
    moved = np.abs(sampled["place"] - np.arange(41))[:40]
    assert moved.tolist() == np.abs(np.arange(40)[:, None] - chosen).min(axis=1).tolist()
    assert sampled["x"] == pytest.approx(sampled["place"])
    assert sampled["pickup_place"].tolist() == sampled["place"][::-1].tolist()
