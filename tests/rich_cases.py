"""Small random problems with any mix of the routing model's rules, and optima by brute force."""

from dataclasses import dataclass, replace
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
from anticipo.instances.routing.traffic import in_periods
from anticipo.online.routing import audit_routes

RULES = (
    *("pairs", "rides", "from-depot", "to-depot", "backhaul", "reloads", "depots", "loads"),
    *("windows", "returns", "skills", "pace", "profiles", "longest_time", "longest_drive"),
    *("longest_distance", "most_stops", "breaks", "fixed_cost", "time_cost", "driving_cost"),
    *("value", "priority", "late_cost", "wait_cost", "pins", "release"),
)
METRIC = ("plane", "sphere", "one-way")
KINDS = (*METRIC, "roads", "broken roads")
PLACES, BASES = 8, 2  # Vehicles start, end and reload at the first places.


def mix(seed, without=()):
    """A few rules, or many."""
    rng = np.random.default_rng([seed, 1])
    share = rng.choice([0.15, 0.3, 0.6])
    return {rule for rule in RULES if rng.random() < share} - set(without)


def at(place, prefix=""):
    return {f"{prefix}x": place * 7 % 13, f"{prefix}y": place * 5 % 11, f"{prefix}place": place}


@dataclass(frozen=True)
class Cases:
    """Draws the parts of problems that have these rules."""

    rules: frozenset
    kind: str = "plane"

    def problem(self, seed, requests=3, vehicles=2):
        rng = np.random.default_rng(seed)
        return Problem(self.requests(rng, requests), self.fleet(rng, vehicles), self.travel(rng))

    def day(self, seed, requests=10, vehicles=3):
        return Day(self.problem(seed, requests, vehicles), self.sampler)

    def sampler(self, seed, now, revealed):
        future = self.requests(np.random.default_rng(seed), 6)
        return future[future["reveal"] > now]

    def travel(self, rng):
        """With the further rule "traffic", speeds change often and sharply, in laps of any size."""
        travel = self.roads(rng)
        if "traffic" not in self.rules:
            return travel
        times = np.append(0, np.cumsum(rng.uniform(2, 30, rng.integers(2, 9))))
        return in_periods(travel, times, rng.choice([0.4, 0.6, 0.8, 1.1, 1.6], len(times) - 1))

    def roads(self, rng):
        if self.kind in ("plane", "sphere"):
            return plane_travel(1.3) if self.kind == "plane" else sphere_travel(150)
        shape = 2, 1 + ("profiles" in self.rules), PLACES, PLACES
        if self.kind == "one-way":  # Asymmetric, but a detour is never shorter.
            return matrix_travel(*rng.uniform(4, 8, shape))
        duration, distance = rng.exponential(6, shape)
        if self.kind == "broken roads":
            duration[rng.random(duration.shape) < 0.15] = np.inf
        duration[:, :BASES, :BASES] = 1.5
        return matrix_travel(duration, distance)

    def requests(self, rng, count, **fields):
        rules, dimensions = self.rules, 3 if "loads" in self.rules else 1

        def some(values, otherwise, share=0.6):
            return np.where(rng.random(count) < share, values, otherwise)

        def between(low, high):
            return rng.uniform(low, high, count)

        def windows(first):
            edges = first[:, None] + np.cumsum(rng.uniform(1, 14, (count, 6)), axis=1)
            return [row.reshape(3, 2)[: rng.integers(1, 4)].tolist() for row in edges]

        reveal = some(between(0, 60), 0)
        opens = some(reveal + between(0, 40), 0)
        goods = [name for name in ("from-depot", "to-depot") if name in rules]
        goods += ["from-depot"] * bool(rules & {"reloads", "depots", "release"})
        drawn = at(rng.integers(PLACES, size=count)) | {
            "reveal": reveal,
            "opens": opens,
            "closes": np.maximum(reveal, opens) + between(5, 70),
            "service": rng.integers(0, 5, count),
            "demand": rng.integers(0, 5, (count, dimensions)),
            "goods": rng.choice([*goods, *goods, "on-board"], count),
        }
        if rules & {"pairs", "rides"}:
            paired = some(True, False)
            pickup = at(rng.integers(PLACES, size=count), "pickup_")
            drawn |= {
                name: np.where(paired, values, -1 if name == "pickup_place" else np.nan)
                for name, values in pickup.items()
            }
            early = np.maximum(opens - between(0, 30), 0)
            drawn["pickup_opens"] = paired * early
            drawn["pickup_closes"] = np.where(paired, some(early + between(9, 60), np.inf), np.inf)
            drawn["pickup_service"] = paired * rng.integers(0, 4, count)
            if "rides" in rules:
                drawn["longest_ride"] = np.where(paired, between(4, 25), np.inf)
            if "windows" in rules:
                each = zip(windows(np.maximum(early - 14, 0)), paired, strict=True)
                drawn["pickup_windows"] = [spans if pair else [] for spans, pair in each]
        further = {
            "windows": {"windows": windows(np.maximum(reveal, opens) + 14)},
            "backhaul": {"backhaul": rng.integers(0, 4, (count, dimensions))},
            "skills": {"skills": [{0, 62} & set(rng.choice([0, 62, 1, 1], 1)) for _ in opens]},
            "value": {"value": some(between(0, 40), np.inf)},
            "priority": {"priority": rng.integers(0, 4, count)},
            "late_cost": {"late_cost": some(between(0, 2), 0), "most_late": some(15, np.inf)},
            "wait_cost": {"wait_cost": some(between(0, 2), 0)},
            "pins": {"pinned": some(rng.integers(2, size=count), -1, 0.3)},
            "release": {
                "dispatch_opens": some(between(0, 30), 0),
                "dispatch_closes": some(between(30, 60), np.inf),
            },
        }
        if "late_cost" in rules:
            drawn["closes"] = np.maximum(reveal, opens) + between(0, 20)
        for rule in sorted(rules & set(further)):
            drawn |= further[rule]
        return make_requests(**drawn | fields)

    def fleet(self, rng, count, **fields):
        rules, dimensions = self.rules, 3 if "loads" in self.rules else 1
        start, end, depot = rng.integers(BASES, size=(3, count))

        def between(low, high):
            return rng.uniform(low, high, count)

        def breaks():
            spans = zip(rng.uniform([10, 60], [35, 90]), rng.choice([0, 5, 15], 2), strict=True)
            return [(rng.uniform(2, 9), t, t + width) for t, width in spans][: rng.integers(1, 3)]

        drawn = at(start) | at(end, "end_")
        drawn |= {"ready": rng.integers(2, size=count) * 5, "closes": 140}
        drawn |= {"capacity": rng.integers(4, 9, (count, dimensions))}
        further = {
            "reloads": {
                "reload": rng.integers(5, size=count),
                "reloads": rng.integers(3, size=count),
            },
            "depots": at(depot, "depot_") | {"reload": 2},
            "returns": {"returns": rng.choice(["always", "if-used", "never"], count)},
            "skills": {"skills": [set(rng.choice([0, 62, 1], 2)) for _ in start]},
            "pace": {"pace": between(0.5, 2)},
            "profiles": {"profile": rng.integers(1 + (self.kind not in METRIC[:2]), size=count)},
            "longest_time": {"longest_time": between(20, 80)},
            "longest_drive": {"longest_drive": between(15, 50)},
            "longest_distance": {"longest_distance": between(20, 60) * self.scale},
            "most_stops": {"most_stops": rng.integers(1, 6, count)},
            "breaks": {"breaks": [breaks() for _ in start]},
            "fixed_cost": {"fixed_cost": between(0, 30), "distance_cost": between(0.5, 2)},
            "time_cost": {"time_cost": between(0, 2)},
            "driving_cost": {"driving_cost": between(0, 2)},
        }
        for rule in sorted(rules & set(further)):
            drawn |= further[rule]
        return make_fleet(count, **drawn | fields)

    @property
    def scale(self):
        """About how far a unit of the coordinates is."""
        return 111 if self.kind == "sphere" else 1


