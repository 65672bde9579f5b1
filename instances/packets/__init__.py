"""Packet problems and their traces. A trace is an array (steps, classes) of packet counts."""

from .files import read_packets, write_packets
from .generate import draw_trace, reference_problem
from .problem import MarkovArrivals, PacketProblem
from .recorded import Replay, read_trace
from .suites import packet_suite

__all__ = [
    "MarkovArrivals",
    "PacketProblem",
    "Replay",
    "draw_trace",
    "packet_suite",
    "read_packets",
    "read_trace",
    "reference_problem",
    "write_packets",
]
