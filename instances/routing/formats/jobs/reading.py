"""A VROOM problem, kept with what its answer must repeat."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ....files.documents import at
from ....files.frames import Frame, as_polars, is_frame
from ....files.text import decode, read_bytes
from ...problem import Problem
from .answers import answer
from .entries import parse_entry
from .parts import Order, Step, Vehicle, read_parts
from .problem import build_problem
from .roads import Roads, read_roads


@dataclass(frozen=True, eq=False)
class VroomFile:
    """A problem in VROOM's JSON, which can be answered in the same."""

    problem: Problem  # a job has its own id, and a shipment "shipment " and its pickup's
    _orders: list[Order] = field(repr=False)
    _vehicles: list[Vehicle] = field(repr=False)
    _roads: Roads = field(repr=False)

    @staticmethod
    def read(path: str | Path, speed: float | None = None) -> "VroomFile":
        """Read a file. If it has no matrices, travel is straight at `speed` km/h, by default 30."""
        return parse_jobs(read_bytes(path), path, speed)

    def answer(self, legs: Frame) -> dict[str, Any]:
        """Return what VROOM would print for the `legs` of a `Solution` of the problem."""
        if not is_frame(legs):
            raise ValueError(f"legs must be the legs of a Solution, not {type(legs).__name__}")
        tasks = {str(order.id): list(order.tasks) for order in self._orders}
        breaks = [list(vehicle.breaks) for vehicle in self._vehicles]
        plan: list[list[Step]] = [[] for _ in self._vehicles]
        try:
            for leg in as_polars(legs).iter_rows(named=True):
                if leg["request"] is not None:
                    plan[leg["vehicle"]].append(tasks[str(leg["request"])].pop(0))
                elif leg["pause"] == "break":
                    plan[leg["vehicle"]].append(breaks[leg["vehicle"]].pop(0))
        except LookupError:
            raise ValueError("these legs are not those of a solution of this problem") from None
        return answer(self._orders, self._vehicles, self._roads, plan, self.problem.travel)


def parse_jobs(content: bytes, path: str | Path, speed: float | None) -> VroomFile:
    try:  # An answer repeats descriptions, so the encoding matters.
        text = decode(content, str(path))
    except ValueError as error:
        raise ValueError(f"{str(error).partition('; name it')[0]}; save it as UTF-8") from None
    with at(path):
        root = parse_entry(text, ("vehicles", "jobs", "shipments", "matrices", "matrix"))
        orders, vehicles = read_parts(root)
        roads = read_roads(root, orders, vehicles, speed)
        problem = build_problem(orders, vehicles, roads, Path(path).stem)
    return VroomFile(problem, orders, vehicles, roads)
