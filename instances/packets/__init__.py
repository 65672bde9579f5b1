"""Packet problems and their traces. A trace is an array (steps, classes) of packet counts."""

from .generate import draw_trace, reference_problem
from .problem import MarkovArrivals, PacketProblem
from .recorded import Replay, read_trace

__all__ = [
    "MarkovArrivals",
    "PacketProblem",
    "Replay",
    "draw_trace",
    "read_trace",
    "reference_problem",
]
