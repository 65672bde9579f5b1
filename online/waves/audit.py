"""Checking a day of waves in plain NumPy, on top of the routing audit."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...instances.routing.problem import Problem, RequestId
from ...instances.waves.day import WaveDay
from ...offline.audit import audit_routes, serves_alone


def audit(
    day: WaveDay, waves: Mapping[int, Sequence[Sequence[RequestId]]]
) -> tuple[float, list[str]]:
    """Return the cost of the routes sent in each epoch, and every way in which they break a rule.

    Besides the rules of any route: a request leaves no earlier than it is revealed, and no later
    than the last wave that could serve it alone. It must be served if any wave could.
    """
    times = dict(enumerate(day.waves.times, day.first_epoch))
    if unknown := set(waves) - set(times):
        raise ValueError(f"the day has epochs {min(times)} to {max(times)}, not {unknown.pop()!r}")
    routes = [route for wave in waves.values() for route in wave]
    fleet = day.waves.vehicle.repeat(len(routes))
    fleet["ready"] = [times[epoch] for epoch, wave in waves.items() for _ in wave]
    leaves = {
        id_: ready for route, ready in zip(routes, fleet["ready"], strict=True) for id_ in route
    }

    alone = Problem(day.requests, day.waves.vehicle, day.waves.travel)
    requests, faults = day.requests.copy(), []
    for number, id_ in enumerate(day.ids):
        reveal = requests["reveal"][number]
        chances = [t for t in day.waves.times if t >= reveal and serves_alone(alone, number, t)]
        requests["required"][number] = bool(chances)
        if id_ in leaves and not reveal <= leaves[id_] <= max(chances, default=np.inf):
            faults.append(f"request {id_} may not leave at {leaves[id_]:g}")
    cost, more = audit_routes(Problem(requests, fleet, day.waves.travel, day.ids), routes)
    return cost, faults + more
