"""What is reported of a finished day, beside its rejections and distance."""

import numpy as np

from ..instances.routing import Problem
from ..instances.routing.differences import differing
from ..kernels.routing.records import DEFAULT_REQUEST, DEFAULT_VEHICLE
from ..online.routing import Run


def mean_wait(run: Run) -> float | None:
    """Return the mean time to a served request's last stop, or None if none was served.

    It counts from the latest of its reveal, its window's opening and the first shift's start.
    """
    requests, served = run.problem.requests, run.requests["accepted"].to_numpy()
    if not served.any():
        return None
    since = np.maximum(requests["reveal"], requests["opens"]).clip(run.problem.fleet["ready"].min())
    return float((run.requests["start"].to_numpy() - since)[served].mean())


def lateness_measures(run: Run) -> dict[str, float]:
    """Return the number of requests served late, their time late, and the vehicles' overtime."""
    late, time_late, overtime = run.lateness
    return {"late": len(late), "minutes_late": time_late, "overtime": overtime}


def has_costs(problem: Problem) -> bool:
    """Whether the cost of a day can be anything but its distance."""
    given = differing(problem.requests, DEFAULT_REQUEST) | differing(problem.fleet, DEFAULT_VEHICLE)
    return any(name == "value" or name.endswith("_cost") for name in given)
