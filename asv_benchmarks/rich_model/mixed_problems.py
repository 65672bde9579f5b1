"""Seeded small problems in VROOM's JSON that mix its rules."""

import numpy as np

SHIFT = 6 * 3600
SIDE = 20_000  # metres


def mixed_problem(seed):
    """Return 6 to 15 jobs, up to 5 shipments and 1 to 4 vehicles. Often not all can be served."""
    rng = np.random.default_rng(seed)
    dimensions, points = rng.integers(1, 3), rng.uniform(0, SIDE, (30, 2))

    def whole(low, high, size=None):
        return rng.integers(low, high + 1, size).tolist()

    def sometimes(chance, **members):
        return members if rng.random() < chance else {}

    def windows():
        moments = np.sort(rng.choice(np.arange(0, SHIFT, 600), 2 * whole(1, 3), False))
        return sometimes(0.6, time_windows=moments.reshape(-1, 2).tolist())

    def task(id_):
        stop = {"id": id_, "location_index": whole(0, 29), "service": 60 * whole(0, 20)}
        return stop | windows() | sometimes(0.2, description=f"task {id_}")

    def terms():
        skills = sometimes(0.3, skills=sorted(set(whole(101, 103, 2))))
        return skills | sometimes(0.5, priority=whole(1, 100))

    def job(id_):
        amounts = sometimes(0.7, delivery=whole(0, 5, dimensions))
        return task(id_) | amounts | sometimes(0.3, pickup=whole(0, 5, dimensions)) | terms()

    def shipment(id_):
        pickup, delivery = task(id_), task(id_ + 100)
        if "time_windows" in pickup and "time_windows" in delivery:
            early, late = sorted([pickup["time_windows"], delivery["time_windows"]])
            pickup["time_windows"], delivery["time_windows"] = early, late
        return {"pickup": pickup, "delivery": delivery, "amount": whole(1, 6, dimensions)} | terms()

    def pause(id_):
        opens = 7200 * id_ + whole(0, 1800)
        window = [opens, opens + whole(0, 3600)]
        return {"id": id_, "service": 300 * whole(1, 6), "time_windows": [window]}

    def vehicle(id_):
        start, end = whole(0, 2, 2)
        ends = [
            {"start_index": start},
            {"end_index": end},
            {"start_index": start, "end_index": end},
        ]
        costs = {"fixed": whole(0, 3000), "per_hour": whole(1000, 5000), "per_km": whole(0, 200)}
        return (
            {"id": id_, "capacity": whole(6, 20, dimensions), **ends[min(whole(0, 5), 2)]}
            | sometimes(0.9, time_window=[whole(0, 3600), SHIFT + whole(-1800, 1800)])
            | sometimes(0.7, skills=sorted(set(whole(101, 103, 4))))
            | sometimes(0.6, breaks=[pause(number) for number in range(1, whole(2, 3))])
            | sometimes(0.3, profile="bike")
            | sometimes(0.3, speed_factor=whole(60, 150) / 100)
            | sometimes(0.5, costs=costs)
            | sometimes(0.2, max_tasks=whole(3, 10))
            | sometimes(0.2, max_travel_time=whole(4000, 10_000))
            | sometimes(0.2, max_distance=whole(40_000, 90_000))
        )

    def roads(metres_a_second):
        straight = np.linalg.norm(points[:, None] - points, axis=2)
        metres = straight * rng.uniform(1.1, 1.4, straight.shape)
        durations, distances = (m.astype(int).tolist() for m in (metres / metres_a_second, metres))
        return {"durations": durations, "distances": distances}

    return {
        "vehicles": [vehicle(10 + number) for number in range(whole(1, 4))],
        "jobs": [job(1 + number) for number in range(whole(6, 15))],
        "shipments": [shipment(100 + number) for number in range(whole(0, 5))],
        "matrices": {"car": roads(11), "bike": roads(6)},
    }
