"""Small random routing problems, and their optima by brute force."""

from itertools import permutations, product

import numpy as np

from anticipo.instances.routing import (
    Day,
    Problem,
    make_fleet,
    make_requests,
    matrix_travel,
    plane_travel,
    sphere_travel,
)
from anticipo.instances.waves import WaveDay, Waves
from anticipo.online.routing import Budget

TINY = Budget(4, 20, 1, 3, 40, 200)
KINDS = ("plane", "sphere", "roads", "broken roads")
PLACES = 8


def random_travel(rng, kind):
    if kind == "plane":
        return plane_travel(1.3)
    if kind == "sphere":
        return sphere_travel(150)
    if kind == "one-way":  # Asymmetric, but a detour is never shorter.
        return matrix_travel(*rng.uniform(6, 12, (2, PLACES, PLACES)))
    duration, distance = rng.exponential(8, (2, PLACES, PLACES))
    if kind == "broken roads":
        duration[2:, :][rng.random((PLACES - 2, PLACES)) < 0.2] = np.inf
    duration[:2, :2] = 1.5
    return matrix_travel(duration, distance)


def random_requests(rng, count, **fields):
    opens = rng.uniform(0, 60, count)
    place = rng.integers(PLACES, size=count)
    drawn = {
        "opens": opens,
        "closes": opens + rng.uniform(0, 50, count),
        "service": rng.integers(0, 6, count),
        "demand": rng.integers(0, 5, count),
        "reveal": rng.uniform(0, 60, count) * (rng.random(count) < 0.7),
    }
    return make_requests(place * 7 % 13, place * 5 % 11, place=place, **drawn | fields)


def random_fleet(rng, count):
    start, end = rng.integers(2, size=(2, count))
    limits = {"ready": rng.integers(2, size=count) * 5, "closes": 110, "capacity": 12}
    ends = {"end_x": end * 7, "end_y": end * 5, "end_place": end}
    return make_fleet(count, start * 7, start * 5, place=start, **limits, **ends)


def random_sampler(seed, now, revealed):
    future = random_requests(np.random.default_rng(seed), 8)
    return future[future["reveal"] > now]


def random_day(seed, kind, requests=12, vehicles=3):
    rng = np.random.default_rng(seed)
    parts = random_requests(rng, requests), random_fleet(rng, vehicles), random_travel(rng, kind)
    return Day(Problem(*parts), random_sampler)


def random_wave_day(seed, kind="plane", requests=25):
    rng = np.random.default_rng(seed)
    vehicle = make_fleet(1, 0, 0, place=0, closes=130, capacity=9)
    waves = Waves([0, 15, 30, 50], vehicle, random_travel(rng, kind))
    return WaveDay(waves, random_requests(rng, requests), random_sampler)


def route_length(problem, vehicle, route):
    """The distance of one route on matrices, or inf if it breaks a limit."""
    limits, travel, stops = problem.fleet[vehicle], problem.travel, problem.requests[list(route)]
    clock = max([limits["ready"], *stops["dispatch_opens"]])
    sets_off = max([clock, *stops["reveal"][:1]])
    sound = (sets_off <= stops["dispatch_closes"]).all() and stops["demand"].sum() <= limits[
        "capacity"
    ]
    here, length = limits["place"], 0.0
    for stop in stops:
        clock = max(clock, stop["reveal"]) + travel.duration[here, stop["place"]]
        clock = max(clock, stop["opens"])
        sound &= clock <= stop["closes"] and stop["pinned"] in (-1, vehicle)
        clock += stop["service"]
        length += travel.distance[here, stop["place"]]
        here = stop["place"]
    sound &= clock + travel.duration[here, limits["end_place"]] <= limits["closes"]
    return length + travel.distance[here, limits["end_place"]] if sound else np.inf


def brute_force(problem):
    """The least (required left out, optional left out, distance)."""
    count, vehicles = len(problem.requests), len(problem.fleet)
    shortest, results = {}, []
    for owners in product(range(-1, vehicles), repeat=count):
        total = 0.0
        for vehicle in range(vehicles):
            key = vehicle, tuple(r for r in range(count) if owners[r] == vehicle)
            if key not in shortest:
                shortest[key] = min(route_length(problem, vehicle, p) for p in permutations(key[1]))
            total += shortest[key]
        if total < np.inf:
            left = problem.requests["required"][np.array(owners) == -1]
            results.append((left.sum(), (~left).sum(), total))
    return min(results)