def score(problem, served, cost, vehicles=0):
    """What a solve makes least, in order. A request with a value counts only in the cost."""
    left = np.delete(problem.requests, sorted(served))
    left = left[left["value"] == np.inf]
    ranks = [
        rank
        for rows in (left[left["required"]], left[~left["required"]])
        for rank in (rows["priority"].sum(), len(rows))
    ]
    return (*map(int, ranks), vehicles, cost)


def every_route(problem, numbers):
    """Each order of the requests' stops, with a reload wherever one has goods to move."""
    rows = problem.requests
    stops = [n for n in numbers for _ in range(1 + (rows["pickup_place"][n] >= 0))]
    loads = {n for n in numbers if rows["goods"][n] == 1}
    unloads = {n for n in numbers if rows["goods"][n] == 2 or rows["backhaul"][n].any()}
    for order in sorted(set(permutations(stops))):
        choices = [
            [[n], [None, n]] if k and (loads & {*order[k:]} or unloads & {*order[:k]}) else [[n]]
            for k, n in enumerate(order)
        ]
        yield from ([n for part in parts for n in part] for parts in product(*choices))


def least_cost(problem, vehicle, numbers):
    """The cost to one vehicle of serving just these requests, or inf."""
    rows = problem.requests.copy()
    if not np.isin(rows["pinned"][list(numbers)], (-1, vehicle)).all():
        return np.inf
    rows["required"], rows["value"], rows["pinned"] = False, np.inf, -1
    alone = replace(problem, requests=rows, fleet=problem.fleet[vehicle : vehicle + 1])
    verdicts = (audit_routes(alone, [route]) for route in every_route(problem, numbers))
    return min((cost for cost, faults in verdicts if not faults), default=np.inf)


def brute_force(problem, vehicles_first=False):
    """The least `score`."""
    count, vehicles = len(problem.requests), range(len(problem.fleet))
    known, scores = {}, []
    for owners in product([None, *vehicles], repeat=count):
        shares = [(v, tuple(n for n in range(count) if owners[n] == v)) for v in vehicles]
        known |= {share: least_cost(problem, *share) for share in shares if share not in known}
        served = [n for n in range(count) if owners[n] is not None]
        values = np.delete(problem.requests["value"], served)
        cost = sum(known[share] for share in shares) + values[values < np.inf].sum()
        if cost < np.inf:
            scores.append(score(problem, served, cost, vehicles_first * len({*owners} - {None})))
    return min(scores)
