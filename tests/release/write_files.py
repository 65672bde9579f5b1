"""Writes one small file of each stored kind, with whichever anticipo is installed.

Run under a release, `python write_files.py FOLDER` makes the files that later ones must open.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np

from anticipo.instances import packets, routing
from anticipo.online import routing as live
from anticipo.studies import run_study

BUDGET = live.Budget(3, 10, start_scenarios=3, start_iterations=20)
STUDY = {"levels": [0.05], "days": 2, "repeats": 1, "strategies": ["nn", "c"], "budget": BUDGET}

# Places on a line, a unit apart. Driving away from place 0 takes 4 minutes a unit, and back 5.
_GAPS = np.arange(8) - np.arange(8)[:, None]
ROADS = routing.matrix_travel(np.where(_GAPS > 0, 4, -5) * _GAPS, abs(_GAPS))
FLEET = routing.make_fleet(2, place=[0, 7], closes=300, capacity=6)
IDS = ["007", "b", "pinned", "cancelled", "too large", "f", "g"]
REQUESTS = routing.make_requests(
    place=[1, 6, 2, 3, 4, 5, 3],
    reveal=[0, 0, 0, 0, 0, 0, 20],
    opens=[0, 0, 100, 90, 0, 60, 0],
    closes=[10, 10, 200, 200, 200, 250, 250],
    service=30,
    demand=[1, 1, 1, 1, 9, 2, 1],
)


def sampler(seed, now, revealed):
    places = np.random.default_rng(seed).integers(8, size=2)
    return routing.make_requests(place=places, reveal=now + 50)


def midday():
    """Both vehicles are at their first stops. A request is pinned to the one further from it."""
    state, _ = live.offer(live.start(FLEET, ROADS, seed=8), REQUESTS[:6], IDS[:6], budget=BUDGET)
    state = live.advance(live.dispatch(state, sampler, "r-lc", BUDGET, threads=1), 20)
    state, _ = live.offer(state, REQUESTS[6:], IDS[6:], budget=BUDGET)
    state, _ = live.pin(live.cancel(state, "cancelled").state, "pinned", 1)
    return live.refill(state, sampler, "r-lc", BUDGET, threads=1)


def days():
    courier = routing.courier_day(routing.CourierModel(customers=6, vehicles=1), seed=3)
    sites = routing.make_requests(
        [3, -6, 9], [4, 8, 0], opens=[10, 100, 170], closes=[40, 150, 200], service=10, demand=7
    )
    fleet = routing.make_fleet(2, 0, 0, closes=240, capacity=50)
    base = routing.Problem(sites, fleet, routing.plane_travel(), name="three sites")
    (windows,) = routing.time_window_suite(base, [4], 1, vehicles=2, seed=1).values()
    return {"courier": courier, "sites": windows, "plain": routing.Day(courier.problem, None)}


def packet_instance():
    problem = packets.reference_problem(5)
    return problem, packets.draw_trace(problem, 30, 5)


def _stop_halfway(done, total, seconds_left):
    if 2 * done == total:
        raise KeyboardInterrupt


def write(folder):
    live.save_state(midday(), folder / "midday.npz")
    for name, day in days().items():
        routing.write_day(day, folder / f"{name}-day.json")
    routing.write_hindsight(days()["sites"], folder / "sites-day.vrp")
    packets.write_packets(*packet_instance(), folder / "packets.json")
    with ThreadPoolExecutor(1) as executor, suppress(KeyboardInterrupt):
        run_study("dynamism", folder / "finished-study", executor=executor, **STUDY)
        (folder / "finished-study" / "plot.png").unlink()  # large, and never read back
        half = folder / "half-finished-study"
        run_study("dynamism", half, executor=executor, progress=_stop_halfway, **STUDY)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
