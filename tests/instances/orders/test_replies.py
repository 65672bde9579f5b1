import json

import numpy as np
import pytest

ORDERS = "placed,place\n09:00,1\n"
SECONDS = [[0, 60, 120], [180, 0, None], [240, 300, 0]]
LENGTHS = [[0, 1, 2], [3, 0, None], [4, 5, 0]]
CELLS = [(a, b, SECONDS[a][b], LENGTHS[a][b]) for a in range(3) for b in range(3)]
BOTH = {"durations": SECONDS, "distances": LENGTHS}
POINTS = [{"lon": 13.4 + n, "lat": 52.5} for n in range(3)]
VALHALLA = [{"from_index": a, "to_index": b, "time": s, "distance": d} for a, b, s, d in CELLS]
GRAPHHOPPER = {"times": SECONDS, "distances": LENGTHS, "info": {"took": 1}}


def openrouteservice(snaps=(1.0, 2.0, 3.0), key="snapped_distance", **query):
    points = [snap and {"location": [13.4 + n, 52.5], key: snap} for n, snap in enumerate(snaps)]
    return BOTH | {"sources": points, "destinations": points, "metadata": {"query": query}}


def google_routes():
    elements = []
    for a, b, seconds, metres in CELLS:
        element = {"originIndex": a, "destinationIndex": b, "distanceMeters": metres}
        element |= {"condition": "ROUTE_NOT_FOUND" if seconds is None else "ROUTE_EXISTS"}
        element |= {"duration": None if seconds is None else f"{seconds}s"}
        elements.append({"status": {}} | {key: value for key, value in element.items() if value})
    return elements


def google_distance_matrix():
    def element(seconds, metres):
        if seconds is None:
            return {"status": "ZERO_RESULTS"}
        values = {"distance": metres, "duration": seconds / 2, "duration_in_traffic": seconds}
        return {"status": "OK"} | {key: {"text": "1 mi", "value": n} for key, n in values.items()}

    rows = [{"elements": list(map(element, *row))} for row in zip(SECONDS, LENGTHS, strict=True)]
    addresses = {"origin_addresses": list("abc"), "destination_addresses": list("abc")}
    return {"status": "OK", "rows": rows} | addresses


@pytest.mark.parametrize(
    ("reply", "unit"),
    [
        (openrouteservice(), "m"),
        (openrouteservice(units="km"), "km"),
        (openrouteservice(units="mi"), "mi"),
        ({"sources_to_targets": [VALHALLA[:3], VALHALLA[3:6], VALHALLA[6:]]}, "km"),
        ({"sources_to_targets": VALHALLA, "sources": [POINTS], "targets": [POINTS]}, "km"),
        ({"sources_to_targets": BOTH, "units": "miles"}, "mi"),
        (GRAPHHOPPER, "m"),
        ({"status": "finished", "solution": GRAPHHOPPER}, "m"),
        (google_routes(), "m"),
        (google_routes()[::-1], "m"),
        (google_distance_matrix(), "m"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_each_engine_is_read_in_its_own_units(read, saved, reply, unit):
    for source in (reply, saved(json.dumps(reply), "reply.json")):
        log = read(ORDERS, durations=source)
        travel = log.days[0].problem.travel
        assert travel.duration.tolist() == [[0, 1, 2], [3, 0, np.inf], [4, 5, 0]]
        assert (travel.distance.tolist(), log.distance_unit) == (travel.duration.tolist(), unit)


def test_valhalla_gives_coordinates(read):
    reply = {"sources_to_targets": VALHALLA, "sources": POINTS, "targets": POINTS}
    requests = read(ORDERS, durations=reply).days[0].problem.requests
    assert requests[["x", "y"]].tolist() == [(14.4, 52.5)]


@pytest.mark.parametrize("key", ["distance", "snapped_distance"])
def test_a_point_snapped_far_off_is_reported_in_kilometres(read, key):
    with pytest.warns(UserWarning, match=r"durations: place 2 was moved 42\.5 km to reach a road;"):
        read(ORDERS, durations=openrouteservice((1.0, 900.0, 42500.0), key, units="mi"))


def test_a_point_that_is_near_no_road_is_reported(read):
    rows = [[0, 60, None], [60, 0, None], [None] * 3]
    with pytest.warns(UserWarning, match="place 2 has no road"):
        read(ORDERS, durations=openrouteservice((1.0, 2.0, None)) | dict.fromkeys(BOTH, rows))


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ({"error": {"code": 6004, "message": "Too many routes"}}, "Too many routes"),
        ({"error_code": 154, "error": "Path distance exceeds", "status": "Bad"}, "Path distance"),
        ({"message": "Cannot find point 2", "hints": []}, "Cannot find point 2"),
        ({"status": "processing"}, "processing"),
        ({"status": "REQUEST_DENIED", "rows": []}, "REQUEST_DENIED"),
        ([{"error": {"message": "Quota exceeded"}}], "Quota exceeded"),
        ([*google_routes()[:8], {"originIndex": 2, "status": {"code": 13}}], "place 2 to 0.*13"),
        (google_routes()[:6], "6 from 2 places to 3"),
        (google_routes()[:8] + google_routes()[:1], "one element for each pair"),
        (google_distance_matrix() | {"origin_addresses": list("xyz")}, "same places"),
        ({"sources_to_targets": BOTH, "sources": POINTS, "targets": POINTS[::-1]}, "same places"),
        ({"sources_to_targets": [[{"time": 1}]]}, "'from_index' is missing"),
        ({"sources_to_targets": BOTH, "units": "leagues"}, "leagues"),
        ({"distances": LENGTHS}, "no 'durations'"),
        ({"weights": LENGTHS}, "no 'durations'"),
    ],
)
def test_a_reply_without_a_whole_matrix_is_refused_with_its_cause(read, reply, cause):
    with pytest.raises(ValueError, match=cause):
        read(ORDERS, durations=reply)
